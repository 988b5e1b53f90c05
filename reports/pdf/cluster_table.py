"""The table of clusters: the product's verdict in one column, the reader's decision in another."""

from collections import Counter
from collections.abc import Mapping, Sequence

from reportlab.platypus import Flowable

from engine.events import POSSIBLE_SEIZURE, Verdict
from engine.review.decisions import Choice
from engine.review.findings import ReviewedFinding
from engine.review.reader_event import ReaderEvent, mark_of, sources_of
from engine.wording.event import choice_label
from engine.wording.labels import VERDICT_LABELS
from engine.wording.periodic import periodic_initials
from engine.wording.terms import percent, rate
from reports.pdf.study import Study
from reports.pdf.style import SMALL, STRONG, readers_column, ruled, text

_COLUMNS = (
    ("No.", 0.042), ("Place", 0.225), ("Pattern", 0.165), ("Count", 0.063), ("Rate", 0.11),
    ("SecondRead's verdict", 0.165), ("Reader's decision", 0.18), ("Page", 0.05),
)  # fmt: skip
_READER_COLUMN = 6
PRINTED_VERDICTS = VERDICT_LABELS | {Verdict.BACKGROUND: "not flagged"}


def _tally(counts: Sequence[tuple[str, int]]) -> str:
    present = [(label, count) for label, count in counts if count]
    return (
        present[0][0]
        if len(present) == 1
        else ", ".join(f"{count:,}\N{NO-BREAK SPACE}{label}" for label, count in present)
    )


def verdicts(cluster: ReviewedFinding) -> str:
    """'IED', or '2 IED, 1 uncertain'."""
    if mark_of(cluster.events[0]):
        return "–"
    if sources_of(cluster.events[0])[0].possible_seizure:
        return POSSIBLE_SEIZURE
    if cluster.kind.of_background and not sources_of(cluster.events[0])[0].evidence.example:
        return "not found"
    if cluster.kind.of_background:
        return (cluster.measures and cluster.measures.grade) or "present"
    counts = Counter(event.verdict for event in cluster.events)
    return _tally([(label, counts[verdict]) for verdict, label in PRINTED_VERDICTS.items()])


def decisions(cluster: ReviewedFinding) -> str:
    """'rejected', or '2 epileptiform, 1 unreviewed'. A mimic needs no decision."""
    counts = cluster.choice_counts
    if mark_of(cluster.events[0]):
        return "marked"
    if cluster.kind.of_background:
        choice = cluster.choices[0]
        return (
            choice_label(cluster.events[0], choice) + " (unseen)" * bool(cluster.unseen)
            if choice
            else "unreviewed"
        )
    undecided = ("unreviewed" if cluster.verdict.flagged else "none", counts[None])
    if not cluster.verdict.flagged and 0 < counts[None] < len(cluster.events):
        undecided = ("undecided", counts[None])
    tally = _tally([*((choice_label(cluster.events[0], c), counts[c]) for c in Choice), undecided])
    return tally + (f" ({unseen:,}\N{NO-BREAK SPACE}unseen)" if (unseen := cluster.unseen.total()) else "")


def place_of(cluster: ReviewedFinding) -> str:
    """A place that the reader gave, or moved events to, is marked as theirs."""
    moved = any(isinstance(event, ReaderEvent) and event.own_place for event in cluster.events)
    own = " (reader's)" * moved
    return ", ".join(filter(None, [cluster.place.name, cluster.place.electrode])) + own


def cluster_table(
    study: Study, clusters: Sequence[ReviewedFinding], pages: Mapping[ReviewedFinding, int]
) -> Flowable:
    screened_s = study.screening.coverage.screened_s
    rows = []
    for cluster in clusters:
        finding = cluster.standing or cluster.choice_counts[Choice.EPILEPTIFORM]
        periodic = cluster.standing_hz and f"{cluster.standing_hz:.1f} Hz"
        cells = (
            cluster.pattern + (f", {periodic_initials(cluster.place)}" if periodic else ""),
            f"{len(cluster.events):,}",
            periodic or rate(len(cluster.events), screened_s),
            verdicts(cluster),
            decisions(cluster),
            str(pages.get(cluster, "–")),
        )
        named = (cluster.label, place_of(cluster))
        if cluster.kind.of_background and not mark_of(cluster.events[0]):
            share = f"{percent(cluster.measures.share)} of time" if cluster.measures else ""
            cells = (cells[0], "", share, *cells[3:])
            named = (cluster.label, cluster.place.name + " (reader's)" * cluster.placed_by_reader)
        rows.append(
            [*(text(c, STRONG if finding else SMALL) for c in named), *(text(c, SMALL) for c in cells)]
        )
    return ruled(
        _COLUMNS,
        rows,
        study.width,
        *readers_column(_READER_COLUMN),
        ("LEFTPADDING", (-1, 0), (-1, -1), 3),
        ("RIGHTPADDING", (0, 0), (-1, -1), 2),
        ("TOPPADDING", (0, 0), (-1, -1), 1.2),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 1.5),
    )
