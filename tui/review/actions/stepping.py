"""Going from event to event, to a time, or to an annotation."""

from tui.reading.stepping import jump_to_undecided, step, step_group, switch_part
from tui.review.panes import ReviewKey
from tui.viewing.keys import GOING
from tui.widgets.keys import grouped

KEYS = grouped(
    "Step",
    ReviewKey("n", "Next event", lambda s: step(s.reading, 1)),
    ReviewKey("p", "Previous event", lambda s: step(s.reading, -1)),
    ReviewKey("N tab", "Next cluster", lambda s: step_group(s.reading, 1)),
    ReviewKey("P shift+tab", "Previous cluster", lambda s: step_group(s.reading, -1)),
    ReviewKey("j", "Next undecided event", lambda s: jump_to_undecided(s.reading)),
    ReviewKey("r", "Next look-alike of this wave", lambda s: s.tour.step(1)),
    ReviewKey("R", "Previous look-alike", lambda s: s.tour.step(-1)),
    ReviewKey("d", "Mimics, and back", lambda s: switch_part(s.reading)),
    *GOING,
)
