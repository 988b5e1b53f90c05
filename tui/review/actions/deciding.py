"""The reader's decisions and notes."""

from engine.review.decisions import Choice
from engine.text import clock
from tui.gallery.screen import GalleryScreen
from tui.gallery.sorting import Sorting
from tui.reading.deciding import decide, decide_group, note, undo
from tui.review.panes import ReviewKey, ReviewPanes
from tui.widgets.dialogs import Prompt
from tui.widgets.keys import grouped


def show_gallery(screen: ReviewPanes) -> None:
    sorting = Sorting(screen.reading)
    screen.app.push_screen(GalleryScreen(sorting, screen.redraw, ascii_only=screen.ascii_only))


def ask_note(screen: ReviewPanes) -> None:
    event, decision = screen.reading.wave_in_sight(), screen.reading.decision

    def save(text: str) -> None:
        outcome = note(screen.reading, event, text)
        screen.act(lambda: outcome)

    help_text = "It is kept with the decision, and printed in the report."
    screen.app.push_screen(
        Prompt(f"Note on {clock(event.time_s)}", help_text, save, decision.note if decision else "")
    )


KEYS = grouped(
    "Decide",
    ReviewKey("y", "Epileptiform, or a seizure", lambda s: decide(s.reading, Choice.EPILEPTIFORM)),
    ReviewKey("w", "Wicket", lambda s: decide(s.reading, Choice.WICKET)),
    ReviewKey("x", "Reject", lambda s: decide(s.reading, Choice.REJECTED)),
    ReviewKey("s", "Unsure", lambda s: decide(s.reading, Choice.UNSURE)),
    ReviewKey("Y", "Whole cluster epileptiform", lambda s: decide_group(s.reading, Choice.EPILEPTIFORM)),
    ReviewKey("W", "Whole cluster wickets", lambda s: decide_group(s.reading, Choice.WICKET)),
    ReviewKey("X", "Whole cluster rejected", lambda s: decide_group(s.reading, Choice.REJECTED)),
    ReviewKey("S", "Whole cluster unsure", lambda s: decide_group(s.reading, Choice.UNSURE)),
    ReviewKey("G", "Gallery: sort the cluster", show_gallery),
    ReviewKey("u", "Undo", lambda s: undo(s.reading)),
    ReviewKey("t", "Note on this wave", ask_note),
)
