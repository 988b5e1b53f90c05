"""The worklist's orders and its search, and which study needs a reader next."""

from collections.abc import Callable, Iterable
from typing import Any

from engine.screening.urgency import Tier, Urgency
from tui.browse.folder import Step, Study
from tui.browse.inquiry import Header

_NOT_YET = Urgency(Tier.UNSCREENED, 2.0)
"""After those that were refused or barely screened, and before the quiet."""


def urgency(study: Study) -> Urgency:
    return study.result.urgency if study.result else _NOT_YET


def _header(study: Study) -> Header:
    return study.header or Header()


def _patient(study: Study) -> tuple[bool, str]:
    who = _header(study).name or _header(study).identifier
    return not who, who.casefold()


ORDERS: dict[str, tuple[Callable[[Study], Any], bool]] = {
    "urgency": (urgency, False),
    "file": (lambda study: study.entry.label.casefold(), False),
    "patient": (_patient, False),
    "date, latest first": (lambda study: _header(study).started, True),
    "work left": (lambda study: study.result.undecided if study.result else 0, True),
}
"""Each with its key, and whether that is reversed."""


def in_order(studies: Iterable[Study], order: str) -> list[Study]:
    key, reverse = ORDERS[order]
    return sorted(sorted(studies, key=lambda study: study.entry.label), key=key, reverse=reverse)


def matches(study: Study, search: str) -> bool:
    """Every word, in the file's name, the patient, the date or what was found."""
    header, result = _header(study), study.result
    found = [word for phrase in result.found for word in phrase] or ["refused"] if result else []
    text = " ".join([study.entry.label, header.name, header.identifier, header.started, *found]).casefold()
    return all(word in text for word in search.casefold().split())


def needs_reader(study: Study) -> bool:
    """Something is undecided; or it is yet to be screened, or barely could be, and has not been opened."""
    if (result := study.result) is None:
        return not study.visited and study.step is not Step.DONE
    barely = result.urgency.tier is Tier.UNSCREENED and bool(result.found)
    return result.undecided > 0 or (barely and not study.visited)


def is_urgent(study: Study) -> bool:
    return urgency(study).tier.urgent and needs_reader(study)


def next_for_reader(studies: Iterable[Study], but: Study | None) -> Study | None:
    """One that the reader has left unfinished comes round again after the others."""
    waiting = (study for study in studies if study is not but and needs_reader(study))
    return min(waiting, key=lambda study: (study.visited, urgency(study), study.entry.label), default=None)
