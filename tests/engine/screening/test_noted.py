import json
from dataclasses import replace

import numpy as np
import pytest

from engine.pipeline.concluding import conclude, judge_study, screen
from engine.pipeline.survey import survey
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.memory import recording_from_array
from engine.recording.model import Annotation, OtherChannel, Role
from engine.recording.opening import open_recording
from engine.review.decisions import Review
from engine.screening import marked
from engine.screening.closest import CLOSEST_CALLS, closest_calls
from engine.settings import Settings
from engine.simulation import activation
from engine.simulation.background import add_pattern, waking_background
from engine.simulation.demo import LONE_WICKETS_S, SEIZURE_S, SPIKES_S, TRAINS, demo_recording
from engine.simulation.discharges import Focus, discharge
from engine.simulation.head import place_of, scalp_of, spot_field
from engine.simulation.shapes import Pattern
from engine.simulation.spike_wave import spike_wave_train
from engine.wording.marks import opinion_sentence
from engine.wording.study import summary
from reports.anonymous import anonymized
from reports.json_report import screening_json

RATE_HZ, SECONDS = 256, 60
SCALP = scalp_of(np.random.default_rng(0), TEN_TWENTY)


def annotations(notes):
    return tuple(Annotation(*note) if len(note) == 3 else Annotation(note[0], 0, note[1]) for note in notes)


@pytest.fixture(scope="module")
def demo_with():
    recording, settings = demo_recording(), Settings()
    found = survey(recording, settings, jobs=1)
    waves = judge_study(recording, settings, found)

    def screened(*notes, **fields):
        return conclude(replace(recording, annotations=annotations(notes), **fields), settings, found, waves)

    return screened


def said(screening):
    return " ".join(summary(screening, Review()).noted)


@pytest.mark.parametrize("off_s", [-0.95, 0, 0.95])
def test_a_mark_up_to_a_second_off_gets_its_waves_verdict(demo_with, off_s):
    noted = demo_with((SPIKES_S[0] + off_s, "spike"), (LONE_WICKETS_S[0] + off_s, "spike?")).noted
    assert [(o.verdict, round(o.event.time_s), o.agrees) for o in noted.opinions] == [
        ("ied", 21, True),
        ("wicket", 57, False),
    ]
    assert "SecondRead takes it for a wicket (T3, " in opinion_sentence(noted.disagreements[0])


def test_marks_change_no_verdict_and_the_unmarked_flags_are_counted(demo_with):
    plain = demo_with()
    notes = [(time_s, "spike") for time_s in (*SPIKES_S[:3], *LONE_WICKETS_S, 10.0)]
    screening = demo_with(
        *notes, (SPIKES_S[3], "no spike"), (SPIKES_S[4], "@Spike"), (SEIZURE_S[0] + 9, "sz")
    )
    assert screening.events == plain.events
    assert screening.noted.unmarked_flags == len(plain.flagged) - 4
    assert "Marks in the file: of 7, SecondRead agrees with 4, and differs on 3" in said(screening)
    assert "another detector: of 1, SecondRead flags 1." in said(screening)


def test_a_mark_on_nothing_is_background_and_one_outside_the_study_has_no_verdict(demo_with):
    opinions = demo_with((10, "spike"), (20.3 + 200, "seizure"), (900, "spike"), (900, "sz")).noted.opinions
    assert [opinion.verdict for opinion in opinions] == ["background", "background", None, None]
    assert abs(opinions[0].event.time_s - 10) <= 1
    assert "screening misses some" in opinion_sentence(opinions[1])


def test_peoples_marks_are_judged_before_the_limit_is_reached(demo_with, monkeypatch):
    monkeypatch.setattr(marked, "MOST_JUDGED", 3)
    screening = demo_with(*((time_s, "XLSpike") for time_s in range(1, 9)), (SPIKES_S[-1], "spike"))
    assert [opinion.mark.by_detector for opinion in screening.noted.opinions] == [True, True, False]
    assert "6 more were not" in said(screening)


def test_a_patients_event_says_what_was_found_and_never_that_it_was_no_seizure(demo_with):
    words = said(demo_with((SEIZURE_S[1] + 20, "push button"), (110, "Patient event")))
    assert "noted at 06:50: a possible seizure from 06:0" in words
    assert (
        "noted at 01:50: screening flagged only" in words and "A seizure may not show on the scalp" in words
    )


def test_hyperventilation_with_no_end_gets_a_stated_length_and_its_findings(demo_with):
    screening = demo_with((100, "HV"))
    assert screening.noted.activation.hyperventilation_s == ((100, 340),)
    assert "from 01:40, taken to last 3 min" in said(screening) and "1 spike-and-wave burst" in said(
        screening
    )


