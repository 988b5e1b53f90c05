"""What part of the recording is on screen, and how it is drawn: montage, gain, time base and filters."""

import bisect
import math
from collections.abc import Collection
from dataclasses import replace
from enum import Enum, auto

from engine.events import Event, Kind, Verdict
from engine.recording.model import Recording
from engine.text import clock
from engine.traces.filtering import STANDARD_FILTERS
from engine.traces.montage import Derivation, Montage, derivations, derive_uv
from engine.wording.labels import time_of_day
from reports.drawing.choice import (
    balanced_traces,
    electrodes_shown,
    nearest_traces,
    needs_both_sides,
    usable_montage,
)
from tui.traces import framing
from tui.traces.captions import trace_caption
from tui.traces.notes import Notes
from tui.traces.others import OtherChannels
from tui.traces.page import Layout, Page
from tui.traces.signals import Signals
from tui.widgets.declined import Declined
from tui.widgets.text import Ink, Line

PAGE_S = 10.0
_ROWS_FOR_ECG = 30
_LATERAL_TRACES = 16
_ROWS_FOR_TWO_NOTE_ROWS = 36


class View(Enum):
    CLOSE = auto()
    PAGE = auto()
    OVERLAY = auto()


class Viewport:
    """Span, gain and ECG fit the event and the room until the reader sets them; then they stay."""

    def __init__(self, recording: Recording, left_out: Collection[str], *, ascii_only: bool) -> None:
        self.recording, self._left_out = recording, left_out
        self._ascii_only = ascii_only
        self.signals = Signals(recording, left_out)
        self.notes, self._others = Notes(recording.annotations), OtherChannels(recording)
        self.view, self._other_view, self._on_seizure = View.CLOSE, View.PAGE, False
        self.montage, _ = usable_montage(self.recording, Montage.BIPOLAR, self._left_out, None)
        self.filters = STANDARD_FILTERS
        self.electrode: str | None = None
        self.anchor_s = 0.0
        self._lead = 0.0
        """The share of the span that lies before the anchor."""
        self._event: Event | None = None
        self._both_sides = False
        self._with_ecg: bool | None = None
        self._chosen_spans_s: dict[View, float] = {}
        self._chosen_gains: dict[View, float] = {}
        self._fitted_gains: dict[object, tuple[float, float]] = {}
        """Each with the height of the lanes that it was fitted to."""
        self._room = (60, 15)

    def frame(self, event: Event) -> None:
        """Seizures have their own view, at first the whole page: a few traces could as well be chewing."""
        if event.possible_seizure != self._on_seizure:
            self.view, self._other_view = self._other_view, self.view
            self._on_seizure = event.possible_seizure
        self.centre_on(event.time_s, event.channel, event)
        self._lead = framing.lead_share(event.kind)
        if event.finding_kind.of_background:
            self._lead = 0.0
        # The EEG before an onset is worth a good part of the page, where it was recorded.
        before_s = event.time_s - 1
        if event.possible_seizure and any(s.start_s <= before_s < s.end_s for s in self.recording.segments):
            self._lead = framing.SEIZURE_LEAD_SHARE

    def centre_on(self, time_s: float, electrode: str | None, event: Event | None) -> None:
        self._event, self.electrode, self._both_sides = event, electrode, needs_both_sides(event)
        self.anchor_s, self._lead = time_s, framing.lead_share(Kind.TRANSIENT)
        self._fitted_gains.clear()

    @property
    def span_s(self) -> float:
        if self.view in self._chosen_spans_s or self.view is View.PAGE:
            return self._chosen_spans_s.get(self.view, PAGE_S)
        kind = self._event.kind if self._event else Kind.TRANSIENT
        stretch = framing.SEIZURE_STRETCH if self._event and not self._event.finding_kind.interictal else 1
        return framing.close_span_s(stretch * (self._room[0] - 8), kind, ascii_only=self._ascii_only)

    @property
    def start_s(self) -> float:
        span_s = self.span_s
        start_s = self.anchor_s - self._lead * span_s
        if self.view is not View.PAGE:
            return start_s
        # A page begins on a second, as on paper, and wastes no room beyond the study's ends.
        start_s = round(start_s) if self._on_whole_seconds else start_s
        return max(min(start_s, math.ceil(self.recording.end_s - span_s)), 0.0)

    @property
    def _example(self) -> Event | None:
        """The example of the background that is shown, until a cursor asks for another electrode."""
        return (
            self._event
            if self._event and self._event.finding_kind.of_background and self._both_sides
            else None
        )

    @property
    def _on_whole_seconds(self) -> bool:
        return self.view is View.PAGE and self.span_s >= 5

    def montage_shown(self) -> tuple[Montage, tuple[Derivation, ...]]:
        return usable_montage(self.recording, self.montage, self._left_out, self.electrode)

    def holds(self, time_s: float) -> bool:
        return self.start_s <= time_s < self.start_s + self.span_s

    def scroll(self, pages: float) -> None:
        """A gap is jumped, and the study's ends stop it."""
        self.leave_overlay()
        span_s, segments = self.span_s, self.recording.segments
        start_s = self.start_s + math.copysign(max(abs(pages) * span_s, self._on_whole_seconds), pages)
        after = bisect.bisect_right(segments, start_s, key=lambda segment: segment.end_s)
        if 0 < after < len(segments) and segments[after].start_s >= start_s + span_s:
            start_s = segments[after].start_s if pages > 0 else segments[after - 1].end_s - span_s
        lowest_s = min(self.start_s, 0.0)
        start_s = max(min(start_s, max(self.start_s, self.recording.end_s - span_s)), lowest_s)
        self.anchor_s = start_s + self._lead * span_s

    def follow(self, time_s: float, electrode: str | None) -> None:
        """Keep a moving cursor in sight."""
        self.leave_overlay()
        if electrode != self.electrode:
            self.electrode, self._both_sides = electrode, False
        if not 0.05 < (time_s - self.start_s) / self.span_s < 0.9:
            self.anchor_s = time_s

    def leave_overlay(self) -> None:
        """For the controls that mean nothing without the traces."""
        if self.view is View.OVERLAY:
            self.view = View.CLOSE

    def step_montage(self) -> None:
        """Raises Declined, having moved on, if it passed over a montage for want of electrodes."""
        self.leave_overlay()
        order = list(Montage)
        at = order.index(self.montage) + 1
        later = order[at:] + order[:at]
        self.montage = next(
            (m for m in later if derivations(self.recording, m, self._left_out)), self.montage
        )
        if passed := later[: later.index(self.montage)]:
            raise Declined(f"This study lacks the electrodes for: {', '.join(passed)}.")

    def step_span(self, steps: int) -> None:
        self.leave_overlay()
        self._chosen_spans_s[self.view] = framing.stepped(framing.SPANS_S, self.span_s, steps)

    def step_gain(self, steps: int) -> None:
        self.leave_overlay()
        uv_per_row = self.last_page().uv_per_row
        self._chosen_gains[self.view] = framing.stepped(framing.GAINS_UV_PER_ROW, uv_per_row, -steps)

    def toggle_ecg(self) -> None:
        if not self.recording.has_ecg:
            raise Declined("This study has no ECG channel.")
        self.leave_overlay()
        self._with_ecg = not self.last_page().with_ecg

    def step_others(self) -> str | None:
        self.leave_overlay()
        return self._others.step()

    def reset(self) -> None:
        self._chosen_spans_s.clear()
        self._chosen_gains.clear()
        self._fitted_gains.clear()
        self.filters, self._with_ecg = STANDARD_FILTERS, None
        self._others.hide()

    def electrodes(self) -> list[str]:
        """Those that the montage shows, from top to bottom."""
        return electrodes_shown(self.montage_shown()[1])

    def last_page(self) -> Page:
        """In the room that the last was given."""
        return self.page(*self._room)

    def page(self, width: int, height: int) -> Page:
        self._room = (width, height)
        traces = self.signals.traces(self.start_s, self.span_s, self.filters)
        notes = self.notes.between(traces.start_s, traces.start_s + self.span_s)
        others = self._others.lanes(traces.start_s, self.span_s)
        rows, whole, montage = height - 1, self.view is View.PAGE, self.montage_shown()[1]
        wanted = (
            whole or rows >= _ROWS_FOR_ECG or bool(self._event and self._event.verdict is Verdict.ARTIFACT)
        )
        with_ecg = self.recording.has_ecg and (wanted if self._with_ecg is None else self._with_ecg)
        # The annotations keep their rows from page to page, unless that would cost a trace.
        spare = not whole or rows > len(montage) + with_ecg + len(others)
        note_rows = 1 + (rows >= _ROWS_FOR_TWO_NOTE_ROWS) if notes or (spare and self.notes.in_order) else 0
        if whole:
            count = rows - note_rows - with_ecg - len(others)
            shown = balanced_traces(montage, self.electrode, max(count, 1))
        elif example := self._example:
            count = rows - note_rows - with_ecg - len(others)
            count = framing.background_trace_count(count, ascii_only=self._ascii_only)
            if example.place.on_both_sides and count < _LATERAL_TRACES:
                shown = nearest_traces(montage, self.electrode, count, both_sides=True)
            else:
                shown = balanced_traces(montage, self.electrode if example.place.one_sided else None, count)
        else:
            count = framing.close_trace_count(rows - note_rows, ascii_only=self._ascii_only)
            count -= with_ecg and rows < _ROWS_FOR_ECG
            count = min(count, max((rows - note_rows) // 2 - len(others), 2))
            shown = nearest_traces(montage, self.electrode, max(count, 1), both_sides=self._both_sides)
        page = Page(
            traces,
            shown,
            1.0,
            with_ecg,
            self.electrode,
            annotations=notes,
            note_rows=note_rows,
            others=others,
        )
        gain = self._chosen_gains.get(self.view) or self._fitted_gain(page, Layout.of(width, height, page))
        return replace(page, uv_per_row=gain)

    def caption(self, page: Page, time_s: float | None, width: int) -> Line:
        """It begins with this time, or else with the page's own."""
        shown_s = max(self.start_s, 0.0) if time_s is None else time_s
        of_day = time_of_day(self.recording, shown_s)
        when = ("from " if time_s is None else "") + clock(shown_s) + (f" ({of_day})" if of_day else "")
        montage, traces = self.montage_shown()
        parts = [when]
        if self.view is View.PAGE and len(page.shown) < len(traces):
            parts.append(f"{len(page.shown)} of {len(traces)} traces")
        text = trace_caption(parts, montage, self.filters, self.recording.rate_hz, self.span_s, width)
        return [(text[: len(when)], Ink.STRONG), (text[len(when) :], Ink.FAINT)]

    def _fitted_gain(self, page: Page, layout: Layout) -> float:
        """Held while the reader scrolls, so that waves can be compared by eye."""
        key = (self.view, self.montage)
        if key not in self._fitted_gains or not 0.7 < self._fitted_gains[key][1] / layout.lane_rows < 1.4:
            event = self._event if self.view is not View.PAGE else None
            wave = framing.samples_of(event, page.traces.start_s) if event else None
            rows_uv = derive_uv(page.traces, page.shown)
            if event and self._example:
                rows_uv, wave = framing.middling_trace(rows_uv), None
            gain = framing.fitting_gain(rows_uv, layout.lane_rows, wave, ascii_only=self._ascii_only)
            self._fitted_gains[key] = gain, layout.lane_rows
        return self._fitted_gains[key][0]
