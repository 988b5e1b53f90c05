"""Tell numbered contacts from scalp electrodes: the third contact of a strip named F is not F3."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from enum import Enum, auto

INTRACRANIAL = re.compile(r"SEEG|IEEG|ECOG|DEPTH|GRID|STRIP|SUBDURAL|INTRACRANIAL", re.IGNORECASE)
_CONTACT = re.compile(r"([A-Z]*)(\d{1,4})")
_AMPLIFIER_INPUT = re.compile(r"|E|X|DC|AC|IN|CH|CHAN|CHANNEL|EEG|POL|AUX|BIP|BP|EX[GT]?|E[CKMO]G|MISC|TRIG")
_SHORTEST_STRIP = {1, 2, 3, 4}
_LONG_ROW = set(range(1, 9))
_BELOW_TEN_TEN = {11, 12}
"""Some caps go on to F11 and F12, on the cheeks."""
_SCALP_TEMPORAL_ROW = set(range(1, 7))
_MIDLINE_OF_A_CAP = 4
_SMALLEST_NET = 16

Labels = Sequence[Sequence[str]]
"""Each as its words, in capitals."""


class Numbering(Enum):
    CONTACTS = auto()
    """Intracranial electrodes, or a dense cap such as BioSemi's."""
    NET = auto()
    """EGI's E1, E2 and so on."""
    INPUTS = auto()


def _rows(labels: Labels) -> dict[str, set[int]]:
    """The numbers that follow each run of letters, where they count from 1 to 4 at least."""
    numbers: dict[str, set[int]] = defaultdict(set)
    for contact in (_CONTACT.fullmatch(word) for words in labels for word in words):
        if contact:
            numbers[contact[1]].add(int(contact[2]))
    return {row: found for row, found in numbers.items() if found >= _SHORTEST_STRIP}


def _contact_rows(labels: Labels, scalp_names: Collection[str]) -> dict[str, set[int]]:
    rows = {row: found for row, found in _rows(labels).items() if not _AMPLIFIER_INPUT.fullmatch(row)}
    foreign = {row: {n for n in found if f"{row}{n}" not in scalp_names} for row, found in rows.items()}
    in_rows = {f"{row}{number}" for row, found in rows.items() for number in found}
    others = {word for words in labels for word in words if word in scalp_names} - in_rows
    midline = {name for name in others if name.endswith("Z")}
    wears_cap = bool({"FP1", "FP2"} & others) or len(midline) >= _MIDLINE_OF_A_CAP

    def is_contacts(row: str) -> bool:
        if wears_cap:
            return rows[row] >= _LONG_ROW and len(foreign[row] - _BELOW_TEN_TEN) >= 2
        if any(foreign.values()):
            return True
        # A few electrodes of a cap: C1 to C6 around Cz, or T1 to T6 beside F7 and F8.
        temporal = row == "T" and rows[row] <= _SCALP_TEMPORAL_ROW and bool(others - midline)
        return not temporal and f"{row}Z" not in midline

    return {row: found for row, found in rows.items() if is_contacts(row)}


def contact_names(labels: Labels, scalp_names: Collection[str]) -> set[str]:
    return {f"{row}{n}" for row, found in _contact_rows(labels, scalp_names).items() for n in found}


def numbering(labels: Labels, scalp_names: Collection[str]) -> Numbering | None:
    if _contact_rows(labels, scalp_names) or any(
        INTRACRANIAL.fullmatch(w) for words in labels for w in words
    ):
        return Numbering.CONTACTS
    long_rows = [row for row, found in _rows(labels).items() if len(found) >= _SMALLEST_NET]
    return Numbering.NET if "E" in long_rows else Numbering.INPUTS if long_rows else None
