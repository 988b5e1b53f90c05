from dataclasses import replace
from unittest import mock

import numpy as np
import pytest

from engine import screen
from engine.recording.model import Annotation
from engine.review.decisions import Review
from engine.review.findings import reviewed_findings
from reports.drawing.overview import Columns, Overview
from tests.support.driving import reviewing
from tests.support.findings import make_seizure
from tests.support.screenings import make_screening, make_wave
from tests.support.trends import changing_study
from tui.graphics.paper import Colour, Paper
from tui.graphics.sixel import sixel
from tui.overview.chart import LABEL_COLUMNS, Chart


@pytest.fixture(scope="module")
def screening():
    recording = changing_study(annotations=(Annotation(100, 0, "[b]bolus"),))
    events = [make_seizure(20, 15), *(make_wave(150 + n) for n in range(6))]
    return replace(make_screening(events, recording=recording), trends=screen(recording).trends)


def thirds(line):
    """The middle of each minute."""
    return [line[LABEL_COLUMNS + at : LABEL_COLUMNS + at + 8].replace("│", " ").strip() for at in (7, 29, 53)]


@pytest.mark.parametrize("ascii_only", [False, True])
def test_each_change_shows_in_its_row_and_its_minute_at_80_by_24(screening, ascii_only):
    with reviewing(screening, ascii_only=ascii_only) as app:
        app.press("T", "home")
        left, right = (thirds(line) for line in app.lines if " 8-13 " in line)
        full = "#" * 8 if ascii_only else "█" * 8
        assert left[0] == right[0] == right[1] == full != left[1] and left[2] == right[2] == ""
        assert [bool(part) for part in thirds(app.line_with("Suppressed"))] == [False, False, True]
        assert [bool(part) for part in thirds(app.line_with("Flags/min"))] == [False, False, True]
        assert [bool(part) for part in thirds(app.line_with("Seizure?"))] == [True, False, False]


def test_the_cursor_reads_the_trends_and_leads_to_the_traces(screening):
    with reviewing(screening) as app:
        app.press("T")
        app.enter("g", "100")
        assert "[b]bolus" in app.lines[1] and "R +1" in app.lines[-2] and "0% suppressed" in app.lines[-2]
        app.press("+", "right", "enter")
        viewport = app.app.screen.reading.viewport
        assert viewport.holds(102) and viewport.span_s == 10
        app.press("y")
        assert app.stored == {}
        app.press("T", "p", "enter", "x")
        assert app.stored == {20.0: "rejected"}
        app.press("T")
        assert "S" not in app.line_with("Seizure?")[LABEL_COLUMNS:]
        app.click(LABEL_COLUMNS + 33, 5)
        app.click(LABEL_COLUMNS + 33, 5)
        assert viewport.holds(91)


def test_it_survives_any_size(screening):
    with reviewing(screening) as app:
        app.press("T")
        first = app.lines
        for size in ((200, 60), (100, 30), (60, 16), (30, 9), (12, 4), (80, 24)):
            app.resize(*size)
            app.press("+", "0")
        assert app.lines == first


def test_the_picture_puts_the_asymmetry_on_the_higher_side_in_its_minute(screening):
    overview = Overview(screening, screening.trends, reviewed_findings(screening, Review()))
    chart = Chart(Columns(overview, 0, 180, 60), Columns(overview, 0, 180, 600), 30)
    pixels = chart.paint(0.0, LABEL_COLUMNS + 60, 30, Paper(10, 20))[:, LABEL_COLUMNS * 10 :]
    row = next(n for n, line in enumerate(chart.words(0.0).lines()) if line.startswith("R higher"))
    filled = np.flatnonzero(pixels[row * 20 + 10] == Colour.RIGHT)
    assert filled[[0, -1]] == pytest.approx([200, 400], abs=40)


def test_a_speckled_spectrogram_is_sent_within_the_limit_of_a_step(screening):
    def speckle(columns, rows):
        return np.random.default_rng(0).normal(0.5, 0.1, (2, rows, columns.count))

    overview, paper = Overview(screening, screening.trends, []), Paper(10, 20)
    chart = Chart(Columns(overview, 0, 180, 146), Columns(overview, 0, 180, 1460), 41)
    with mock.patch.object(Columns, "spectrogram", speckle):
        assert 50_000 < len(sixel(chart.paint(0.0, 160, 41, paper), paper.palette)) < 120_000
