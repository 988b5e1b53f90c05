"""A screened study, and a batch of them, as a person wants to read it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from engine.events import Event, Kind, Verdict
from engine.review.decisions import Review
from engine.review.merge import every_event
from engine.screening.result import Screening
from engine.text import clock, counted
from engine.wording.event import duration_of
from engine.wording.labels import SYNTHETIC, VERDICT_LABELS
from engine.wording.study import findings
from engine.wording.terms import length, percent
from tui.cli.console import Console, Style, table

_STRONGEST_SHOWN = 10


def _shape(event: Event) -> str:
    """The verdict beside it says the rest, and the row must fit 80 columns."""
    return "burst" if event.verdict is Verdict.SPIKE_WAVE else event.pattern


def _size(event: Event) -> str:
    return ("" if event.kind is Kind.BURST else f"{event.amplitude_uv:.0f} µV, ") + duration_of(event)


def _event_lines(events: Sequence[Event], review: Review) -> list[str]:
    choices = [review.choice_on(event) or "" for event in events]
    rows = [("Time", "Verdict", "At", "Pattern", "Size", "Score", "Reader" if any(choices) else "")]
    rows += [
        (clock(e.time_s), VERDICT_LABELS[e.verdict], e.channel, _shape(e), _size(e), f"{e.score:.2f}", said)
        for e, said in zip(events, choices, strict=True)
    ]
    return [f"  {line}" for line in table(rows, "><<<>><")]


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
    found = findings(screening, review)
    for sentence in found.machine:
        console.paragraph(sentence, "  ")
    if found.reader:
        console.paragraph(" ".join(found.reader), "  Reader: ")

    flagged = sorted(screening.flagged, key=lambda event: -event.score)
    shown = every_event(screening, review) if everything else flagged[:_STRONGEST_SHOWN]
    if shown:
        console.line()
        console.lines(_event_lines(shown, review))
    if len(flagged) > len(shown):
        console.line(f"  These are the strongest of {len(flagged):,} flagged events; --all lists every one.")


@dataclass(frozen=True)
class Standing:
    """One line of a batch's closing table."""

    file: str
    cells: tuple[str, ...]
    suspicion: tuple[bool, float, int]

    @classmethod
    def of(cls, file: str, screening: Screening) -> "Standing":
        flagged = screening.flagged
        counts = Counter(event.verdict for event in flagged)
        likely = counts[Verdict.IED] + counts[Verdict.SPIKE_WAVE]
        best = max(flagged, key=lambda e: (e.verdict is not Verdict.UNCERTAIN, e.score), default=None)
        cells = (
            *(f"{counts[verdict]:,}" for verdict in (Verdict.IED, Verdict.SPIKE_WAVE, Verdict.UNCERTAIN)),
            f"{best.score:.2f} {best.channel}" if best else "-",
            percent(screening.coverage.share),
        )
        return cls(file, cells, (likely > 0, best.score if best else 0.0, len(flagged)))


def ranking_lines(standings: Sequence[Standing], refused: Sequence[str]) -> list[str]:
    rows: list[tuple[str, ...]] = [("IED", "Spike-wave", "Uncertain", "Strongest", "Screened", "Study")]
    rows += [(*s.cells, s.file) for s in sorted(standings, key=lambda s: s.suspicion, reverse=True)]
    rows += [("-", "-", "-", "-", "refused", file) for file in refused]
    return table(rows, ">>><><")
