"""The pictures that a terminal would show after some output, by a plain reading of the two protocols."""

import base64
import io
import re

import numpy as np
from PIL import Image
from rich.cells import cell_len

CELL_WIDTH, CELL_HEIGHT = 10, 20
NOTHING = -1
_TOKENS = re.compile(
    r"\x1bP[\d;]*q(?P<sixel>[^\x1b]*)\x1b\\|\x1b_G(?P<kitty>[^\x1b]*)\x1b\\"
    r"|\x1b\[(?P<numbers>[0-?]*)[ -/]*(?P<command>[@-~])"
    r"|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)|(?P<text>[^\x1b\r\n]+)"
)


def decode_sixel(data):
    """Red, green and blue for each pixel; NOTHING where none was set."""
    width, height = map(int, re.match(r'"1;1;(\d+);(\d+)', data).groups())
    pixels, palette = np.full((height, width, 3), NOTHING), {}
    x = y = colour = 0
    for number, rgb, count, char in re.findall(r"#(\d+)(?:;2;(\d+;\d+;\d+))?|(?:!(\d+))?([$\-?-~])", data):
        if number:
            colour = int(number)
            if rgb:
                palette[colour] = [round(int(percent) * 2.55) for percent in rgb.split(";")]
        elif char in "$-":
            x, y = 0, y + 6 * (char == "-")
        else:
            run = int(count or 1)
            assert x + run <= width
            for bit in range(6):
                if (ord(char) - 63) >> bit & 1:
                    pixels[y + bit, x : x + run] = palette[colour]
            x += run
    return pixels


class PictureLayer:
    """Text and erasing wipe out Sixel pixels. A kitty picture stays until it is deleted."""

    def __init__(self, output, size):
        self._sixels = np.full((size[1] * CELL_HEIGHT, size[0] * CELL_WIDTH, 3), NOTHING)
        self._kitty, self._arriving = {}, ({}, "")
        self._x = self._y = self.pictures_sent = 0
        for token in _TOKENS.finditer(bytes(output).decode()):
            if token["sixel"]:
                self._put(self._sixels, self._x, self._y, decode_sixel(token["sixel"]))
                self.pictures_sent += 1
            elif token["kitty"]:
                self._kitty_command(*token["kitty"].partition(";")[::2])
            elif token["text"]:
                self._wipe(cell_len(token["text"]))
                self._x += cell_len(token["text"])
            elif token["command"] == "H":
                self._y, self._x = (int(number) - 1 for number in token["numbers"].split(";"))
            elif token["command"] == "X":
                self._wipe(int(token["numbers"]))
            elif token["command"] == "J":
                self._sixels[:] = NOTHING

    @property
    def pixels(self):
        pixels = self._sixels.copy()
        for x, y, picture in self._kitty.values():
            self._put(pixels, x, y, picture)
        return pixels

    @property
    def cells(self):
        """Whether each cell holds any of a picture."""
        filled = self.pixels[..., 0] != NOTHING
        return filled.reshape(-1, CELL_HEIGHT, filled.shape[1] // CELL_WIDTH, CELL_WIDTH).any(axis=(1, 3))

    def _wipe(self, columns):
        x, y = self._x * CELL_WIDTH, self._y * CELL_HEIGHT
        self._sixels[y : y + CELL_HEIGHT, x : x + columns * CELL_WIDTH] = NOTHING

    def _put(self, pixels, x, y, picture):
        pixels[y * CELL_HEIGHT :, x * CELL_WIDTH :][: picture.shape[0], : picture.shape[1]] = picture

    def _kitty_command(self, header, payload):
        assert len(payload) <= 4096
        keys = self._arriving[0] | dict(pair.split("=") for pair in header.split(","))
        data, self._arriving = self._arriving[1] + payload, ({}, "")
        if keys.get("m") == "1":
            self._arriving = keys, data
        elif keys["a"] == "T":
            picture = np.array(Image.open(io.BytesIO(base64.b64decode(data))).convert("RGB"))
            self._kitty[keys["i"]] = self._x, self._y, picture
            self.pictures_sent += 1
        elif keys["a"] == "d" and keys["d"] == "I":
            self._kitty.pop(keys["i"], None)
