"""Read one note or label: by its head term, and by what qualifies that."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

from engine.errors import SettingsError
from engine.notes import vocabulary as words
from engine.notes.vocabulary import WAVE_TOPICS, Topic

_READ_CHARACTERS = 200
_UNSAID = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]{2})|(?<=XL)(?=[A-Z])|\x1b\[[\d;]*m")
"""The joints of 'SeizureDetected' and 'XLSpike', and a terminal's colour codes."""
_TOKEN = re.compile(r"\d+(?:[.,:]\d+)+|[^\W_]+|[?/,]")
_PAUSE = re.compile(r"[;()\[\]=]|:(?!\d)|\s[-–—]+\s|\.\s")
_CLAUSE = re.compile(r"(?:(?!\bwith\b)[^,])+|with")
_QUALIFIER = re.compile(rf"(?:(?:{words.DOUBTS}) ?)+|(?:{words.STARTS}|{words.ENDS}|{words.AFTER})[\d :]*")
_SERIAL = re.compile(r"\d+\.\d+|\d{3,}")
_RATE = re.compile(r"(?<![\d:])(\d{1,2}(?:[.,]\d+)?) ?(?:hz|fps|/ s)\b|^(?:\D+)(\d{1,2})$")
_ELAPSED = re.compile(r"(\d+):(\d\d)|(?:(\d+(?:\.\d+)?) ?min\w*)? ?(?:(\d+) ?s(?:ec\w*)?\b)?")


class Edge(Enum):
    START = auto()
    END = auto()
    AFTER = auto()
    """As in 'post HV 30 s'."""


@dataclass(frozen=True)
class Meaning:
    topic: Topic | None = None
    """None where the note was not understood."""
    denied: bool = False
    doubted: bool = False
    unclear: bool = False
    """It names two things that exclude each other."""
    by_detector: bool = False
    not_epileptic: bool = False
    """Of a patient's event, in the writer's opinion."""
    seizure_code: bool = False
    """A code of a data set that labels seizures alone."""
    edge: Edge | None = None
    rate_hz: float | None = None
    """Of flashes. A note that is only a rate has this and no topic."""
    elapsed_s: float = 0.0
    """What a timer of hyperventilation shows."""


OWN_MEANINGS = {
    "ied": Meaning(Topic.DISCHARGE),
    "wicket": Meaning(Topic.WICKET),
    "seizure": Meaning(Topic.SEIZURE),
    "other": Meaning(Topic.OTHER),
    "unsure": Meaning(Topic.DISCHARGE, doubted=True),
    **{topic.replace(" ", "-"): Meaning(topic) for topic in Topic if topic not in WAVE_TOPICS},
    "none": Meaning(),
}
"""What a site can say that its own words mean."""
_ARTIFACT = Meaning(Topic.OTHER)
_BUILT_IN = (
    (words.MEDICINES, Meaning(Topic.MEDICATION)),
    (words.ASIDES, Meaning()),
    (words.NOT_EPILEPTIC, Meaning(Topic.EVENT, not_epileptic=True)),
    (words.BUTTONS, Meaning(Topic.EVENT)),
    (words.CHILDHOOD_SPIKES, Meaning(Topic.DISCHARGE)),
    (words.VARIANTS, Meaning(Topic.OTHER)),
    (words.ARTIFACTS, _ARTIFACT),
    (words.NO_SEIZURE_CODE, Meaning(Topic.SEIZURE, denied=True, seizure_code=True)),
    (words.SEIZURE_CODES, Meaning(Topic.SEIZURE, seizure_code=True)),
    (words.VAGUE_SEIZURES, Meaning(Topic.SEIZURE, doubted=True)),
    (words.SEIZURES, Meaning(Topic.SEIZURE)),
    (words.VAGUE_DISCHARGES, Meaning(Topic.DISCHARGE, doubted=True)),
    (words.DISCHARGES, Meaning(Topic.DISCHARGE)),
    *((pattern, Meaning(topic)) for topic, pattern in words.TERMS),
)
_MIMICS, _EPILEPTIC = (Topic.WICKET, Topic.OTHER), (Topic.SEIZURE, Topic.DISCHARGE)
_PROCEDURES = (Topic.HYPERVENTILATION, Topic.PHOTIC)


class _Term(NamedTuple):
    meaning: Meaning
    link: str
    """The words between it and the term before."""
    denied: bool
    at: int
    ends_clause: bool


