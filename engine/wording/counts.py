"""How many events there are, where, and how often, in SCORE's terms."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from engine.events import Event, Kind
from engine.findings.finding import Finding
from engine.text import counted
from engine.wording.terms import incidence, length, percent, prevalence, rate, series

_PLACES_IN_FULL = 2


def events_of(findings: Iterable[Finding]) -> list[Event]:
    return [event for finding in findings for event in finding.events]


def pattern_count(count: int, pattern: str) -> str:
    """'3 spikes'; but '3 bursts of 14 and 6 Hz', since one number must not run into another."""
    if pattern[0].isdigit():
        frequency, _, noun = pattern.partition(" Hz ")
        return f"{counted(count, noun)} of {frequency} Hz" if noun else f"{pattern} × {count:,}"
    if pattern.endswith(("theta", "slowing", "hypersynchrony")):
        return f"{counted(count, 'run')} of {pattern}"
    return counted(count, f"{pattern} complex" if pattern.endswith("-and-wave") else pattern)


def shapes(events: Sequence[Event], most: int = 3) -> str:
    """'3 sharp waves and 1 spike'."""
    counts = Counter(event.pattern for event in events).most_common()
    if len(counts) > most:
        counts[most - 1 :] = [("other", sum(count for _, count in counts[most - 1 :]))]
    return series([pattern_count(count, pattern) for pattern, count in counts])


def unshaped(events: Sequence[Event]) -> str:
    """'3 discharges', without the morphology, which is the product's opinion and not the reader's."""
    return counted(len(events), "burst" if events[0].kind is Kind.BURST else "discharge")


def confidence_of(confidence: float) -> str:
    """Short of 1, which would claim certainty."""
    return f"{min(confidence, 0.99):.2f}"


def burst_summary(bursts: Sequence[Event], screened_s: float) -> str:
    """'3.0 Hz, 2 s to 9 s long, 21 s in all; prevalence occasional (3.5% of the screened time)'."""
    durations_s = sorted(burst.duration_s for burst in bursts)
    share = min(1.0, sum(durations_s) / screened_s) if screened_s else 0.0
    frequencies_hz = sorted(burst.frequency_hz for burst in bursts if burst.frequency_hz)
    text = f"{ranging(frequencies_hz, '{:.1f}'.format)} Hz, " if frequencies_hz else ""
    text += f"{ranging(durations_s, length)} long"
    text += f", {length(sum(durations_s))} in all" if len(bursts) > 1 else ""
    return f"{text}; prevalence {prevalence(share)} ({percent(share)} of the screened time)"


def ranging(values: Sequence[float], worded: Callable[[float], str]) -> str:
    """'2 s to 9 s', or '2 s' where they read the same; empty without values."""
    return " to ".join(dict.fromkeys(worded(extreme(values)) for extreme in (min, max) if values))


def in_full(finding: Finding, what: str, screened_s: float) -> str:
    """'3 spikes, right anterior temporal, maximum at F8; occasional (1 per 3.3 min)'."""
    count = len(finding.events)
    if finding.of_bursts:
        how_often = burst_summary(finding.events, screened_s)
    elif finding.periodic_hz:
        how_often = f"periodic at {finding.periodic_hz:.1f} Hz"
    else:
        how_often = incidence(count, screened_s) + (f" ({rate(count, screened_s)})" if count > 1 else "")
    maximum = f", maximum at {finding.place.electrode}" * bool(finding.place.electrode)
    return f"{what}, {finding.place}{maximum}; {how_often}"


def largest_in_full(findings: Sequence[Finding], worded: Callable[[Finding], str]) -> str:
    """The most active as `worded` tells them, and a count of the rest."""
    shown, rest = findings[:_PLACES_IN_FULL], findings[_PLACES_IN_FULL:]
    text = " Also ".join(f"{worded(finding)}." for finding in shown)
    return text + (f" {len(events_of(rest)):,} more elsewhere: {places(rest)}." if rest else "")


def places(findings: Sequence[Finding], most: int = 3) -> str:
    """'left frontal', or '3 left frontal and 1 right central'."""
    if len(findings) == 1:
        return findings[0].place.name
    shown = findings if len(findings) == most + 1 else findings[:most]
    parts = [f"{len(finding.events):,} {finding.place}" for finding in shown]
    if rest := findings[len(shown) :]:
        parts.append(f"{len(events_of(rest)):,} at {len(rest)} other sites")
    return series(parts)
