"""Work out from its label what a signal is."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from engine.recording.channels.contacts import INTRACRANIAL, Numbering, contact_names, numbering
from engine.recording.electrodes import CLASSIC_NAMES, EARS, ELECTRODES

COMMON_REFERENCE = "Ref"
"""The amplifier's own reference, under any name or none."""

_NAMES = {name.upper(): name for name in ELECTRODES} | CLASSIC_NAMES | {"SPH1": "Sp1", "SPH2": "Sp2"}
_LOOK_ALIKES = str.maketrans("АСЕМОРТΑΕΜΟΡΤΖ", "ACEMOPTAEMOPTZ")
_WORD = re.compile(r"[^\W_]+|\$")
_NEUTRAL = re.compile(r"EEG\d*|POL|(?:CH|CHAN|CHANNEL)?\d*|ЭЭГ|SCALP")
_ECG = re.compile(r"(?:EEG)?(?:ECG|EKG|ЭКГ)(\w{0,3})")
# Nihon Kohden marks its reference inputs with $, and their values are no EEG.
_OTHER_SIGNAL = re.compile(
    r"\$|\w?EOG\w*|\w?EMG\w*|[LR]OC|EYE\w*|CHIN\d?|RESP\w*|PHOTIC|TRIG\w*|MARK\w*|IMP\w*|S[AP]|ET|TC|CQ|SAT"
)
_REFERENCES = {
    **dict.fromkeys(("AV", "AVG", "AVE", "AVR", "AR", "CAR", "AVERAGE"), "the average"),
    **dict.fromkeys(("LE", "LER", "AA", "A12", "A1A2", "M1M2", "LM"), "linked ears"),
}
_ECG_LEADS = {"L": 1, "LA": 1, "R": -1, "RA": -1}
_ZERO_FOR_O = {"01": "O1", "02": "O2", "0Z": "OZ"}
_SHARED_BY = 3


@dataclass(frozen=True)
class EegLabel:
    """The signal is `electrode` less `reference`: another electrode, or the name of a common reference."""

    electrode: str
    reference: str = COMMON_REFERENCE

    @property
    def bipolar(self) -> bool:
        """Between two scalp electrodes."""
        return self.reference in ELECTRODES and self.reference not in EARS

    def __str__(self) -> str:
        return f"{self.electrode}-{self.reference}" if self.reference in ELECTRODES else self.electrode

    def as_typed(self) -> str:
        """What --label reads as this label, reference and all."""
        code = next((code for code, name in _REFERENCES.items() if name == self.reference), self.reference)
        return self.electrode if code == COMMON_REFERENCE else f"{self.electrode}-{code}"


@dataclass(frozen=True)
class EcgLabel:
    side: int = 0
    """1 and -1 for the left and right of a pair whose difference is the ECG."""


Label = EegLabel | EcgLabel | None


def electrode_named(word: str) -> str | None:
    """The classic name for one in any case, old or new."""
    return _NAMES.get(word.upper())


def _split_glued(word: str) -> list[str]:
    """'EEGFP1', 'C3A2' and 'FP1REF' lack their separators."""
    if word in _NAMES or word in _REFERENCES:
        return [word]
    rest = word.removeprefix("EEG")
    for cut in range(len(rest), 1, -1):
        first, second = rest[:cut], rest[cut:]
        if first in _NAMES and (second in ("", "REF") or second in _NAMES or second in _REFERENCES):
            return [first, second] if second else [first]
    return [word]


def _words(label: str) -> list[str]:
    words = _WORD.findall(unicodedata.normalize("NFKC", label).upper())
    latin = (word.translate(_LOOK_ALIKES) for word in words)
    return [part for word in latin for part in _split_glued(word)]


def _reference(electrode_word: str, words: Sequence[str]) -> str:
    places = [_NAMES[word] for word in words if word in _NAMES]
    # 'T7/T3' gives one electrode's two names.
    if places and places[0] == _NAMES[electrode_word] and electrode_word not in words:
        places = places[1:]
    if len(set(places)) == 1:
        return places[0]
    if places:
        return _REFERENCES["LE"] if set(places) <= set(EARS) else "+".join(sorted(set(places)))
    return next((_REFERENCES[word] for word in words if word in _REFERENCES), COMMON_REFERENCE)


def _parse(words: Sequence[str], prefixes: Collection[str] = ()) -> Label:
    for at, word in enumerate(words):
        if ecg := _ECG.fullmatch(word):
            side = ecg[1] or "".join(words[at + 1 : at + 2])
            return EcgLabel(_ECG_LEADS.get(side, 0))
    if any(_OTHER_SIGNAL.fullmatch(word) or INTRACRANIAL.fullmatch(word) for word in words):
        return None
    for at, word in enumerate(words):
        if word in _NAMES:
            reference = _reference(word, words[at + 1 :])
            return None if reference == _NAMES[word] else EegLabel(_NAMES[word], reference)
        if word not in prefixes and not _NEUTRAL.fullmatch(word):
            return None
        # '26-A1' is input 26 against the ear.
        if word.isdigit() and at == len(words) - 2 and words[-1] in EARS:
            return None
    return None


def parse_label(label: str) -> Label:
    """One label on its own, such as a user's."""
    return _parse(_words(label))


def _vendor_prefixes(labels: Sequence[Sequence[str]]) -> set[str]:
    """Words that stand before several electrodes. A word before a single one is an input: 'X1-Cz'."""
    followers: dict[str, set[str]] = defaultdict(set)
    for words in labels:
        at = next((at for at, word in enumerate(words) if word in _NAMES), 0)
        for word in words[:at]:
            followers[word].add(words[at])
    return {word for word, found in followers.items() if len(found) >= 3 and word not in _REFERENCES} - {
        "REF"
    }


def _with_letter_o(labels: list[list[str]]) -> list[list[str]]:
    """O1 and O2 are sometimes typed with a zero; but 01 beside 03, or beside O1, is an input's number."""
    seen = {word for words in labels for word in words}
    numbered = "03" in seen or any({zero, letter} <= seen for zero, letter in _ZERO_FOR_O.items())
    if numbered or not seen & _NAMES.keys():
        return labels
    return [[_ZERO_FOR_O.get(word, word) for word in words] for words in labels]


def _is_spare_input(words: Sequence[str], references: Counter[str]) -> bool:
    """'EEG 26-Cz', where other channels are against Cz, is input 26 and not the electrode."""
    numbered = len(words) > 1 and words[-2][-1].isdigit() and not any(word in _NAMES for word in words[:-1])
    return numbered and references[_NAMES.get(words[-1], "")] >= _SHARED_BY


def parse_labels(labels: Sequence[str]) -> list[Label]:
    """The labels of one file, each read in the light of the others."""
    worded = _with_letter_o([_words(label) for label in labels])
    prefixes, contacts = _vendor_prefixes(worded), contact_names(worded, _NAMES)
    found = [_parse(words, prefixes) for words in worded]
    references = Counter(label.reference for label in found if isinstance(label, EegLabel))
    for at, words in enumerate(worded):
        first = next((word for word in words if word in _NAMES), "")
        if isinstance(found[at], EegLabel) and (first in contacts or _is_spare_input(words, references)):
            found[at] = None
    return found


def numbering_of(labels: Sequence[str]) -> Numbering | None:
    """How a file's signals are numbered, if many are."""
    return numbering([_words(label) for label in labels], _NAMES)
