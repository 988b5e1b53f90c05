"""The words around the review: the notice line, the footer's keys and the study's details."""

from engine.events import Event, Verdict
from engine.findings.burden import seizure_burden
from engine.review.reader_event import mark_of, sources_of
from engine.text import clock, counted
from engine.wording.activation import response_sentence
from engine.wording.labels import SEIZURE_LIMIT, SYNTHETIC
from engine.wording.marks import opinion_in_brief, opinion_sentence
from engine.wording.seizures import status_sentence
from engine.wording.study import doubts_polarity, likely_waves, summary
from engine.wording.terms import percent
from tui.event_list.groups import STANDARD_SENSITIVITY, Part
from tui.evidence.parts import bullets
from tui.facts import fact_lines, labelled, limits_lines, warning_lines
from tui.reading.occasions import invitation
from tui.reading.reading import Reading
from tui.traces.viewport import View
from tui.widgets.text import Hints, Ink, Line, first_that_fits, spread, wrapped

_DECIDE = [("y", "epileptiform"), ("w", "wicket"), ("x", "reject")]
_MORE = [
    ("Y", "cluster"), ("T", "trends"),
    ("c", "cursor"), ("m", "montage"), ("d", "mimics"), ("l", "learn"), ("o", "overlay"),
    ("M", "ruler"), ("C", "correct"), ("B", "mark"), ("g", "go to"), ("t", "note"), ("q", "quit"),
]  # fmt: skip
_UPSIDE_DOWN = "The IEDs are surface-positive: the study may be upside down. I turns it over."
_LIMITS_ALONE = f"SecondRead {SEIZURE_LIMIT}."


def standing_notice(reading: Reading, width: int, height: int) -> list[Line]:
    """Warnings come first; what the product does not do is said wherever they leave room."""
    warnings = reading.warnings
    lines = warning_lines(warnings, width)
    if len(lines) > height:
        more: Line = [
            (" i", Ink.KEY),
            (f" {'all' if len(warnings) == 1 else f'all {len(warnings)}'}", Ink.FAINT),
        ]
        return [*lines[: height - 1], spread([*lines[height - 1], (" …", Ink.PLAIN)], more, width)]
    if reading.recording.synthetic and len(lines) < height - 1:
        lines.append([(SYNTHETIC, Ink.NOTE)])
    limits = limits_lines(width)
    return lines + (limits if len(lines) + len(limits) <= height else [[(_LIMITS_ALONE, Ink.FAINT)]])


def footer_hints(reading: Reading) -> tuple[Hints, Hints]:
    """The keys that matter now, the most needed first; and those that are always shown."""
    view, always = reading.viewport.view, [("E", "report"), ("?", "help")]
    if reading.cursor:
        return [
            ("←→", "wave"),
            ("↑↓", "electrode"),
            ("a", "add"),
            ("y w x s", "decide"),
            ("Esc", "back"),
            ("t", "note"),
        ], always
    if reading.subject is None:
        return [
            ("PgDn", "page"),
            ("z", "closest calls"),
            ("T", "trends"),
            ("c", "cursor"),
            ("d", "mimics"),
            ("B", "mark"),
            ("]", "sensitivity"),
            ("g", "go to"),
            ("m", "montage"),
        ], always
    if mark_of(reading.subject):
        return [
            ("n", "next"),
            ("C", "change"),
            ("x", "remove"),
            ("t", "note"),
            ("u", "undo"),
            ("B", "mark"),
        ], always
    if reading.subject.finding_kind.of_background:
        deciding = [("y", "confirm"), ("x", "reject"), ("s", "unsure")]
        page = ("Space", "list" if view is View.PAGE else "page")
        return [("n", "next"), *deciding, page, ("b", "age"), ("u", "undo"), *_MORE[1:]], always
    if view is View.OVERLAY:
        return [
            ("N", "next cluster"),
            ("Y", "all epileptiform"),
            ("X", "all rejected"),
            ("o", "back"),
            ("G", "gallery"),
            ("W", "all wickets"),
        ], always
    if view is View.PAGE and not reading.subject.possible_seizure:
        return [
            ("n", "next"),
            ("y w x", "decide"),
            ("←→", "scroll"),
            ("+-", "gain"),
            ("Space", "close"),
            ("f", "filters"),
            *_MORE,
        ], always
    if reading.subject.possible_seizure:
        return [
            ("n", "next"),
            ("y", "seizure"),
            ("x", "no seizure"),
            ("PgDn", "on"),
            ("Space", "list" if view is View.PAGE else "page"),
            ("C", "edit"),
            ("s", "unsure"),
            ("u", "undo"),
            *_MORE,
        ], always
    if reading.queue.part is Part.MIMICS:
        return [
            ("n", "next"),
            *_DECIDE,
            ("d", "flagged"),
            ("u", "undo"),
            ("Space", "page"),
            *_MORE[:3],
        ], always
    return [("n", "next"), *_DECIDE, ("u", "undo"), ("Space", "page"), ("G", "gallery"), *_MORE], always


