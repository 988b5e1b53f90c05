"""Times and electrodes as a reader types them."""

import re
import unicodedata

from engine.errors import SettingsError
from engine.recording.channels.labels import EegLabel, parse_label

_TIME = re.compile(r"(?:(?:(\d{1,4}):)?(\d{1,6}):)?(\d{1,9}(?:[.,]\d*)?|[.,]\d+) ?s?", re.ASCII)


def parse_time_s(text: str) -> float:
    """Seconds from '508.4', '508,4', '8:28' or '0:08:28.4'."""
    match = _TIME.fullmatch(unicodedata.normalize("NFKC", text).strip().lower())
    if match:
        hours, minutes, seconds = int(match[1] or 0), int(match[2] or 0), float(match[3].replace(",", "."))
        if (match[2] is None or seconds < 60) and (match[1] is None or minutes < 60):
            return 3600 * hours + 60 * minutes + seconds
    raise SettingsError(
        f"{text!r} is not a time. Give seconds from the start (508.4), or 8:28, or 0:08:28.4."
    )


def parse_electrode(text: str) -> str:
    """The classic name, from 't8', 'T4' or 'EEG T4-Ref'. Of a pair such as 'F8-T4', the first."""
    label = parse_label(text)
    if not isinstance(label, EegLabel):
        raise SettingsError(f"{text!r} is no known electrode. Give a 10-20 or 10-10 name, such as F8 or T4.")
    return label.electrode
