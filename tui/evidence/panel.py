"""The verdict on a wave and the grounds for it, in a few lines or in full; and the reader's own word."""

from collections.abc import Sequence

from engine.detectors.wicket_formula import SPIKE_CUTOFF, WICKET_CUTOFF, scope_note
from engine.events import Detector, Event, Kind, WaveMeasures, WicketFormula
from engine.review.decisions import Choice, Decision
from engine.text import plain
from engine.wording.event import DETECTOR_NAMES, duration_of
from engine.wording.labels import VERDICT_HEADLINES, VERDICT_LABELS
from engine.wording.terms import capital
from engine.wording.wave import BEMS_RULE, bems_of
from tui.widgets.text import Ink, Line, first_that_fits, line_width, side_by_side, spread, wrapped

CHOICE_MARKS = {Choice.EPILEPTIFORM: "✓", Choice.WICKET: "w", Choice.REJECTED: "✗", Choice.UNSURE: "?"}
_DETECTORS_OF = {Kind.TRANSIENT: (Detector.WALSH, Detector.CWT), Kind.BURST: (Detector.KENDALL, Detector.GGD)}
_CRITERIA_COLUMNS = 34


def evidence_lines(
    event: Event, decision: Decision | None, age: int | None, width: int, height: int
) -> list[Line]:
    """As much as fits. What is cut short is in `full_evidence`."""
    if height < 3:
        return [headline(event, width)]
    evidence, own = event.evidence, decision_lines(decision, width, most=1 if height < 7 else 2)
    if height < 7:
        reasons = _paragraph(evidence.reasons, width, height - 2 - len(own))
        body = _padded([headline(event, width), *reasons], height - 1 - len(own))
        return [*body, _scores_in_brief(event, age, width), *own]
    left_width = width - _CRITERIA_COLUMNS - 2 if evidence.wave else width
    own = decision_lines(decision, left_width, most=2)
    below = [*_scope(event, age, left_width), *own]
    reasons = _bullets(evidence.reasons, left_width, height - 2 - len(below))
    left = [*_padded([headline(event, left_width), *reasons], height - 1 - len(below)), *below]
    body = side_by_side(left, left_width + 2, _criteria(evidence.wave)) if evidence.wave else left
    return [*body, _scores(event, age, width)]


def full_evidence(event: Event, decision: Decision | None, age: int | None, width: int) -> list[Line]:
    evidence, wave = event.evidence, event.evidence.wave
    lines = [headline(event, width)]
    lines += _bullets(evidence.reasons, width)
    lines += [*decision_lines(decision, width), []]
    if wave:
        measures = (
            f"{'Negative' if wave.negative else 'Positive'}, {wave.times_background:.1f} × background",
            f"Rise {wave.rise_ms:.0f} ms, {wave.rise_uv:.0f} µV",
            f"Fall {wave.fall_ms:.0f} ms, {wave.fall_uv:.0f} µV",
            f"Slow wave {wave.slow_wave_area_uv_s:.1f} µV·s",
            "Phase reversal" if wave.phase_reversal else "No phase reversal",
            f"Look-alikes in the study: {wave.look_alikes:,}",
        )
        right: list[Line] = [
            [("In the average reference", Ink.STRONG)],
            *([(m, Ink.PLAIN)] for m in measures),
        ]
        lines += [*side_by_side(_criteria(wave), _CRITERIA_COLUMNS + 2, right), []]
        bems = f"{_bems(wave, age)} of 86" + (", over all ages (b enters the age)." if age is None else ".")
        lines += wrapped(f"{bems} {BEMS_RULE}", width)
        lines += [_formula_gauge(wave.wicket_formula), *_scope(event, age, width)]
    if burst := evidence.burst:
        lines += wrapped(f"Seen at {', '.join(burst.electrodes)}, strongest first.", width)
    score = f"Score {event.score:.2f}: it ranks the evidence, and is not a probability."
    return [*lines, _detectors(event), *wrapped(score, width)]


def headline(event: Event, width: int) -> Line:
    verdict = f"{VERDICT_HEADLINES[event.verdict]}: "
    size = f"{duration_of(event)}, {event.amplitude_uv:.0f} µV"
    # A cursor can ask about a wave at any electrode, not only where it is largest.
    place = f"at {event.channel}" if event.cluster is None else f"largest at {event.channel}"
    wordings: tuple[str, ...] = (
        f"{event.pattern}, {size}, {place}",
        f"{event.pattern} at {event.channel}, {size}",
        f"{size}, {place}",
    )
    if event.pattern.removesuffix(" burst") in ("wave", VERDICT_LABELS[event.verdict], verdict[:-2].lower()):
        wordings = wordings[-1:]
    ink = Ink.WAVE if event.verdict.flagged else Ink.STRONG
    return [(verdict, ink), (first_that_fits(wordings, width - len(verdict)), Ink.STRONG)]