def resumed(reading: Reading) -> str:
    waiting = reading.queue.undecided(reading.queue.places(Part.FLAGGED))
    outlook = f"j goes to the next of {len(waiting):,} undecided" if waiting else "E shows the report"
    return f"Resumed with {counted(reading.review.count, 'decision')}; {outlook}."


def opening(reading: Reading) -> str:
    """What is worth a look, and the list does not say. With no flag at all, the evidence pane offers it."""
    screening, flagged = reading.screening, reading.screening.flagged
    quiet = flagged and all(e.verdict is Verdict.UNCERTAIN and not e.possible_seizure for e in flagged)
    return (
        status_sentence(seizure_burden(screening.findings, reading.recording.duration_s))
        or invitation(screening.noted)
        or (_UPSIDE_DOWN if not screening.settings.only and doubts_polarity(likely_waves(flagged)) else "")
        or ("No IED was found; z shows the closest calls." if quiet else "")
    )


def opinion_lines(reading: Reading, event: Event, width: int, *, in_full: bool = False) -> list[Line]:
    """If a mark in the file points at this wave, or it came in a train of flashes."""
    noted, sources = reading.screening.noted, sources_of(event)
    opinion = next(filter(None, map(noted.opinion_on, sources)), None)
    if opinion is None:
        responses = [response for response in noted.photic_responses if response.event in sources]
        return (
            wrapped(response_sentence(responses), width, Ink.NOTE, most=None if in_full else 1)
            if responses
            else []
        )
    if in_full:
        return [*wrapped(opinion_sentence(opinion), width, Ink.NOTE), []]
    return wrapped(first_that_fits(opinion_in_brief(opinion), width), width, Ink.NOTE, most=1)


def position(reading: Reading) -> str:
    """'Review 2/9'."""
    queue = reading.queue
    places = queue.places(queue.part)
    level = "" if reading.sensitivity is STANDARD_SENSITIVITY else f" {reading.sensitivity.name}"
    return f"{queue.part} {0 if queue.at is None else queue.at - places.start + 1:,}/{len(places):,}{level}"


def study_lines(reading: Reading, width: int) -> list[Line]:
    screening, coverage = reading.screening, reading.screening.coverage
    left_out = ", ".join(f"{name} ({cause})" for name, cause in coverage.left_out)
    screened = f"{clock(coverage.screened_s, tenths=False)}, {percent(coverage.share)} of the study"
    flagged = len(screening.flagged)
    found = f"{flagged:,} flagged, {counted(len(screening.events) - flagged, 'mimic')}"
    return [
        *warning_lines(reading.warnings, width),
        *([[]] if reading.warnings else []),
        *bullets(summary(screening, reading.review).in_order, width),
        [],
        *fact_lines(reading.recording, reading.age_years, width),
        *labelled("Screened", screened + (f"; left out: {left_out}" if left_out else ""), width),
        *labelled("Found", f"{found} (model {screening.model_version})", width),
        *labelled("Reader", reading.store.reader, width),
        [],
        *limits_lines(width),
    ]
