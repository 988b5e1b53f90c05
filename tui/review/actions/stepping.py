"""Going from event to event, to a time, or to an annotation."""

from tui.review.panes import ReviewKey
from tui.viewing.keys import GOING
from tui.widgets.keys import grouped

KEYS = grouped(
    "Step",
    ReviewKey("n", "Next event", lambda s: s.reading.step(1)),
    ReviewKey("p", "Previous event", lambda s: s.reading.step(-1)),
    ReviewKey("N tab", "Next cluster", lambda s: s.reading.step_group(1)),
    ReviewKey("P shift+tab", "Previous cluster", lambda s: s.reading.step_group(-1)),
    ReviewKey("j", "Next undecided event", lambda s: s.reading.jump_to_undecided()),
    ReviewKey("r", "Next look-alike of this wave", lambda s: s.tour.step(1)),
    ReviewKey("R", "Previous look-alike", lambda s: s.tour.step(-1)),
    ReviewKey("d", "Mimics, and back", lambda s: s.reading.switch_part()),
    *GOING,
)
