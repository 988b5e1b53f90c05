"""The evidence as SecondRead gave it, with the reader's corrections and earlier words; or their own mark."""

from collections.abc import Sequence

from engine.events import Event
from engine.review.decisions import Decision, Review
from engine.review.marks import Mark
from engine.review.reader_event import mark_of, sources_of
from engine.text import plain
from engine.wording.corrections import earlier_word, mark_name
from engine.wording.event import verdict_headline
from engine.wording.terms import capital, from_to, length
from tui.evidence.full import full_evidence
from tui.evidence.panel import evidence_lines
from tui.widgets.text import Ink, Line, wrapped


def evidence_with_own(event: Event, review: Review, age: int | None, width: int, height: int) -> list[Line]:
    if mark := mark_of(event):
        return _mark_lines(mark, width)[:height]
    screened, decision = sources_of(event)[0], review.decision_on(event)
    words = [] if decision else review.earlier_words(event)
    if words and height == 1:
        verdict = f"{verdict_headline(event)}. "
        return [[(verdict, Ink.WAVE), *_earlier_lines(words, width - len(verdict), most=1)[0]]]
    earlier = _earlier_lines(words, width, most=1)
    return evidence_lines(screened, decision, age, width, height - len(earlier)) + earlier


def full_evidence_with_own(event: Event, review: Review, age: int | None, width: int) -> list[Line]:
    if mark := mark_of(event):
        return _mark_lines(mark, width)
    earlier = _earlier_lines(review.earlier_words(event), width)
    return earlier + full_evidence(sources_of(event)[0], review.decision_on(event), age, width)


def _mark_lines(mark: Mark, width: int) -> list[Line]:
    when = f"{from_to(mark.span)}, {length(mark.span.duration_s)}"
    note = f"“{plain(mark.note)}” " if mark.note else ""
    by = f"({plain(mark.reader)}, {mark.made_at:%Y-%m-%d %H:%M})"
    return [
        *wrapped(f"{capital(mark_name(mark))}: {when}", width, Ink.STRONG),
        *wrapped(f"Reader: marked {note}{by}", width, Ink.GOOD),
    ]


def _earlier_lines(words: Sequence[Decision], width: int, most: int | None = None) -> list[Line]:
    told = "; ".join(map(earlier_word, words))
    return wrapped(f"Earlier: {told}.", width, Ink.NOTE, most=most) if words else []
