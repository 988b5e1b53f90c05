"""What a label's words mean."""

import re
import unicodedata
from collections.abc import Iterable

from engine.evaluation.labels import MarkKind

# The first that fits counts, since a "wicket spike" and a "lateral rectus spike" are no spikes.
_MEANINGS = (
    (MarkKind.WICKET, "wickets?"),
    (MarkKind.SEIZURE, "seizures?|seiz|sz|(?<!inter )(?<!post )(?<!pre )ictal|absences?(?! of)"),
    (
        MarkKind.OTHER,
        "art[ie]facts?|benign|normal|variant|rejected|other|background|bckg|vertex|small sharp|sss|bets|"
        "posts|lambda|phantom|rectus|muscle|emg|ecg|ekg|blinks?|pop",
    ),
    (
        MarkKind.IED,
        "ieds?|(poly)?spikes?|spike ?wave|sharps?|epileptiform|discharges?|g?swds?|gsw|[lg]pds?|pleds?",
    ),
    (MarkKind.UNSURE, "unsure|uncertain"),
)
_DENIED = "^no|not|non ?(epilepti(c|form)|ictal|ied|seizure|spike)|psychogenic|pnes|absence of"
_DOUBTED = "possibl[ey]|probabl[ey]|questionable|maybe|unsure|uncertain"
_MACHINES = "persyst|encevis|secondread|detect(or|ion|ed)|auto(matic)?"


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|\?", unicodedata.normalize("NFKC", text).casefold()))


def _has(words: str, pattern: str) -> bool:
    return re.search(rf"\b({pattern})\b", words) is not None


def ends_seizure(text: str) -> bool:
    return _has(_words(text), "end(s|ed)?|offset|stop(s|ped)?|(off|over)$")


class Terms:
    """`own` pairs a site's whole labels with their meanings, and comes first."""

    def __init__(self, own: Iterable[tuple[str, MarkKind]] = ()) -> None:
        self._own = {_words(text) or text.strip(): kind for text, kind in own}

    def kind_of(self, text: str) -> MarkKind | None:
        """None for a note on something else, such as 'eyes closed', and for another detector's mark."""
        words = _words(text)
        if own := self._own.get(words or text.strip()):
            return own
        kind = next((kind for kind, pattern in _MEANINGS if _has(words, pattern)), None)
        if kind is None or text.lstrip().startswith("@") or _has(words, _MACHINES):
            return None
        if kind is MarkKind.OTHER or _has(words, _DENIED):
            return MarkKind.OTHER
        return MarkKind.UNSURE if "?" in words or _has(words, _DOUBTED) else kind
