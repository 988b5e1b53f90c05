"""The conclusion in words. An empty one never reads "normal"."""

from collections.abc import Mapping, Sequence

from engine.background.values import Assessment
from engine.events import FindingKind
from engine.findings.burden import seizure_burden
from engine.findings.conclusion import Conclusion
from engine.findings.finding import Finding
from engine.wording.background import background_name
from engine.wording.periodic import periodic_initials
from engine.wording.seizures import POSSIBLE_STATUS
from engine.wording.terms import first_of, series

_NAMED = 3


def finding_name(finding: Finding) -> str:
    """'possible seizure, left temporal' or 'burst-suppression'."""
    match finding.kind:
        case kind if kind.of_background:
            return background_name(finding)
        case FindingKind.SEIZURE if seizure_burden([finding], recorded_s=0).status:
            what = POSSIBLE_STATUS
        case FindingKind.SEIZURE:
            what = "possible " * (not finding.confirmed) + "seizure" + "s" * (len(finding.events) > 1)
        case FindingKind.PERIODIC if not finding.place.one_sided:
            return periodic_initials(finding.place)
        case FindingKind.PERIODIC:
            what = periodic_initials(finding.place)
        case kind:
            what = "spike-and-wave" if kind is FindingKind.SPIKE_WAVE else "discharges"
    return f"{what}, {finding.place}"


def conclusion_sentence(classes: Mapping[Conclusion, Sequence[Finding]], assessment: Assessment) -> str:
    """To follow a colon: 'focal epileptiform (discharges, left frontal) and ...'"""
    if not classes:
        partly = " Part of the background could not be judged." if assessment.not_judged else ""
        return f"screening found nothing definite, which does not clear the EEG.{partly}"
    parts = []
    for each, findings in classes.items():
        names = list(dict.fromkeys(map(finding_name, findings)))
        parts.append(f"{each} ({first_of(names, _NAMED)})")
    return f"{series(parts)}."
