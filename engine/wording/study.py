"""A study's findings in SCORE's terms."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from engine.events import Event, Kind, Verdict, WaveMeasures
from engine.review.decisions import Review
from engine.screening.result import Screening
from engine.text import counted
from engine.waves.bems import bems_range, meets_study_rule
from engine.wording.clusters import NOT_DISMISSED, ReviewedCluster, reviewed_clusters
from engine.wording.labels import DETECTOR_NAMES, NOTHING_FLAGGED, WICKET_CAVEAT
from engine.wording.periodic import periodic_name
from engine.wording.reader import reader_sentences
from engine.wording.seizures import long_burst_note, seizure_sentence
from engine.wording.sites import (
    Site,
    confidence_of,
    events_at,
    places,
    shapes,
    site_in_full,
    sites_in_full,
    sites_of,
    unshaped,
)
from engine.wording.states import counts_by_state, no_sleep_sentence, posterior_rhythm, state_lengths
from engine.wording.terms import capital, series

_SPIKE_WAVE, _UNCERTAIN = "Spike-and-wave", "Of uncertain significance"
_RHYTHMIC = "Rhythmic, of uncertain significance"
_IEDS = "Likely interictal epileptiform discharges (IEDs)"
_MOST_MEASURED = 200
"""Measures are worded on demand, so a long study's rule is tried on its strongest events."""
_BENIGN_KINDS_NAMED = 4
_FEWEST_TO_DOUBT_POLARITY = 3


@dataclass(frozen=True)
class Findings:
    """The product's opinion and the reader's, in separate sentences."""

    seizures: str
    """The possible seizures that the reader has not dismissed; empty if there is none. It goes first."""
    machine: tuple[str, ...]
    """What else screening found, without the events that the reader dismissed."""
    background: tuple[str, ...]
    """Waking and sleep, and the posterior rhythm."""
    reader: tuple[str, ...]
    """What the reader decided; empty until they decide something."""
    flagged: int
    unreviewed: int
    """Flagged events without a decision."""

    @property
    def in_order(self) -> tuple[str, ...]:
        """All that the product has to say, the gravest first."""
        return (*filter(None, [self.seizures]), *self.machine, *self.background)

    @property
    def draft(self) -> bool:
        return self.unreviewed > 0


def findings(screening: Screening, review: Review) -> Findings:
    """Sum up a study in a few sentences, however many events it has."""
    return findings_of_clusters(reviewed_clusters(screening, review), screening, review)


def findings_of_clusters(
    clusters: Sequence[ReviewedCluster], screening: Screening, review: Review
) -> Findings:
    screened_s, only, flagged = screening.coverage.screened_s, screening.settings.only, len(screening.flagged)
    seizures = [event for cluster in clusters if cluster.of_seizures for event in cluster.standing]
    interictal = [cluster for cluster in clusters if not cluster.of_seizures]
    machine = list(_flagged_sentences(interictal, screened_s, judged=not only))
    if not flagged:
        machine = [NOTHING_FLAGGED]
    elif not machine and not seizures:
        machine = ["No flagged event remains after the reader's review. This does not exclude epilepsy."]
    if only:
        detector = DETECTOR_NAMES[only]
        machine.insert(
            0, f"Only the {detector} detector ran, and whatever it found is flagged, mimics included."
        )
    else:
        measured = _strongest_waves(interictal)
        machine += _polarity_sentence(measured)
        machine += _bems_sentence([wave for _, wave in measured], age_years(screening, review))
    return Findings(
        seizures=seizure_sentence(seizures),
        machine=(*machine, *_mimic_sentence(clusters)),
        background=tuple(_background_sentences(interictal, screening, with_seizure=bool(seizures))),
        reader=tuple(reader_sentences(clusters, screened_s)),
        flagged=flagged,
        unreviewed=sum(event.verdict.flagged for cluster in clusters for event in cluster.decided((None,))),
    )


def age_years(screening: Screening, review: Review) -> int | None:
    """The age that the reader entered, or else the header's."""
    return screening.recording.age_years if review.age_years is None else review.age_years


def _heading(cluster: ReviewedCluster, event: Event) -> str:
    if cluster.standing_hz:
        return capital("possible " * (cluster.verdict is not Verdict.IED) + periodic_name(cluster.place))
    if event.verdict is Verdict.UNCERTAIN:
        return _RHYTHMIC if event.kind is Kind.BURST else _UNCERTAIN
    return _SPIKE_WAVE if event.kind is Kind.BURST else _IEDS


