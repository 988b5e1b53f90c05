"""The gallery's screen: what it shows, and what each key and click does."""

from collections.abc import Callable
from functools import lru_cache, partial

from textual import events
from textual.app import ComposeResult

from engine.errors import RecordingError
from engine.events import Event, Kind
from engine.review.decisions import Choice
from engine.text import clock, plain
from engine.traces.filtering import read_traces
from engine.traces.montage import Derivation, Montage
from engine.wording.event import verdict_label
from engine.wording.marks import CLOSEST_CALLS_NOTE
from reports.drawing.choice import nearest_traces, needs_both_sides, usable_montage
from tui.event_list.groups import key_of
from tui.event_list.sidebar import group_titles
from tui.evidence.parts import CHOICE_MARKS
from tui.facts import study_names, title_line
from tui.gallery.sorting import Sorting
from tui.gallery.tiles import Screenful, Shelves, Tile, at_one_gain
from tui.graphics.pane import Illustrated, PicturePane
from tui.reading.deciding import undo
from tui.reading.screen import ReadingScreen
from tui.reading.stepping import jump_to_undecided, step_group
from tui.traces.captions import trace_caption
from tui.traces.page import Page
from tui.widgets.keys import HELP, NEXT_STUDY, QUIT, Key
from tui.widgets.pane import Pane
from tui.widgets.text import Ink, Line, first_that_fits, hint_line, spread, wrapped

_HINTS = [
    ("x", "strike out"), ("Y", "confirm the rest"), ("Enter", "open"), ("u", "undo"), ("PgDn", "more"),
    ("N", "next cluster"), ("W", "rest wickets"), ("X", "rest rejected"), ("+-", "gain"), ("m", "montage"),
]  # fmt: skip
_CLOSEST_HINTS = [("Enter", "open"), ("←→", "next"), ("PgDn", "more"), ("+-", "gain"), ("m", "montage")]
_HOW = "Strike out those that do not belong. Y rejects them and confirms the rest."
_TRACES_KEPT = 128
_MOST_GAIN_STEPS = 12
_ONE_WAVE = "Here the capitals Y, W, X and S decide a screenful. Enter opens one wave."
_Key = Key["GalleryScreen"]


