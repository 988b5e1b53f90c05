"""What part of the recording is on screen, and how it is drawn: montage, gain, time base and filters."""

import bisect
import math
from dataclasses import replace
from enum import Enum, auto

from engine.events import Event, Kind, Verdict
from engine.screening.result import Screening
from engine.traces.filtering import STANDARD_FILTERS
from engine.traces.montage import Derivation, Montage, derivations, derive_uv
from reports.drawing.choice import electrodes_shown, is_generalized, nearest_traces, usable_montage
from tui.traces import framing
from tui.traces.page import Layout, Page
from tui.traces.signals import Signals
from tui.widgets.declined import Declined

PAGE_S = 10.0
_ROWS_FOR_ECG = 30


class View(Enum):
    CLOSE = auto()
    PAGE = auto()
    OVERLAY = auto()


class Viewport:
    """Span, gain and ECG fit the event and the room until the reader sets them; then they stay."""

    def __init__(self, screening: Screening, *, ascii_only: bool) -> None:
        self._recording, self._left_out = screening.recording, screening.coverage.left_out_electrodes
        self._ascii_only = ascii_only
        self.signals = Signals(screening)
        self.view = View.CLOSE
        self.montage, _ = usable_montage(self._recording, Montage.BIPOLAR, self._left_out, None)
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
        self._fitted_gains: dict[object, float] = {}
        self._room = (60, 15)

    def frame(self, event: Event) -> None:
        self.centre_on(event.time_s, event.channel, event)
        self._lead = framing.lead_share(event.kind)
        # The EEG before an onset is worth a good part of the page, where it was recorded.
        before_s = event.time_s - 1
        if event.possible_seizure and any(s.start_s <= before_s < s.end_s for s in self._recording.segments):
            self._lead = framing.SEIZURE_LEAD_SHARE

    def centre_on(self, time_s: float, electrode: str, event: Event | None) -> None:
        self._event, self.electrode, self._both_sides = event, electrode, is_generalized(event)
        self.anchor_s, self._lead = time_s, framing.lead_share(Kind.TRANSIENT)
        self._fitted_gains.clear()

    @property
    def span_s(self) -> float:
        if self.view in self._chosen_spans_s or self.view is View.PAGE:
            return self._chosen_spans_s.get(self.view, PAGE_S)
        kind = self._event.kind if self._event else Kind.TRANSIENT
        stretch = framing.SEIZURE_STRETCH if self._event and self._event.possible_seizure else 1
        return framing.close_span_s(stretch * (self._room[0] - 8), kind, ascii_only=self._ascii_only)

    @property
    def start_s(self) -> float:
        span_s = self.span_s
        start_s = self.anchor_s - self._lead * span_s
        if self.view is not View.PAGE:
            return start_s
        # A page begins on a second, as on paper, and wastes no room beyond the study's ends.
        start_s = round(start_s) if self._on_whole_seconds else start_s
        return max(min(start_s, math.ceil(self._recording.end_s - span_s)), 0.0)

    @property
    def _on_whole_seconds(self) -> bool:
        return self.view is View.PAGE and self.span_s >= 5

    def montage_shown(self) -> tuple[Montage, tuple[Derivation, ...]]:
        return usable_montage(self._recording, self.montage, self._left_out, self.electrode)

    def holds(self, time_s: float) -> bool:
        return self.start_s <= time_s < self.start_s + self.span_s

    def scroll(self, pages: float) -> None:
        """A gap is jumped, and the study's ends stop it."""
        self.leave_overlay()
        span_s, segments = self.span_s, self._recording.segments
        start_s = self.start_s + math.copysign(max(abs(pages) * span_s, self._on_whole_seconds), pages)
        after = bisect.bisect_right(segments, start_s, key=lambda segment: segment.end_s)
        if 0 < after < len(segments) and segments[after].start_s >= start_s + span_s:
            start_s = segments[after].start_s if pages > 0 else segments[after - 1].end_s - span_s
        lowest_s = min(self.start_s, 0.0)
        start_s = max(min(start_s, max(self.start_s, self._recording.end_s - span_s)), lowest_s)
        self.anchor_s = start_s + self._lead * span_s

    def follow(self, time_s: float, electrode: str) -> None:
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
            (m for m in later if derivations(self._recording, m, self._left_out)), self.montage
        )
        if passed := later[: later.index(self.montage)]:
            raise Declined(f"This study lacks the electrodes for: {', '.join(passed)}.")

    def step_span(self, steps: int) -> None:
        self.leave_overlay()
        self._chosen_spans_s[self.view] = framing.stepped(framing.SPANS_S, self.span_s, steps)

    def step_gain(self, steps: int) -> None:
        self.leave_overlay()
        uv_per_row = self.page(*self._room).uv_per_row
        self._chosen_gains[self.view] = framing.stepped(framing.GAINS_UV_PER_ROW, uv_per_row, -steps)

    def toggle_ecg(self) -> None:
        if not self._recording.has_ecg:
            raise Declined("This study has no ECG channel.")
        self.leave_overlay()
        self._with_ecg = not self.page(*self._room).with_ecg

    def reset(self) -> None:
        self._chosen_spans_s.clear()
        self._chosen_gains.clear()
        self._fitted_gains.clear()
        self.filters, self._with_ecg = STANDARD_FILTERS, None

    def electrodes(self) -> list[str]:
        """Those that the montage shows, from top to bottom."""
        return electrodes_shown(self.montage_shown()[1])

    def page(self, width: int, height: int) -> Page:
        self._room = (width, height)
        rows, whole = height - 1, self.view is View.PAGE
        wanted = (
            whole or rows >= _ROWS_FOR_ECG or bool(self._event and self._event.verdict is Verdict.ARTIFACT)
        )
        with_ecg = self._recording.has_ecg and (wanted if self._with_ecg is None else self._with_ecg)
        count = rows if whole else framing.close_trace_count(rows, ascii_only=self._ascii_only)
        count = max(count - (with_ecg and (whole or rows < _ROWS_FOR_ECG)), 1)
        both_sides = self._both_sides and not whole
        shown = nearest_traces(self.montage_shown()[1], self.electrode, count, both_sides=both_sides)
        page = Page(self.signals.traces(self.start_s, self.span_s, self.filters), shown, 1.0, with_ecg)
        gain = self._chosen_gains.get(self.view) or self._fitted_gain(
            page, Layout.of(width, height, shown, with_ecg)
        )
        return replace(page, uv_per_row=gain, electrode=self.electrode)

    def _fitted_gain(self, page: Page, layout: Layout) -> float:
        """Held while the reader scrolls, so that waves can be compared by eye."""
        key = (self.view, self.montage, layout.lane_rows)
        if key not in self._fitted_gains:
            event = self._event if self.view is not View.PAGE else None
            wave = framing.samples_of(event, page.traces.start_s) if event else None
            self._fitted_gains[key] = framing.fitting_gain(
                derive_uv(page.traces, page.shown), layout.lane_rows, wave, ascii_only=self._ascii_only
            )
        return self._fitted_gains[key]
