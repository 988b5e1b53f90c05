"""One event in words: its verdict, what was measured, and the reader's decision on it."""

from engine.detectors.wicket_formula import scope_note
from engine.events import BurstMeasures, Event, ExampleMeasures, Kind, Span, State, Verdict, WaveMeasures
from engine.findings.burden import STATUS_ON_END_S
from engine.review.decisions import Choice
from engine.text import counted
from engine.wording.labels import (
    DETECTOR_NAMES,
    FORMULA_CAVEAT,
    VERDICT_HEADLINES,
    VERDICT_LABELS,
    WICKET_SIDES,
)
from engine.wording.seizures import lasting, onset_and_spread
from engine.wording.terms import capital, from_to, percent, series, signed
from engine.wording.wave import bems_of, wave_measures
from engine.wording.wicket_points import wicket_points

_ELECTRODES_NAMED = 6


def duration_of(event: Event) -> str:
    """'84 ms', or '5.9 s at 2.8 Hz'."""
    if event.kind is Kind.TRANSIENT:
        return f"{event.duration_s * 1000:.0f} ms"
    return lasting(event) + (f" at {event.frequency_hz:.1f} Hz" if event.frequency_hz else "")


def state_of(event: Event) -> str:
    """Empty where the state is not known."""
    return "" if event.state is State.UNKNOWN else event.state.value


def verdict_label(event: Event) -> str:
    """For a list or a table. A possible seizure must not pass for one more uncertain wave."""
    if event.finding_kind.of_background:
        return "example"
    return "seizure?" if event.possible_seizure else VERDICT_LABELS[event.verdict]


def verdict_headline(event: Event) -> str:
    if event.finding_kind.of_background:
        return capital(event.finding_kind)
    if event.possible_seizure:
        return "Possible status epilepticus" if event.duration_s >= STATUS_ON_END_S else "Possible seizure"
    return VERDICT_HEADLINES[event.verdict]


def headlines(event: Event) -> list[str]:
    """What follows the verdict's headline, from the fullest wording to the shortest."""
    if event.finding_kind.of_background:
        return _example_headlines(event)
    size, state = f"{duration_of(event)}, {event.amplitude_uv:.0f} µV", state_of(event)
    # A cursor can ask about a wave at any electrode, not only where it is largest.
    at = f"at {event.channel}" if event.cluster is None else f"largest at {event.channel}"
    # A reader takes a discharge to be surface-negative unless told.
    positive = event.verdict.flagged and (wave := event.evidence.wave) and not wave.negative
    pattern = f"positive {event.pattern}" if positive else event.pattern
    brief = f"{pattern} at {event.channel}"
    repeats = ("wave", VERDICT_LABELS[event.verdict], verdict_headline(event).lower())
    wordings: list[tuple[str, ...]]
    if event.possible_seizure:
        place, lasts = event.place.name, lasting(event)
        wordings = [
            (place, size, at, state),
            (place, duration_of(event), state),
            (place, lasts, state),
            (place,),
        ]
    elif event.pattern.removesuffix(" burst") in repeats:
        wordings = [(size, at, state), (size, event.channel, state)]
    else:
        wordings = [(pattern, size, at, state), (brief, size, state), (brief, state)]
    return [", ".join(filter(None, parts)) for parts in wordings]


def _example_headlines(event: Event) -> list[str]:
    example, hz = event.evidence.example, f"{event.frequency_hz:g} Hz" if event.frequency_hz else ""
    place = "" if event.place.on_both_sides and not hz else event.place.name
    named = ((example and example.grade) or "", place, hz)
    wordings = [(*named, f"an example of {lasting(event)}", state_of(event)), (*named, "an example"), named]
    return [", ".join(filter(None, parts)) for parts in wordings]


def share_of(example: ExampleMeasures) -> str:
    return f"{percent(example.share)} of the time judged"


def why_heading(event: Event) -> str:
    if event.verdict.flagged:
        return "Why it was flagged"
    return "Why it was not flagged" if event.verdict is Verdict.BACKGROUND else "Why it was set aside"


def score_of(event: Event) -> str:
    """The score with the terms that were summed to give it, the weightiest first."""
    terms = [f"{c.cause} ({signed(c.weight)})" for c in event.evidence.causes]
    summed = f", from {series(terms)}" if terms else ""
    return f"{event.score:.2f}{summed}."


