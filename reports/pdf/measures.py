"""Beside an example's traces: its head map, its measures and the reasons for its verdict."""

from reportlab.platypus import Flowable, Spacer

from engine.detectors.wicket_formula import scope_note
from engine.events import BurstMeasures, Event, Verdict, WaveMeasures
from engine.text import clock, counted
from engine.wording.event import DETECTOR_NAMES
from engine.wording.labels import VERDICT_HEADLINES
from engine.wording.terms import length, sentence, series
from engine.wording.wave import bems_of, wave_measures
from reports.drawing.field import Field, why_no_map
from reports.pdf.head_map import head_map
from reports.pdf.study import Study
from reports.pdf.style import CAPTION, MM, SMALL, STRONG, bullets, grid, labelled, stack_height, text

_MAP_WIDTH, _MEASURES_WIDTH, _GUTTER = 33 * MM, 57 * MM, 3 * MM


def _wave_rows(event: Event, wave: WaveMeasures, age_years: int | None) -> list[tuple[str, str]]:
    formula = wave.wicket_formula
    return [
        *wave_measures(event, wave),
        ("BEMS", bems_of(wave, age_years) + (", by age" if age_years is None else "")),
        ("Wicket formula", f"{formula.value:.1f} ({formula.wave_class})".replace("-", "−")),
    ]


def _burst_rows(event: Event, burst: BurstMeasures) -> list[tuple[str, str]]:
    return [
        ("Time", f"{clock(event.time_s)} to {clock(event.time_s + event.duration_s)}"),
        ("Duration", f"{length(event.duration_s)}, {counted(burst.cycles, 'cycle')}"),
        ("Frequency", f"{event.frequency_hz or 0:.1f} Hz"),
        ("Amplitude", f"{event.amplitude_uv:.0f} µV at {event.channel}"),
        ("Distribution", burst.distribution),
        ("Electrodes", series(burst.electrodes[:4], len(burst.electrodes))),
    ]


def _formula_notes(event: Event, wave: WaveMeasures, age_years: int | None) -> list[str]:
    says_wicket = wave.wicket_formula.wave_class == "wicket"
    at_odds = event.verdict.flagged if says_wicket else event.verdict is Verdict.WICKET
    notes = ["The wicket formula sees only width and height, and decides no verdict."] if at_odds else []
    return notes + ([scope] if (scope := scope_note(event.channel, age_years)) else [])


def _criteria(wave: WaveMeasures, notes: list[str]) -> Flowable:
    met, unmet = (
        [criterion.name for criterion in wave.ifcn if criterion.met is side] for side in (True, False)
    )
    parts = [f"{label}: {', '.join(names)}." for label, names in (("Met", met), ("Not met", unmet)) if names]
    return text(" ".join(parts + notes), SMALL, lead=f"IFCN criteria, {len(met)} of {len(wave.ifcn)}.")


def _map(study: Study, event: Event) -> Flowable:
    field = Field.of(event)
    why_not = why_no_map(study.screening.recording, field)
    return text(why_not, CAPTION) if why_not else head_map(field, _MAP_WIDTH)


def measures(study: Study, event: Event) -> list[Flowable]:
    evidence = event.evidence
    rows: list[tuple[str, str]] = []
    under = []
    if wave := evidence.wave:
        rows = _wave_rows(event, wave, study.age_years)
        under = [Spacer(1, 2), _criteria(wave, _formula_notes(event, wave, study.age_years))]
    elif evidence.burst:
        rows = _burst_rows(event, evidence.burst)
    rows.append(
        ("Detectors", series([DETECTOR_NAMES[name] for name in event.detectors]) or "none of the four")
    )
    table = labelled(rows, 21 * MM, _MEASURES_WIDTH, SMALL)
    measured = [text(f"Measures at {clock(event.time_s)}", STRONG), Spacer(1, 1), table]
    headline = "Not flagged" if event.verdict is Verdict.BACKGROUND else VERDICT_HEADLINES[event.verdict]
    why = [text(f"{headline}: SecondRead's reasons", STRONG), Spacer(1, 1.5)]
    why += bullets(map(sentence, evidence.reasons), SMALL)
    first, second = _MAP_WIDTH + _GUTTER, _MEASURES_WIDTH + 1 * MM
    widths = [first, second, study.width - first - second]
    beside = [_map(study, event), measured]
    flush = ("RIGHTPADDING", (0, 0), (-1, -1), 0)
    # The criteria go wherever they take less height from the traces.
    layouts = [grid([[*beside, why + under]], widths, flush)], [grid([[*beside, why]], widths, flush), *under]
    return min(layouts, key=lambda layout: stack_height(layout, study.width))
