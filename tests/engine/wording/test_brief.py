from dataclasses import replace

from engine.background.values import BackgroundMeasures, Basis, Grade
from engine.events import FindingKind, Verdict
from engine.findings.finding import Finding
from engine.wording.brief import in_brief
from tests.support.screenings import make_example, make_screening, make_wave


def test_the_count_of_the_uncertain_holds_a_focuss_weaker_members_too():
    weaker, stray = (
        make_wave(7.0, "F8", Verdict.UNCERTAIN),
        make_wave(9.0, "T3", Verdict.UNCERTAIN, cluster=2),
    )
    screening = make_screening([make_wave(5.0, "F8"), weaker, stray], duration_s=20)
    assert in_brief(screening) == [("1 IED", "R temporal"), ("2 uncertain", "2 places")]


def test_a_flat_study_is_named_in_words_that_fit_a_row():
    measures = BackgroundMeasures(Basis.VOLTAGE, 1.0, 1.0, 10.0, Grade.NO_ACTIVITY)
    example = make_example(1.0, FindingKind.SUPPRESSION, "Cz", "generalized")
    flat = Finding(example.finding_kind, example.place, (example,), measures=measures)
    assert in_brief(replace(make_screening([], duration_s=10), findings=(flat,))) == [
        ("no activity seen", "")
    ]
