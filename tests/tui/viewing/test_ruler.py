import re

import numpy as np
import pytest

from engine.recording.memory import recording_from_array
from tests.support.driving import reviewing
from tests.support.screenings import make_screening

TIME_S = np.arange(30 * 256) / 256
SINE_UV = 40 * np.sin(2 * np.pi * 8 * TIME_S)
RECORDING = recording_from_array(np.array([SINE_UV, 0 * SINE_UV, 2 * SINE_UV]), 256, ["F7", "T3", "T5"])


def reading(app, unit):
    return float(re.search(rf"([\d.]+) {unit}", app.text.partition("Ruler on")[2])[1])


def test_it_reads_the_duration_amplitude_and_frequency_of_a_known_wave():
    with reviewing(make_screening([], recording=RECORDING), size=(120, 40)) as app:
        app.press("M", "right", "tab", "right")
        assert "Ruler on F7-T3" in app.text and reading(app, "Hz over") == 8.0
        app.press(*["right"] * 11)
        assert reading(app, "ms") == pytest.approx(62.5, abs=1)
        assert reading(app, "µV A to B") == reading(app, "µV peak to peak") == pytest.approx(80, abs=1)
        app.press("left")
        assert reading(app, "Hz as one wave") == 8.0 and reading(app, "µV A to B") == 0
        app.press("down", ".")
        assert "Ruler on T3-T5" in app.text and reading(app, "µV peak") == pytest.approx(160, abs=2)
        assert reading(app, "ms") < 125


def test_clicks_set_its_ends_and_it_reaches_across_pages():
    with reviewing(make_screening([], recording=RECORDING), size=(108, 24)) as app:
        app.press("space", "M")
        row = app.lines.index(app.line_with("T3-T5"))
        app.click(27, row)
        app.click(57, row)
        assert "T3-T5: 3.00 s" in app.text
        app.press("pagedown")
        assert "13.00 s" in app.text


def test_it_begins_on_the_wave_in_hand_and_ends_with_escape_or_another_wave():
    with reviewing(make_screening()) as app:
        app.press("M")
        assert reading(app, "ms") == pytest.approx(84, abs=4)
        app.press("escape")
        assert "Ruler" not in app.text
        app.press("M", "n")
        assert "Ruler" not in app.text and app.stored == {}
