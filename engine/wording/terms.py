"""How long, how many and how often, in the terms of SCORE (Beniczky et al. 2017)."""

from collections.abc import Sequence

from engine.events import Span
from engine.text import clock, listed

ROUND_TIMES_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200, 86400)
"""The steps between a timeline's ticks."""

_UNITS = ((3600, "h", "hour"), (60, "min", "minute"), (1, "s", "second"))
# Each term holds up to this mean interval between single discharges, or from this share of time in bursts.
_INCIDENCE_S = ((10, "abundant"), (60, "frequent"), (300, "occasional"), (3600, "uncommon"))
_PREVALENCE = ((0.9, "continuous"), (0.5, "abundant"), (0.1, "frequent"), (0.01, "occasional"))


def incidence(count: int, screened_s: float) -> str:
    """SCORE's word for how often single discharges occur."""
    if count == 1:
        return "only once"
    return next((term for limit_s, term in _INCIDENCE_S if screened_s / count <= limit_s), "rare")


def prevalence(share: float) -> str:
    """SCORE's word for the share of a recording that bursts cover."""
    return next((term for least, term in _PREVALENCE if share >= least), "rare")


def rate(count: int, screened_s: float) -> str:
    """'1 per 3.3 min'. An interval, because a rate per hour would extrapolate from a short study."""
    if count == 1:
        return "once"
    interval_s = screened_s / count
    unit_s, unit, word = next((row for row in _UNITS if interval_s >= 0.995 * row[0]), _UNITS[-1])
    amount = float(f"{interval_s / unit_s:.2g}")
    return f"1 per {word}" if amount == 1 else f"1 per {amount:g} {unit}"


def length(duration_s: float) -> str:
    """'4.2 s', '10 min', '1 min 30 s' or '2 h 5 min'."""
    if duration_s < 59.95:
        return f"{round(duration_s, 1):g} s"
    minutes, seconds = divmod(round(duration_s), 60)
    hours, minutes = divmod(minutes, 60)
    parts = ((hours, "h"), (minutes, "min")) if hours else ((minutes, "min"), (seconds, "s"))
    return " ".join(f"{amount} {unit}" for amount, unit in parts if amount)


def from_to(span: Span) -> str:
    return f"{clock(span.start_s)} to {clock(span.end_s)}"


def percent(share: float) -> str:
    """Cut, not rounded, so that it agrees with the prevalence and never claims all of a study."""
    if 0 < share < 0.001:
        return "under 0.1%"
    per_mille = int(share * 1000 + 1e-6)
    return f"{per_mille / 10:.1f}%" if 0 < per_mille < 100 else f"{per_mille // 10}%"


def signed(weight: float) -> str:
    """'+5.1' or '−0.4'."""
    return f"{weight:+.1f}".replace("-", "−")


def series(parts: Sequence[str], total: int = 0) -> str:
    """'a, b and c'; or 'a, b, c and 4 more' where these are the first of a larger `total`."""
    parts = [*parts, f"{total - len(parts):,} more"] if total > len(parts) else parts
    return listed(parts)


def first_of(parts: Sequence[str], most: int) -> str:
    """'a, x; b, y; 4 more', for parts that hold commas of their own."""
    return "; ".join([*parts[:most], f"{len(parts) - most:,} more"] if len(parts) > most else parts)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    """With a capital and a full stop."""
    return capital(text) + ("" if text.endswith((".", "?", "!")) else ".")
