"""Marking a span and naming it, and changing such a mark."""

from dataclasses import replace
from functools import partial

from engine.events import Span
from engine.review.covers import Cover
from engine.review.marks import Mark, MarkKind, check_span
from engine.text import counted
from engine.wording.corrections import mark_name, taken_in
from engine.wording.terms import capital, from_to
from tui.correcting.places import ask_place
from tui.correcting.spans import SpanSetter
from tui.reading.screen import ReadingScreen
from tui.widgets.dialogs import Item, Menu, Prompt

_KEYS = dict(zip(MarkKind, "swlac", strict=True))


def start_marking(screen: ReadingScreen) -> None:
    """From the cursor or the event in hand if that is in sight, and else from the left of the page."""
    reading, viewport = screen.reading, screen.viewport
    viewport.leave_overlay()
    subject = reading.subject
    time_s = reading.cursor.time_s if reading.cursor else subject.time_s if subject else -1.0
    if not viewport.holds(time_s) or time_s < 0:
        time_s = max(viewport.start_s + viewport.span_s / 10, 0.0)
    span = Span(round(time_s, 1), round(time_s, 1))
    screen.mode = SpanSetter(
        screen, "Mark", span, lambda span: ask_kind(screen, Mark(MarkKind.ARTIFACT, span))
    )


def ask_kind(screen: ReadingScreen, mark: Mark) -> None:
    items = [
        Item(key, kind.value, partial(_name, screen, replace(mark, kind=kind))) for kind, key in _KEYS.items()
    ]
    screen.app.push_screen(Menu(f"{from_to(mark.span)} is", items, screen.act))


def ask_mark_place(screen: ReadingScreen, mark: Mark) -> None:
    ask_place(screen, capital(mark.kind), lambda place: save(screen, replace(mark, place=place)))


def _name(screen: ReadingScreen, mark: Mark) -> str | None:
    check_span(screen.reading.recording, mark.span, whole=mark.kind.is_timed)
    if mark.kind.has_place:
        ask_mark_place(screen, mark)
    elif mark.kind is MarkKind.CLINICAL_EVENT:

        def described(text: str) -> None:
            outcome = save(screen, replace(mark, place=None, note=text))
            screen.act(lambda: outcome)

        help_text = "What the patient did, if you wish. It is printed in the report."
        screen.app.push_screen(Prompt("Clinical event", help_text, described, mark.note))
    else:
        return save(screen, replace(mark, place=None))
    return None


def save(screen: ReadingScreen, mark: Mark, joining: tuple[Mark, ...] = ()) -> str:
    reading = screen.reading
    if mark.kind.is_timed:
        # Two that overlap would be counted as two.
        others = (m for m in reading.review.marks if m.kind is mark.kind and m.key != mark.key)
        joining = tuple(m for m in others if m in joining or m.span.shared_s(mark.span) > 0)
        spans, notes = zip(*((m.span, m.note) for m in (mark, *joining)), strict=True)
        whole = Span(min(span.start_s for span in spans), max(span.end_s for span in spans))
        mark = replace(mark, span=whole, note=" ".join(filter(None, notes)))
    mark = reading.store.mark(mark, joining)
    screen.mode = None
    reading.relist()
    reading.select(reading.queue.place_of_mark(mark.key))
    within = len(taken_in(reading.screening, reading.review).get(Cover(mark.span, mark.kind), ()))
    effect = "leaves out" if mark.kind is MarkKind.ARTIFACT else "takes in"
    return (
        f"{'Joined' if joining else 'Marked'}: {mark_name(mark)}."
        + f" It {effect} {counted(within, 'flagged event')}." * bool(within)
    )
