"""What concerns the study as a whole: its details, the patient's age, the report, and leaving it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from textual.message import Message

from engine.errors import SettingsError
from engine.review.store import AGE_RANGE
from tui.overview.screen import OverviewScreen
from tui.reading.deciding import erase
from tui.review import notices
from tui.review.panes import ReviewKey, ReviewPanes
from tui.widgets.declined import Declined
from tui.widgets.dialogs import Prompt, Question, TextDialog
from tui.widgets.keys import BROWSE, HELP, NEXT_STUDY, QUIT, grouped

if TYPE_CHECKING:
    from tui.export.editing import Editing


@dataclass
class TurnOver(Message):
    path: Path


def ask_to_turn_over(screen: ReviewPanes) -> None:
    recording = screen.reading.recording
    if recording.stored is None:
        raise Declined("Only a file can be turned over.")
    question = (
        "Change the sign of every signal, and screen the study again? Your decisions are kept, and the file "
        "is not changed. It lasts until you quit; --invert does the same from the start."
    )
    screen.app.push_screen(
        Question("Turn over", question, lambda: screen.post_message(TurnOver(recording.path)))
    )


def export(screen: ReviewPanes, editing: "Editing | None" = None) -> None:
    from tui.export.dialog import ExportDialog

    def closed(written: bool) -> None:
        screen.reporting, screen.reported = False, screen.reported or written
        screen.redraw()

    screen.reporting = True
    screen.app.push_screen(ExportDialog(editing or _editing(screen), closed))


def show_text(screen: ReviewPanes) -> None:
    from tui.export.text import ReportDialog

    def closed() -> None:
        screen.reporting = False
        screen.redraw()

    screen.reporting, editing = True, _editing(screen)
    screen.app.push_screen(ReportDialog(editing, lambda: export(screen, editing), closed))


def _editing(screen: ReviewPanes) -> "Editing":
    from tui.export.editing import Editing

    return Editing(screen.reading.screening, screen.reading.store)


def show_trends(screen: ReviewPanes) -> None:
    screen.app.push_screen(OverviewScreen(screen.reading, screen.redraw, ascii_only=screen.ascii_only))


def show_details(screen: ReviewPanes) -> None:
    screen.app.push_screen(TextDialog("Study", lambda width: notices.study_lines(screen.reading, width)))


def ask_age(screen: ReviewPanes) -> None:
    def save(text: str) -> None:
        if text and not (text.isascii() and text.isdigit() and len(text) <= 3):
            raise SettingsError(AGE_RANGE)
        screen.reading.store.set_age(int(text) if text else None)
        screen.act(screen.reading.judge_for_age)

    help_text = "Whole years at the recording, for the background and BEMS. Leave it empty to use the file's."
    entered = screen.reading.review.age_years
    screen.app.push_screen(
        Prompt("Patient's age", help_text, save, "" if entered is None else str(entered), select=True)
    )


def ask_to_erase(screen: ReviewPanes) -> None:
    question = "Erase all that any reader entered on this study? This cannot be undone."
    screen.app.push_screen(Question("Erase", question, lambda: screen.act(lambda: erase(screen.reading))))


KEYS = grouped(
    "Study",
    ReviewKey("E", "The report's text: edit, accept", show_text),
    ReviewKey("e", "Export the report", export),
    ReviewKey("T", "Trends of the whole study", show_trends),
    ReviewKey("i", "Study details and warnings", show_details),
    ReviewKey("b", "Enter the patient's age", ask_age),
    ReviewKey("I", "Turn the study over", ask_to_turn_over),
    NEXT_STUDY,
    BROWSE,
    HELP,
    QUIT,
    ReviewKey("", "Erase this study's decisions", ask_to_erase),
)
