"""One reader at work on one study: where they are, and what each of their actions does."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from engine.errors import SettingsError
from engine.events import Event, Kind
from engine.recording.model import Annotation, Recording
from engine.review.decisions import Choice, Chosen, Decision, Review
from engine.review.marks import Mark
from engine.review.merge import with_warnings
from engine.review.patient import completed
from engine.review.reader_event import ReaderEvent, mark_of
from engine.review.store import ReviewStore
from engine.screening.result import Screening
from engine.text import clock, counted, plain
from engine.wording.corrections import mark_name
from engine.wording.event import choice_label
from engine.wording.study import age_years
from engine.wording.terms import capital
from reports.drawing.points import extent_s
from tui.event_list.groups import (
    SENSITIVITIES,
    STANDARD_SENSITIVITY,
    Key,
    Learned,
    Part,
    build_groups,
    key_of,
)
from tui.event_list.queue import Queue
from tui.reading.occasions import Occasion, occasions
from tui.reading.shown import Shown
from tui.reading.undoing import undone
from tui.traces.notes import Notes
from tui.traces.viewport import View, Viewport
from tui.widgets.declined import Declined

_MOST_FOUND = 20
_LEAST_RANK = 0.3


@dataclass(frozen=True)
class Cursor:
    time_s: float
    electrode: str
    wave: Event | None
    """The product's verdict on the wave there; None where `why_not` says that there is none."""
    why_not: str = ""


