"""The terminal app: Load, Screen, Review, Report."""

import os
import sys
import termios
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from rich.segment import Segment
from textual.app import SystemCommand
from textual.binding import Binding, BindingType
from textual.color import Color
from textual.events import DescendantFocus
from textual.filter import LineFilter
from textual.screen import Screen
from textual.theme import Theme
from textual.worker import WorkerFailed

from engine.recording.model import Recording
from engine.recording.opening import ReadOptions
from engine.settings import Settings
from engine.text import plain
from tui.browse.inquiry import Result
from tui.browse.order import is_urgent, urgency
from tui.browse.rows import alert_words
from tui.browse.screen import BrowseScreen, Chosen, Urgent
from tui.charset import locale_is_utf8, to_ascii
from tui.graphics.abilities import Graphics
from tui.graphics.app import PictureApp
from tui.loading import Loaded, LoadingScreen, Refused, study_path
from tui.options import Options
from tui.widgets.declined import Declined
from tui.widgets.dialogs import Problem, TextDialog
from tui.widgets.keys import KeyedScreen

if TYPE_CHECKING:
    from tui.export.dialog import Exported
    from tui.review.actions.study import TurnOver
    from tui.viewing.screen import Changed

_PLAIN_SCREEN = "".join(f"\x1b[?{mode}l" for mode in (1000, 1003, 1004, 1006, 2004, 1049)) + "\x1b[?25h"
"""No reports of the mouse, focus or pasting; the usual screen; a cursor."""
# The terminal's own colours suit its own background, light or dark, and take few bytes to send.
_THEME = Theme(
    name="terminal",
    ansi=True,
    primary="ansi_bright_blue",
    error="ansi_red",
    foreground="ansi_default",
    background="ansi_default",
    variables={
        "ansi-background": "ansi_default",
        "ansi-foreground": "ansi_default",
        "border": "ansi_bright_blue",
        "input-selection-foreground": "ansi_black",
        "scrollbar-background": "ansi_default",
    },
)


class _OutputFilter(LineFilter):
    """The last word on what is sent. It also catches Textual's own borders, and what is pasted in a field."""

    def __init__(self, ascii_only: bool) -> None:
        super().__init__()
        self._ascii_only = ascii_only

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(self._safe(text), style, control) for text, style, control in segments]

    def _safe(self, text: str) -> str:
        text = text if text.isprintable() else plain(text)
        return to_ascii(text) if self._ascii_only else text


