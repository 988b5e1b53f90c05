"""Looking for waves that are not in the list."""

from tui.review.panes import ReviewKey
from tui.widgets.keys import grouped

KEYS = grouped(
    "Search",
    ReviewKey("c", "Cursor: verdict on any wave", lambda s: s.reading.toggle_cursor()),
    ReviewKey("a", "Add this wave to the list", lambda s: s.reading.add()),
    ReviewKey("l", "Learn: find more like these", lambda s: s.reading.learn()),
    ReviewKey("L", "Forget what was learned", lambda s: s.reading.forget()),
    ReviewKey("]", "Higher sensitivity", lambda s: s.reading.step_sensitivity(1)),
    ReviewKey("[", "Lower sensitivity", lambda s: s.reading.step_sensitivity(-1)),
)
