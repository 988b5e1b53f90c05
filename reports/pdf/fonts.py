"""Turn any text into paragraph markup that prints as typed, or that says what it could not print."""

import re
import shutil
import subprocess
import unicodedata
from collections import Counter
from functools import cache
from html import escape
from itertools import groupby

import font_roboto
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from engine.text import plain

REGULAR, BOLD = "Roboto", "Roboto-Bold"
pdfmetrics.registerFont(TTFont(REGULAR, font_roboto.Roboto))
pdfmetrics.registerFont(TTFont(BOLD, font_roboto.RobotoBold))
pdfmetrics.registerFontFamily(REGULAR, normal=REGULAR, bold=BOLD, italic=REGULAR, boldItalic=BOLD)

# The Indic and South-East Asian scripts join and reorder their letters. Set one by one, they are misspelt.
_SHAPED_BLOCKS = ((0x0900, 0x109F), (0x1780, 0x18AF), (0x1A00, 0x1C4F), (0xA800, 0xAAFF))
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(?:s|ms|min|h|Hz|µV)\b)")
_MOST_CODES = 24
_MOST_MISSES = 3
_fonts = [REGULAR]
_misses_by_script: Counter[str] = Counter()


def _has(font: str, character: str) -> bool:
    return bool(pdfmetrics.getFont(font).face.charToGlyph.get(ord(character)))


def _system_font_files(character: str) -> list[str]:
    if not (fc_list := shutil.which("fc-list")):
        return []
    pattern = f":charset={ord(character):x}:fontformat=TrueType:color=false"
    try:
        done = subprocess.run(
            [fc_list, "-f", "%{file}\n", pattern], capture_output=True, text=True, timeout=5
        )
    except (OSError, ValueError, subprocess.TimeoutExpired):
        return []
    # A family's upright, regular member has the shortest name.
    return sorted(set(done.stdout.splitlines()), key=lambda file: (len(file), file))


def _system_font(character: str) -> str | None:
    """Register a system font that has this character, if there is one that may be embedded."""
    # Each look-up starts a process, and a page of Chinese on a computer without a font would start hundreds.
    script = unicodedata.name(character, "").partition(" ")[0]
    for file in _system_font_files(character)[:4] if _misses_by_script[script] < _MOST_MISSES else ():
        name = f"System{len(_fonts)}"
        try:
            font = TTFont(name, file)
        except Exception:  # A damaged font fails in many ways, and none of them should cost the report.
            continue
        if font.face.charToGlyph.get(ord(character)):
            # reportlab takes fonts with one inner name for the same, and prints the second as blanks.
            font.face.name += b"-" + name.encode()
            pdfmetrics.registerFont(font)
            _fonts.append(name)
            return name
    _misses_by_script[script] += 1
    return None


@cache
def _font_of(character: str) -> str | None:
    right_to_left = unicodedata.bidirectional(character) in ("R", "AL", "AN")
    if right_to_left or any(low <= ord(character) <= high for low, high in _SHAPED_BLOCKS):
        return None
    return next((font for font in _fonts if _has(font, character)), None) or _system_font(character)


def _runs(text: str) -> list[tuple[str | None, str]]:
    """Stretches of one font. A space stays with the stretch before it."""
    text = unicodedata.normalize("NFC", plain(text))
    fonts: list[str | None] = []
    for character in text:
        fonts.append(None if character == " " and fonts and fonts[-1] is None else _font_of(character))
    runs = groupby(zip(fonts, text, strict=True), key=lambda pair: pair[0])
    return [(font, "".join(character for _, character in run)) for font, run in runs]


def _stand_in(run: str) -> str:
    characters = run.replace(" ", "")
    codes = " ".join(f"U+{ord(character):04X}" for character in characters)
    told = codes if len(characters) <= _MOST_CODES else f"{len(characters):,} characters"
    return f"[not printable: {told}]" + " " * run.endswith(" ")


def typeset(text: str) -> str:
    """Markup for one line of untrusted text."""
    text = _BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", text)
    return "".join(
        escape(run)
        if font == REGULAR
        else f'<font face="{font}">{escape(run)}</font>'
        if font
        else _stand_in(run)
        for font, run in _runs(text)
    )


def is_printable(text: str) -> bool:
    return all(font for font, _ in _runs(text))
