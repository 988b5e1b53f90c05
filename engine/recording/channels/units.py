"""Read a unit however it is spelled."""

import re
import unicodedata

UV_PER_UNIT = {"nV": 1e-3, "µV": 1.0, "mV": 1e3, "V": 1e6}

# The field holds eight characters, so 'microvolt' arrives cut short.
_SPELLINGS = {
    "µV": re.compile(r"(?:u|â?μ|î1⁄4|\?{1,2}|\ufffd|mc|mk|mi[ck]ro)v(?:olts?|ol|o)?|мкв"),
    "mV": re.compile(r"(?:m|milli)v(?:olts?|ol|o)?|мв"),
    "nV": re.compile(r"(?:n|nano)v(?:olts?|ol|o)?"),
    "V": re.compile(r"v(?:olts?)?|в"),
}
_NOT_VOLTAGE = re.compile(r"%|bpm|mmhg|torr|kpa|cmh2o|mbar|k?ohms?|kω|deg.*|°.*|boolean")
# µ alone is a different byte in the Western, Japanese, Chinese, Greek and DOS code pages.
_CODE_PAGES = ("utf-8", "cp1252", "cp932", "gbk", "cp1253", "cp437", "cp1251")


def _folded(text: str) -> str:
    return re.sub(r"[\s_.()\[\]-]", "", unicodedata.normalize("NFKC", text).lower())


def voltage_unit(text: str) -> str | None:
    """A key of `UV_PER_UNIT`, or None if the text names no voltage."""
    return next((unit for unit, spelling in _SPELLINGS.items() if spelling.fullmatch(_folded(text))), None)


def is_other_quantity(text: str) -> bool:
    return bool(_NOT_VOLTAGE.fullmatch(_folded(text)))


def decode_unit(raw: bytes) -> str:
    for code_page in _CODE_PAGES[:1] if raw.isascii() else _CODE_PAGES:
        try:
            if unit := voltage_unit(raw.decode(code_page)):
                return unit
        except UnicodeDecodeError:
            continue
    return raw.decode("cp1252", "replace").strip()
