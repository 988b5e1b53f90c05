"""The findings in SCORE's terms, worded once for the PDF, the command line and the app."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from engine.events import Event, Kind, Verdict
from engine.review.decisions import Choice, Review
from engine.screening.result import Screening
from engine.text import clock, counted
from engine.waves.bems import bems_range, meets_study_rule
from engine.wording.clusters import ReviewedCluster, Site, reviewed_clusters, sites_of
from engine.wording.event import DETECTOR_NAMES, WICKET_CAVEAT
from engine.wording.labels import NOTHING_FLAGGED
from engine.wording.terms import incidence, length, percent, prevalence, rate, series

_SPIKE_WAVE, _UNCERTAIN = "Spike-and-wave", "Of uncertain significance"
_RHYTHMIC = "Rhythmic, of uncertain significance"
_SEIZURE_S = 10
"""The usual least length of an electrographic seizure."""
_SITES_IN_FULL = 2
_BEMS_EVENTS = 200
"""Measures are worded on demand, so a long study's rule is tried on its strongest events."""


@dataclass(frozen=True)
class Findings:
    """The product's opinion and the reader's, in separate sentences."""

    machine: tuple[str, ...]
    """What screening found, without the events that the reader dismissed."""
    reader: tuple[str, ...]
    """What the reader decided; empty until they decide something."""
    flagged: int
    unreviewed: int
    """Flagged events without a decision."""

    @property
    def draft(self) -> bool:
        return self.unreviewed > 0


def findings(screening: Screening, review: Review) -> Findings:
    """Sum up a study in a few sentences, however many events it has."""
    return findings_of_clusters(reviewed_clusters(screening, review), screening, review)


def findings_of_clusters(
    clusters: Sequence[ReviewedCluster], screening: Screening, review: Review
) -> Findings:
    flagged = Counter(
        choice
        for cluster in clusters
        for event, choice in zip(cluster.events, cluster.choices, strict=True)
        if event.verdict.flagged
    )
    screened_s = screening.coverage.screened_s
    machine = list(_flagged_sentences(clusters, screened_s, judged=not screening.settings.only))
    if not flagged:
        machine = [NOTHING_FLAGGED]
    elif not machine:
        machine = ["No flagged event remains after the reader's review. This does not exclude epilepsy."]
    if screening.settings.only:
        only = DETECTOR_NAMES[screening.settings.only]
        machine.insert(0, f"Only the {only} detector ran, and whatever it found is flagged, mimics included.")
    else:
        machine += _bems_sentence(clusters, age_years(screening, review))
    machine += _mimic_sentence(clusters)
    reader = _reader_sentences(clusters, flagged, screened_s)
    return Findings(tuple(machine), tuple(reader), flagged.total(), flagged[None])


def age_years(screening: Screening, review: Review) -> int | None:
    """The age that the reader entered, or else the header's."""
    return screening.recording.age_years if review.age_years is None else review.age_years


def burst_summary(bursts: Sequence[Event], screened_s: float) -> str:
    """'3.0 Hz, 2 s to 9 s long, 21 s in all; prevalence occasional (3.5% of the screened time)'."""
    durations_s = sorted(burst.duration_s for burst in bursts)
    share = min(1.0, sum(durations_s) / screened_s) if screened_s else 0.0
    frequencies_hz = sorted(burst.frequency_hz or 0.0 for burst in bursts)
    text = f"{_range(f'{frequencies_hz[0]:.1f}', f'{frequencies_hz[-1]:.1f}')} Hz, "
    text += f"{_range(length(durations_s[0]), length(durations_s[-1]))} long"
    text += f", {length(sum(durations_s))} in all" if len(bursts) > 1 else ""
    return f"{text}; prevalence {prevalence(share)} ({percent(share)} of the screened time)"


