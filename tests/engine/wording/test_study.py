from dataclasses import replace

import pytest

from engine.events import Detector, State, Verdict
from engine.places import Place
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.model import Patient
from engine.review.decisions import Choice, Review
from engine.settings import Settings
from engine.traces.coverage import Coverage
from engine.wording.labels import NOTHING_FLAGGED
from engine.wording.report.text import report_text
from engine.wording.study import summary
from tests.support.findings import make_seizure, with_evidence
from tests.support.screenings import decide, make_burst, make_recording, make_screening, make_wave

RECORDING = make_recording(duration_s=1, patient=Patient())
SPIKES = [make_wave(time_s) for time_s in (2.8, 508.4, 533.8)]


def found(events, *decisions, age_years=None, **options):
    screening = make_screening(events, recording=RECORDING, coverage=Coverage(600.0, 1.0), **options)
    return summary(screening, Review(tuple(decide(*pair) for pair in decisions), age_years=age_years))


def undecided(events, *decisions):
    review = Review(tuple(decide(*pair) for pair in decisions))
    return report_text(make_screening(events, recording=RECORDING), review).undecided


def test_discharges_are_named_by_morphology_side_region_maximum_and_incidence():
    assert found(SPIKES).machine[0] == (
        "Likely interictal epileptiform discharges (IEDs): 3 sharp waves, right anterior temporal, "
        "maximum at F8; occasional (1 per 3.3 min)."
    )


def test_clusters_at_one_place_are_one_finding():
    events = [*SPIKES, make_wave(40.0, pattern="spike", cluster=2)]
    assert "3 sharp waves and 1 spike, right anterior temporal" in found(events).machine[0]


def test_bursts_get_frequency_duration_and_burden():
    bursts = [make_burst(20.0, 3.0, frequency_hz=2.8), make_burst(90.0, 9.0, frequency_hz=3.2)]
    assert found(bursts).machine == (
        "Spike-and-wave: 2 bursts, generalized, maximum at Fz; 2.8 to 3.2 Hz, 3 s to 9 s long, 12 s in all; "
        "prevalence occasional (2.0% of the screened time).",
    )


def test_periodic_discharges_get_their_rate():
    sentence = found([make_wave(t, "T3") for t in range(1, 11)], periodic_hz={1: 1.04}).machine[0]
    assert sentence.startswith("Lateralized periodic discharges (LPDs): 10 sharp waves, left mid-temporal")
    assert "1.0 Hz" in sentence


def test_an_uncertain_member_of_a_cluster_is_not_counted_as_an_ied():
    machine = found([*SPIKES, make_wave(60.0, verdict=Verdict.UNCERTAIN)]).machine
    assert "(IEDs): 3 sharp waves" in machine[0]
    assert machine[1].startswith("Of uncertain significance: 1 sharp wave")


def test_the_side_is_that_of_the_events_named_and_not_of_their_cluster():
    left = [make_wave(time_s, "Fp1", score=0.99) for time_s in (1.0, 2.0)]
    right, midline = make_wave(3.0, "Fp2"), make_wave(4.0, "Fz")
    rejected = found(
        [*left, right], *((wave, Choice.REJECTED) for wave in left), (right, Choice.EPILEPTIFORM)
    )
    assert "1 sharp wave, right frontopolar, maximum at Fp2" in rejected.machine[0]
    assert "1 discharge, right frontopolar, maximum at Fp2" in rejected.reader[0]
    assert "3 sharp waves, left frontopolar, maximum at Fp1" in found([*left, midline]).machine[0]


def test_a_finding_names_the_same_electrode_as_its_cluster():
    events = [make_wave(1.0, "F3", score=0.99), make_wave(2.0, "Fp1"), make_wave(3.0, "Fp1")]
    assert "3 sharp waves, left frontal, maximum at F3" in found(events).machine[0]


