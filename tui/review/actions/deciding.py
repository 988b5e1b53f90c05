"""The reader's decisions and notes."""

from engine.review.decisions import Choice
from engine.text import clock
from tui.gallery.screen import GalleryScreen
from tui.gallery.sorting import Sorting
from tui.review.panes import ReviewKey, ReviewPanes
from tui.widgets.dialogs import Prompt
from tui.widgets.keys import grouped


def show_gallery(screen: ReviewPanes) -> None:
    sorting = Sorting(screen.reading)
    screen.app.push_screen(GalleryScreen(sorting, screen.redraw, ascii_only=screen.ascii_only))


def ask_note(screen: ReviewPanes) -> None:
    event, decision = screen.reading.wave_in_sight(), screen.reading.decision

    def save(text: str) -> None:
        outcome = screen.reading.note(event, text)
        screen.act(lambda: outcome)

    help_text = "It is kept with the decision, and printed in the report."
    screen.app.push_screen(
        Prompt(f"Note on {clock(event.time_s)}", help_text, save, decision.note if decision else "")
    )


KEYS = grouped(
    "Decide",
    ReviewKey("y", "Epileptiform, or a seizure", lambda s: s.reading.decide(Choice.EPILEPTIFORM)),
    ReviewKey("w", "Wicket", lambda s: s.reading.decide(Choice.WICKET)),
    ReviewKey("x", "Reject", lambda s: s.reading.decide(Choice.REJECTED)),
    ReviewKey("s", "Unsure", lambda s: s.reading.decide(Choice.UNSURE)),
    ReviewKey("Y", "Whole cluster epileptiform", lambda s: s.reading.decide_group(Choice.EPILEPTIFORM)),
    ReviewKey("W", "Whole cluster wickets", lambda s: s.reading.decide_group(Choice.WICKET)),
    ReviewKey("X", "Whole cluster rejected", lambda s: s.reading.decide_group(Choice.REJECTED)),
    ReviewKey("S", "Whole cluster unsure", lambda s: s.reading.decide_group(Choice.UNSURE)),
    ReviewKey("G", "Gallery: sort the cluster", show_gallery),
    ReviewKey("u", "Undo", lambda s: s.reading.undo()),
    ReviewKey("t", "Note on this wave", ask_note),
)
