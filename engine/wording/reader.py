"""What the reader decided, in a few sentences."""

from collections.abc import Sequence

from engine.events import Event
from engine.review.decisions import Choice
from engine.text import counted
from engine.wording.clusters import ReviewedCluster
from engine.wording.event import choice_label
from engine.wording.periodic import periodic_initials
from engine.wording.seizures import count_seizures, when_and_where
from engine.wording.sites import Site, events_at, places, site_in_full, sites_in_full, sites_of, unshaped
from engine.wording.terms import series

_CONFIRMED = (Choice.EPILEPTIFORM,)
_UNSEEN_NAMED = 4


def reader_sentences(clusters: Sequence[ReviewedCluster], screened_s: float) -> list[str]:
    """Empty until the reader decides something."""
    seizures = [cluster for cluster in clusters if cluster.of_seizures]
    interictal = [cluster for cluster in clusters if not cluster.of_seizures]
    sentences = [*_on_seizures(seizures), *_on_interictal(interictal, screened_s)]
    if sentences and not any(cluster.choice_counts[Choice.EPILEPTIFORM] for cluster in clusters):
        sentences.insert(
            0, f"No event {'has been' if _waiting(clusters) else 'was'} confirmed as epileptiform."
        )
    return sentences + _on_unseen(clusters)


def _on_unseen(clusters: Sequence[ReviewedCluster]) -> list[str]:
    parts = [
        f"{count:,} of {cluster.choice_counts[choice]:,} {choice_label(cluster.events[0], choice)} "
        f"in cluster {cluster.label}"
        for cluster in clusters
        for choice in Choice
        if (count := cluster.unseen[choice])
    ]
    told = series(parts[:_UNSEEN_NAMED], len(parts))
    return [f"Decided with the whole cluster, without being shown: {told}."] if parts else []


def _waiting(clusters: Sequence[ReviewedCluster]) -> bool:
    return any(event.verdict.flagged for cluster in clusters for event in cluster.decided((None,)))


def _on_seizures(clusters: Sequence[ReviewedCluster]) -> list[str]:
    def chosen(*choices: Choice) -> list[Event]:
        return [event for cluster in clusters for event in cluster.decided(choices)]

    sentences = []
    if confirmed := chosen(Choice.EPILEPTIFORM):
        what = "a seizure" if len(confirmed) == 1 else counted(len(confirmed), "seizure")
        sentences.append(f"Confirmed as {what}{' so far' * _waiting(clusters)}: {when_and_where(confirmed)}.")
    if unsure := chosen(Choice.UNSURE):
        sentences.append(f"Marked unsure: {count_seizures(unsure)}, {when_and_where(unsure)}.")
    if dismissed := chosen(Choice.REJECTED, Choice.WICKET):
        sentences.append(f"Read as no seizure: {count_seizures(dismissed)}, {when_and_where(dismissed)}.")
    return sentences


def _on_interictal(clusters: Sequence[ReviewedCluster], screened_s: float) -> list[str]:
    def chosen(choice: Choice) -> list[Site]:
        return sites_of(clusters, lambda cluster: cluster.decided((choice,)))

    def tally(sites: list[Site], noun: str = "event") -> str:
        return f"{counted(len(events_at(sites)), noun)} ({places(sites)})"

    def in_full(site: Site) -> str:
        periodic_hz = site.periodic_hz_among(_CONFIRMED)
        words = site_in_full(site, unshaped(site.events), screened_s, periodic_hz)
        return words + (f" ({periodic_initials(site.place)})" if periodic_hz else "")

    sentences = []
    if confirmed := chosen(Choice.EPILEPTIFORM):
        # A rate from a review that is not finished would understate how often the discharges occur.
        sentences.append(
            f"Confirmed as epileptiform so far: {tally(confirmed)}."
            if _waiting(clusters)
            else f"Confirmed as epileptiform: {sites_in_full(confirmed, in_full)}"
        )
        if own := sum(not event.verdict.flagged for event in events_at(confirmed)):
            sentences[0] += f" SecondRead had not flagged {own:,} of these."
    if unsure := chosen(Choice.UNSURE):
        sentences.append(f"Marked unsure: {tally(unsure)}.")
    if wickets := chosen(Choice.WICKET):
        sentences.append(f"Read as wickets, a benign variant: {tally(wickets, 'wave')}.")
    if rejected := events_at(chosen(Choice.REJECTED)):
        sentences.append(f"Rejected, and not counted as findings: {counted(len(rejected), 'event')}.")
    return sentences
