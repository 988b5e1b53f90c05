"""Every action of the review. A feature brings its own module, with `KEYS`, and is named here."""

from tui.review.actions import correcting, deciding, looking, noted, searching, stepping, study

KEYS = (
    *stepping.KEYS,
    *deciding.KEYS,
    *correcting.KEYS,
    *searching.KEYS,
    *noted.KEYS,
    *looking.KEYS,
    *study.KEYS,
)
