from dataclasses import replace

import pytest

from engine.events import FindingKind, Verdict
from engine.findings.conclusion import conclusion_of
from engine.findings.finding import Finding
from engine.places import Place
from engine.review.decisions import Choice, Review
from engine.wording.study import summary
from tests.support.findings import make_seizure
from tests.support.screenings import decide, make_burst, make_example, make_screening, make_wave


@pytest.mark.parametrize(
    ("kind", "place", "event", "due"),
    [
        (FindingKind.DISCHARGES, Place.at("F8"), make_wave(1), "focal epileptiform"),
        (FindingKind.DISCHARGES, Place.at("Cz"), make_wave(1), "focal epileptiform"),
        (FindingKind.DISCHARGES, Place.bilateral("O1"), make_wave(1), "focal epileptiform"),
        (FindingKind.DISCHARGES, Place.bilateral("F3"), make_wave(1), "generalized epileptiform"),
        (FindingKind.SPIKE_WAVE, Place.bilateral("O1"), make_burst(1), "generalized epileptiform"),
        (FindingKind.PERIODIC, Place.at("T3"), make_wave(1, verdict=Verdict.UNCERTAIN), "focal epileptiform"),
        (FindingKind.DISCHARGES, Place.at("F8"), make_wave(1, verdict=Verdict.UNCERTAIN), None),
        (FindingKind.MIMIC, Place.at("T3"), make_wave(1, verdict=Verdict.WICKET), None),
        (FindingKind.ASYMMETRY, Place.at("T3"), make_example(1), "focal non-epileptiform"),
        (FindingKind.RHYTHMIC_DELTA, Place.generalized(), make_example(1), "diffuse non-epileptiform"),
    ],
)
def test_a_finding_gives_a_class_by_its_kind_and_place(kind, place, event, due):
    assert list(conclusion_of([Finding(kind, place, (event,))])) == [due] * bool(due)


def test_a_seizures_class_leads():
    seizure = replace(make_screening([make_seizure(5)]).findings[0], place=Place.generalized())
    found = [*make_screening([make_wave(1)]).findings, seizure]
    assert list(conclusion_of(found)) == ["generalized epileptiform", "focal epileptiform"]


def test_the_reports_conclusion_follows_the_reader():
    ied, uncertain = make_wave(1), make_wave(9, "C3", Verdict.UNCERTAIN, cluster=2)
    screening = make_screening([ied, uncertain])

    def said(*decisions):
        return summary(screening, Review(decisions)).conclusion

    assert said() == "Conclusion: focal epileptiform (discharges, right anterior temporal)."
    rejected = decide(ied, Choice.REJECTED)
    assert "nothing definite" in said(rejected) and "normal" not in said(rejected)
    assert "(discharges, left central)" in said(rejected, decide(uncertain, Choice.EPILEPTIFORM))