class GalleryScreen(ReadingScreen):
    KEYS = (
        _Key("x space", "Strike out, or take back", lambda s: s.sorting.strike()),
        _Key("Y", "Confirm the rest, reject the struck", lambda s: s.sorting.decide(Choice.EPILEPTIFORM)),
        _Key("W", "The rest are wickets", lambda s: s.sorting.decide(Choice.WICKET)),
        _Key("X", "Reject the rest", lambda s: s.sorting.decide(Choice.REJECTED)),
        _Key("S", "The rest are unsure", lambda s: s.sorting.decide(Choice.UNSURE)),
        _Key("y w s", "", lambda s: _ONE_WAVE),
        _Key("u", "Undo", lambda s: undo(s.reading)),
        _Key("right n", "", lambda s: s.sorting.move(1)),
        _Key("left p", "", lambda s: s.sorting.move(-1)),
        _Key("down", "", lambda s: s.sorting.move(s._shelves.across)),
        _Key("up", "", lambda s: s.sorting.move(-s._shelves.across)),
        _Key("pagedown", "Next screenful", lambda s: s.sorting.move(s.sorting.per_screen)),
        _Key("pageup", "Previous screenful", lambda s: s.sorting.move(-s.sorting.per_screen)),
        _Key("N tab", "Next cluster", lambda s: step_group(s.reading, 1)),
        _Key("P shift+tab", "Previous cluster", lambda s: step_group(s.reading, -1)),
        _Key("j", "Next undecided event", lambda s: jump_to_undecided(s.reading)),
        _Key("+ =", "More gain", lambda s: s._step_gain(1)),
        _Key("-", "Less gain", lambda s: s._step_gain(-1)),
        _Key("m", "Next montage", lambda s: s.reading.viewport.step_montage()),
        _Key("v", "Pictures or text", lambda s: s.picture_app.switch_pictures()),
        _Key("escape enter G", "Back to the review, at this wave", lambda s: s._close()),
        NEXT_STUDY,
        HELP,
        QUIT,
    )

    def __init__(self, sorting: Sorting, closed: Callable[[], object], *, ascii_only: bool) -> None:
        super().__init__(sorting.reading, ascii_only=ascii_only)
        self.sorting: Sorting = sorting
        self._left = closed
        self._gain_steps = 0
        self._shelves: Shelves = Shelves.of(80, 20, Kind.TRANSIENT, 1)
        self._read = lru_cache(_TRACES_KEPT)(partial(read_traces, sorting.reading.recording))
        self._drawn: list[Event] = []

    def compose(self) -> ComposeResult:
        yield Pane(self._title, id="title")
        yield Pane(lambda width, height: [self.message or [self._how]], id="notice")
        yield PicturePane(self._tiles, id="tiles")
        yield Pane(lambda width, height: [hint_line(self._hints, [("Esc", "back")], width)], id="footer")

    def frame_sent(self) -> None:
        self.reading.shown.add(self._drawn)

    @property
    def _how(self) -> tuple[str, Ink]:
        return (CLOSEST_CALLS_NOTE, Ink.NOTE) if self.sorting.of_closest_calls else (_HOW, Ink.FAINT)

    @property
    def _hints(self) -> list[tuple[str, str]]:
        return _CLOSEST_HINTS if self.sorting.of_closest_calls else _HINTS

    def _step_gain(self, by: int) -> None:
        self._gain_steps = min(max(self._gain_steps + by, -_MOST_GAIN_STEPS), _MOST_GAIN_STEPS)

    def _close(self) -> None:
        self.app.pop_screen()
        self._left()

    def on_click(self, click: events.Click) -> None:
        # The caption takes the pane's first row.
        at = click.screen_offset - self.query_one("#tiles").region.offset - (0, 1)
        for number, place in enumerate(self.sorting.screenful):
            if self._shelves.region(number).contains_point(at):
                self.reading.select(place)
                self.act(self.sorting.strike)

    def _title(self, width: int, height: int) -> list[Line]:
        return [title_line(study_names(self.reading.recording, self.reading.age_years), 2, "Gallery", width)]

    def _tiles(self, width: int, height: int) -> Illustrated:
        sorting, viewport, self._drawn = self.sorting, self.reading.viewport, []
        if (group := sorting.group) is None:
            return wrapped("No cluster is selected. Esc goes back.", width), None
        self._shelves = shelves = Shelves.of(width, height - 1, group.events[0].kind, len(group.events))
        sorting.per_screen = shelves.across * shelves.down
        montage, shown = self._traces_of(group.finding.events[0] if group.finding else group.events[0])
        try:
            pages = [self._page(event, shown) for event in sorting.in_sight]
        except RecordingError as error:
            return wrapped(plain(f"The traces cannot be read. {error}"), width), None
        pages = at_one_gain(
            pages, shelves, self._gain_steps, ascii_only=self.ascii_only, alike=not sorting.of_closest_calls
        )
        self._drawn = sorting.in_sight
        tiles = [
            Tile(self._heading(event), page, key_of(event) in sorting.struck)
            for event, page in zip(self._drawn, pages, strict=True)
        ]
        first = sorting.screenful.start - sorting.members.start + 1
        count = f"{first:,}-{first + len(tiles) - 1:,} of {len(sorting.members):,}"
        lead = f"{first_that_fits(group_titles(group, None), width // 3)} {count}"
        rate_hz, screenful = self.reading.recording.rate_hz, Screenful(shelves, tiles, shown)
        text = trace_caption([lead], montage, viewport.filters, rate_hz, shelves.span_s, width)
        return self.medium(width, height).show(
            [(text[: len(lead)], Ink.STRONG), (text[len(lead) :], Ink.FAINT)],
            screenful.draw,
            screenful.paint,
            screenful.headings(width, height - 1),
            screenful.heading_rows(width),
        )

    def _traces_of(self, event: Event) -> tuple[Montage, tuple[Derivation, ...]]:
        reading, lanes = self.reading, self._shelves.layout.lanes
        left_out = reading.screening.coverage.left_out_electrodes
        montage, traces = usable_montage(reading.recording, reading.viewport.montage, left_out, event.channel)
        return montage, nearest_traces(traces, event.channel, lanes, both_sides=needs_both_sides(event))

    def _page(self, event: Event, shown: tuple[Derivation, ...]) -> Page:
        if not any(trace.shows(event.channel) for trace in shown):
            shown = self._traces_of(event)[1]
        start_s, reading = event.time_s - self._shelves.lead_s, self.reading
        traces = self._read(start_s, start_s + self._shelves.span_s, reading.viewport.filters)
        return Page(traces, shown, 1.0, wave=event)

    def _heading(self, event: Event) -> Line:
        decision, in_hand = self.reading.review.decision_on(event), event is self.reading.queue.current
        mark = (CHOICE_MARKS[decision.choice], Ink.GOOD) if decision and decision.choice else ("", Ink.PLAIN)
        if key_of(event) in self.sorting.struck:
            mark = ("out", Ink.WAVE)
        group, verdict = self.sorting.group, verdict_label(event)
        # Where only one fits, an electrode that is not the cluster's says more than the verdict.
        brief = (
            verdict if group and group.finding and group.finding.channel == event.channel else event.channel
        )
        exact, rounded = clock(event.time_s), clock(event.time_s, tenths=False)
        wordings = (f"{exact} {event.channel} {verdict}", f"{exact} {brief}", f"{rounded} {brief}", exact)
        words = first_that_fits(wordings, self._shelves.width - 2 - len(mark[0]))
        line = spread([(("▸" if in_hand else " ") + words, Ink.PLAIN)], [mark], self._shelves.width - 1)
        return [(text, Ink.SELECTED) for text, _ in line] if in_hand else line
