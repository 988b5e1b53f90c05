from dataclasses import replace
from datetime import time

import pytest

from engine.errors import SettingsError
from engine.recording.model import Segment
from tests.support.screenings import make_recording
from tui.viewing.times import parse_place

TWO_DAYS = make_recording(duration_s=1, segments=(Segment(0, 48 * 3600),), start_time=time(23, 0))


@pytest.mark.parametrize(
    ("text", "near_s", "place"),
    [
        ("8:28.4", 0, (508.4, None)),
        ("508,4 s", 0, (508.4, None)),
        ("8:28 t8", 0, (508, "T4")),
        ("@23:10", 0, (600, None)),
        ("@ 01:00:05 F8", 0, (7205, "F8")),
        ("@23:10", 80_000, (87_000, None)),
    ],
)
def test_a_place_is_a_time_from_the_start_or_by_the_clock(text, near_s, place):
    assert parse_place(text, TWO_DAYS, near_s) == place


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "not a time"),
        ("soon", "not a time"),
        ("49:00:00", "outside"),
        ("5 Sp1", "has no Sp1"),
        ("@7", "time of day"),
        ("@25:00", "time of day"),
    ],
)
def test_a_bad_place_is_explained(text, words):
    with pytest.raises(SettingsError, match=words):
        parse_place(text, TWO_DAYS, 0)


def test_the_clock_needs_a_start_time():
    with pytest.raises(SettingsError, match="no start time"):
        parse_place("@14:00", replace(TWO_DAYS, start_time=None), 0)


def test_the_clock_counts_the_fraction_of_a_second_at_which_the_study_began():
    late = replace(TWO_DAYS, start_time=time(23, 0, 0, 900_000))
    assert parse_place("@23:00:10.9", late, 0)[0] == pytest.approx(10)
    assert parse_place("@23:00:00", late, 0)[0] == 0
