"""Pixels by kitty's protocol, placed at the cursor: releases before 0.28 have no placeholder characters."""

import base64
import io
from collections.abc import Sequence

from tui.graphics.paper import Pixels, Rgb

_CHUNK = 4096


def kitty_picture(number: int, pixels: Pixels, palette: Sequence[Rgb]) -> str:
    """The terminal sends no reply (q=2) and leaves the cursor alone (C=1)."""
    from PIL import Image

    image, png = Image.fromarray(pixels), io.BytesIO()
    image.putpalette([part for rgb in palette for part in rgb])
    image.save(png, "PNG", compress_level=3)
    data = base64.b64encode(png.getvalue()).decode()
    first = f"a=T,f=100,i={number},C=1,"
    return "".join(
        f"\x1b_G{'' if at else first}q=2,m={int(at + _CHUNK < len(data))};{data[at : at + _CHUNK]}\x1b\\"
        for at in range(0, len(data), _CHUNK)
    )


def kitty_deletion(number: int) -> str:
    """The capital I frees the pixels too, where a small one would only hide them."""
    return f"\x1b_Ga=d,d=I,i={number},q=2\x1b\\"
