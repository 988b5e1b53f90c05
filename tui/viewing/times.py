"""Where a reader asks to go."""

from engine.errors import SettingsError
from engine.recording.model import Recording
from engine.recording.typed import parse_electrode, parse_time_s
from engine.text import clock

_DAY_S = 86400


def parse_place(text: str, recording: Recording, near_s: float) -> tuple[float, str | None]:
    """'8:28.4', or '@14:13:37' by the clock, and after it an electrode if wanted. Raises SettingsError."""
    words = text.replace("@", " @ ").split()
    by_clock = words[:1] == ["@"]
    words = words[by_clock:]
    electrode = parse_electrode(words.pop()) if len(words) > 1 and words[-1].lower() != "s" else None
    if electrode and electrode not in recording.electrodes:
        raise SettingsError(f"This study has no {electrode}. It has {', '.join(recording.electrodes)}.")
    typed = " ".join(words)
    time_s = _from_time_of_day(typed, recording, near_s) if by_clock else parse_time_s(typed)
    if time_s > recording.end_s:
        remedy = " For a time of day, begin with @." if recording.start_time and not by_clock else ""
        raise SettingsError(f"That is outside the study, which ends at {clock(recording.end_s)}.{remedy}")
    return time_s, electrode


def _from_time_of_day(text: str, recording: Recording, near_s: float) -> float:
    """In a study of several days, on the day nearest to where the reader is."""
    start = recording.start_time
    if start is None:
        raise SettingsError("This file gives no start time. Give the time from its start, such as 8:28.")
    of_day_s = parse_time_s(text if text.count(":") == 2 else f"{text}:00") if ":" in text else _DAY_S
    if of_day_s >= _DAY_S:
        raise SettingsError("Give a time of day as @14:13 or @14:13:37.")
    first_s = (of_day_s - (3600 * start.hour + 60 * start.minute + start.second)) % _DAY_S
    last_day = max(int((recording.end_s - first_s) // _DAY_S), 0)
    day = min(max(round((near_s - first_s) / _DAY_S), 0), last_day)
    # An EDF+ study can begin part-way through a second.
    return max(first_s + _DAY_S * day - start.microsecond / 1e6, 0.0)
