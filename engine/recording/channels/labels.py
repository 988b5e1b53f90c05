"""Work out from its label what a signal is."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from engine.recording.channels.contacts import INTRACRANIAL, Numbering, contact_names, numbering
from engine.recording.electrodes import EARS, ELECTRODES
from engine.recording.spelling import NAMES, NEUTRAL, REFERENCES, spelt

COMMON_REFERENCE = "Ref"
"""The amplifier's own reference, under any name or none."""

_ECG = re.compile(r"(?:EEG)?(?:ECG|EKG|ЭКГ)(\w{0,3})")
# Nihon Kohden marks its reference inputs with $, and their values are no EEG.
_OTHER_SIGNAL = re.compile(
    r"\$|\w?EOG\w*|\w?EMG\w*|[LR]OC|EYE\w*|CHIN\d?|RESP\w*|PHOTIC|TRIG\w*|MARK\w*|IMP\w*|S[AP]|ET|TC|CQ|SAT"
)
_ECG_LEADS = {"L": 1, "LA": 1, "R": -1, "RA": -1}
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
        code = next((code for code, name in REFERENCES.items() if name == self.reference), self.reference)
        return self.electrode if code == COMMON_REFERENCE else f"{self.electrode}-{code}"


@dataclass(frozen=True)
class EcgLabel:
    side: int = 0
    """1 and -1 for the left and right of a pair whose difference is the ECG."""


Label = EegLabel | EcgLabel | None


def electrode_named(word: str) -> str | None:
    """The classic name for one in any case, old or new."""
    return NAMES.get(word.upper())


def _reference(electrode_word: str, words: Sequence[str]) -> str:
    places = [NAMES[word] for word in words if word in NAMES]
    # 'T7/T3' gives one electrode's two names.
    if places and places[0] == NAMES[electrode_word] and electrode_word not in words:
        places = places[1:]
    if len(set(places)) == 1:
        return places[0]
    if places:
        return REFERENCES["LE"] if set(places) <= set(EARS) else "+".join(sorted(set(places)))
    return next((REFERENCES[word] for word in words if word in REFERENCES), COMMON_REFERENCE)


def _parse(words: Sequence[str], prefixes: Collection[str] = ()) -> Label:
    for at, word in enumerate(words):
        if ecg := _ECG.fullmatch(word):
            side = ecg[1] or "".join(words[at + 1 : at + 2])
            return EcgLabel(_ECG_LEADS.get(side, 0))
    if any(_OTHER_SIGNAL.fullmatch(word) or INTRACRANIAL.fullmatch(word) for word in words):
        return None
    for at, word in enumerate(words):
        if word in NAMES:
            reference = _reference(word, words[at + 1 :])
            return None if reference == NAMES[word] else EegLabel(NAMES[word], reference)
        if word not in prefixes and not NEUTRAL.fullmatch(word):
            return None
        # '26-A1' is input 26 against the ear.
        if word.isdigit() and at == len(words) - 2 and words[-1] in EARS:
            return None
    return None


def parse_label(label: str) -> Label:
    """One label on its own, such as a user's."""
    return _parse(spelt([label])[0])


def _vendor_prefixes(labels: Sequence[Sequence[str]]) -> set[str]:
    """Words that stand before several electrodes. A word before a single one is an input: 'X1-Cz'."""
    followers: dict[str, set[str]] = defaultdict(set)
    for words in labels:
        at = next((at for at, word in enumerate(words) if word in NAMES), 0)
        for word in words[:at]:
            followers[word].add(words[at])
    return {word for word, found in followers.items() if len(found) >= 3 and word not in REFERENCES} - {"REF"}


def _is_spare_input(words: Sequence[str], references: Counter[str]) -> bool:
    """'EEG 26-Cz', where other channels are against Cz, is input 26 and not the electrode."""
    numbered = len(words) > 1 and words[-2][-1].isdigit() and not any(word in NAMES for word in words[:-1])
    return numbered and references[NAMES.get(words[-1], "")] >= _SHARED_BY


def parse_labels(labels: Sequence[str]) -> list[Label]:
    """The labels of one file, each read in the light of the others."""
    worded = spelt(labels)
    prefixes, contacts = _vendor_prefixes(worded), contact_names(worded, NAMES)
    found = [_parse(words, prefixes) for words in worded]
    references = Counter(label.reference for label in found if isinstance(label, EegLabel))
    for at, words in enumerate(worded):
        first = next((word for word in words if word in NAMES), "")
        if isinstance(found[at], EegLabel) and (first in contacts or _is_spare_input(words, references)):
            found[at] = None
    return found


def numbering_of(labels: Sequence[str]) -> Numbering | None:
    """How a file's signals are numbered, if many are."""
    return numbering(spelt(labels), NAMES)


def is_known_other(label: str) -> bool:
    """It says what it is, and that is no EEG: the ECG, an eye lead or a marker."""
    return any(_ECG.fullmatch(word) or _OTHER_SIGNAL.fullmatch(word) for word in spelt([label])[0])
