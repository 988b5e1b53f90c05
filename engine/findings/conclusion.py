"""A study's findings in SCORE-AI's four classes (Tveit et al. 2023). To have none is not to be normal."""

from collections.abc import Iterable
from enum import StrEnum

from engine.events import Event, FindingKind, Verdict
from engine.findings.finding import Finding
from engine.places import Extent


class Conclusion(StrEnum):
    FOCAL_EPILEPTIFORM = "focal epileptiform"
    GENERALIZED_EPILEPTIFORM = "generalized epileptiform"
    FOCAL_NON_EPILEPTIFORM = "focal non-epileptiform"
    DIFFUSE_NON_EPILEPTIFORM = "diffuse non-epileptiform"


def counts_by_itself(kind: FindingKind, event: Event) -> bool:
    """Whether such a finding's event gives a class without the reader's word. An uncertain wave does not."""
    sure = kind.of_background or kind in (FindingKind.SEIZURE, FindingKind.PERIODIC)
    return sure or event.verdict in (Verdict.IED, Verdict.SPIKE_WAVE)


def class_of(finding: Finding) -> Conclusion:
    """The class that it gives, if it gives one."""
    place = finding.place
    if finding.kind.of_background:
        return (
            Conclusion.DIFFUSE_NON_EPILEPTIFORM if place.on_both_sides else Conclusion.FOCAL_NON_EPILEPTIFORM
        )
    # Generalized discharges are largest in front, and their fragments show only there. Those of both
    # occipital, central or temporal regions belong to focal epilepsies.
    synchronous = finding.kind in (FindingKind.SPIKE_WAVE, FindingKind.PERIODIC) or place.region == "frontal"
    generalized = place.extent is Extent.GENERALIZED or (place.extent is Extent.BILATERAL and synchronous)
    return Conclusion.GENERALIZED_EPILEPTIFORM if generalized else Conclusion.FOCAL_EPILEPTIFORM


def by_class(findings: Iterable[Finding]) -> dict[Conclusion, list[Finding]]:
    """Of findings that count. A seizure's class leads, and the others keep their order."""
    classes: dict[Conclusion, list[Finding]] = {each: [] for each in Conclusion}
    for finding in findings:
        classes[class_of(finding)].append(finding)
    present = [(each, members) for each, members in classes.items() if members]
    return dict(sorted(present, key=lambda pair: all(f.kind is not FindingKind.SEIZURE for f in pair[1])))


def conclusion_of(findings: Iterable[Finding]) -> dict[Conclusion, list[Finding]]:
    """SecondRead's own: each class with the findings that give it."""
    return by_class(f for f in findings if any(counts_by_itself(f.kind, event) for event in f.events))
