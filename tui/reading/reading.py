"""One reader at work on one study: the list, the event in hand, and the cursor."""

from dataclasses import dataclass, replace

from engine.errors import SettingsError
from engine.events import Event, FindingKind
from engine.recording.model import Annotation, Recording
from engine.review.decisions import Decision, Review
from engine.review.marks import Mark
from engine.review.merge import with_warnings
from engine.review.patient import completed
from engine.review.reader_event import ReaderEvent
from engine.review.store import ReviewStore
from engine.screening.result import Screening
from engine.text import clock
from engine.wording.corrections import mark_name
from engine.wording.study import age_years
from engine.wording.terms import series
from reports.drawing.points import extent_s
from tui.event_list.groups import STANDARD_SENSITIVITY, Learned, Part, build_groups
from tui.event_list.queue import Queue
from tui.reading.occasions import Occasion, occasions
from tui.reading.shown import Shown
from tui.traces.notes import Notes
from tui.traces.viewport import View, Viewport
from tui.widgets.declined import Declined


@dataclass(frozen=True)
class Cursor:
    time_s: float
    electrode: str
    wave: Event | None
    """The product's verdict on the wave there; None where `why_not` says that there is none."""
    why_not: str = ""


class Reading:
    """An action on it, here or in a module beside this, returns a line for the reader or raises Declined."""

    def __init__(self, screening: Screening, store: ReviewStore, *, ascii_only: bool) -> None:
        self.screening, self.recording, self.store = screening, screening.recording, store
        self.viewport = Viewport(
            self.recording, screening.coverage.left_out_electrodes, ascii_only=ascii_only
        )
        self.sensitivity = STANDARD_SENSITIVITY
        self.cursor: Cursor | None = None
        self.shown = Shown()
        self._noted: tuple[Mark, ...] = ()
        self.learned = Learned()
        self.closest: tuple[Event, ...] = ()
        self.left_at: dict[Part, Event] = {}
        self._others_listed = store.others_seen
        self.queue = Queue(
            build_groups(screening, store.review, self.sensitivity, self.learned, ()), store.review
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
            self.left_at[self.queue.part] = event

    def judge_for_age(self) -> str:
        def of_background() -> dict[FindingKind, bool]:
            """Whether screening finds each kind that is listed."""
            listed = (group.finding for group in self.queue.groups if group.finding)
            return {each.kind: bool(each.measures) for each in listed if each.kind.of_background}

        before = [kind for kind, found in of_background().items() if found]
        self.relist()
        now = of_background()
        if gone := [kind for kind in before if not now.get(kind)]:
            kept = "; yours stays" * any(kind in now for kind in gone)
            return f"Age saved. At that age screening finds no {' or '.join(gone)}{kept}."
        new = [kind for kind, found in now.items() if found and kind not in before]
        return f"Age saved. At that age screening finds {series(new)}." if new else "Age saved."

    def show_occasion(self, occasion: Occasion) -> None:
        """On the whole page, with no wave in hand: what was noted is a time, and not one wave."""
        time_s = min(max(occasion.time_s, 0.0), self.recording.end_s)
        self.cursor = Cursor(
            time_s, self.viewport.electrode or self.viewport.electrodes()[0], None, occasion.sentence
        )
        self.viewport.view = View.PAGE
        self.viewport.centre_on(time_s, self.cursor.electrode, None)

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

    @property
    def is_stale(self) -> bool:
        """Whether another terminal has stored something since the list was made."""
        return self.store.others_seen != self._others_listed

    def catch_up(self) -> None:
        self.store.refresh()
        if self.is_stale:
            self.relist()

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

    def relist(self) -> None:
        """List the events afresh, and stay on the same wave if it is still there."""
        subject, current, part = self.subject, self.queue.current, self.queue.part
        self._others_listed = self.store.others_seen
        groups = build_groups(self.screening, self.review, self.sensitivity, self.learned, self.closest)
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