class SecondReadApp(PictureApp):
    """Its return value is the reason why the study that it was started on could not be shown."""

    TITLE = "SecondRead"
    CSS_PATH = "app.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c", "quit", priority=True)]

    def __init__(self, target: Path | Recording | None, options: Options) -> None:
        self._output_filter = _OutputFilter(options.ascii_only)
        # Told of ANSI colours only by the theme, Textual would paint black on black under NO_COLOR.
        super().__init__(options.graphics, ansi_color=True)
        self._target, self._options = target, options
        self._browser: BrowseScreen | None = None
        self.exported: list[Path] = []
        self.animation_level = "none"
        self.register_theme(_THEME)
        self.theme = _THEME.name

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), self._output_filter]

    def get_system_commands(self, screen: Screen[object]) -> Iterable[SystemCommand]:
        if isinstance(screen, KeyedScreen):
            for key in (key for key in screen.keys if key.title):
                title = f"{key.title} ({key.shown})" if key.keys else key.title
                yield SystemCommand(title, "", partial(screen.run_key, key))

    def on_mount(self) -> None:
        target = self._target
        if target is None or (isinstance(target, Path) and os.path.isdir(target)):  # noqa: PTH112
            self._browser = BrowseScreen(target or Path(), self._options, worklist=target is not None)
            self.push_screen(self._browser)
        else:
            self.push_screen(LoadingScreen(target, self._options))

    def on_descendant_focus(self, event: DescendantFocus) -> None:
        # A blinking cursor would keep a slow link busy.
        if hasattr(event.widget, "cursor_blink"):
            event.widget.cursor_blink = False

    def action_browse(self) -> None:
        if self._browser is None:
            self._uncover(lambda screen: screen is self.screen_stack[1])
            beside = Path() if self._target is None else study_path(self._target).parent
            self._browser = BrowseScreen(beside, self._options, worklist=False)
            self.switch_screen(self._browser)
        folder = self._browser.folder
        reading = next((s.reading for s in self.screen_stack if hasattr(s, "reading")), None)
        left = folder.in_hand
        folder.give_back(Result.of(reading.screening, reading.review) if reading and left else None)
        self._browser.come_back_to(left)
        while self.screen is not self._browser:
            self.pop_screen()

    def action_next_study(self) -> None:
        def choose() -> None:
            if self._browser is None:
                raise Declined("No worklist is open. O lists this folder, and w makes it one.")
            self._open(self._browser.next_study())

        if isinstance(self.screen, KeyedScreen):
            self.screen.act(choose)

    def on_urgent(self, message: Urgent) -> None:
        """The worklist has its own line for it."""
        if not (message.study.visited or self.screen is self._browser):
            self._announce_urgent()
            self.bell()

    def _announce_urgent(self) -> None:
        studies = self._browser.folder.studies.values() if self._browser else ()
        waiting = [study for study in studies if is_urgent(study) and not study.visited]
        for screen in self.screen_stack if waiting else ():
            if isinstance(screen, KeyedScreen) and screen is not self._browser:
                screen.announce(partial(alert_words, min(waiting, key=urgency), len(waiting) - 1))

    def action_help(self) -> None:
        from tui.help import help_lines

        keys = self.screen.keys if isinstance(self.screen, KeyedScreen) else ()
        self.push_screen(TextDialog("Keys", partial(help_lines, screen_keys=keys), classes="-broad"))

    def on_chosen(self, message: Chosen) -> None:
        self._open(message.path)

    def _open(self, path: Path) -> None:
        self.action_browse()
        assert self._browser
        self._browser.folder.take(path)
        self.push_screen(LoadingScreen(path, self._options))

    async def on_loaded(self, message: Loaded) -> None:
        from tui.review.screen import ReviewScreen

        if self._uncover_loading():
            announcing = any(alert.display for alert in self.screen.query("#alert"))
            switched = self.switch_screen(ReviewScreen(message.reading, ascii_only=self._options.ascii_only))
            if announcing:
                await switched
                self._announce_urgent()

    def on_refused(self, message: Refused) -> None:
        if self._browser is None:
            self.exit(message.reason, return_code=1)
        elif self._uncover_loading():
            self._browser.folder.give_back(None)
            self.switch_screen(Problem("This study cannot be shown", message.reason))

    def on_changed(self, message: "Changed") -> None:
        self.action_browse()
        kept = "What you decided until now is kept for the study as it was."
        self.push_screen(Problem("The study has changed", f"{message.reason} {kept}"))

    def on_turn_over(self, message: "TurnOver") -> None:
        if self._uncover(lambda screen: screen.has_class("review")):
            self._options.turned_over.symmetric_difference_update({message.path.absolute()})
            self.switch_screen(LoadingScreen(message.path, self._options))

    def on_exported(self, message: "Exported") -> None:
        self.exported.append(message.path)

    @property
    def failure(self) -> BaseException | None:
        """What ended the app, if that was no choice of the reader's."""
        error = getattr(self, "_exception", None)
        return error.error if isinstance(error, WorkerFailed) else error

    def panic(self, *renderables: object) -> None:
        """Textual would print a traceback with local variables, which hold the patient's name and EEG."""
        self._exception = self.failure or sys.exception()  # type: ignore[assignment]
        self._return_code = 1
        super().panic()

    def _fatal_error(self) -> None:
        self.panic()

    def _uncover_loading(self) -> bool:
        return self._uncover(lambda screen: isinstance(screen, LoadingScreen))

    def _uncover(self, wanted: Callable[[Screen[object]], bool]) -> bool:
        """Close what lies over a screen, such as the palette. False if the reader has left it."""
        if not any(map(wanted, self.screen_stack)):
            return False
        while not wanted(self.screen):
            self.pop_screen()
        return True


@contextmanager
def _terminal_restored(app: SecondReadApp) -> Iterator[None]:
    """Textual's own tidying stops short where one of its threads could not be started."""
    modes, ended = termios.tcgetattr(sys.stdin), False
    try:
        yield
        ended = app.failure is None
    finally:
        if not ended:
            with suppress(OSError, termios.error):
                termios.tcsetattr(sys.stdin, termios.TCSANOW, modes)
                print(_PLAIN_SCREEN, end="", file=sys.stderr, flush=True)


def run_app(
    target: Path | Recording | None,
    *,
    settings: Settings,
    read_options: ReadOptions,
    ascii_only: bool,
    jobs: int | None,
    graphics: str,
) -> int:
    """Run the app on a study, on a folder's worklist or on the file picker, and return the exit code."""
    options = Options(settings, read_options, ascii_only or not locale_is_utf8(), jobs, Graphics(graphics))
    app = SecondReadApp(target, options)
    with _terminal_restored(app):
        refusal = app.run()
    shown = to_ascii if options.ascii_only else str
    if refusal:
        print(shown(refusal), file=sys.stderr)
    for path in dict.fromkeys(app.exported):
        from reports.export import scp_line

        print(shown(plain(f"Saved {path}")), shown(plain(scp_line(path))), sep="\n")
    if app.failure:
        raise app.failure
    return app.return_code or 0