def _words(text: str) -> str:
    """In lower case, without accents, and with a comma for any pause."""
    text = unicodedata.normalize("NFKD", _UNSAID.sub(" ", text[:_READ_CHARACTERS]))
    text = text if text.isascii() else "".join(c for c in text if not unicodedata.combining(c))
    text = re.sub(
        r"(?i)\b(?:(?:sz|seizure|spike|hvt?)(?=\d)|non(?=seiz|spike|ictal))",
        r"\g<0> ",
        text.replace("&", " and "),
    )
    text = re.sub(r"(?i)\bw/(o\b)?", lambda short: " without " if short[1] else " with ", text)
    return " ".join(_TOKEN.findall(_PAUSE.sub(",", text).casefold())).strip(", ")


def _has(said: str, pattern: str) -> bool:
    return re.search(pattern, said) is not None


def _said_of(term: _Term, said: str) -> str:
    """Its own clause, and those that only qualify: 'seizure, possible', but not 'seizure, possibly left'."""
    kept = (
        clause[0].strip()
        for clause in _CLAUSE.finditer(said)
        if clause.start() <= term.at < clause.end() or _QUALIFIER.fullmatch(clause[0].strip())
    )
    return " ".join(kept)


def _rank(term: _Term) -> int:
    """A mark says more than a patient's event, and that more than whatever else went on at the time."""
    topic = term.meaning.topic
    if term.denied:
        return 5 if topic is Topic.DISCHARGE else 6
    if topic in (*_EPILEPTIC, Topic.WICKET, Topic.EVENT):
        return int(topic is Topic.EVENT)
    if topic in _PROCEDURES and not _has(term.link, r"\b(?:during|in|with)\b"):
        return 2
    return 4 if topic in (Topic.AWAKE, Topic.DROWSY, Topic.SLEEP) else 3


def _of_waves(terms: list[_Term]) -> Meaning:
    """The first term is the head. A later one is part of its name, corrects it, or stands beside it."""
    head = terms[0].meaning
    for term in terms[1:]:
        other, link = term.meaning, term.link
        joined = _has(link, words.JOINS)
        if head.topic in _EPILEPTIC and other.topic in _EPILEPTIC:
            head = other if other.topic is Topic.SEIZURE and not _has(link, "after|before|like") else head
        elif head.topic in _MIMICS and other.topic in _MIMICS:
            head = other if other.topic is Topic.WICKET else head
        elif _has(link, words.EITHER):
            head = replace(head if head.topic in _EPILEPTIC else other, doubted=True)
        elif head.topic in _MIMICS:
            # 'Muscle spike' is muscle, but 'artifact, then spikes' may mark either.
            if (joined or other.topic is Topic.SEIZURE) and not _has(link, words.RESEMBLES):
                return replace(other, unclear=True)
        elif _has(link, words.EXPLAINS) or link.strip() == "like":
            head = other
        elif not link.strip():
            head = replace(head, unclear=True) if head.topic is Topic.SEIZURE else other
        elif not _has(link, words.BESIDE) and not (head.topic is Topic.SEIZURE and other is _ARTIFACT):
            names_it = other is not _ARTIFACT and term.ends_clause and not _has(link, r"\w")
            return other if names_it and head.topic is Topic.DISCHARGE else replace(head, unclear=True)
    return head


def _qualified(head: Meaning, said: str, of_head: str) -> Meaning:
    if head.topic in _EPILEPTIC and _has(said, words.RETRACTS):
        return Meaning(Topic.OTHER)
    unseen = head.topic is Topic.SEIZURE and _has(said, words.NO_CORRELATE)
    return replace(head, doubted=head.doubted or unseen or _has(of_head, words.DOUBTS))


def _edge(said: str, topic: Topic | None) -> Edge | None:
    if topic in _PROCEDURES and _has(said, words.AFTER):
        return Edge.AFTER
    starts, ends = re.search(words.STARTS, said), re.search(words.ENDS, said)
    # In 'seizure, stops talking' it is not the seizure that stops.
    if ends and _has(said[ends.end() :], r"^ (?!\w*hyper|breath)\w+ing\b"):
        ends = None
    return Edge.START if starts else Edge.END if ends else None


def _with_numbers(meaning: Meaning, said: str) -> Meaning:
    if meaning.topic is Topic.HYPERVENTILATION:
        timer = max(_ELAPSED.finditer(said), key=lambda match: len(match[0].strip()))
        return replace(
            meaning, elapsed_s=60 * float(timer[1] or timer[3] or 0) + float(timer[2] or timer[4] or 0)
        )
    rate = _RATE.search(said)
    if rate and (meaning.topic is Topic.PHOTIC or (rate[0] == said.removeprefix("stim ") and rate[1])):
        rate_hz = float((rate[1] or rate[2]).replace(",", "."))
        return replace(meaning, rate_hz=rate_hz) if rate_hz else replace(meaning, edge=Edge.END)
    return meaning


