from dataclasses import replace

import numpy as np
import pytest

from engine.recording.memory import recording_from_array
from engine.recording.model import Annotation
from engine.traces.filtering import read_traces
from engine.traces.montage import Montage, derivations
from reports.drawing.field import Field
from tests.support.screenings import make_wave
from tui.graphics.paper import Colour, Paper
from tui.traces.medium import Medium
from tui.traces.overlay import fitted_overlay
from tui.traces.page import Page, draw_page, place_at
from tui.traces.pictures.head_map import paint_head_map
from tui.traces.pictures.overlay import paint_overlay
from tui.traces.pictures.page import paint_page

PAPER = Paper(10, 20)
SPIKE_UV = -120 * np.exp(-(((np.arange(1024) / 256 - 2) / 0.02) ** 2))
RECORDING = recording_from_array(np.array([SPIKE_UV, 0 * SPIKE_UV]), 256, ["F8", "T4"])
PAGE = Page(read_traces(RECORDING, 1, 3), derivations(RECORDING, Montage.BIPOLAR), uv_per_row=20)


def test_the_scale_bar_measures_the_wave_and_a_click_finds_it():
    pixels = paint_page(PAGE, 70, 20, PAPER)
    trace = np.argwhere(pixels == Colour.RIGHT)
    (tip_y, tip_x), baseline = trace[0], np.median(trace[:, 0])
    bar = np.ptp(np.flatnonzero(pixels[:381, -6] == Colour.INK))
    # The bar is two rows of 20 µV, and the 1 Hz filter takes a tenth off the peak.
    assert (baseline - tip_y) * 40 / bar == pytest.approx(110, abs=8)
    assert place_at(PAGE, 70, 20, tip_x // 10, tip_y // 20)[0] == pytest.approx(2.0, abs=0.03)


def test_text_and_picture_mark_the_same_onset_peak_end_and_slow_wave():
    def column(time_s):
        return 7 + (time_s - 1) / 2 * 62

    page = replace(PAGE, wave=make_wave(2.0))
    lines = draw_page(page, 70, 20, ascii_only=False).lines()
    foot, arrow = (next(line for line in lines if mark in line) for mark in "[▼")
    found = [foot.index("["), arrow.index("▼"), foot.index("]"), foot.rindex("~")]
    assert np.add(found, 0.5) == pytest.approx([column(t) for t in (1.968, 2.0, 2.052, 2.36)], abs=0.6)

    pixels = paint_page(page, 70, 20, PAPER)
    band = np.flatnonzero(pixels[5] == Colour.BAND)[[0, -1]]
    arrow_x = np.argwhere(pixels == Colour.WAVE)[:5, 1].mean()
    assert np.r_[band, arrow_x] / 10 == pytest.approx([column(t) for t in (1.968, 2.052, 2.0)], abs=0.3)


def test_an_annotation_stays_text_in_a_hole_of_the_picture():
    page = replace(PAGE, annotations=[Annotation(2.0, 0, "глаза")], note_rows=1)
    lines, picture = Medium(70, 20, PAPER, ascii_only=False).page([], page)
    (hole,) = picture.holes
    assert "".join(text for text, _ in lines[hole.y])[hole.x : hole.right].strip() == "▏глаза"


@pytest.mark.parametrize(("channel", "front", "right"), [("F8", True, True), ("T5", False, False)])
def test_the_head_map_is_darkest_over_the_focus(channel, front, right):
    head = paint_head_map(Field.of(make_wave(1, channel)), 34, 9, PAPER)[:, :200]
    y, x = np.argwhere(head == Colour.NEGATIVE_3).mean(axis=0)
    assert (y < 97, x > 86) == (front, right)


def test_the_average_peaks_at_zero_seconds():
    members_uv = np.outer([0.8, 1.2], SPIKE_UV[512 - 77 : 512 + 153])
    pixels = paint_overlay(fitted_overlay(members_uv, None, 10), 31, 10, PAPER)
    assert np.argwhere(pixels == Colour.WAVE)[0, 1] == pytest.approx(100, abs=2)
