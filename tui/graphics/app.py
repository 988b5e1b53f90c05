"""An app that finds out whether its terminal shows pictures, and sends them with each frame of text.

Nothing waits for the terminal's answer: the panes are text until it comes, however late.
"""

import time
from typing import TYPE_CHECKING, cast

from rich.console import RenderableType
from textual.driver import Driver
from textual.geometry import Region, Size
from textual.screen import Screen
from textual.timer import Timer

from tui.graphics.abilities import Abilities, Graphics, is_identity
from tui.graphics.display import Display
from tui.graphics.hooks import missing_hooks
from tui.graphics.pane import PicturePane
from tui.graphics.paper import Paper, Pixels
from tui.graphics.replies import Replied
from tui.preferences import load_preferences, save_preference
from tui.widgets.declined import Declined
from tui.widgets.keys import KeyedScreen
from tui.widgets.ordered_keys import OrderedKeysApp

if TYPE_CHECKING:
    from tui.graphics.driver import AskingDriver

_RECEIPT_WAIT_S = 5.0
"""How long frames are held back for word that the last picture has arrived."""
_SLOWEST_FRAME_S = 0.25
"""While keys wait their turn, a frame is still shown this often."""
_RETRY_S = 0.01


class PictureScreen(KeyedScreen):
    @property
    def picture_app(self) -> "PictureApp":
        assert isinstance(self.app, PictureApp)
        return self.app

    def frame_sent(self) -> None:
        """What the panes last drew is on its way to the reader, with no dialog over it."""


