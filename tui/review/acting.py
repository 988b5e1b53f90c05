"""Carry out what a key asks for, in the review or the gallery, and say how it went."""

from collections.abc import Callable

from textual.screen import Screen

from engine.errors import RecordingError, StoreError, StudyChanged
from tui.review.reading import Reading
from tui.study.loading import Changed
from tui.widgets.declined import Declined
from tui.widgets.dialogs import Problem
from tui.widgets.text import Ink, Line


def outcome_of(action: Callable[[], object], reading: Reading, screen: Screen[None]) -> Line | None:
    """Do it, and word the outcome or open a dialog on it. None if the study has changed, and must be left."""
    try:
        reading.catch_up()
        if isinstance(outcome := action(), str):
            return [(outcome, Ink.GOOD)]
    except Declined as declined:
        return [(str(declined), Ink.STRONG)]
    except StoreError as error:
        screen.app.push_screen(Problem("The store of decisions", error))
    except StudyChanged as error:
        screen.post_message(Changed(str(error)))
        return None
    except RecordingError as error:
        screen.app.push_screen(Problem("The study cannot be read", error))
    return []