def test_nothing_flagged_is_never_called_normal():
    result = found([make_wave(5.0, "T3", Verdict.WICKET)])
    assert result.machine[0] == NOTHING_FLAGGED
    assert "normal" not in " ".join(result.machine).lower()
    assert not undecided([make_wave(5.0, "T3", Verdict.WICKET)])


def test_a_statement_on_wickets_says_that_it_rests_on_simulation():
    [sentence] = [s for s in found([make_wave(5.0, "T3", Verdict.WICKET)]).machine if "wicket" in s]
    assert "1 wicket (left mid-temporal)" in sentence
    assert "simulation" in sentence


@pytest.mark.parametrize("choice", [Choice.REJECTED, Choice.WICKET])
def test_a_dismissed_event_is_not_a_finding(choice):
    assert "2 sharp waves" in found(SPIKES, (SPIKES[0], choice)).machine[0]
    result = found(SPIKES, *((spike, choice) for spike in SPIKES))
    assert result.machine == (
        "No flagged event remains after the reader's review. This does not exclude epilepsy.",
    )
    assert result.reader[0] == "No event was confirmed as epileptiform."


def test_it_is_a_draft_until_every_flagged_event_has_a_choice():
    events = [*SPIKES, make_wave(9.0, "Fp1", Verdict.ARTIFACT, cluster=2)]
    two = (SPIKES[0], Choice.EPILEPTIFORM), (SPIKES[1], Choice.UNSURE)
    partly = found(events, *two, (SPIKES[2], None))
    assert (undecided(events, *two, (SPIKES[2], None)), undecided(events)) == (1, 3)
    assert partly.reader[0] == "Confirmed as epileptiform so far: 1 event (right anterior temporal)."
    assert not undecided(events, *two, (SPIKES[2], Choice.REJECTED))


def test_the_reader_can_overrule_a_mimic_without_changing_the_verdict():
    wicket = make_wave(5.0, "T3", Verdict.WICKET)
    result = found([wicket], (wicket, Choice.EPILEPTIFORM))
    assert result.reader == (
        "Confirmed as epileptiform: 1 discharge, left mid-temporal, maximum at T3; only once. "
        "SecondRead had not flagged 1 of these.",
    )
    assert "1 wicket" in result.machine[1]


def test_a_confirmed_event_that_screening_no_longer_lists_is_the_readers_finding():
    burst = make_burst(30.0, channel="F3")
    result = found([], (burst, Choice.EPILEPTIFORM))
    assert result.reader[0].startswith("Confirmed as epileptiform: 1 burst, left frontal")
    assert result.machine == (NOTHING_FLAGGED,)


@pytest.mark.parametrize(
    ("age_years", "outcome"),
    [(70, "meet its rule for an epileptiform study."), (15, "fall short"), (None, "at some ages")],
)
def test_the_bergen_rule_depends_on_age(age_years, outcome):
    # The wave has 40 points before those for age, and one wave needs 58.
    assert outcome in found(SPIKES[:1], age_years=age_years).machine[1]


def test_a_single_detector_run_is_not_worded_as_a_verdict():
    machine = found(SPIKES, settings=Settings(only=Detector.CWT)).machine
    assert "Only the CWT detector ran" in machine[0]
    assert not any("Likely" in sentence for sentence in machine)


def test_thousands_of_events_make_a_few_sentences_from_few_measures():
    measured = []

    def counting(wave):
        return replace(wave, _describe=lambda: measured.append(wave) or wave.evidence)

    events = [counting(make_wave(n / 6, TEN_TWENTY[n % 19], cluster=n % 19 + 1)) for n in range(3000)]
    result = found(events)
    assert len(" ".join(result.machine)) < 600
    assert "2,684 more elsewhere" in result.machine[0]
    assert len(measured) <= 200


def test_a_possible_seizure_comes_first_and_is_no_interictal_finding():
    result = found([*SPIKES, make_seizure(192.4, 48.0)])
    first, burden = result.in_order[0].split(" Seizure burden: ")
    assert first == "Possible seizure: at 03:12 for 48 s, left temporal." and burden.startswith("48 s of")
    assert result.machine == found(SPIKES).machine


