"""Decode the text of a header or a note. EDF asks for ASCII and UTF-8; exporters use their PC's code page."""

import codecs
import re
import unicodedata

from engine.recording.spelling import electrodes_named

_LATIN_WORD = re.compile(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]")
_FOREIGN_WORD = re.compile(rb"[\xc0-\xff]{3}")
_JAPANESE_WORD = re.compile(rb"(?:[\x81-\x9f][\x40-\xfc]){2}")
_NAMES = {
    "cp1252": "Western European", "cp1251": "Cyrillic", "cp1253": "Greek", "koi8_r": "Cyrillic",
    "cp866": "Cyrillic", "cp932": "Japanese",
}  # fmt: skip
_LABELS_WITHIN_BYTES = 1 << 15


class TextDecoder:
    """Decodes the text of one file, and remembers whether it had to guess."""

    def __init__(self, encoding: str | None = None) -> None:
        self._encoding = encoding
        self._guessed: str | None = None
        self._of_labels: str | None = None

    def learn_from_labels(self, raw: bytes) -> None:
        """A Cyrillic Т4 is too short to show its code page, but only the right one makes it an electrode."""
        raw = raw[:_LABELS_WITHIN_BYTES]
        if not self._encoding and not raw.isascii() and _as_utf8(raw) is None:
            found = {page: len(electrodes_named(raw.decode(page, "replace"))) for page in _NAMES}
            if found[best := max(found, key=found.__getitem__)] > found["cp1252"]:
                self._of_labels = best

    def decode(self, raw: bytes) -> str:
        raw = unpadded(raw)
        if raw.isascii():
            return raw.decode()
        text = _as_utf8(raw)
        if text is None:
            encoding = self._encoding or self._of_labels or _likely_code_page(raw)
            if not self._encoding:
                self._guessed = self._guessed or encoding
            text = raw.decode(encoding, "replace")
        return unicodedata.normalize("NFC", text).strip()

    @property
    def warnings(self) -> list[str]:
        if self._guessed is None:
            return []
        return [
            f"The file's text is not UTF-8 and was read as {_NAMES[self._guessed]} ({self._guessed}). "
            "If a name looks wrong, give its code page with --encoding."
        ]


def decode_file(raw: bytes) -> str:
    """A text file as an editor or a spreadsheet saves it."""
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", "replace")
    if b"\0" in raw[:2]:
        return raw.decode("utf-16-le" if raw[0] else "utf-16-be", "replace")
    try:
        return raw.decode("utf-8-sig").rstrip("\x1a")
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace")


def unpadded(raw: bytes) -> bytes:
    """Exporters written in C end a field with NUL, and leave whatever was in memory after it."""
    return raw.lstrip(b"\0 ").partition(b"\0")[0].strip()


def _as_utf8(raw: bytes) -> str | None:
    try:
        text, used = codecs.utf_8_decode(raw.removeprefix(codecs.BOM_UTF8), "strict", False)
    except UnicodeDecodeError:
        return None
    # A full field may end in half a character, but so does 'René' in a legacy code page.
    return None if text.isascii() and used < len(raw.removeprefix(codecs.BOM_UTF8)) else text


def _likely_code_page(raw: bytes) -> str:
    if _JAPANESE_WORD.search(raw) and "\ufffd" not in raw.decode("cp932", "replace"):
        return "cp932"
    return "cp1251" if _FOREIGN_WORD.search(raw) and not _LATIN_WORD.search(raw) else "cp1252"