class PictureApp(OrderedKeysApp):
    def __init__(self, graphics: Graphics, *, ansi_color: bool) -> None:
        self._hooked = not missing_hooks()
        self._graphics = graphics if self._hooked else Graphics.TEXT
        super().__init__(ansi_color=ansi_color)
        self.abilities = Abilities()
        self._pictures_wanted = graphics is not Graphics.AUTO or load_preferences().pictures
        self._offered: tuple[Graphics, Paper] | None = None
        self._pictures: Display | None = None
        self._asked_further = self._catching_up = False
        self._erasure = ""
        self._dropped: set[Region] = set()
        self._retry: Timer | None = None
        self._sent_at_s = 0.0
        self._laid_out_for = Size()

    @property
    def paper(self) -> Paper | None:
        """None while the panes are to draw with text."""
        return self._pictures.paper if self._pictures else None

    @property
    def _link(self) -> "AskingDriver | None":
        """None where the terminal is asked nothing."""
        asks = self._graphics is not Graphics.TEXT and not self.is_headless
        return cast("AskingDriver", self._driver) if asks else None

    def switch_pictures(self) -> str:
        if not self._hooked:
            raise Declined("Pictures do not work with this release of Textual. Install SecondRead again.")
        if self._graphics is Graphics.TEXT:
            raise Declined("Pictures are off for this run, by --graphics text or --ascii.")
        if self._offered is None and self.abilities.is_tmux:
            raise Declined("tmux does not pass pictures on. Start SecondRead outside it.")
        if self._offered is None:
            raise Declined("This terminal has not offered pictures. --graphics sixel or kitty insists.")
        self._pictures_wanted = not self._pictures_wanted
        save_preference(pictures=self._pictures_wanted)
        self._start_afresh()
        return f"Traces are {'pictures' if self._pictures_wanted else 'text'} from now on; v goes back."

    def visible_pictures(self) -> dict[Region, Pixels]:
        """By their place on the screen, without what dialogs cover."""
        covers: list[Region] = []
        for screen in reversed(self.screen_stack):
            shown = [widget for widget in screen._compositor.visible_widgets if widget is not screen]
            if screen.is_modal:
                covers += [Region.from_union([widget.region for widget in shown])] if shown else []
                continue
            panes = (
                w for w in shown if isinstance(w, PicturePane) and w.picture and w.picture.paper == self.paper
            )
            return {region: pixels for pane in panes for region, pixels in pane.pieces(covers)}
        return {}

    def get_driver_class(self) -> type[Driver]:
        if self._graphics is Graphics.TEXT:
            return super().get_driver_class()
        from tui.graphics.driver import AskingDriver

        return AskingDriver

    def on_mount(self) -> None:
        self._ask()
        self.take_stock()
        self.app_resume_signal.subscribe(self, lambda _: self._start_afresh())

    def on_replied(self, message: Replied) -> None:
        self.abilities = self.abilities.told(message.reply)
        if not is_identity(message.reply):
            return
        if not self._asked_further and (questions := self.abilities.further_questions(self._graphics)):
            self._asked_further = True
            self._ask(questions)
        else:
            self.take_stock()

    def on_app_focus(self) -> None:
        """A window that comes back to the front may have lost its pictures: see `Display`."""
        if self._pictures and self.abilities.is_xterm:
            self._start_afresh()

    def take_stock(self) -> None:
        """Act on what the terminal has said."""
        protocol = self.abilities.protocol(self._graphics)
        window = self._link.window_pixels() if self._link else (0, 0)
        cell = self.abilities.cell_size(self._graphics, self.size, window)
        offered = None
        if cell and protocol is not Graphics.TEXT:
            offered = protocol, Paper(*cell, self.abilities.background or Paper.background, not self.no_color)
        if offered != self._offered:
            self._offered = offered
            self._start_afresh()

    def _ask(self, questions: str = "") -> None:
        if self._link:
            self._sent_at_s = time.monotonic()
            self._link.ask(questions)

    def _start_afresh(self) -> None:
        if self._pictures and not self._pictures.empty:
            self._erasure += self._pictures.erasure()
        self._pictures = None
        if self._offered and self._pictures_wanted:
            self._pictures = Display(*self._offered, is_xterm=self.abilities.is_xterm)
        for screen in self.screen_stack:
            for pane in screen.query(PicturePane):
                pane.redraw()
        if self.screen_stack:
            self.screen.refresh()

    def post_display_hook(self) -> None:
        if not self._hooked and self.screen_stack and isinstance(self.screen, PictureScreen):
            self.screen.frame_sent()

    def _display(self, screen: Screen[object], renderable: RenderableType | None) -> None:
        """Textual's one way out to the terminal, and the only place that knows which cells it rewrites."""
        if not self._hooked:
            return super()._display(screen, renderable)
        from tui.graphics.frames import Frame, TextFrame, written_by

        if not isinstance(renderable, TextFrame) or self._batch_count:
            return super()._display(screen, renderable)
        if self._laid_out_for != self.size:
            self._resized()
        whole = screen.outer_size.region
        written = written_by(renderable, whole)
        if self._erasure and written != [whole]:
            return self._drop([whole])
        # A new layout takes Textual several frames, and each would send the pictures again.
        settling = written == [whole] and not self._catching_up
        if self._dropped or (self._pictures and (settling or self._too_soon())):
            return self._drop(written)
        before, after, self._erasure = self._erasure, "", ""
        if self._pictures:
            erased, after = self._pictures.update(self.visible_pictures(), written, self.size.height)
            before += erased
        super()._display(screen, Frame(before, renderable, after))
        if isinstance(screen, PictureScreen):
            screen.frame_sent()
        if self._pictures and after and self._link:
            self._link.farewell = self._pictures.erasure()
            self._sent_at_s = time.monotonic()
            if self.abilities.level:
                self._ask()
        return None

    def _resized(self) -> None:
        """The terminal may have moved the pictures, and a new font changes the size of a cell."""
        self._laid_out_for = self.size
        if self._offered:
            self._start_afresh()
            if self._asked_further:
                self._ask(self.abilities.further_questions(self._graphics))

    def _too_soon(self) -> bool:
        """Text is held back with its picture, so that no wave ever stands under another's caption."""
        if self.screen._layout_required or self.screen._repaint_required:
            return True
        since_s = time.monotonic() - self._sent_at_s
        on_its_way = self._link and self._link.reply_due and self.abilities.level
        return since_s < (_RECEIPT_WAIT_S if on_its_way else _SLOWEST_FRAME_S if self._held_keys else 0)

    def _drop(self, regions: list[Region]) -> None:
        self._dropped.update(regions)
        self._retry = self._retry or self.set_interval(_RETRY_S, self._catch_up)

    def _catch_up(self) -> None:
        if self._batch_count or not self.screen_stack or (self._pictures and self._too_soon()):
            return
        if self._retry:
            self._retry.stop()
            compositor = self.screen._compositor
            inside = map(compositor.size.region.intersection, self._dropped)
            compositor._dirty_regions.update(region for region in inside if region.area)
            self._dropped, self._retry = set(), None
            # Text that changed a moment ago goes too, since its picture will.
            compositor.update_widgets(set(compositor.visible_widgets))
            self._catching_up = True
            self.screen._compositor_refresh()
            self._catching_up = False
