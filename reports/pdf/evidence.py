"""A cluster's evidence, on a whole page or half of one."""

from collections.abc import Sequence
from functools import partial

from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, KeepInFrame, Spacer

from engine.events import Event, FindingKind, Kind, Verdict
from engine.recording.model import Recording
from engine.review.decisions import Choice
from engine.review.findings import NOT_DISMISSED, ReviewedFinding
from engine.review.reader_event import mark_of, sources_of
from engine.rhythms.seizures.trend import read_trend
from engine.text import clock, shortened
from engine.wording.background import background_name, background_sentence
from engine.wording.counts import burst_summary, confidence_of, shapes
from engine.wording.event import choice_label
from engine.wording.labels import WICKET_CAVEAT, time_of_day
from engine.wording.periodic import periodic_initials
from engine.wording.seizures import lasting
from engine.wording.terms import series
from reports.pdf.cluster_table import PRINTED_VERDICTS, decisions, place_of, verdicts
from reports.pdf.figure import Figure, pen
from reports.pdf.measures import measures
from reports.pdf.plan import Slot
from reports.pdf.study import Study
from reports.pdf.style import CAPTION, MM, SMALL, SUBTITLE, grid, stack_height, text
from reports.pdf.traces import Example, View, seconds_across, segment_of, trace_figure
from reports.pdf.trend import trend_figure
from reports.pdf.views import PAPER_SPEED_MM_S, both_sides, close_up, whole_head

_TIMES_LISTED = 10
_CLOSE_UP_HEIGHT, _GAP = 50 * MM, 2.5 * MM
_SHORT_BURST_S = 3.6
_LONG_BURST_S = 9.0
_COURSE = (("early in its course", 0.2), ("midway", 0.5), ("late", 0.8))
_ANNOTATED_WITHIN_S = 2.0
_TURNS = {Choice.EPILEPTIFORM: 0, None: 1, Choice.UNSURE: 1, Choice.WICKET: 2, Choice.REJECTED: 2}


def best_examples(cluster: ReviewedFinding, most: int) -> list[Event]:
    """The strongest that are typical of the cluster; those that the reader confirmed go first."""

    def order(pair: tuple[Event, Choice | None]) -> tuple[int, bool, bool, float]:
        event, choice = pair
        # Among mimics the score is near zero for all, and it is the largest that a reader would doubt.
        strength = event.score if cluster.verdict.flagged else event.amplitude_uv
        return (
            _TURNS[choice],
            event.verdict is not cluster.verdict,
            event.channel != cluster.channel,
            -strength,
        )

    ranked = [event for event, _ in sorted(zip(cluster.events, cluster.choices, strict=True), key=order)]
    if cluster.verdict is Verdict.WICKET and len(ranked) > most:
        # A run is what shows lone wickets to be benign, so the longest is always among the examples.
        ranked[most - 1] = max(ranked[most - 1 : most + 30], key=_run_length)
    return ranked[:most]


def _run_length(event: Event) -> int:
    wave = event.evidence.wave
    return wave.rhythm_waves if wave else 0


def _example(study: Study, event: Event, seconds: float) -> Example:
    of_day = time_of_day(study.screening.recording, event.time_s)
    decision = study.review.decision_on(event)
    subtitle = (
        f"{event.pattern if event.possible_seizure else PRINTED_VERDICTS[event.verdict]} at {event.channel}"
    )
    if event.finding_kind.of_background:
        subtitle = event.pattern
    if mark_of(event):
        subtitle = f"{event.pattern}, marked by the reader"
    elif decision and decision.choice:
        subtitle += f"; reader: {choice_label(event, decision.choice)}{', unseen' * decision.unseen}"
    if event.kind is Kind.BURST and event.duration_s > 0.85 * seconds:
        subtitle += f"; lasts {lasting(event)}"
    return Example(event, seconds, clock(event.time_s) + (f" (clock {of_day})" if of_day else ""), subtitle)


def _annotations(recording: Recording, event: Event) -> str:
    """What the technician noted at the time, such as hyperventilation or a movement."""
    start_s, stop_s = (
        event.time_s - _ANNOTATED_WITHIN_S,
        event.time_s + event.duration_s + _ANNOTATED_WITHIN_S,
    )
    near = (
        a.text for a in recording.annotations if a.time_s <= stop_s and a.time_s + a.duration_s >= start_s
    )
    quoted = [f"“{shortened(words, 60)}”" for words in list(dict.fromkeys(near))[:3]]
    return f" Noted in the file around {clock(event.time_s)}: {series(quoted)}." if quoted else ""


def _speed_mm_s(recording: Recording, event: Event) -> int:
    """Half the usual speed for a long burst, so that a page holds ten seconds if the recording does."""
    segment = segment_of(recording, event)
    long = (
        event.kind is Kind.BURST
        and event.duration_s > _SHORT_BURST_S
        and segment.duration_s > 2 * _SHORT_BURST_S
    )
    return PAPER_SPEED_MM_S // 2 if long else PAPER_SPEED_MM_S


def _side_by_side(
    study: Study, events: Sequence[Event], shares: Sequence[float], view: View, height: float
) -> Flowable:
    seconds = seconds_across(study.width, view.speed_mm_s, len(shares)) / sum(shares)
    examples = [_example(study, event, seconds * share) for event, share in zip(events, shares, strict=False)]
    return trace_figure(study.screening.recording, examples, view, study.width, height)


