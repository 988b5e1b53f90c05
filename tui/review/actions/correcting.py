"""The reader's own marks and corrections."""

from functools import partial

from tui.correcting.marking import start_marking
from tui.correcting.menu import show_corrections
from tui.correcting.patient import PatientDialog
from tui.reading.deciding import erase
from tui.review.panes import ReviewKey, ReviewPanes
from tui.widgets.dialogs import Question
from tui.widgets.keys import grouped


def ask_to_erase_patient(screen: ReviewPanes) -> None:
    question = "Erase every name and identifier that was typed for this study? This cannot be undone."
    agreed = partial(erase, screen.reading, only_patient=True)
    screen.app.push_screen(Question("Erase", question, lambda: screen.act(agreed)))


KEYS = grouped(
    "Correct",
    ReviewKey("B", "Mark a span, and name it", start_marking),
    ReviewKey("C", "Correct kind, place or edges", show_corrections),
    ReviewKey(
        "U", "Type the patient's name and ID", lambda s: s.app.push_screen(PatientDialog(s.reading, s.act))
    ),
    ReviewKey("", "Erase the typed name and identifier", ask_to_erase_patient),
)
