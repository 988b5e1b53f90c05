import numpy as np

from tests.tui.graphics.test_pictures_sent import press, reviewing, study  # noqa: F401
from tools.pseudo_terminal import KITTY
from tui.graphics.paper import Colour, Paper


def test_the_span_being_marked_is_underlined_in_a_picture(study):  # noqa: F811
    with reviewing(study, KITTY) as terminal:
        press(terminal, " ", "10 s")
        pixels = press(terminal, "Bg2 to 7\r", "B ").pixels
    palette = Paper(10, 20, (0, 0, 0)).palette
    wave, grid = (np.abs(pixels - palette[colour]).max(axis=2) <= 2 for colour in (Colour.WAVE, Colour.GRID))
    seconds_x = np.flatnonzero(grid.sum(axis=0) > 150)
    underline_x = np.flatnonzero(wave[wave.sum(axis=1).argmax()])
    assert round(np.ptp(underline_x) / np.median(np.diff(seconds_x)), 1) == 5
