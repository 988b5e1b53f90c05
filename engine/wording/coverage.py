"""Warnings on what could not be read."""

from collections.abc import Iterator

from engine.text import clock
from engine.traces.coverage import Coverage

_FULL_MONTAGE = 16
_NOTABLE_SHARE = 0.05
_SPOILT = "are flat, clipped or noisy"
_CALIBRATING = "show one wave on every channel, as in a calibration, and were left out"


def coverage_warnings(coverage: Coverage) -> Iterator[str]:
    for name, fault, share in coverage.faults:
        if share > 0.95:
            yield f"{name} is {fault} throughout and was left out."
        elif share >= _NOTABLE_SHARE:
            yield f"{name} is {fault} for {share:.0%} of the study and was left out there."
    by_cause: dict[str, list[tuple[float, float]]] = {}
    calibrating_s = set(coverage.calibrating_s)
    for span_s in coverage.unreadable_s:
        by_cause.setdefault(_CALIBRATING if span_s in calibrating_s else _SPOILT, []).append(span_s)
    for cause, spans_s in by_cause.items():
        yield (
            f"{sum(end_s - start_s for start_s, end_s in spans_s):,.0f} s of the EEG {cause}, first at "
            f"{clock(spans_s[0][0], tenths=False)}; {int(100 * coverage.share)}% was screened."
        )
    if (count := len(coverage.faults) - len(coverage.left_out)) < _FULL_MONTAGE:
        yield (
            f"Only {count} of the electrodes can be used, so fields are judged less surely "
            "and discharges elsewhere are missed."
        )