def own_meaning(kind: str) -> Meaning:
    """Raises SettingsError."""
    if (meaning := OWN_MEANINGS.get(kind.strip().lower().replace(" ", "-"))) is None:
        raise SettingsError(f"{kind[:40]!r} is no kind of mark here. Give one of {', '.join(OWN_MEANINGS)}.")
    return meaning


class Terms:
    """`own` pairs a site's words with keys of `OWN_MEANINGS`. Raises SettingsError."""

    def __init__(self, own: Iterable[tuple[str, str]] = ()) -> None:
        self._own = {self._key(text): own_meaning(kind) for text, kind in own}
        # A code such as '1' means something only as a whole label.
        phrases = sorted((key for key in self._own if re.search(r"[^\W\d]{2}", key)), key=len, reverse=True)
        self._table = (*_BUILT_IN, *((re.escape(key), self._own[key]) for key in phrases))
        groups = "|".join(f"({pattern})" for pattern, _ in self._table)
        self._pattern = re.compile(rf"(?<!\w)(?:{groups})(?!\w)")
        self._known: dict[str, Meaning] = {}

    @staticmethod
    def _key(text: str) -> str:
        return _words(text).replace(" ,", "") or text.strip()

    def read(self, text: str) -> Meaning:
        if (known := self._known.get(text)) is not None:
            return known
        if self._own and (own := self._own.get(self._key(text))):
            timed = own.topic in (*_PROCEDURES, Topic.SEIZURE)
            meaning = replace(own, edge=_edge(_words(text), own.topic)) if timed else own
        else:
            # A detector numbers or scores each of its marks, and may leave a hundred thousand.
            form = _SERIAL.sub("000", text)
            if (alike := self._known.get(form)) is None:
                alike = self._known[form] = self._read(form)
            meaning = alike
        if meaning.topic in (None, *_PROCEDURES) and len(text) < _READ_CHARACTERS:
            counted = meaning.topic or text.casefold().rstrip().endswith("hz")
            meaning = _with_numbers(meaning, _words(text)) if counted else meaning
        self._known[text] = meaning
        return meaning

    def _terms(self, said: str) -> list[_Term]:
        terms: list[_Term] = []
        end = 0
        for match in self._pattern.finditer(said):
            meaning, link = self._table[(match.lastindex or 1) - 1][1], said[end : match.start()]
            # 'No spikes or sharp waves', and 'no epileptiform discharges'.
            carried = bool(terms) and terms[-1].denied and link.strip() in ("", "or", "nor", "/")
            denied = carried or _has(link, words.DENIES) or _has(said[match.end() :], words.DENIED_AFTER)
            ends_clause = said[match.end() : match.end() + 2] in ("", " ,", " ?")
            # 'Muscle artifact' is one name.
            if not (terms and terms[-1].meaning is meaning and not link.strip()):
                terms.append(_Term(meaning, link, denied or meaning.denied, match.start(), ends_clause))
            end = match.end()
        return [term for term in terms if term.meaning.topic]

    def _read(self, text: str) -> Meaning:
        said = _words(text)
        terms = self._terms(said)
        if not terms:
            denied = (
                Meaning(Topic.DISCHARGE, denied=True) if re.fullmatch(words.RETRACTS, said) else Meaning()
            )
            return OWN_MEANINGS["unsure"] if said in ("unsure", "uncertain", "unclear") else denied
        head = min(terms, key=_rank)
        meaning, of_head = head.meaning, _said_of(head, said)
        if head.denied and meaning.topic is Topic.OTHER:
            return Meaning()
        if head.denied:
            meaning = replace(meaning, denied=True)
        elif meaning.topic in WAVE_TOPICS:
            waves = [term for term in terms if term.meaning.topic in WAVE_TOPICS and not term.denied]
            meaning = _qualified(_of_waves(waves), said, of_head)
            # 'Spike (wicket?)' is still a question about a spike.
            if (
                waves[0].meaning.topic in _EPILEPTIC
                and meaning.topic in _MIMICS
                and said.endswith(" ?")
                and "," in said
            ):
                meaning = replace(waves[0].meaning, doubted=True)
            of_head = re.sub(words.WHEN, "", of_head)
        elif meaning.topic in _PROCEDURES and _has(of_head, words.BEFORE):
            return Meaning()
        # Natus's detector of seizures calls them events.
        if said.startswith("xl event"):
            meaning = Meaning(Topic.SEIZURE)
        by_detector = _has(said, words.DETECTORS) and not _has(said, words.OVERRULES_DETECTOR)
        by_detector |= text.lstrip().startswith("@")
        return replace(meaning, by_detector=by_detector, edge=_edge(of_head, meaning.topic))