@pytest.mark.parametrize(
    ("choice", "said", "stands"),
    [
        (Choice.EPILEPTIFORM, "Confirmed as a seizure: at 03:12 for 48 s, left temporal.", True),
        (Choice.REJECTED, "Read as no seizure: 1 possible seizure, at 03:12 for 48 s, left temporal.", False),
    ],
)
def test_a_decision_on_a_seizure_is_worded_for_a_seizure(choice, said, stands):
    seizure = make_seizure(192.4, 48.0)
    result = found([seizure], (seizure, choice))
    assert (result.reader[-1], bool(result.seizures)) == (said, stands)


@pytest.mark.parametrize(
    ("rejected", "periodic"), [((0, 1, 2, 3), True), ((0, 1, 2, 3, 4), False), ((4,), False)]
)
def test_periodic_needs_six_cycles_in_a_row_after_rejections(rejected, periodic):
    waves = [make_wave(float(time_s), "T3") for time_s in range(1, 11)]
    choices = [(w, Choice.REJECTED if n in rejected else Choice.EPILEPTIFORM) for n, w in enumerate(waves)]
    result = found(waves, *choices, periodic_hz={1: 1.0})
    assert ["periodic" in said[0] for said in (result.machine, result.reader)] == [periodic] * 2


def test_a_periodic_pattern_on_both_sides_is_generalized_and_a_focus_gives_its_confidence():
    screening = make_screening([make_wave(float(t), "F3") for t in range(1, 8)], recording=RECORDING)
    cluster = replace(screening.findings[0], place=Place.generalized("F3"), periodic_hz=1.5, confidence=0.874)
    assert summary(replace(screening, findings=(cluster,)), Review()).machine[0] == (
        "Generalized periodic discharges (GPDs): 7 sharp waves, generalized, maximum at F3; "
        "periodic at 1.5 Hz; confidence 0.87."
    )


def test_sleep_waves_and_variants_are_counted_by_name():
    patterns = ["K-complex"] * 4 + ["POSTS"] * 3 + ["14 and 6 Hz burst"] * 2 + ["vertex wave"]
    waves = [make_wave(1.0 + n, "Cz", Verdict.BENIGN, pattern=pattern) for n, pattern in enumerate(patterns)]
    screening = replace(make_screening(waves, duration_s=12), states=((0.0, 12.0, State.ASLEEP),))
    told = summary(screening, Review())
    assert told.machine[1] == "Set aside by SecondRead as mimics: 2 bursts of 14 and 6 Hz."
    assert "Waves of sleep: 4 K-complexes, 3 POSTS and 1 vertex wave." in told.states


def test_the_bergen_rule_is_not_tried_on_waves_that_are_no_likely_discharges():
    uncertain = [make_wave(1.0 + n, verdict=Verdict.UNCERTAIN) for n in range(9)]
    assert "BEMS" not in " ".join(found(uncertain, age_years=70).in_order)


def test_wickets_are_counted_as_their_cluster_lists_them():
    wickets = [make_wave(1.0 + n, name, Verdict.WICKET) for n, name in enumerate(("T3", "T3", "F7"))]
    assert "3 wickets (left mid-temporal)" in found(wickets).machine[1]


@pytest.mark.parametrize("positive", [2, 3])
def test_discharges_that_are_all_positive_raise_a_doubt_about_polarity(positive):
    turned = [with_evidence(e, wave=replace(e.evidence.wave, negative=False)) for e in SPIKES[:positive]]
    assert ("upside down" in " ".join(found([*turned, *SPIKES[positive:]]).machine)) is (positive == 3)


def test_a_finding_has_one_place_wherever_a_member_peaks():
    screening = make_screening([*SPIKES, make_wave(9.0, "F7", score=0.8)], recording=RECORDING)
    said = summary(screening, Review()).machine[0]
    assert "4 sharp waves, right anterior temporal" in said and "left" not in said
