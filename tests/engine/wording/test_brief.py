from engine.events import Verdict
from engine.wording.brief import in_brief
from tests.support.screenings import make_screening, make_wave


def test_the_count_of_the_uncertain_holds_a_focuss_weaker_members_too():
    weaker, stray = (
        make_wave(7.0, "F8", Verdict.UNCERTAIN),
        make_wave(9.0, "T3", Verdict.UNCERTAIN, cluster=2),
    )
    screening = make_screening([make_wave(5.0, "F8"), weaker, stray], duration_s=20)
    assert in_brief(screening) == [("1 IED", "R temporal"), ("2 uncertain", "2 places")]
