"""The reasons are the causes of the verdict."""

import numpy as np
import pytest

from engine import Verdict, screen
from engine.events import State
from engine.findings.deciding import TERMS, VERDICTS
from engine.findings.mimics.kinds import Mimic
from engine.findings.weights import WEIGHTS
from engine.simulation import artifacts
from engine.wording.reasons.causes import causes_of
from engine.wording.reasons.waves import reasons
from tests.support.studies import RATE_HZ, Simulated

FLAG, IED = WEIGHTS.flag_odds, WEIGHTS.ied_odds
MEASURED = {
    "rise_ms": 120, "fall_ms": 130, "rise_uv": 900, "fall_uv": 1200, "rhythm_waves": 12,
    "rhythm_hz": 11, "pulse_hz": 2, "neighbour_share": 0.1, "look_alikes": 12, "wicket_runs": 3,
    "times_background": 4, "state": State.DROWSY,
}  # fmt: skip


def worded(verdict, *, mimic=Mimic.NONE, criteria=5, focus_odds=IED + 1, **terms):
    wave = MEASURED | {"verdict": VERDICTS.index(verdict), "mimic": mimic, "focus_odds": focus_odds}
    wave |= {"terms": dict.fromkeys(TERMS, 0) | terms, "odds": sum(terms.values())}
    wave["ifcn"] = [n < criteria for n in range(6)]
    return reasons(wave | {"causes": causes_of(wave)}, "FT10")


def test_the_weightiest_term_leads():
    assert "like a discharge's" in worded(Verdict.IED, shape=IED + 2, look_alikes=IED)[0]
    assert worded(Verdict.IED, shape=IED, look_alikes=IED + 2)[0] == "it recurs: 12 look-alikes"


@pytest.mark.parametrize("support", [0.3, FLAG])
def test_a_flag_that_rests_on_its_look_alikes_says_so_however_little_they_add(support):
    found = worded(Verdict.UNCERTAIN, shape=FLAG - 0.2, look_alikes=support)
    assert "flagged only because it recurs: 12 look-alikes" in found[:2]


def test_what_speaks_against_the_verdict_follows_a_but():
    *agreeing, last = worded(Verdict.IED, shape=IED + 3, state=-2)
    assert last.startswith("but the patient is drowsy") and not any("but" in each for each in agreeing)


@pytest.mark.parametrize(
    ("short", "said"),
    [
        ({"shape": IED + 1, "criteria": 2}, "only 2 of the 6"),
        ({"shape": IED + 1, "focus_odds": IED - 1}, "its focus"),
        ({"shape": IED + 1, "criteria": 4}, "an IED needs 5"),
        ({"shape": FLAG}, "falls short"),
    ],
)
def test_an_uncertain_wave_says_what_it_lacks(short, said):
    assert said in worded(Verdict.UNCERTAIN, **short)[1]


@pytest.mark.parametrize("mimic", list(Mimic))
def test_a_wave_set_aside_leads_with_a_sentence_that_fits_one_line(mimic):
    first, *rest = worded(mimic.verdict, mimic=mimic, shape=-3, size=2)
    assert len(first) <= 55 and not first.startswith("but")
    assert ("unlike a discharge" in " ".join(rest)) is (mimic is not Mimic.NONE)


def test_the_count_is_that_of_the_look_alikes_and_the_map_peaks_where_the_event_does():
    flagged = screen(Simulated().spikes("F8", [5, 11, 20, 33]).recording()).flagged
    assert len(flagged) == 4
    for event in flagged:
        assert any(reason.endswith("recurs: 3 look-alikes") for reason in event.reasons)
        assert len(event.evidence.look_alikes_s) == 3
        assert min(event.evidence.field_uv, key=lambda pair: pair[1])[0] == event.channel == "F8"


def test_a_polyspike_is_named():
    shape = {"rise_s": 0.02, "fall_s": 0.03, "spikes": 3, "slow_wave": 0.8}
    found = screen(Simulated().spikes("F4", [8, 20, 31], 200, **shape).recording())
    assert [cluster.pattern for cluster in found.clusters if cluster.verdict.flagged] == ["polyspike"]


def test_muscle_is_no_run_and_no_movement():
    study = Simulated()
    for time_s in np.arange(4, 38, 3):
        study.add(artifacts.muscle(study.rng, study.scalp, RATE_HZ, 1.5), time_s, 200)
    brief = [event for event in screen(study.recording()).events if event.duration_s < 0.045]
    assert len(brief) > 10 and "movement artifact" not in {event.pattern for event in brief}
    assert np.mean([event.evidence.wave.rhythm_hz > 13 for event in brief]) < 0.1