class Reading:
    """Actions return a line for the reader, or raise Declined; those that save may raise StoreError."""

    def __init__(self, screening: Screening, store: ReviewStore, *, ascii_only: bool) -> None:
        self.screening, self.recording, self.store = screening, screening.recording, store
        self.viewport = Viewport(
            self.recording, screening.coverage.left_out_electrodes, ascii_only=ascii_only
        )
        self.sensitivity = STANDARD_SENSITIVITY
        self.cursor: Cursor | None = None
        self.shown = Shown()
        self._noted: tuple[Mark, ...] = ()
        self._learned = Learned()
        self._closest: tuple[Event, ...] = ()
        self._left_at: dict[Part, Event] = {}
        self._others_listed = store.others_seen
        self.queue = Queue(
            build_groups(screening, store.review, self.sensitivity, self._learned, ()), store.review
        )
        self._note_marks()
        self.select(self.queue.strongest())
        missed = next((each for each in occasions(screening.noted) if each.missed), None)
        if missed and not (self.queue.group and self.queue.group.of_seizures):
            self.show_occasion(missed)
            self.queue.at = None

    @property
    def review(self) -> Review:
        return self.store.review

    @property
    def warnings(self) -> tuple[str, ...]:
        return with_warnings(self.screening, self.review).warnings

    @property
    def named_recording(self) -> Recording:
        return replace(self.recording, patient=completed(self.recording.patient, self.review))

    @property
    def age_years(self) -> int | None:
        return age_years(self.screening, self.review)

    @property
    def subject(self) -> Event | None:
        """The wave that the evidence describes and a decision applies to."""
        return self.cursor.wave if self.cursor else self.queue.current

    @property
    def decision(self) -> Decision | None:
        return self.review.decision_on(self.subject) if self.subject else None

    def select(self, place: int | None) -> None:
        self.queue.at, self.cursor = place, None
        if event := self.queue.current:
            self.viewport.frame(event)
            self._left_at[self.queue.part] = event

    def step(self, by: int) -> None:
        places = self.queue.places(self.queue.part)
        if not places:
            raise Declined("Nothing is flagged. d shows the mimics, ] weaker candidates.")
        place = places[0] if self.queue.at is None else self.queue.at + by
        self.select(min(max(place, places[0]), places[-1]))
        if place not in places:
            other = "the mimics" if self.queue.part is Part.FLAGGED else "the flagged events"
            raise Declined(f"This is the {'last' if by > 0 else 'first'}. d shows {other}; e exports.")

    def step_group(self, by: int) -> None:
        number = -1 if self.queue.group_number is None else self.queue.group_number
        if not 0 <= number + by < len(self.queue.groups):
            raise Declined(f"There is no {'further' if by > 0 else 'earlier'} cluster.")
        self.select(self.queue.starts[number + by])

    def jump_to_undecided(self) -> None:
        if (place := self.queue.next_undecided()) is None:
            raise Declined("Nothing here is undecided. e exports the report.")
        self.select(place)

    def switch_part(self) -> None:
        part = Part.MIMICS if self.queue.part is Part.FLAGGED else Part.FLAGGED
        places = self.queue.places(part)
        if not places and part is Part.MIMICS:
            raise Declined("No wave was dismissed as a mimic.")
        earlier = self.queue.places_of(self._left_at[part]) if part in self._left_at else []
        self.select(next((place for place in earlier if place in places), next(iter(places), None)))

    def step_sensitivity(self, by: int) -> str:
        level = SENSITIVITIES.index(self.sensitivity) + by
        if not 0 <= level < len(SENSITIVITIES):
            raise Declined(f"Sensitivity is already at its {'highest' if by > 0 else 'lowest'}.")
        self.sensitivity = SENSITIVITIES[level]
        self.relist()
        count = len(self.queue.places(Part.FLAGGED))
        return f"Sensitivity {self.sensitivity.name}: {counted(count, 'event')} to review."

    def learn(self) -> str:
        from engine.screening.learning import find_similar

        chosen: dict[Choice | None, dict[Key, Event]] = {}
        for event in self.queue.events:
            if event.kind is Kind.TRANSIENT:
                chosen.setdefault(self.review.choice_on(event), {})[key_of(event)] = event
        if not (confirmed := chosen.get(Choice.EPILEPTIFORM)):
            raise Declined("First confirm a spike or sharp wave with y; a few teach more than one.")
        rejected = chosen.get(Choice.REJECTED, {}) | chosen.get(Choice.WICKET, {})
        ranked = find_similar(self.screening, list(confirmed.values()), list(rejected.values()))
        # An unsure wave teaches nothing, and is not found a second time.
        ranked = tuple((event, rank) for event, rank in ranked if self.review.choice_on(event) is None)
        unflagged = (event for event, rank in ranked if rank >= _LEAST_RANK and not event.verdict.flagged)
        found = tuple(event for event, _ in zip(unflagged, range(_MOST_FOUND), strict=False))
        self._learned = Learned({key_of(event): rank for event, rank in ranked}, found)
        self.relist()
        self.select(next(iter(self.queue.undecided(self.queue.places(Part.FLAGGED))), self.queue.at))
        return (
            f"Learned from {len(confirmed):,} confirmed: {len(found)} more like them; the rest are re-ranked."
        )

    def judge_for_age(self) -> str:
        def of_background() -> int:
            return sum(bool(group.finding and group.finding.measures) for group in self.queue.groups)

        before = of_background()
        self.relist()
        if of_background() == before:
            return "Age saved."
        return f"Age saved. For it the background has {counted(of_background(), 'finding')}, not {before}."

    def list_closest_calls(self) -> None:
        from engine.screening.closest import closest_calls

        self._closest = closest_calls(self.screening)
        if not self._closest:
            raise Declined("No unflagged wave was proposed in this study.")
        self.relist()
        self.select(self.queue.starts[-2])

    def show_occasion(self, occasion: Occasion) -> None:
        """On the whole page, with no wave in hand: what was noted is a time, and not one wave."""
        time_s = min(max(occasion.time_s, 0.0), self.recording.end_s)
        self.cursor = Cursor(
            time_s, self.viewport.electrode or self.viewport.electrodes()[0], None, occasion.sentence
        )
        self.viewport.view = View.PAGE
        self.viewport.centre_on(time_s, self.cursor.electrode, None)

    def forget(self) -> str:
        self._learned = Learned()
        self.relist()
        return "The list is back in SecondRead's own order."

    def place_cursor(self, time_s: float, electrode: str | None) -> Cursor:
        """Without an electrode, the cursor takes the one on which the wave there is largest."""
        from engine.screening.explain import explain

        time_s = min(max(time_s, 0.0), self.recording.end_s - 0.01)
        try:
            wave = explain(self.screening, time_s, electrode)
        except SettingsError as error:
            fallback = electrode or self.viewport.electrode or self.viewport.electrodes()[0]
            self.cursor = Cursor(time_s, fallback, None, str(error))
        else:
            self.cursor = Cursor(time_s, electrode or wave.channel, wave)
            if (place := self.queue.place_of(wave)) is not None:
                self.queue.at = place
        self.viewport.follow(time_s, self.cursor.electrode)
        return self.cursor

    def go_to(self, time_s: float, electrode: str | None = None) -> None:
        cursor = self.place_cursor(time_s, electrode)
        self.viewport.centre_on(cursor.time_s, cursor.electrode, cursor.wave)

    def toggle_view(self, view: View) -> None:
        self.viewport.view = View.CLOSE if self.viewport.view is view else view
        # The overlay shows the list's event, so that is the one that a key must decide.
        if self.viewport.view is View.OVERLAY:
            self.select(self.queue.at)

    def toggle_cursor(self) -> None:
        event, viewport = self.queue.current, self.viewport
        viewport.leave_overlay()
        if self.cursor:
            self.cursor = None
        elif event and viewport.holds(event.time_s):
            self.cursor = Cursor(event.time_s, event.channel, event)
        else:
            self.place_cursor(viewport.start_s + viewport.span_s / 2, viewport.electrode)

    def move_cursor(self, cursor: Cursor, waves: int = 0, electrodes: int = 0) -> None:
        time_s, names = cursor.time_s, self.viewport.electrodes()
        if waves:
            time_s = self.viewport.signals.next_peak_s(time_s, cursor.electrode, waves, self.viewport.filters)
        at = names.index(cursor.electrode) if cursor.electrode in names else 0
        self.place_cursor(time_s, names[(at + electrodes) % len(names)] if electrodes else cursor.electrode)

    def scroll(self, pages: float) -> None:
        before_s = self.viewport.start_s
        self.viewport.scroll(pages)
        if self.cursor:
            self.place_cursor(self.cursor.time_s + self.viewport.start_s - before_s, self.cursor.electrode)

    def decide(self, choice: Choice) -> str:
        event = self.wave_in_sight()
        if (mark := mark_of(event)) and choice is Choice.REJECTED:
            return self.unmark(mark)
        self.refuse_marks([event])
        if choice is Choice.WICKET and event.finding_kind.of_background:
            raise Declined("The background is no wicket. y confirms this finding, and x rejects it.")
        unseen = not self.was_seen(event)
        self.store.decide_each([Chosen(event, choice, unseen)])
        self._saved([self.queue.events[place] for place in self.queue.places_of(event)])
        what = capital(event.finding_kind) if event.finding_kind.of_background else clock(event.time_s)
        return f"{what} saved as {choice_label(event, choice)}{', unseen' * unseen}." + (
            "" if self.cursor else self._move_on()
        )

    def decide_group(self, choice: Choice) -> str:
        """Members that the reader decided one by one keep their choice, unless all have one."""
        if self.cursor or (number := self.queue.group_number) is None:
            raise Declined("Select an event of the cluster in the list first (n, p).")
        self.refuse_marks([self.wave_in_sight()])
        if self.queue.groups[number].events[0].finding_kind.of_background:
            return self.decide(choice)
        members = self.queue.members(number)
        events = [self.queue.events[place] for place in self.queue.undecided(members) or members]
        chosen = [Chosen(event, choice, unseen=not self.was_seen(event)) for event in events]
        self.decide_each(chosen)
        unseen = f", {count:,} unseen" if (count := sum(one.unseen for one in chosen)) else ""
        kept = f"; {len(members) - len(events):,} decided before kept" if len(events) < len(members) else ""
        return (
            f"{counted(len(events), 'event')} saved as {choice_label(events[0], choice)}{unseen}{kept}."
            + self._move_on()
        )

    def decide_each(self, chosen: list[Chosen]) -> None:
        self.store.decide_each(chosen)
        self._saved([one.event for one in chosen])

    def add(self) -> str:
        event = self.wave_in_sight()
        place = self.queue.place_of(event)
        if place is not None and (self.queue.events[place].cluster is not None or self.decision):
            raise Declined("This wave is in the list already. c moves a cursor to any other.")
        self.store.add(event)
        self._saved([])
        return f"{clock(event.time_s)} added to the list."

    def note(self, event: Event, text: str) -> str:
        if mark := mark_of(event):
            self.store.mark(replace(mark, note=text))
        else:
            self.store.note(event, text)
        self._saved([])
        return f"Note on {clock(event.time_s)} {'saved' if text else 'removed'}."

    def unmark(self, mark: Mark) -> str:
        self.store.unmark(mark)
        self.relist()
        return f"Removed your mark: {mark_name(mark)}. u brings it back."

    def refuse_marks(self, events: Iterable[Event]) -> None:
        if any(map(mark_of, events)):
            raise Declined("This is your own mark. C changes it, and x removes it.")

    def undo(self) -> str:
        if (action := self.store.undo()) is None:
            raise Declined("There is nothing of yours to undo.")
        self.relist()
        first = action.entries[0]
        place = self.queue.place_of(first.wave) if first.wave else self.queue.place_of_mark(first.key)
        if place is not None:
            self.select(place)
        elif wave := first.wave:
            self.go_to(wave.time_s, wave.channel if wave.channel in self.recording.electrodes else None)
        return f"Undone: {undone(action, self.subject)}."

    def catch_up(self) -> None:
        """Take in what another terminal has stored."""
        self.store.refresh()
        if self.store.others_seen != self._others_listed:
            self.relist()

    def erase(self, *, only_patient: bool = False) -> str:
        damaged = self.store.erase(only_patient=only_patient)
        self.forget()
        if damaged:
            raise Declined(f"Erased, but not from the damaged {plain(str(damaged[0]))}. Delete that file.")
        if only_patient:
            return "The typed name and identifier are erased."
        return "All that was stored about this study's review is erased."

    def wave_in_sight(self) -> Event:
        """The subject, unless it is off screen: nobody should judge a wave that they do not see."""
        event, viewport = self.subject, self.viewport
        if event is None:
            raise Declined("No wave is selected. c puts a cursor on one.")
        if self.cursor and (cover := self.review.cover_of(event)) and not isinstance(event, ReaderEvent):
            raise Declined(
                f"This wave is part of your {cover.kind} from {clock(cover.span.start_s)}; C moves that."
            )
        first_s, last_s = extent_s(event)
        # Raises RecordingError if the file has gone, and the screen then shows no traces either.
        viewport.signals.traces(event.time_s, 0.1, viewport.filters)
        if (
            viewport.view is not View.OVERLAY
            and not -viewport.span_s < viewport.start_s - first_s <= last_s - first_s
        ):
            viewport.frame(event)
            raise Declined(
                f"{clock(event.time_s)} was off screen, and nothing was saved. Press the key again."
            )
        return event

    def was_seen(self, event: Event) -> bool:
        """In this sitting, or when it was decided before."""
        decision = self.review.decision_on(event)
        return event in self.shown or bool(decision and decision.choice and not decision.unseen)

    def _saved(self, chosen: list[Event]) -> None:
        unlisted = self.subject is not None and self.queue.place_of(self.subject) is None
        # One choice decides all the examples of a finding of the background.
        whole = any(event.finding_kind.of_background for event in chosen[:1])
        # A choice can undo a correction, or let go of the waves that a seizure took in.
        corrected = any(isinstance(event, ReaderEvent) for event in (self.subject, *chosen))
        corrected |= any(event.possible_seizure for event in chosen)
        if unlisted or whole or corrected or self.store.others_seen != self._others_listed:
            self.relist()
        else:
            self.queue.mark_chosen(chosen, self.review)

    def _move_on(self) -> str:
        places = self.queue.places(self.queue.part)
        if (place := self.queue.next_undecided()) is not None:
            self.select(place)
            return ""
        return (
            f" All {len(places):,} are decided; E shows the report."
            if len(places) > 1
            else " E shows the report."
        )

    def relist(self) -> None:
        """List the events afresh, and stay on the same wave if it is still there."""
        subject, current, part = self.subject, self.queue.current, self.queue.part
        self._others_listed = self.store.others_seen
        groups = build_groups(self.screening, self.review, self.sensitivity, self._learned, self._closest)
        self.queue = queue = Queue(groups, self.review)
        self._note_marks()
        places = [place for event in (subject, current) if event for place in queue.places_of(event)]
        self.queue.at = next(
            (p for p in places if p in queue.places(part) or self.cursor), next(iter(places), None)
        )
        if self.queue.at is None and not self.cursor:
            self.select(next(iter(queue.places(Part.FLAGGED)), None))

    def _note_marks(self) -> None:
        """They stand over the traces with the file's annotations, wherever the reader pages."""
        if self.review.marks != self._noted:
            self._noted = marks = self.review.marks
            own = (Annotation(m.span.start_s, m.span.duration_s, f"Reader: {mark_name(m)}") for m in marks)
            self.viewport.notes = Notes([*self.recording.annotations, *own])
