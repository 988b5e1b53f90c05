"""What can be corrected of the event in hand."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from engine.events import Event, FindingKind, Span
from engine.findings.finding import Finding
from engine.places import Place
from engine.recording.electrodes import Side
from engine.review.calling import NAMES, NAMES_OF_BACKGROUND, SLOWING, choice_called
from engine.review.decisions import Chosen
from engine.review.findings import NOT_DISMISSED
from engine.review.marks import Mark, MarkKind
from engine.review.reader_event import mark_of
from engine.review.regions import places_on
from engine.text import clock, counted
from engine.wording.corrections import mark_name
from engine.wording.terms import from_to
from tui.correcting import marking
from tui.correcting.places import ask_place
from tui.correcting.spans import SpanSetter
from tui.reading.deciding import unmark
from tui.reading.screen import ReadingScreen
from tui.widgets.dialogs import Choose, Item, Menu

_FOCI = (FindingKind.DISCHARGES, FindingKind.PERIODIC, FindingKind.SPIKE_WAVE)


def show_corrections(screen: ReadingScreen) -> None:
    event = screen.reading.wave_in_sight()
    correcting = _Correcting(screen, event)
    mark = mark_of(event)
    items = [*(correcting.of_mark(mark) if mark else correcting.of_event()), *correcting.joins()]
    what = mark_name(mark) if mark else event.pattern
    screen.app.push_screen(Menu(f"Correct {clock(event.time_s)}, {what}", items, screen.act))


class _Correcting:
    def __init__(self, screen: ReadingScreen, event: Event) -> None:
        self._screen, self._reading, self._store, self._event = (
            screen,
            screen.reading,
            screen.reading.store,
            event,
        )
        queue = self._reading.queue
        group = queue.group if queue.at in queue.places_of(event) else None
        self._finding = group.finding if group else None
        self._members = self._finding.events if self._finding else (event,)
        self._unseen = not self._reading.was_seen(event)

    def of_mark(self, mark: Mark) -> Iterator[Item]:
        screen = self._screen
        yield Item("e", "Move its onset and end", self._move_edges)
        yield Item("k", "It is another kind", partial(marking.ask_kind, screen, mark))
        if mark.kind.has_place:
            yield Item("p", "It lies elsewhere", partial(marking.ask_mark_place, screen, mark))
        yield Item("x", "Remove this mark", partial(unmark, self._reading, mark))

    def of_event(self) -> Iterator[Item]:
        event, members = self._event, self._members
        several = len(members) > 1 and not event.finding_kind.of_background
        yield Item("k", "This is another kind", partial(self._ask_kind, [event]))
        if several and not event.possible_seizure:
            yield Item(
                "K", f"All {len(members):,} of its cluster are another kind", partial(self._ask_kind, members)
            )
        place = self._finding.place if self._finding else event.place
        if event.possible_seizure:
            yield Item("e", "Move its onset and end", self._move_edges)
            yield Item("p", f"Its onset is not {event.place}", partial(self._ask_place, [event]))
        elif event.finding_kind is FindingKind.ASYMMETRY:
            other = places_on(Side.LEFT if place.side is Side.RIGHT else Side.RIGHT)[-1]
            yield Item("p", f"The {other.side} is the lesser side", partial(self._place, members, other))
        elif event.finding_kind not in (FindingKind.SUPPRESSION, FindingKind.LOW_VOLTAGE):
            whole = f"All {len(members):,} are" if several else "It is"
            yield Item("p", f"{whole} not {place}", partial(self._ask_place, members))
        if several and not event.possible_seizure:
            yield Item("o", "Only this one lies elsewhere", partial(self._ask_place, [event]))
        if others := self._other_foci():
            yield Item("m", "Merge this focus into another", partial(self._ask_focus, others))
        decision = self._reading.decision
        if decision and decision.place:
            yield Item(
                "P",
                "Back to SecondRead's place",
                partial(self._place, [event] if event.possible_seizure else members, None),
            )
        if decision and decision.span:
            yield Item("E", "Back to SecondRead's onset and end", partial(self._span, [event], None))

    def joins(self) -> Iterator[Item]:
        if not self._event.possible_seizure:
            return
        review, events = self._reading.review, self._reading.queue.events
        seizures = [e for e in events if e.possible_seizure and review.choice_on(e) in NOT_DISMISSED]
        seizures.sort(key=lambda seizure: seizure.time_s)
        before = [seizure for seizure in seizures if seizure.time_s < self._event.time_s][-1:]
        after = [seizure for seizure in seizures if seizure.time_s > self._event.time_s][:1]
        for key, word, others in (("j", "next", after), ("J", "previous", before)):
            for other in others:
                yield Item(
                    key,
                    f"Join it with the {word} seizure, {from_to(Span.of(other))}",
                    partial(self._join, other),
                )

    def _ask_kind(self, events: Sequence[Event]) -> None:
        background = self._event.finding_kind.of_background
        names = NAMES_OF_BACKGROUND if background else NAMES[self._event.kind]
        names = tuple(name for name in names if name != SLOWING or len(events) == 1)
        items = [
            Item(key, name, partial(self._call, events, name))
            for key, name in zip("1234567890", names, strict=False)
        ]
        title = "This is" if len(events) == 1 else f"All {len(events):,} are"
        self._screen.app.push_screen(Menu(title, items, self._screen.act))

    def _call(self, events: Sequence[Event], name: str, place: Place | None = None) -> str | None:
        if name == SLOWING and place is None:
            ask_place(self._screen, "Slowing", partial(self._call, events, name))
            return None
        chosen = [
            Chosen(
                e, choice_called(name), self._unseen if e is self._event else not self._reading.was_seen(e)
            )
            for e in events
        ]
        self._store.call(chosen, name, Mark(MarkKind.SLOWING, Span.of(self._event), place) if place else None)
        what = clock(self._event.time_s) if len(events) == 1 else counted(len(events), "event")
        return self._saved(f"{what} saved as {name}.")

    def _ask_place(self, events: Sequence[Event]) -> None:
        ask_place(self._screen, "Place", partial(self._place, events))

    def _place(self, events: Sequence[Event], place: Place | None) -> str:
        self._store.set_place(events, place)
        return self._saved(f"Now {place}." if place else "It has SecondRead's place again.")

    def _other_foci(self) -> list[Finding]:
        own = self._finding
        found = (group.finding for group in self._reading.queue.groups)
        return [f for f in found if own and f and f is not own and f.kind is own.kind and f.kind in _FOCI]

    def _ask_focus(self, foci: Sequence[Finding]) -> None:
        def merge(into: Finding) -> str:
            # Its own waves too, so that the two stay together where a new screening names the place anew.
            place = replace(into.place, electrode=into.channel)
            self._store.set_place([*self._members, *into.events], place)
            return self._saved(f"Merged: {counted(len(self._members) + len(into.events), 'event')}, {place}.")

        rows = [f"{f.place} {f.place.electrode}, {counted(len(f.events), 'event')}" for f in foci]
        self._screen.app.push_screen(
            Choose("Merge into", rows, lambda at: self._screen.act(lambda: merge(foci[at])))
        )

    def _move_edges(self) -> None:
        event = self._event
        self._screen.mode = SpanSetter(self._screen, "Move", Span.of(event), partial(self._span, [event]))

    def _join(self, other: Event) -> str:
        pair = sorted([self._event, other], key=lambda seizure: seizure.time_s)
        return self._span(pair, Span(pair[0].time_s, max(Span.of(seizure).end_s for seizure in pair)))

    def _span(self, events: Sequence[Event], span: Span | None) -> str:
        # A mark takes in SecondRead's seizures by itself.
        if span and (marks := [mark for event in events if (mark := mark_of(event))]):
            return marking.save(self._screen, replace(marks[0], span=span), tuple(marks[1:]))
        self._store.set_span(events, span)
        self._screen.mode = None
        return self._saved(f"Now {from_to(span)}." if span else "It has SecondRead's onset and end again.")

    def _saved(self, outcome: str) -> str:
        self._reading.relist()
        if not self._reading.cursor:
            self._reading.select(self._reading.queue.at)
        return f"{outcome} u undoes it."
