"""Times, counts and untrusted text as every message prints them."""

import unicodedata
from collections.abc import Sequence

_UNPRINTABLE = ("Cc", "Cf", "Cs", "Zl", "Zp")


def clock(time_s: float, *, tenths: bool = True) -> str:
    """'08:28.4', or '1:08:28.4' past the hour. Cut, not rounded, so the second is that of the wave."""
    minutes, tenth = divmod(int(abs(time_s) * 10 + 1e-6), 600)
    hours, minutes = divmod(minutes, 60)
    text = f"{hours}:{minutes:02}:{tenth // 10:02}" if hours else f"{minutes:02}:{tenth // 10:02}"
    return ("-" if time_s < 0 else "") + text + (f".{tenth % 10}" if tenths else "")


def counted(count: int, noun: str) -> str:
    """'1 spike', '3 spikes', '2 K-complexes', '4 POSTS'."""
    ending = "" if count == 1 or noun.endswith("S") else "es" if noun.endswith("x") else "s"
    return f"{count:,} {noun}{ending}"


def listed(parts: Sequence[str], last: str = "and") -> str:
    """'a, b and c'."""
    return f"{', '.join(parts[:-1])} {last} {parts[-1]}" if len(parts) > 1 else "".join(parts)


def plain(text: str) -> str:
    """Text from a file or a user on one line, without control, escape or direction characters."""
    return "".join(" " if unicodedata.category(c) in _UNPRINTABLE else c for c in text)


def shortened(words: str, most: int) -> str:
    return words if len(words) <= most else words[: most - 1].rstrip() + "…"