def decision_lines(decision: Decision | None, width: int, most: int | None = None) -> list[Line]:
    if decision is None:
        return []
    word = decision.choice or ("note" if decision.note else "added")
    by = f"({plain(decision.reader)}, {decision.decided_at:%Y-%m-%d %H:%M})"
    note = f"“{plain(decision.note)}” " if decision.note else ""
    return wrapped(f"Reader: {word} {note}{by}", width, Ink.GOOD, most=most)


def _paragraph(reasons: Sequence[str], width: int, most: int) -> list[Line]:
    lines = wrapped(capital("; ".join(reasons)) + ".", width)
    if len(lines) > most > 0:
        lines[most - 1] = spread([*lines[most - 1], (" …", Ink.PLAIN)], [(" Enter", Ink.KEY)], width)
    return lines[:most]


def _bullets(reasons: Sequence[str], width: int, most: int | None = None) -> list[Line]:
    """The weightiest that fit in `most` lines, and a count of the rest."""
    bullets = [wrapped(capital(reason), width, lead="• ") for reason in reasons]
    if most is not None and sum(map(len, bullets)) > most:
        while len(bullets) > 1 and sum(map(len, bullets)) > most - 1:
            bullets.pop()
        bullets.append([[("  Enter", Ink.KEY), (f" shows {len(reasons) - len(bullets)} more", Ink.FAINT)]])
    return [line for bullet in bullets for line in bullet][:most]


def _padded(lines: list[Line], height: int) -> list[Line]:
    return lines + [[]] * (height - len(lines))


def _scope(event: Event, age: int | None, width: int) -> list[Line]:
    note = scope_note(event.channel, age) if event.evidence.wave else None
    return wrapped(capital(note), width, Ink.FAINT) if note else []


def _bems(wave: WaveMeasures, age: int | None) -> str:
    return f"BEMS {bems_of(wave, age, to='-')}"


def _ifcn(wave: WaveMeasures) -> str:
    return f"IFCN {sum(criterion.met for criterion in wave.ifcn)}/{len(wave.ifcn)}"


def _tick(met: bool, name: str) -> Line:
    return [("✓ ", Ink.GOOD), (name, Ink.PLAIN)] if met else [(f"✗ {name}", Ink.FAINT)]


def _criteria(wave: WaveMeasures) -> list[Line]:
    return [[(f"{_ifcn(wave)} criteria", Ink.STRONG)], *(_tick(c.met, c.name) for c in wave.ifcn)]


def _detectors(event: Event) -> Line:
    shown = dict.fromkeys((*_DETECTORS_OF[event.kind], *event.detectors))
    return [part for d in shown for part in _tick(d in event.detectors, f"{DETECTOR_NAMES[d]} ")]


def _formula_gauge(formula: WicketFormula) -> Line:
    """The value on a line that its two cut-offs divide."""
    share = (formula.value - SPIKE_CUTOFF) / (WICKET_CUTOFF - SPIKE_CUTOFF)
    band = 0 if formula.value <= SPIKE_CUTOFF else 1 if formula.value <= WICKET_CUTOFF else 2
    track = ["─" * 3, "─" * 7, "─" * 3]
    at = int((share - (-1, 0, 1)[band]) * len(track[band]))
    at = min(max(at, 0), len(track[band]) - 1)
    track[band] = f"{track[band][:at]}●{track[band][at + 1 :]}"
    before, after = (
        f"spike {track[0]}[{SPIKE_CUTOFF:.1f}]{track[1]}[{WICKET_CUTOFF:.1f}]{track[2]} wicket".split("●")
    )
    return [
        (f"Wicket formula {formula.value:.1f}: ", Ink.PLAIN),
        (before, Ink.FAINT),
        ("●", Ink.STRONG),
        (after, Ink.FAINT),
    ]


def _scores(event: Event, age: int | None, width: int) -> Line:
    if wave := event.evidence.wave:
        line = [(f"{_bems(wave, age)} · ", Ink.PLAIN), *_detectors(event), ("· ", Ink.PLAIN)]
        line += _formula_gauge(wave.wicket_formula)
        if line_width(line) <= width:
            return line
    return _scores_in_brief(event, age, width)


def _scores_in_brief(event: Event, age: int | None, width: int) -> Line:
    wave, burst = event.evidence.wave, event.evidence.burst
    agreed = " ".join(DETECTOR_NAMES[detector] for detector in event.detectors) or "no detector"
    wordings = [agreed]
    if wave:
        value, named = f"{wave.wicket_formula.value:.1f}", wave.wicket_formula.wave_class
        brief = named.split()[0]
        if scope_note(event.channel, age):
            named, brief = "out of its scope", "n/a"
        formulas = (f"wicket formula {value} ({named})", f"formula {value} {brief}", f"f {value} {brief}")
        wordings = [f"{_ifcn(wave)} · {_bems(wave, age)} · {formula} · {agreed}" for formula in formulas]
    elif burst:
        wordings = [f"{capital(burst.distribution)} · {burst.cycles:,} cycles · {agreed}"]
    return [(first_that_fits(wordings, width), Ink.PLAIN)]
