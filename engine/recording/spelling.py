"""A signal's label as words, with each electrode's name spelt one way."""

import re
import unicodedata
from collections.abc import Sequence

from engine.recording.electrodes import CLASSIC_NAMES, EARS, ELECTRODES, TEN_TWENTY

NAMES = {name.upper(): name for name in ELECTRODES} | CLASSIC_NAMES | {"SPH1": "Sp1", "SPH2": "Sp2"}
"""The classic name, by any name in capitals."""
REFERENCES = {
    **dict.fromkeys(("AV", "AVG", "AVE", "AVR", "AR", "CAR", "AVERAGE"), "the average"),
    **dict.fromkeys(("LE", "LER", "AA", "A12", "A1A2", "M1M2", "LM"), "linked ears"),
}
NEUTRAL = re.compile(r"EEG\d*|POL|(?:CH|CHAN|CHANNEL)?\d*|ЭЭГ|SCALP")
"""Words that say nothing of what a signal is."""

_LOOK_ALIKES = str.maketrans("АСЕМОРТЗΑΕΜΟΡΤΖ", "ACEMOPT3AEMOPTZ")
_WORD = re.compile(r"[^\W_]+|\$")
_ZERO_FOR_O = {"01": "O1", "02": "O2", "0Z": "OZ"}
_PADDED = re.compile(r"([A-Z]{1,3})0+([1-9]\d?)")
_PADDED_THROUGHOUT = 3


def _split_glued(word: str) -> list[str]:
    """'EEGFP1', 'C3A2' and 'FP1REF' lack their separators."""
    if word in NAMES or word in REFERENCES:
        return [word]
    rest = word.removeprefix("EEG")
    for cut in range(min(len(rest), 4), 1, -1):
        first, second = rest[:cut], rest[cut:]
        if first in NAMES and (second in ("", "REF") or second in NAMES or second in REFERENCES):
            return [first, second] if second else [first]
    return [word]


def _belong_together(first: str, second: str) -> bool:
    """'T 4', 'C z' and 'F p1'; and 'G 12', so that a row of contacts is still seen as one."""
    if not first.isalpha() or len(first) > 3 or NEUTRAL.fullmatch(first) or first in NAMES | REFERENCES:
        return False
    return second.isdigit() or ((len(first) == 1 or second == "Z") and first + second in NAMES)


def _words(label: str) -> list[str]:
    joined: list[str] = []
    for word in reversed(_WORD.findall(unicodedata.normalize("NFKC", label).upper().translate(_LOOK_ALIKES))):
        if joined and _belong_together(word, joined[-1]):
            word += joined.pop()
        joined.append(word)
    return [part for word in reversed(joined) for part in _split_glued(word)]


def _zero_for_o(seen: set[str]) -> dict[str, str]:
    """O1 and O2 are sometimes typed with a zero; but 01 beside 03, or beside O1, is an input's number."""
    numbered = "03" in seen or any({zero, letter} <= seen for zero, letter in _ZERO_FOR_O.items())
    return {} if numbered or not seen & NAMES.keys() else _ZERO_FOR_O


def _unpadded(seen: set[str]) -> dict[str, str]:
    """'F08' is F8. But a lone 'C02' or 'Sp02' is a blood gas, and 'P03' beside P3 is PO3."""
    short = {word: match[1] + match[2] for word in seen if (match := _PADDED.fullmatch(word))}
    usual = {word for word, name in short.items() if NAMES.get(name) in (*TEN_TWENTY, *EARS)}
    usual -= {word for word, name in short.items() if name in seen}
    if len(usual) < _PADDED_THROUGHOUT:
        return {word: short[word] for word in usual}
    gases = {word for word in ("SP02", "C02", "P02") if word[:-1] + "1" not in seen}
    return {word: name for word, name in short.items() if word not in gases}


def spelt(labels: Sequence[str]) -> list[list[str]]:
    """The words of one file's labels, in capitals."""
    worded = [_words(label) for label in labels]
    for mend in (_unpadded, _zero_for_o):
        mended = mend({word for words in worded for word in words})
        worded = [[mended.get(word, word) for word in words] for words in worded]
    return worded


def electrodes_named(text: str) -> set[str]:
    return {NAMES[word] for word in _words(text) if word in NAMES}
