"""A screened study, and a batch of them, as a person wants to read it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from engine.events import Event, Kind, Verdict
from engine.review.decisions import Review
from engine.review.merge import every_event
from engine.screening.result import Screening
from engine.screening.urgency import Tier, Urgency, urgency_of
from engine.text import clock, counted
from engine.wording.brief import brief_line, in_brief
from engine.wording.event import choice_label, duration_of, state_of, verdict_label
from engine.wording.labels import SYNTHETIC
from engine.wording.study import summary
from engine.wording.terms import length, percent
from tui.cli.console import Console, Style, table

_STRONGEST_SHOWN = 10
_FOUND_COLUMNS = 76


def _shape(event: Event) -> str:
    """The verdict beside it says the rest, and the row must fit 80 columns."""
    if event.verdict is Verdict.SPIKE_WAVE or event.possible_seizure:
        return "burst"
    return event.pattern


def _size(event: Event) -> str:
    return ("" if event.kind is Kind.BURST else f"{event.amplitude_uv:.0f} µV, ") + duration_of(event)


def _event_lines(events: Sequence[Event], review: Review, width: int) -> list[str]:
    choices = [choice_label(e, choice) if (choice := review.choice_on(e)) else "" for e in events]

    def lines(states: Sequence[str]) -> list[str]:
        optional = ("State" if any(states) else "", "Reader" if any(choices) else "")
        rows = [("Time", "Verdict", "At", "Pattern", "Size", "Score", *optional)]
        rows += [
            (clock(e.time_s), verdict_label(e), e.channel, _shape(e), _size(e), f"{e.score:.2f}", state, said)
            for e, state, said in zip(events, states, choices, strict=True)
        ]
        return [f"  {line}" for line in table(rows, "><<<>><<")]

    with_states = lines([state_of(event) for event in events])
    return with_states if max(map(len, with_states)) <= width else lines([""] * len(events))


def print_summary(
    console: Console, file: str, screening: Screening, review: Review, *, everything: bool
) -> None:
    recording, share = screening.recording, screening.coverage.share
    facts = [
        length(recording.duration_s),
        *([counted(len(recording.gaps_s), "gap")] if recording.gaps_s else []),
        counted(len(recording.electrodes), "electrode"),
        f"{recording.rate_hz:g} Hz",
        f"{percent(share)} screened",
    ]
    console.line(file, Style.STRONG)
    console.paragraph(" · ".join(facts), "  ")
    console.warnings([SYNTHETIC] * recording.synthetic + list(screening.warnings))
    console.line()
    found = summary(screening, review)
    for sentence in found.in_order:
        console.paragraph(sentence, "  ")
    if found.reader:
        console.paragraph(" ".join(found.reader), "  Reader: ")

    flagged = sorted(screening.flagged, key=lambda event: (not event.possible_seizure, -event.score))
    shown = every_event(screening, review) if everything else flagged[:_STRONGEST_SHOWN]
    if shown:
        console.line()
        console.lines(_event_lines(shown, review, console.width))
    if len(flagged) > len(shown):
        console.line(f"  These are the strongest of {len(flagged):,} flagged events; --all lists every one.")


@dataclass(frozen=True)
class Standing:
    """One line of a batch's closing table."""

    file: str
    cells: tuple[str, ...]
    urgency: Urgency
    found: Sequence[tuple[str, str]] = ()

    @classmethod
    def of(cls, file: str, screening: Screening) -> "Standing":
        flagged = screening.flagged
        seizures = sum(event.possible_seizure for event in flagged)
        counts = Counter(event.verdict for event in flagged if not event.possible_seizure)
        best = max(
            flagged,
            key=lambda e: (e.possible_seizure, e.verdict is not Verdict.UNCERTAIN, e.score),
            default=None,
        )
        cells = (
            f"{seizures:,}",
            *(f"{counts[verdict]:,}" for verdict in (Verdict.IED, Verdict.SPIKE_WAVE, Verdict.UNCERTAIN)),
            f"{best.score:.2f} {best.channel}" if best else "-",
            percent(screening.coverage.share),
        )
        return cls(file, cells, urgency_of(screening), in_brief(screening))


def ranking_lines(standings: Sequence[Standing], refused: Sequence[str]) -> list[str]:
    """What was found stands under its study, since counts leave no room for it and miss the background."""
    unread = [Standing(file, (*"-----", "refused"), urgency_of(None)) for file in refused]
    ranked = sorted([*standings, *unread], key=lambda standing: standing.urgency)
    headings = ("Seizure?", "IED", "Spike-wave", "Uncertain", "Strongest", "Screened", "Study")
    heading, *rows = table([headings, *((*s.cells, s.file) for s in ranked)], ">>>><><")
    lines = [heading]
    for standing, row in zip(ranked, rows, strict=True):
        lines.append(row)
        if standing.found and standing.urgency.tier is not Tier.QUIET:
            lines.append(f"    {brief_line(standing.found, _FOUND_COLUMNS)}")
    return lines