def reasons_with_score(event: Event, note: str = "") -> list[str]:
    """No score ranks a finding of the background."""
    score = [f"Score {score_of(event)} {note}".rstrip()] * (not event.finding_kind.of_background)
    return [*event.reasons, *score]


def measures_of(event: Event) -> list[tuple[str, str]]:
    """What was measured, each with its name."""
    evidence = event.evidence
    rows = wave_measures(event, evidence.wave) if evidence.wave else []
    if event.finding_kind.of_background:
        rows += [("Example", from_to(Span.of(event))), ("Place", event.place.name)]
        rows += [("Present", share_of(example))] if (example := evidence.example) else []
        rows += [("Grade", example.grade)] if example and example.grade else []
        rows += [("Voltage", f"up to {event.amplitude_uv:.0f} µV, bipolar")]
    elif evidence.burst:
        rows += _burst_measures(event, evidence.burst)
    elif not evidence.wave:
        # Of a wave that screening no longer lists, only what its decision stored is known.
        rows += [
            ("Amplitude", f"{event.amplitude_uv:.0f} µV at {event.channel}"),
            ("Duration", duration_of(event)),
        ]
    rows += [("Look-alikes", f"{count:,}")] if (count := len(evidence.look_alikes_s)) else []
    rows += [("State", state)] if (state := state_of(event)) else []
    if event.detectors:
        rows.append(("Also seen by", series([DETECTOR_NAMES[name] for name in event.detectors])))
    return rows


def rated_wave(event: Event) -> WaveMeasures | None:
    """The wave, if IFCN and BEMS belong beside its verdict. Both presuppose that it comes from the brain."""
    return None if event.verdict is Verdict.ARTIFACT else event.evidence.wave


def criteria_of(wave: WaveMeasures) -> str:
    """'5 of 6. Met: ... Not met: ...'"""
    met, unmet = ([c.name for c in wave.ifcn if c.met is side] for side in (True, False))
    parts = [f"{label}: {', '.join(names)}." for label, names in (("Met", met), ("Not met", unmet)) if names]
    return " ".join([f"{len(met)} of {len(wave.ifcn)}.", *parts])


def wicket_sides(event: Event) -> list[tuple[str, str]]:
    """'For an IED' and 'For a wicket', each with its points; empty unless the wave is temporal."""
    points = wicket_points(event)
    return [
        (title, series([point.clause for point in points if point.leans is side]) or "nothing")
        for side, title in (WICKET_SIDES.items() if points else ())
    ]


def bems_row(wave: WaveMeasures, age_years: int | None) -> tuple[str, str]:
    return "BEMS", bems_of(wave, age_years) + (", depending on age" if age_years is None else "")


def formula_row(event: Event, wave: WaveMeasures, age_years: int | None) -> tuple[str, str]:
    """The published value, never without its caveat."""
    formula, scope = wave.wicket_formula, scope_note(event.channel, age_years)
    value = f"{formula.value:.1f} ({formula.wave_class})".replace("-", "−")
    return "Wicket formula", f"{value}. {FORMULA_CAVEAT} {scope or ''}".rstrip()


def _burst_measures(event: Event, burst: BurstMeasures) -> list[tuple[str, str]]:
    # A seizure changes its frequency, so a count of cycles would be false.
    cycles = "" if event.possible_seizure else f", {counted(burst.cycles, 'cycle')}"
    return [
        ("Time", from_to(Span.of(event))),
        ("Duration", lasting(event) + cycles),
        *([("Frequency", f"{event.frequency_hz:.1f} Hz")] if event.frequency_hz else []),
        ("Amplitude", f"{event.amplitude_uv:.0f} µV at {event.channel}"),
        ("Distribution", onset_and_spread(event)),
        ("Electrodes", series(burst.electrodes[:_ELECTRODES_NAMED], len(burst.electrodes))),
    ]


def choice_label(event: Event, choice: Choice) -> str:
    """The reader's decision. To confirm a possible seizure is to call it a seizure."""
    if event.finding_kind.of_background:
        return {Choice.EPILEPTIFORM: "confirmed", Choice.UNSURE: "unsure"}.get(choice, "rejected")
    return "seizure" if event.possible_seizure and choice is Choice.EPILEPTIFORM else choice.value