def test_the_json_holds_no_text_and_anonymizing_keeps_what_was_understood(demo_with):
    screening = demo_with((57, "Zoe: pointe"), (60, "Zoe smiles"), terms=(("pointe", "ied"),))
    for each in (screening, anonymized(screening, Review())[0]):
        result = screening_json(each, Review(), "a.edf")
        assert [(n["as"], n["verdict"]) for n in result["noted"] if n["as"] != "photic"] == [
            ("discharge", "wicket")
        ]
        assert "Zoe" not in json.dumps(result) and "pointe" not in json.dumps(result)


def test_a_photic_channel_gives_the_trains_without_any_note(demo_with):
    trains = demo_with().noted.activation.trains
    np.testing.assert_allclose([(t.time_s, t.duration_s, t.rate_hz) for t in trains], TRAINS, atol=0.01)


def test_the_closest_calls_are_the_strongest_unflagged_waves(demo_with):
    screening = demo_with()
    calls = closest_calls(screening)
    unflagged = [e for e in (*screening.events, *screening.background()) if not e.verdict.flagged]
    strongest = sorted((e.score for e in unflagged if e.kind == "transient"), reverse=True)[:CLOSEST_CALLS]
    assert sorted((event.score for event in calls), reverse=True) == strongest


def study(*patterns, notes=(), alpha_uv=12.0, photic_uv=None, seconds=SECONDS):
    """Each pattern with its start and size."""
    eeg_uv = waking_background(np.random.default_rng(1), SCALP, RATE_HZ, seconds, alpha_uv=alpha_uv)
    for pattern, start_s, size_uv in patterns:
        add_pattern(eeg_uv, RATE_HZ, pattern, start_s, size_uv)
    recording = replace(recording_from_array(eeg_uv, RATE_HZ, TEN_TWENTY), annotations=annotations(notes))
    if photic_uv is not None:
        channel = OtherChannel("Photic", Role.PHOTIC, RATE_HZ, True, lambda _, a, b: photic_uv[a:b])
        recording = replace(recording, others=(channel,))
    return screen(recording, jobs=1)


def burst(at, duration_s, width_deg=60):
    train = spike_wave_train(np.random.default_rng(2), RATE_HZ, duration_s, 3.0)
    return Pattern(np.outer(spot_field(SCALP, place_of(at), width_deg), train), (0.0,))


def occipital_spike():
    field = spot_field(SCALP, place_of("O2"), 32)
    return discharge(np.random.default_rng(3), Focus(field, field, field, rise_s=0.028, fall_s=0.05), RATE_HZ)


@pytest.mark.parametrize(
    ("response", "note", "due"),
    [
        (
            burst("Fz", 3),
            (20, 10, "Photic 15 Hz"),
            "generalized, at 15 Hz, first at 00:2*; it ends with the train",
        ),
        (burst("Fz", 8), (20, 6, "Photic 15 Hz"), "generalized*; it outlasts the train"),
        (burst("Fz", 3), (20, "IPS 15"), "whether it outlasts that is not known"),
        (occipital_spike(), (20, 10, "Photic 15 Hz"), "posterior*; it ends with"),
    ],
)
def test_spike_and_wave_in_a_train_is_a_possible_photoparoxysmal_response(response, note, due):
    words = said(study((response, 22, 200), notes=[note]))
    assert "Possible photoparoxysmal response" in words and all(part in words for part in due.split("*"))


def test_a_burst_between_trains_is_no_response():
    screening = study((burst("Fz", 3), 35, 200), notes=[(20, 10, "Photic 15 Hz"), (45, 10, "Photic 20 Hz")])
    assert screening.flagged and not screening.noted.photic_responses


@pytest.mark.parametrize("flash_hz", [1, 2])
def test_waves_that_follow_each_flash_are_dismissed_and_the_same_wave_elsewhere_is_not(flash_hz):
    spike = occipital_spike()
    waves = [(spike, 20.3 + at_s - spike.peaks_s[0], 120) for at_s in (*np.arange(0, 10, 1 / flash_hz), 25)]
    assert len(study(*waves).flagged) > 1
    screening = study(*waves, notes=[(20.2, 10, f"Photic {flash_hz} Hz")])
    assert [round(event.time_s) for event in screening.flagged] == [45]
    assert any("flash" in event.reasons[0] for event in screening.events)
    assert len(study(*waves, notes=[(20.2, 10, "Photic 7.3 Hz")]).flagged) > 1


