from dataclasses import replace

import pytest

from engine.review.decisions import Choice
from tests.support.bursts import study
from tests.support.driving import reviewing
from tests.support.findings import make_seizure
from tests.support.screenings import make_screening, make_wave
from tests.support.seizures import with_seizure


@pytest.fixture(scope="module")
def screening():
    made = make_screening([make_seizure(40, 30), make_wave(100.0)], duration_s=110)
    return replace(
        made, recording=replace(made.recording, samples=study(with_seizure()).samples, has_ecg=False)
    )


def trend_rows(app):
    top = app.lines.index(app.line_with("Left "))
    return top, top + app.app.screen.trend.size.height - 1


def page_and_onset(app):
    axis = app.lines[trend_rows(app)[1]].split("│")[-1]
    return axis.rindex("█"), axis.rindex("▲")


def test_the_reader_pages_from_before_the_onset_and_the_trend_shows_where(screening):
    with reviewing(screening, size=(120, 40)) as app:
        app.press("space")
        assert 35 <= app.app.screen.reading.viewport.start_s <= 37
        assert "Left spectrogram 00:10–01:25" in app.text
        first, onset = page_and_onset(app)
        app.press("pagedown", "pagedown")
        assert page_and_onset(app)[0] > first + 10 and page_and_onset(app)[1] == onset
        app.press("y")
        assert app.stored == {40.0: Choice.EPILEPTIFORM}
        assert "spectrogram" not in app.text


@pytest.mark.parametrize("ascii_only", [False, True])
def test_the_side_with_the_seizure_is_the_one_that_is_drawn_on(screening, ascii_only):
    with reviewing(screening, ascii_only=ascii_only) as app:
        top, bottom = trend_rows(app)
        left, right = app.lines[top].index("Left"), app.lines[top].index("Right")
        rows = app.lines[top + 1 : bottom]
        on_left, on_right = (
            "".join(row[at : at + 22] for row in rows).replace(" ", "") for at in (left, right)
        )
        assert len(on_right) >= 8 > 4 * len(on_left)


def test_a_click_on_the_trend_turns_to_that_time(screening):
    with reviewing(screening, size=(120, 40)) as app:
        bottom = trend_rows(app)[1]
        app.click(app.lines[bottom].rindex("┤"), bottom)
        assert app.app.screen.reading.viewport.holds(70)
