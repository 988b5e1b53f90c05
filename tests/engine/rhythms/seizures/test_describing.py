import re

import numpy as np
import pytest

from engine.rhythms.seizures.describing import describe
from engine.rhythms.seizures.runs import Run, Scores
from engine.traces.chains import chains_of
from engine.wording.reasons.bursts import burst_reasons
from tests.support.bursts import field, study
from tests.support.seizures import rhythm, with_seizure

RISING = np.clip(np.linspace(-1, 2, 40 * 256), 0, 1)


def described(rows_uv, seconds=100):
    """As a run from 00:40 for as long as it lasts, whatever the model makes of it."""
    recording = study(with_seizure(rows_uv, seconds=seconds))
    chains = chains_of(recording)
    start_s = np.arange(0.0, seconds, 2)
    scores = Scores(None, start_s, None, np.ones((len(start_s), len(chains.weights)), dtype=bool), [])
    return describe(recording, chains, Run(40, 40 + rows_uv.shape[1] / 256), scores, [])


@pytest.mark.parametrize(
    ("course_hz", "verbs"),
    [
        ((7, 3), ["slows"]),
        ((3, 6), ["quickens"]),
        ((4, 8, 2.5), ["quickens", "slows"]),
        ((14, 9), ["slows"]),
    ],
)
def test_each_frequency_quoted_is_the_true_one_at_its_time(course_hz, verbs):
    sentence = burst_reasons(described(200 * field("T4", 50) * rhythm(course_hz, 40)))[1]
    quoted = re.findall(r"([\d.]+) Hz at (\d\d):(\d\d)", sentence)
    assert re.findall("slows|quickens", sentence) == verbs and len(quoted) == len(course_hz)
    for hz, minutes, seconds in quoted:
        true_hz = np.interp(60 * int(minutes) + int(seconds), np.linspace(40, 80, len(course_hz)), course_hz)
        assert float(hz) == pytest.approx(true_hz, abs=0.6)


def test_a_steady_rhythm_is_not_said_to_evolve():
    seizure = described(200 * field("T3", 50) * rhythm((5, 5), 40))
    assert seizure.frequency_hz == 5
    assert burst_reasons(seizure)[1] == "its rhythm stays near 5 Hz, with no clear change of frequency"
    assert (
        burst_reasons(seizure)[2]
        == "at 00:45 it is left temporal, largest at T3; it stays larger on the left"
    )


def test_spikes_count_by_their_rate_and_not_by_an_overtone():
    spikes = np.exp(-(((np.arange(40 * 256) / 256 % (1 / 3) - 0.1) / 0.02) ** 2))
    assert described(-300 * field("T4", 50) * spikes).frequency_hz == 3


def test_no_frequency_is_quoted_of_noise_or_of_motor_units():
    noise_uv = 60 * np.random.default_rng(0).normal(size=(19, 40 * 256))
    for rows_uv in (noise_uv, noise_uv + 200 * field("T4", 50) * rhythm((22, 22), 40)):
        assert burst_reasons(described(rows_uv))[1] == "no one frequency holds for long enough to follow"


@pytest.mark.parametrize(
    ("gains", "place", "ending"),
    [
        (field("T4", 50) + RISING * field("T3", 50), "right temporal", "it has spread to both sides"),
        ((1 - RISING) * field("T4", 50) + RISING * field("T3", 50), "right temporal", "left, most at T3"),
        ((1 - RISING) * field("O1", 45) + RISING * field("F7", 45), "left occipital", "it is largest at F7"),
        ((1 - RISING) * field("Fz", 80) + RISING * field("T3", 50), "bilateral frontal", "left, most at T3"),
        (field("Fz", 80), "generalized", "it is generalized, largest at Fz"),
        (field("T3", 40) + 0.72 * field("T4", 40), "bilateral temporal", "but more left, largest at T3"),
    ],
)
def test_the_place_is_that_of_the_onset_and_the_spread_follows(gains, place, ending):
    seizure = described(250 * gains * rhythm((6, 3), 40))
    assert seizure.place.name == place and burst_reasons(seizure)[2].endswith(ending)
    assert (seizure.spreads_to is not None) == ("; by " in burst_reasons(seizure)[2])


def test_the_map_and_the_size_are_those_of_the_rhythm():
    seizure = described(200 * field("T4", 40) * rhythm((6, 4), 40))
    assert min(seizure.field_uv, key=lambda pair: pair[1])[0] == seizure.channel == "T4"
    during_uv, before_uv = map(int, re.findall(r"(\d+) µV", burst_reasons(seizure)[3]))
    assert 170 < during_uv < 250 and 30 < before_uv < 90


def test_of_status_epilepticus_only_the_start_is_described():
    seizure = described(200 * field("T4", 50) * rhythm((5, 5), 420), seconds=500)
    assert seizure.duration_s == 420
    assert burst_reasons(seizure)[0].startswith("for 7 min") and burst_reasons(seizure)[0].endswith(
        "first 5 min are described"
    )


def test_a_focal_seizure_that_takes_the_whole_head_becomes_bilateral_and_not_generalized():
    seizure = described(
        250 * ((1 - RISING) * field("T4", 50) + 2 * RISING * field("Fz", 80)) * rhythm((6, 3), 40)
    )
    assert (seizure.place.name, seizure.spreads_to.name) == ("right temporal", "bilateral")