@pytest.mark.parametrize("sign", [1, -1])
def test_flashes_are_found_at_any_rate_and_neither_noise_nor_a_heart_is_taken_for_them(sign):
    rng = np.random.default_rng(4)
    photic_uv = rng.normal(100, 5, (1, SECONDS * RATE_HZ))
    assert study(photic_uv=photic_uv[0].copy()).noted.notes == ()
    heart_uv = photic_uv[0].copy()
    heart_uv[np.cumsum(rng.normal(210, 2, 70)).astype(int)] += 500
    assert study(photic_uv=heart_uv).noted.notes == ()
    for start_s, flash_hz in ((5, 1), (20, 13), (28.5, 30), (45, 50)):
        add_pattern(photic_uv, RATE_HZ, activation.flash_pulses(RATE_HZ, flash_hz, 8), start_s, sign * 400)
    trains = study(photic_uv=photic_uv[0]).noted.activation.trains
    assert [(round(train.time_s, 1), train.rate_hz) for train in trains] == [
        (5, 1),
        (20, 13),
        (28.5, 30),
        (45, 50),
    ]


@pytest.mark.parametrize(("left_open", "due"), [(0.2, "reacts"), (1, "no reaction")])
def test_whether_the_posterior_rhythm_reacts(left_open, due):
    eyes_open = np.arange(SECONDS * RATE_HZ) // (10 * RATE_HZ) % 2
    notes = [(time_s, "EO" if time_s % 20 else "EC") for time_s in range(10, SECONDS, 10)]
    noted = study(notes=notes, alpha_uv=np.where(eyes_open, 15 * left_open, 15)).noted
    assert (noted.eye_opening.reactivity, noted.eye_opening.trials) == (due, 5)
    assert study(notes=notes, alpha_uv=0.0).noted.eye_opening.reactivity == "unclear"


def test_a_real_rhythm_reacts(data):
    opened, closed = (open_recording(data / f"eeg/normal/motor-s001r0{run}.edf") for run in (1, 2))
    size = round(10 * closed.rate_hz)
    parts = [
        each.samples.read_uv(0, at * size, (at + 1) * size) for at in range(3) for each in (closed, opened)
    ]
    notes = annotations((time_s, "EO" if time_s % 20 else "EC") for time_s in range(10, SECONDS, 10))
    recording = replace(
        recording_from_array(np.hstack(parts), closed.rate_hz, closed.electrodes), annotations=notes
    )
    assert screen(recording, jobs=1).noted.eye_opening.reactivity == "reacts"


def kinds(screening):
    return {(f.kind.value, f.place.side) for f in screening.findings if f.kind != "mimic"}


def delta(at, width_deg):
    wave = np.sin(2 * np.pi * 2.5 * np.arange(80 * RATE_HZ) / RATE_HZ)
    return Pattern(np.outer(spot_field(SCALP, place_of(at), width_deg), wave), (0.0,))


def test_diffuse_slowing_is_normal_in_hyperventilation_and_the_minute_after_and_at_no_other_time():
    def screened(*notes):
        return kinds(study((delta("Fz", 55), 60, 70), notes=notes, seconds=240))

    assert screened() and screened((170, 60, "HV")) == screened()
    assert screened((50, 40, "HV")) == set()


def test_one_sided_slowing_and_spike_and_wave_in_hyperventilation_remain_findings():
    patterns = ((delta("T3", 35), 60, 60), (burst("Fz", 4), 150, 250))
    screening = study(*patterns, notes=[(50, 120, "HV")], seconds=240)
    found = kinds(screening)
    assert "screening flagged 1 spike-and-wave burst, and found focal slowing, left" in said(screening)
    assert found == kinds(study(*patterns, seconds=240))
    assert ("spike-and-wave", None) in found and any(side == "left" for _, side in found)


def test_a_build_up_that_passes_for_a_seizure_is_dismissed_and_a_focal_seizure_is_not(demo_with):
    assert any(event.possible_seizure for event in demo_with((SEIZURE_S[0] - 20, 120, "HV")).flagged)
    time_s = np.arange(40 * RATE_HZ) / RATE_HZ
    wave = np.sin(2 * np.pi * np.cumsum(np.interp(time_s, [0, 40], [5, 2.2])) / RATE_HZ) * (0.3 + time_s / 40)
    pattern = (Pattern(np.outer(spot_field(SCALP, place_of("Fz"), 55), wave), (0.0,)), 80, 120)
    assert any(event.possible_seizure for event in study(pattern, seconds=180).flagged)
    screening = study(pattern, notes=[(30, 90, "HV")], seconds=180)
    assert not screening.flagged and "hyperventilation response" in [e.pattern for e in screening.events]
