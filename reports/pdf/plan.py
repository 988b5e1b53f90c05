"""Share a bounded number of pages among the clusters."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from engine.events import FindingKind, Verdict
from engine.findings.conclusion import counts_by_itself
from engine.review.decisions import Choice
from engine.review.findings import ReviewedFinding
from engine.screening.result import Screening

_ROUTINE_PAGES, _LONG_PAGES = 6, 16
ROUTINE_S, _ROUTINE_FLAGS = 5400, 1000
_SEIZURE, _CONFIRMED, _LIKELY, _UNCERTAIN, _DISMISSED, _WICKET, _BENIGN, _OTHER = range(8)


@dataclass(frozen=True)
class Slot:
    """Where a cluster's evidence is printed."""

    finding: ReviewedFinding
    page: int
    whole_page: bool


def most_pages(screening: Screening) -> int:
    routine = screening.recording.duration_s <= ROUTINE_S and len(screening.flagged) < _ROUTINE_FLAGS
    return _ROUTINE_PAGES if routine else _LONG_PAGES


def _rank(cluster: ReviewedFinding) -> int:
    if cluster.kind is FindingKind.SEIZURE and cluster.kept:
        return _SEIZURE
    if cluster.choice_counts[Choice.EPILEPTIFORM]:
        return _CONFIRMED
    if any(counts_by_itself(cluster.kind, event) for event in cluster.standing):
        return _LIKELY
    if cluster.standing or cluster.choice_counts[Choice.UNSURE]:
        return _UNCERTAIN
    if cluster.verdict.flagged:
        return _DISMISSED
    return {Verdict.WICKET: _WICKET, Verdict.BENIGN: _BENIGN}.get(cluster.verdict, _OTHER)


def by_importance(clusters: Sequence[ReviewedFinding]) -> list[ReviewedFinding]:
    return sorted(clusters, key=_rank)


def _claims(clusters: Sequence[ReviewedFinding]) -> list[ReviewedFinding]:
    """The order in which clusters get half a page: seizures, the confirmed, then one of each sort."""
    seen: Counter[tuple[int, object]] = Counter()
    turns = {}
    for cluster in clusters:
        rank = _rank(cluster)
        sort = (rank, cluster.of_bursts if rank <= _DISMISSED else cluster.pattern)
        first = not seen[sort]
        seen[sort] += 1
        if rank <= _CONFIRMED or (rank == _LIKELY and cluster.kind.of_background):
            turns[cluster] = 0
        elif rank <= _WICKET:
            turns[cluster] = 1 if first and rank != _DISMISSED else 2
        else:
            turns[cluster] = 3 if first else 4
    return sorted(clusters, key=turns.__getitem__)


def plan_evidence(clusters: Sequence[ReviewedFinding], half_pages: int, first_page: int = 2) -> list[Slot]:
    """Whole pages for the weightiest clusters, then half a page each while there is room."""
    halves: Counter[ReviewedFinding] = Counter()
    claims = _claims(clusters)
    weighty = [cluster for cluster in claims if _rank(cluster) <= _WICKET]
    standing = [cluster for cluster in weighty if _rank(cluster) != _DISMISSED]
    likely = [cluster for cluster in weighty if _rank(cluster) <= _LIKELY]
    leading = list(
        {
            (c.of_bursts, c.kind is FindingKind.SEIZURE): c
            for c in reversed(likely or standing[:1])
            if not c.kind.of_background
        }.values()
    )
    # Each finding of the background gets its half page before anything but a seizure gets a whole one.
    leading = sorted(leading, key=_rank)
    seizures = [cluster for cluster in leading if _rank(cluster) == _SEIZURE]
    of_background = [cluster for cluster in standing if cluster.kind.of_background]
    wickets = [cluster for cluster in weighty if _rank(cluster) == _WICKET]
    every_seizure = [cluster for cluster in claims if _rank(cluster) == _SEIZURE]
    wishes = [(every_seizure, 1), (seizures, 2), (leading + of_background, 1), (leading, 2), (weighty, 1)]
    wishes += [(likely + wickets[:1], 2), (claims, 1), (standing, 2)]
    for wanting, size in wishes:
        for cluster in wanting:
            if halves[cluster] < size and half_pages >= size - halves[cluster]:
                half_pages -= size - halves[cluster]
                halves[cluster] = size
    return _paginate([cluster for cluster in clusters if halves[cluster]], halves, first_page)


def _paginate(
    clusters: Sequence[ReviewedFinding], halves: Counter[ReviewedFinding], first_page: int
) -> list[Slot]:
    """In order, but that a half page is filled by the next of its size, and an odd one goes last."""
    pages: list[list[ReviewedFinding]] = []
    unfilled: list[ReviewedFinding] | None = None
    for cluster in clusters:
        if halves[cluster] == 1 and unfilled:
            unfilled.append(cluster)
            unfilled = None
        else:
            pages.append([cluster])
            unfilled = pages[-1] if halves[cluster] == 1 else unfilled
    pages.sort(key=lambda page: page is unfilled)
    return [
        Slot(cluster, number, whole_page=halves[cluster] == 2)
        for number, page in enumerate(pages, start=first_page)
        for cluster in page
    ]