def _course(study: Study, burst: Event, view: View) -> Flowable:
    """Three stretches of a burst that is too long for the page, to show how it evolves."""
    seconds = seconds_across(study.width, view.speed_mm_s, len(_COURSE)) / len(_COURSE)
    stretches = [
        Example(
            burst, seconds, clock(burst.time_s + share * burst.duration_s), stage, share * burst.duration_s
        )
        for stage, share in _COURSE
    ]
    return trace_figure(study.screening.recording, stretches, view, study.width, _CLOSE_UP_HEIGHT)


def _header(study: Study, cluster: ReviewedFinding, best: Event) -> list[Flowable]:
    title = f"Cluster {cluster.label}: {shapes(cluster.events)}, {place_of(cluster)}"
    if cluster.standing_hz:
        title += f", {periodic_initials(cluster.place)} at {cluster.standing_hz:.1f} Hz"
    confidence = "" if cluster.confidence is None else f"; confidence {confidence_of(cluster.confidence)}"
    opinions = [
        text(verdicts(cluster) + confidence, SMALL, lead="SecondRead's verdict:"),
        text(decisions(cluster), SMALL, lead="Reader's decision:"),
    ]
    times = [clock(time_s) for time_s in sorted(event.time_s for event in cluster.events)[:_TIMES_LISTED]]
    notes = f"At {series(times, len(cluster.events))}."
    if cluster.kind is FindingKind.SPIKE_WAVE:
        notes = f"{burst_summary(cluster.events, study.screening.coverage.screened_s)}. {notes}"
    if cluster.kind.of_background:
        title = f"Finding {cluster.label}: {background_name(cluster)}"
        notes = background_sentence(cluster) + f" Examples at {series(times)}." * bool(cluster.measures)
    notes += _annotations(study.screening.recording, best)
    if cluster.verdict.flagged and not cluster.decided(NOT_DISMISSED):
        title += " (dismissed by the reader; not a finding)"
    if cluster.verdict is Verdict.WICKET:
        notes += f" Wickets are a benign variant. {WICKET_CAVEAT}"
    return [
        text(title, SUBTITLE),
        grid([opinions], [study.width / 2] * 2),
        text(notes, CAPTION),
        Spacer(1, _GAP),
    ]


def _close_ups(study: Study, events: Sequence[Event]) -> list[Flowable]:
    best = events[0]
    if best.finding_kind.of_background and len(events) > 1:
        sides = both_sides(study.screening, events[1], _speed_mm_s(study.screening.recording, events[1]))
        return [Spacer(1, _GAP), _side_by_side(study, events[1:2], [1], sides, _CLOSE_UP_HEIGHT)]
    if not (view := close_up(study.screening, best)):
        return []
    if best.kind is Kind.BURST and best.duration_s > _LONG_BURST_S:
        return [Spacer(1, _GAP), _course(study, best, view)]
    return [Spacer(1, _GAP), _side_by_side(study, events, [1] * len(events), view, _CLOSE_UP_HEIGHT)]


def _contents(study: Study, slot: Slot, height: float) -> list[Flowable]:
    screening, burst = study.screening, slot.finding.of_bursts
    events = best_examples(slot.finding, 2 if burst else 4)
    best = events[0]
    view = (whole_head if slot.whole_page else both_sides)(
        screening, best, _speed_mm_s(screening.recording, best)
    )
    shares = [1.0] if slot.whole_page or burst else [2.2, 1, 1][: len(events)]
    above, below = _header(study, slot.finding, best), _close_ups(study, events) if slot.whole_page else []
    # On half a page the trend would leave the traces too low to read.
    if best.possible_seizure and slot.whole_page:
        below = [Spacer(1, _GAP), trend_figure(read_trend(screening.recording, best), study.width), *below]
    room = height - stack_height(above + below, study.width) - _GAP
    # Only words are ever shrunk to fit, since traces must keep the scale printed under them.
    # The measures are of the event as SecondRead found it, and a mark has none.
    words = [part for source in sources_of(best)[:1] for part in measures(study, source)] or [Spacer(1, 1)]
    words_height = min(stack_height(words, study.width), room / 2)
    traces = _side_by_side(study, events, shares, view, room - words_height)
    return [
        *above,
        traces,
        Spacer(1, _GAP),
        KeepInFrame(study.width, words_height + 0.1, words, mode="shrink"),
        *below,
    ]


def _paint(study: Study, slot: Slot, height: float, ruled: bool, canvas: Canvas) -> None:
    if ruled:
        pen(canvas, 0.6)
        canvas.line(0, height - _GAP, study.width, height - _GAP)
        height -= 2 * _GAP
    for part in _contents(study, slot, height):
        height -= part.wrapOn(canvas, study.width, study.height)[1]
        part.drawOn(canvas, 0, height)


def evidence(study: Study, slots: Sequence[Slot], *, blank: bool = False) -> list[Flowable]:
    """A block of fixed height for each slot. `blank` leaves them empty, for counting pages quickly."""
    blocks = []
    for at, slot in enumerate(slots):
        height = (study.height if slot.whole_page else study.height / 2) - 0.01
        second_on_page = at > 0 and slots[at - 1].page == slot.page
        paint = partial(_paint, study, slot, height, second_on_page)
        blocks.append(Spacer(1, height) if blank else Figure(study.width, height, paint))
    return blocks