def _range(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def shapes(events: Sequence[Event]) -> str:
    """'3 sharp waves and 1 spike'."""
    counts = Counter(event.pattern for event in events).most_common()
    if len(counts) > 3:
        counts[2:] = [("other", sum(count for _, count in counts[2:]))]
    return series([counted(count, pattern) for pattern, count in counts])


def _discharges(events: Sequence[Event]) -> str:
    """Without the morphology, which is the product's opinion and not the reader's."""
    return counted(len(events), "burst" if events[0].kind is Kind.BURST else "discharge")


def _site_in_full(site: Site, screened_s: float, name: Callable[[Sequence[Event]], str]) -> str:
    count = len(site.events)
    if site.events[0].kind is Kind.BURST:
        how_often = burst_summary(site.events, screened_s)
    elif rates_hz := [cluster.periodic_hz for cluster in site.clusters if cluster.periodic_hz]:
        how_often = f"periodic at {statistics.median(rates_hz):.1f} Hz"
    else:
        how_often = incidence(count, screened_s) + (f" ({rate(count, screened_s)})" if count > 1 else "")
    return f"{name(site.events)}, {site.place}, maximum at {site.channel}; {how_often}."


def _in_full(
    heading: str, sites: list[Site], screened_s: float, name: Callable[[Sequence[Event]], str]
) -> str:
    shown, rest = sites[:_SITES_IN_FULL], sites[_SITES_IN_FULL:]
    text = f"{heading}: " + " Also ".join(_site_in_full(site, screened_s, name) for site in shown)
    return text + (
        f" {sum(len(site.events) for site in rest):,} more elsewhere: {_places(rest)}." if rest else ""
    )


def _places(sites: Sequence[Site], most: int = 3) -> str:
    if len(sites) == 1:
        return sites[0].place
    shown = sites if len(sites) == most + 1 else sites[:most]
    parts = [f"{len(site.events):,} {site.place}" for site in shown]
    if rest := sites[len(shown) :]:
        parts.append(f"{sum(len(site.events) for site in rest):,} at {len(rest)} other sites")
    return series(parts)


def _heading(cluster: ReviewedCluster, event: Event) -> str:
    if cluster.periodic_hz:
        return "Periodic discharges" if cluster.verdict is Verdict.IED else "Possible periodic discharges"
    if event.verdict is Verdict.UNCERTAIN:
        return _RHYTHMIC if event.kind is Kind.BURST else _UNCERTAIN
    return _SPIKE_WAVE if event.kind is Kind.BURST else "Likely interictal epileptiform discharges (IEDs)"


def _flagged_sentences(
    clusters: Sequence[ReviewedCluster], screened_s: float, *, judged: bool
) -> Iterable[str]:
    """A sentence for each kind of finding, in the order of the clusters: the strongest first."""
    by_heading: defaultdict[str, defaultdict[ReviewedCluster, list[Event]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for cluster in clusters:
        for event in cluster.standing:
            by_heading[_heading(cluster, event) if judged else "Detections"][cluster].append(event)
    for heading in sorted(by_heading, key=lambda heading: heading == _UNCERTAIN):
        members = by_heading[heading]
        sites = sites_of(members, members.__getitem__)
        if heading == _UNCERTAIN and len(sites) > 1:
            yield f"{heading}: {shapes([e for site in sites for e in site.events])} ({_places(sites)})."
        else:
            name = _discharges if heading == _SPIKE_WAVE else shapes
            yield _in_full(heading, sites, screened_s, name) + _possible_seizure(sites)


def _possible_seizure(sites: Sequence[Site]) -> str:
    long = [event for site in sites for event in site.events if event.duration_s >= _SEIZURE_S]
    if not long:
        return ""
    start = clock(max(long, key=lambda event: event.duration_s).time_s, tenths=False)
    several = (
        f" {len(long):,} last {_SEIZURE_S} s or more and may be seizures; the longest starts at {start}."
    )
    return several if len(long) > 1 else f" The one at {start} is long enough to be a seizure."


def _bems_sentence(clusters: Sequence[ReviewedCluster], age: int | None) -> list[str]:
    transients = [
        event for cluster in clusters if cluster.kind is Kind.TRANSIENT for event in cluster.standing
    ]
    strongest = sorted(transients, key=lambda event: -event.score)[:_BEMS_EVENTS]
    waves = [wave for event in strongest if (wave := event.evidence.wave)]
    if not waves:
        return []
    lowest, highest = zip(*(bems_range(wave.bems_without_age, age) for wave in waves), strict=True)
    if meets_study_rule(lowest):
        outcome = "is met"
    elif meets_study_rule(highest):
        outcome = "is met only at some ages (age not known)"
    else:
        outcome = "is not met" + (
            f" by the {_BEMS_EVENTS} strongest" if len(transients) > _BEMS_EVENTS else ""
        )
    return [f"Bergen morphology score (BEMS): the rule for an epileptiform study {outcome}."]


def _mimic_sentence(clusters: Sequence[ReviewedCluster]) -> list[str]:
    def judged(verdict: Verdict) -> Callable[[ReviewedCluster], list[Event]]:
        return lambda cluster: [event for event in cluster.events if event.verdict is verdict]

    parts = []
    if wickets := sites_of(clusters, judged(Verdict.WICKET)):
        parts.append(
            f"{counted(sum(len(site.events) for site in wickets), 'wicket')} ({_places(wickets, 2)})"
        )
    for verdict, noun in ((Verdict.BENIGN, "other benign wave"), (Verdict.ARTIFACT, "artifact")):
        if events := [event for cluster in clusters for event in judged(verdict)(cluster)]:
            parts.append(counted(len(events), noun if wickets else noun.removeprefix("other ")))
    caveat = f" {WICKET_CAVEAT}" if wickets else ""
    return [f"Set aside by SecondRead as mimics: {series(parts)}.{caveat}"] if parts else []


def _reader_sentences(
    clusters: Sequence[ReviewedCluster], flagged: Counter[Choice | None], screened_s: float
) -> list[str]:
    def chosen(choice: Choice) -> list[Site]:
        return sites_of(clusters, lambda cluster: cluster.decided((choice,)))

    def total(sites: list[Site]) -> int:
        return sum(len(site.events) for site in sites)

    sentences = []
    if confirmed := chosen(Choice.EPILEPTIFORM):
        # A rate from a review that is not finished would understate how often the discharges occur.
        so_far = (
            f"Confirmed as epileptiform so far: {counted(total(confirmed), 'event')} ({_places(confirmed)})."
        )
        in_full = _in_full("Confirmed as epileptiform", confirmed, screened_s, _discharges)
        sentences.append(so_far if flagged[None] else in_full)
        if own := total(confirmed) - flagged[Choice.EPILEPTIFORM]:
            sentences[0] += f" SecondRead had not flagged {own:,} of these."
    if unsure := chosen(Choice.UNSURE):
        sentences.append(f"Marked unsure: {counted(total(unsure), 'event')} ({_places(unsure)}).")
    if wickets := chosen(Choice.WICKET):
        sentences.append(
            f"Read as wickets, a benign variant: {counted(total(wickets), 'wave')} ({_places(wickets)})."
        )
    if rejected := chosen(Choice.REJECTED):
        sentences.append(f"Rejected, and not counted as findings: {counted(total(rejected), 'event')}.")
    if sentences and not confirmed:
        sentences.insert(0, f"No event {'has been' if flagged[None] else 'was'} confirmed as epileptiform.")
    return sentences
