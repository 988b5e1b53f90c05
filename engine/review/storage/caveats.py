"""What the reader must know of how the copies on which a review was stored differ from this one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.review.decisions import Review
from engine.review.passages import Section
from engine.review.storage.identity import Found
from engine.review.storage.log import Action
from engine.review.storage.placement import Placement
from engine.text import clock

_SAME_LENGTH_S = 1.0
_MOST_NAMED = 4
_UNPLACED = (
    "Some decisions are held back: they were saved under other labels, with other pauses or on a longer "
    "copy, and their waves cannot be found here. Open the study as it was reviewed, or review it again."
)


def qualified(
    review: Review, actions: Sequence[Action], found: Found, length_s: float, *, unplaced: bool
) -> Review:
    """With its warnings, and with the text that was typed on another EEG marked as unconfirmed."""
    warnings = [*found.warnings.values(), *([_UNPLACED] if unplaced else []), *_followed(actions, found)]
    studies = {action.number: action.study for action in actions} if review.passages else {}
    passages = []
    for passage in review.passages:
        # The history says nothing of the EEG.
        on_eeg = passage.edited and passage.section is not Section.HISTORY
        doubt = _doubt(found.placements[studies[passage.number]], length_s) if on_eeg else ""
        passages.append(replace(passage, unconfirmed=bool(doubt)))
        if doubt and passage == review.passage(passage.section):
            what = "impression" if passage.section is Section.IMPRESSION else "text"
            warnings.append(f"The reader's {what} {doubt}. It is left out until confirmed in the app (E).")
    return replace(review, passages=tuple(passages), warnings=tuple(dict.fromkeys(warnings)))


def _followed(actions: Sequence[Action], found: Found) -> Iterator[str]:
    studies = {a.study for a in actions if a.entries and (a.entries[0].wave or a.entries[0].place)}
    renamed = (pair for study in sorted(studies) for pair in found.placements[study].renamed.items())
    if moves := list(dict.fromkeys(f"{old} is now {new}" for old, new in renamed if new)):
        named = ", ".join(moves[:_MOST_NAMED]) + (" and so on" if len(moves) > _MOST_NAMED else "")
        yield (
            f"Decisions were saved under other labels and have followed their signals: {named}. "
            "Check any note that names a side."
        )


def _doubt(placement: Placement, length_s: float) -> str:
    if abs(placement.length_s - length_s) > _SAME_LENGTH_S:
        then, now = (clock(s, tenths=False) for s in (placement.length_s, length_s))
        return f"was written on {then} of EEG, and this file holds {now}"
    if placement.renamed or not placement.waves_known:
        return "was written when the study had other labels or times"
    return ""
