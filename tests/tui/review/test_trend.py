import re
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
    return axis.rindex("═"), axis.rindex("▲")


def test_the_reader_pages_from_before_the_onset_and_the_trend_shows_where(screening):
    with reviewing(screening, size=(120, 40)) as app:
        assert 35 <= app.app.screen.reading.viewport.start_s <= 37
        assert "Left spectrogram 00:10–01:26" in app.text
        first, onset = page_and_onset(app)
        app.press("pagedown", "pagedown")
        assert page_and_onset(app)[0] > first + 10 and page_and_onset(app)[1] == onset
        app.press("y")
        assert app.stored == {40.0: Choice.EPILEPTIFORM}
        assert "spectrogram" not in app.text


@pytest.mark.parametrize("ascii_only", [False, True])
def test_the_side_with_the_seizure_is_the_one_that_is_drawn_on(screening, ascii_only):
    with reviewing(screening, ascii_only=ascii_only) as app:
        app.press("space")
        top, bottom = trend_rows(app)
        left, right = app.lines[top].index("Left"), app.lines[top].index("Right")
        rows = app.lines[top + 1 : bottom]
        on_left, on_right = (
            "".join(row[at : at + 21] for row in rows).replace(" ", "") for at in (left, right)
        )
        assert len(on_right) >= 8 > 4 * len(on_left)


def test_a_click_on_the_trend_turns_to_that_time(screening):
    with reviewing(screening, size=(120, 40)) as app:
        bottom = trend_rows(app)[1]
        app.click(app.lines[bottom].rindex("┤"), bottom)
        assert app.app.screen.reading.viewport.holds(70)


def test_a_seizure_opens_on_a_whole_page_of_both_sides_and_a_wave_close_up(screening):
    with reviewing(screening) as app:
        assert len(re.findall(r"(?m)^\w+-\w+ ", app.text)) == 18 and "10 s" in app.text
        assert 35 <= app.app.screen.reading.viewport.start_s <= 37
        left, right = app.line_with("Left ").split("Right")
        assert "█" in right and not set(left) & set("▆▇█")
        app.press("pagedown")
        assert app.line_with("Left ").index("[") > left.index("[")
        app.press("n")
        assert app.selected.startswith("01:40.0") and "Fp1-F7" not in app.text
        app.press("p")
        assert "Fp1-F7" in app.text


def test_a_warning_is_not_hidden_by_the_page_that_a_seizure_opens_on(screening):
    with reviewing(replace(screening, warnings=("The units are in doubt.",))) as app:
        assert "The units are in doubt." in app.text
