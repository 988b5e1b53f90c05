import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from textual.geometry import Region

from tests.support.picture_layer import PictureLayer, decode_sixel
from tui.graphics.abilities import Graphics
from tui.graphics.display import Display, uncovered
from tui.graphics.paper import Paper
from tui.graphics.sixel import sixel

PAPER = Paper(10, 20)
PALETTE = np.array(PAPER.palette)
REGIONS = st.builds(Region, *[st.integers(0, 8)] * 4)


def speckled(width, height, share, seed=0):
    rng = np.random.default_rng(seed)
    return (rng.integers(0, 16, (height, width)) * (rng.random((height, width)) < share)).astype(np.uint8)


@pytest.mark.parametrize(("width", "height", "share"), [(1, 1, 1), (40, 13, 0), (57, 20, 1), (1000, 7, 0.01)])
def test_a_sixel_decodes_to_the_pixels_that_went_in(width, height, share):
    pixels = speckled(width, height, share)
    pixels[: height // 2, 3 : width - 5] *= 0
    pixels[0, 3 : width - 5] = 7 * (share > 0)
    decoded = decode_sixel(sixel(pixels, PAPER.palette).partition("q")[2].removesuffix("\x1b\\"))
    # Sixel gives colours in whole percent.
    assert np.abs(decoded - PALETTE[pixels]).max() <= 2


@given(REGIONS, st.lists(REGIONS, max_size=3))
def test_what_is_uncovered_is_the_region_less_its_covers(region, covers):
    def cells(regions):
        return [(x, y) for one in regions for x in one.column_range for y in one.line_range]

    assert sorted(cells(uncovered(region, covers))) == sorted(set(cells([region])) - set(cells(covers)))


@pytest.mark.parametrize("protocol", [Graphics.SIXEL, Graphics.KITTY])
def test_a_picture_is_sent_once_replaced_when_it_changes_and_removed(protocol):
    display, place, sent = Display(protocol, PAPER), Region(2, 1, 110, 3), ""
    for seed in (0, 1):
        pixels = speckled(1100, 60, 0.05, seed)
        sent += "".join(display.update({place: pixels}, [], 24))
        assert (
            np.abs(PictureLayer(sent.encode(), (120, 24)).pixels[20:80, 20:1120] - PALETTE[pixels]).max() <= 2
        )
        assert display.update({place: pixels.copy()}, [Region(0, 0, 120, 1)], 24) == ("", "")
    assert '"1;1;1100' not in sent, "xterm cuts a picture off at 1,000 pixels"
    sent += "".join(display.update({}, [], 24))
    assert not PictureLayer(sent.encode(), (120, 24)).cells.any()


def test_a_sixel_is_sent_again_after_text_has_passed_over_it():
    display, wanted = Display(Graphics.SIXEL, PAPER), {Region(0, 1, 4, 3): speckled(40, 60, 0.1)}
    assert display.update(wanted, [], 24) == display.update(wanted, [Region(0, 2, 80, 1)], 24) != ("", "")


def test_xterm_has_a_picture_erased_before_it_is_replaced():
    display, place = Display(Graphics.SIXEL, PAPER, is_xterm=True), Region(0, 1, 4, 3)
    first = "".join(display.update({place: speckled(40, 60, 0.1)}, [], 24))
    before, _ = display.update({place: speckled(40, 60, 0.2)}, [], 24)
    assert not PictureLayer((first + before).encode(), (80, 24)).cells.any()


@pytest.mark.parametrize("background", [(255, 255, 255), (0, 0, 0), (0, 43, 54), (253, 246, 227)])
def test_every_trace_stands_out_from_a_light_or_dark_background(background):
    brightness = np.array(Paper(10, 20, background).palette) @ (0.3, 0.59, 0.11)
    assert np.abs(brightness[4:10] - brightness[0]).min() > 100


def test_without_colour_the_palette_is_grey():
    assert all(len(set(rgb)) == 1 for rgb in Paper(10, 20, coloured=False).palette)
