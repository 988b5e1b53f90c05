"""Pixels as Sixel: bands six pixels high, each drawn once for every colour in it."""

from collections.abc import Sequence

import numpy as np

from tui.graphics.paper import Colour, Pixels, Rgb

BAND = 6
_EMPTY = ord("?")


def sixel(pixels: Pixels, palette: Sequence[Rgb]) -> str:
    """Opaque, so that it replaces the picture before without a flicker. At most 9,999 pixels wide."""
    height, width = pixels.shape
    inked = np.flatnonzero(pixels != Colour.PAPER)
    y, x = np.divmod(inked, width)
    passes, rows = np.unique(y // BAND * len(palette) + pixels.ravel()[inked], return_inverse=True)
    bits = np.bincount(rows * width + x, 1 << y % BAND, len(passes) * width).astype(np.uint8)
    bands = [f"#0!{width}{chr(_EMPTY + 2 ** min(height - top, BAND) - 1)}" for top in range(0, height, BAND)]
    for number, line in zip(passes.tolist(), _run_lengths(bits.reshape(-1, width)), strict=False):
        band, colour = divmod(number, len(palette))
        bands[band] += f"$#{colour}{line}"
    colours = "".join(
        f"#{number};2;" + ";".join(str(round(part / 2.55)) for part in rgb)
        for number, rgb in enumerate(palette)
    )
    return f'\x1bP9;1q"1;1;{width};{height}{colours}{"-".join(bands)}\x1b\\'


def _run_lengths(bits: Pixels) -> list[str]:
    """Each row as Sixel characters, with `!count` before one that repeats, and no empty run at the end."""
    changes = np.ones(bits.shape, dtype=bool)
    changes[:, 1:] = bits[:, 1:] != bits[:, :-1]
    starts = np.flatnonzero(changes)
    counts, values = np.diff(starts, append=bits.size), bits.ravel()[starts]
    ends_row = (starts + counts) % bits.shape[1] == 0
    counts[ends_row & (values == 0)] = 0
    # A run has seven places for characters, and those left at zero are dropped.
    text = np.zeros((len(starts), 7), dtype=np.uint8)
    long = np.flatnonzero(counts > 3)
    powers, lengths = np.array([1000, 100, 10, 1]), counts[long, None]
    for place in range(3):
        text[:, 5 - place] = (values + _EMPTY) * (counts > place)
    text[long, 0] = ord("!")
    text[long, 1:5] = (lengths // powers % 10 + ord("0")) * (lengths >= powers)
    text[ends_row, 6] = ord("\n")
    return text.tobytes().replace(b"\0", b"").decode().split("\n")
