"""Looking for waves that are not in the list."""

from tui.reading.deciding import add
from tui.reading.searching import forget, learn, step_sensitivity
from tui.review.panes import ReviewKey
from tui.widgets.keys import grouped

KEYS = grouped(
    "Search",
    ReviewKey("c", "Cursor: verdict on any wave", lambda s: s.reading.toggle_cursor()),
    ReviewKey("a", "Add this wave to the list", lambda s: add(s.reading)),
    ReviewKey("l", "Learn: find more like these", lambda s: learn(s.reading)),
    ReviewKey("L", "Forget what was learned", lambda s: forget(s.reading)),
    ReviewKey("]", "Higher sensitivity", lambda s: step_sensitivity(s.reading, 1)),
    ReviewKey("[", "Lower sensitivity", lambda s: step_sensitivity(s.reading, -1)),
)
