"""How every part of the JSON writes a time."""

from collections.abc import Iterable
from typing import Any

Json = dict[str, Any]


def seconds(time_s: float) -> float:
    return round(float(time_s), 3)


def span(span_s: tuple[float, float]) -> list[float]:
    return list(map(seconds, span_s))


def spans(spans_s: Iterable[tuple[float, float]]) -> list[list[float]]:
    return list(map(span, spans_s))
