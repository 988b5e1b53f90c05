"""Which of the reader's sentences the findings no longer bear out."""

import re
from difflib import SequenceMatcher
from typing import NamedTuple

from engine.review.passages import Passage, Section

_BETWEEN_SENTENCES = re.compile(r"(?<=[.?!])\s+(?=[^\sa-z])|\n+")
_NUMBER = re.compile(r"^\d+\. ", re.MULTILINE)
_LEAST_LIKENESS = 0.4
_COMPARED_CHARACTERS = 400


class Disagreement(NamedTuple):
    section: Section
    typed: tuple[str, ...]
    """The reader's sentences that rest on what has changed; none if the findings have only grown."""
    drafted: tuple[str, ...]
    """What the draft has come to say, and the reader's text does not."""


def sentences_of(text: str) -> list[str]:
    """Without the numbers of a list, which change with every item before them."""
    return [part.strip() for part in _BETWEEN_SENTENCES.split(_NUMBER.sub("", text)) if part.strip()]


def changes(before: str, now: str) -> tuple[list[str], list[str]]:
    """The sentences that have gone, and those that have come."""
    old, new = dict.fromkeys(sentences_of(before)), dict.fromkeys(sentences_of(now))
    return [each for each in old if each not in new], [each for each in new if each not in old]


def disagreement(passage: Passage, draft: str) -> Disagreement | None:
    """None also for a text that was typed over no draft, as an earlier release's impression was."""
    if not passage.draft or passage.draft == draft:
        return None
    gone, come = changes(passage.draft, draft)
    typed, current = sentences_of(passage.text), set(sentences_of(draft))
    own = [each for each in typed if each not in current]
    resting = [nearest for each in gone if (nearest := _most_like(each, own))]
    missing = tuple(each for each in come if each not in typed)
    if gone and not resting and missing:
        # They were rewritten past recognition, so any of the reader's own may rest on them.
        resting = own
    return (
        Disagreement(passage.section, tuple(dict.fromkeys(resting)), missing) if resting or missing else None
    )


def _most_like(sentence: str, others: list[str]) -> str | None:
    if sentence in others:
        return sentence
    words = sentence[:_COMPARED_CHARACTERS].lower().split()
    likeness = {
        each: SequenceMatcher(None, words, each[:_COMPARED_CHARACTERS].lower().split()).ratio()
        for each in others
    }
    nearest = max(likeness, key=likeness.__getitem__, default=None)
    return nearest if nearest and likeness[nearest] >= _LEAST_LIKENESS else None