def _flagged_sentences(
    clusters: Sequence[ReviewedCluster], screened_s: float, *, judged: bool
) -> Iterator[str]:
    """A sentence for each kind of finding, in the order of the clusters: the strongest first."""

    def in_full(site: Site) -> str:
        plain_bursts = all(event.pattern.startswith("spike-and-wave") for event in site.events)
        what = (
            unshaped(site.events)
            if plain_bursts and site.events[0].kind is Kind.BURST
            else shapes(site.events)
        )
        words = site_in_full(site, what, screened_s, site.periodic_hz_among(NOT_DISMISSED))
        # Beside a focus's weaker members alone, its confidence would be read as theirs.
        strongest = any(
            event.verdict is cluster.verdict for cluster in site.clusters for event in site.events
        )
        if judged and strongest and site.confidence is not None:
            words += f"; confidence {confidence_of(site.confidence)}"
        return words

    by_heading: defaultdict[str, dict[ReviewedCluster, list[Event]]] = defaultdict(dict)
    for cluster in clusters:
        for event in cluster.standing:
            heading = _heading(cluster, event) if judged else "Detections"
            by_heading[heading].setdefault(cluster, []).append(event)
    for heading in sorted(by_heading, key=lambda heading: heading == _UNCERTAIN):
        members = by_heading[heading]
        sites = sites_of(members, members.__getitem__)
        if heading == _UNCERTAIN and len(sites) > 1:
            yield f"{heading}: {shapes(events_at(sites))} ({places(sites)})."
        else:
            yield f"{heading}: {sites_in_full(sites, in_full)} {long_burst_note(events_at(sites))}".rstrip()


def _strongest_waves(clusters: Sequence[ReviewedCluster]) -> list[tuple[Verdict, WaveMeasures]]:
    transients = [event for c in clusters if c.kind is Kind.TRANSIENT for event in c.standing]
    strongest = sorted(transients, key=lambda event: -event.score)[:_MOST_MEASURED]
    return [(event.verdict, wave) for event in strongest if (wave := event.evidence.wave)]


def _polarity_sentence(measured: Sequence[tuple[Verdict, WaveMeasures]]) -> list[str]:
    """Scalp discharges are negative as a rule. Without blinks, nothing else shows a study's polarity."""
    negative = [wave.negative for verdict, wave in measured if verdict is Verdict.IED]
    if len(negative) < _FEWEST_TO_DOUBT_POLARITY or any(negative):
        return []
    return ["Polarity: the likely IEDs are surface-positive, which is rare. The study may be upside down."]


def _bems_sentence(waves: Sequence[WaveMeasures], age: int | None) -> list[str]:
    if not waves:
        return []
    lowest, highest = zip(*(bems_range(wave.bems_without_age, age) for wave in waves), strict=True)
    if meets_study_rule(lowest):
        outcome = "is met"
    elif meets_study_rule(highest):
        outcome = "is met only at some ages (age not known)"
    else:
        outcome = "is not met" + (
            f" by the {_MOST_MEASURED} strongest" if len(waves) == _MOST_MEASURED else ""
        )
    return [f"Bergen morphology score (BEMS): the rule for an epileptiform study {outcome}."]


def _mimic_sentence(clusters: Sequence[ReviewedCluster]) -> list[str]:
    def judged(verdict: Verdict) -> Callable[[ReviewedCluster], list[Event]]:
        return lambda cluster: [event for event in cluster.events if event.verdict is verdict]

    wickets = sites_of(clusters, judged(Verdict.WICKET))
    benign, artifacts = (
        [event for cluster in clusters for event in judged(verdict)(cluster)]
        for verdict in (Verdict.BENIGN, Verdict.ARTIFACT)
    )
    parts = [f"{counted(len(events_at(wickets)), 'wicket')} ({places(wickets, 2)})"] if wickets else []
    if benign:
        kinds = shapes(benign, _BENIGN_KINDS_NAMED)
        several = len({event.pattern for event in benign}) > 1
        noun = "other benign wave" if wickets else "benign wave"
        parts.append(f"{counted(len(benign), noun)} ({kinds})" if several else kinds)
    parts += [counted(len(artifacts), "artifact")] if artifacts else []
    caveat = f" {WICKET_CAVEAT}" if wickets else ""
    return [f"Set aside by SecondRead as mimics: {series(parts)}.{caveat}"] if parts else []


def _background_sentences(
    interictal: Sequence[ReviewedCluster], screening: Screening, *, with_seizure: bool
) -> Iterator[str]:
    if not screening.states:
        return
    standing = [event for cluster in interictal for event in cluster.standing]
    likely = [event for event in standing if event.verdict is not Verdict.UNCERTAIN]
    no_sleep = no_sleep_sentence(screening, quiet=not likely and not with_seizure)
    yield f"States: {state_lengths(screening)}. {no_sleep}".rstrip()
    if counts := counts_by_state(likely or standing, screening):
        what = "Likely discharges" if likely and not screening.settings.only else "Flagged events"
        yield f"{what} by state: {counts}."
    yield f"Posterior dominant rhythm: {posterior_rhythm(screening)}."
