"""What came with the file, and the waves that came closest to a flag."""

from tui.reading.occasions import occasions
from tui.reading.searching import list_closest_calls
from tui.review.actions.deciding import show_gallery
from tui.review.panes import ReviewKey, ReviewPanes
from tui.widgets.declined import Declined
from tui.widgets.dialogs import Choose
from tui.widgets.keys import grouped


def list_occasions(screen: ReviewPanes) -> None:
    reading = screen.reading
    if not (found := occasions(reading.screening.noted)):
        raise Declined("No patient's event or seizure was noted. A lists the annotations.")

    def chosen(at: int) -> None:
        screen.act(lambda: reading.show_occasion(found[at]))

    screen.app.push_screen(
        Choose("Patient's events and marked seizures", [each.row for each in found], chosen)
    )


def show_closest_calls(screen: ReviewPanes) -> None:
    list_closest_calls(screen.reading)
    show_gallery(screen)


KEYS = grouped(
    "Search",
    ReviewKey("z", "Closest calls, in the gallery", show_closest_calls),
    ReviewKey("V", "The patient's events", list_occasions),
)
