import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from engine.events import State
from engine.recording.memory import recording_from_array
from engine.recording.model import Segment
from engine.traces.filtering import read_traces
from engine.traces.montage import Montage, derivations
from reports.drawing.field import Field
from tests.support.screenings import make_recording, make_screening, make_wave
from tui.event_list.timeline import Timeline
from tui.traces.head_map import draw_head_map
from tui.traces.page import Mark, Page, draw_page
from tui.traces.printed import wave_lines
from tui.widgets.text import Ink, fitted, line_width, wrapped

SPIKE = make_wave(3.0, amplitude_uv=200)
RECORDING = make_recording([SPIKE], duration_s=6)


@pytest.mark.parametrize("ascii_only", [False, True])
def test_negative_is_up_and_the_scale_bar_measures_the_wave(ascii_only):
    time_s = np.arange(1024) / 256
    spike_uv = -120 * np.exp(-(((time_s - 2) / 0.02) ** 2))
    recording = recording_from_array(np.array([spike_uv, 0 * spike_uv]), 256, ["F8", "T4"])
    page = Page(read_traces(recording, 1, 3), derivations(recording, Montage.BIPOLAR), uv_per_row=20)
    lines = draw_page(page, 70, 20, ascii_only=ascii_only).lines()
    baseline = next(row for row, line in enumerate(lines) if line.startswith("F8-T4"))
    tip = next(row for row, line in enumerate(lines) if line.strip())
    bar_rows = len(lines) - 1 - next(row for row, line in enumerate(lines) if line.endswith("┬"))
    bar_uv = float(re.search(r"(\d+) µV ┴", lines[-1])[1])
    # The 1 Hz filter takes a tenth off the peak, and a row is 20 µV.
    assert (baseline - tip) * bar_uv / bar_rows == pytest.approx(110, abs=15)
    assert abs(len(lines[tip]) - 1 - lines[-1].index("┴00:02.0")) <= 1


def test_no_pointer_hides_a_digit_of_the_scale_or_is_lost_behind_it():
    traces, shown = read_traces(RECORDING, 1, 3), derivations(RECORDING, Montage.BIPOLAR)[:4]
    for time_s in np.arange(2.5, 3, 0.03):
        page = Page(traces, shown, uv_per_row=75, pointers=[Mark(time_s, "▲", Ink.WAVE)])
        lines = draw_page(page, 70, 20, ascii_only=False).lines()
        assert lines[-1].endswith(" 150 µV ┴") and "▲" in lines[-1] + lines[-2]


@given(st.integers(30, 200), st.integers(5, 50), st.booleans(), st.sampled_from([0.0, 3.0, 5.99]))
def test_printed_waves_keep_to_their_size_and_character_set(width, height, ascii_only, time_s):
    lines = wave_lines(RECORDING, make_wave(time_s), width=width, height=height, ascii_only=ascii_only)
    assert len(lines) == height and max(map(len, lines)) <= width
    assert "".join(lines).isascii() is ascii_only and any(line.startswith("F8-T4") for line in lines)


@pytest.mark.parametrize(("channel", "front", "right"), [("F8", True, True), ("T5", False, False)])
def test_the_head_map_is_darkest_over_the_focus(channel, front, right):
    lines = draw_head_map(Field.of(make_wave(1, channel)), 34, 9, ascii_only=False).lines()
    rows, columns = np.nonzero([[char == "█" for char in line[:21].ljust(21)] for line in lines])
    assert (set(rows < 4), set(columns > 10)) == ({front}, {right})
    assert lines[0].endswith(f"█ {channel}") and lines[1].endswith("-96 µV")


def test_the_timeline_places_events_and_leaves_gaps_blank():
    recording = make_recording(duration_s=1, segments=(Segment(0, 40), Segment(60, 40)))
    states = ((0.0, 40.0, State.AWAKE), (60.0, 100.0, State.ASLEEP))
    screening = replace(make_screening([], recording=recording), states=states)
    timeline = Timeline(screening, np.array([15.0, 85, 85.5, 86]), np.array([]), [], 22, 1, ascii_only=False)
    assert timeline.drawn(65.0).lines() == ["00:00 ▁▄▁▁  ▼z█z 01:40"]
    assert timeline.span_at(7) == (10, 20)


@given(st.text("ab 日é", max_size=60), st.integers(4, 30))
def test_wrapped_text_fits_and_loses_nothing(text, width):
    lines = wrapped(text, width)
    assert all(line_width(line) <= width for line in lines)
    assert "".join(part for line in lines for part, _ in line).replace(" ", "") == text.replace(" ", "")
    assert sum(cell_len(part) for part, _ in fitted([(text, Ink.PLAIN), (text, Ink.STRONG)], width)) == width
