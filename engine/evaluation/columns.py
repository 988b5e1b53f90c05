"""Tell from a table's header which columns hold a mark's time, length and label."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from engine.evaluation.labels import LabelError

# BIDS's name comes first, then those of SzCORE, MNE, EDFbrowser, the Temple corpus and vendors' exports.
_ONSETS = (
    "onset", "onset_time", "start", "start_time", "starttime", "t_start", "tstart", "begin", "begin_time",
    "elapsed", "elapsed_time", "time", "timestamp", "clock", "clock_time", "time_of_day", "date_time",
    "datetime",
)  # fmt: skip
_DURATIONS = ("duration", "dur", "length")
_ENDS = (
    "offset", "offset_time", "end", "end_time", "endtime", "stop", "stop_time", "stoptime", "t_end", "tend",
    "t_stop", "tstop", "finish",
)  # fmt: skip
_LABELS = (
    "trial_type", "event_type", "eventtype", "label", "description", "annotation", "annotations", "event",
    "event_name", "title", "text", "marker", "type", "class", "value", "name", "comment", "note",
)  # fmt: skip
_OTHER_UNIT = re.compile(r"(\w+)_(?:ms|msec|milliseconds|us|min|mins|minutes|h|hours|samples?|points)")


class Columns(NamedTuple):
    onset: str
    duration: str | None
    end: str | None
    labels: tuple[str, ...]
    """All that may hold the label, the likeliest first."""

    @property
    def times(self) -> list[str]:
        return [name for name in (self.onset, self.duration, self.end) if name]


def column_name(cell: str) -> str:
    """'trial_type' from 'Trial Type', and 'onset' from 'Onset (s)'. Another unit makes another name."""
    name = re.sub(r"[\W_]+", "_", cell.casefold()).strip("_")
    name = re.sub(r"(_in)?_(s|secs?|seconds|h+_mm_ss)$", "", name)
    return name.replace("trialtype", "trial_type")


def columns_of(names: Sequence[str], file: str) -> Columns | None:
    """None if these are no header's. Raises LabelError."""
    onset, duration, end = (
        next((n for n in known if n in names), None) for known in (_ONSETS, _DURATIONS, _ENDS)
    )
    labels = tuple(name for name in _LABELS if name in names)
    if not onset or not labels:
        return None
    found = Columns(onset, duration, end, labels)
    if twice := [name for name in (*found.times, labels[0]) if names.count(name) > 1]:
        raise LabelError(f"{file} has two columns for {twice[0]}. Remove or rename one.")
    if not duration and not end:
        for name in names:
            unit = _OTHER_UNIT.fullmatch(name)
            if name.startswith("duration_") or (unit and unit[1] in (*_DURATIONS, *_ENDS)):
                raise LabelError(f"{file} has a column {name}. Give duration, in seconds.")
    return found
