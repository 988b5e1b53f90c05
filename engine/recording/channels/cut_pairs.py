"""Find bipolar labels that lost their second electrode to EDF's 16 characters."""

from collections import Counter
from collections.abc import Sequence

from engine.recording.channels.labels import EegLabel, Label
from engine.recording.spelling import NAMES, spelt

LABEL_WIDTH = 16
_FULL = (LABEL_WIDTH - 1, LABEL_WIDTH)
"""A space in the last place is lost with the padding."""
_SCALP_STARTS = {name[:end] for name in NAMES if name[0] in "FTCPO" for end in range(1, len(name))}


def _ends_open(label: str, words: Sequence[str]) -> bool:
    """In a separator, in the start of an electrode's name, or in the start of its own prefix again."""
    first = next(at for at, word in enumerate(words) if word in NAMES)
    again = any(prefix.startswith(word) for prefix in words[:first] for word in words[first + 1 :])
    return label[-1] in "-:/" or again or words[-1] in _SCALP_STARTS


def cut_pairs(labels: Sequence[str], found: Sequence[Label]) -> list[int]:
    """The signals that `found` takes for one electrode, though they lie between two."""
    eeg = {at: label for at, label in enumerate(found) if isinstance(label, EegLabel)}
    worded = spelt(labels)
    full = [at for at, label in eeg.items() if not label.bipolar and len(labels[at]) in _FULL]
    cut = [at for at in full if _ends_open(labels[at], worded[at])]
    # A common reference can be cut off too; but then each electrode comes once, and all end alike.
    uses = Counter(label.electrode for label in eeg.values())
    repeated = {eeg[at].electrode for at in full if uses[eeg[at].electrode] > 1}
    partners = {worded[at][-1][0] for at in cut if worded[at][-1] in _SCALP_STARTS}
    beside_pairs = sum(label.bipolar for label in eeg.values()) > len(eeg) / 2
    if not (len(repeated) > 1 or len(partners) > 1 or beside_pairs):
        return []
    return full if len(cut) > len(full) / 2 else cut
