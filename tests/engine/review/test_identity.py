"""Decisions reach every copy of their own EEG, on the same waves, and no other study."""

from dataclasses import replace
from itertools import count

import numpy as np
import pytest

from engine.errors import StudyChanged
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.opening import ReadOptions, open_recording
from engine.review.decisions import Choice, Review
from engine.review.store import ReviewStore, load_review
from tests.support.edf_files import Channel, channels, edf_bytes
from tests.support.screenings import make_wave, set_impression

SECONDS = 30
TIME_S = np.arange(SECONDS * 128) / 128
ADA, BO = "MRN-1 F 02-MAY-1951 Ada_Ek", "MRN-2 M 09-JUN-1960 Bo_Li"
SWAP = (("F8", "F7"), ("F7", "F8"))


def eeg_uv(seed):
    return np.random.default_rng(seed).normal(0, 20, (19, len(TIME_S)))


OWN = channels(eeg_uv=eeg_uv(1))


@pytest.fixture
def opened(tmp_path):
    names = count()

    def open_new(signals=OWN, labels=(), seconds=SECONDS, **fields):
        cut = [replace(s, values=s.values[: len(s.values) * seconds // SECONDS]) for s in signals]
        (path := tmp_path / f"{next(names)}.edf").write_bytes(edf_bytes(cut, seconds=seconds, **fields))
        return open_recording(path, ReadOptions(labels=labels))

    return open_new


def review(recording, time_s=5.0):
    store = ReviewStore(recording)
    store.decide([make_wave(time_s)], Choice.EPILEPTIFORM)
    store.set_age(61)
    set_impression(store, "Right temporal.")


def places(found):
    return [(decision.time_s, decision.channel) for decision in found.decisions]


EXPORTS = {
    "reordered": OWN[::-1],
    "one more": [Channel("A1", eeg_uv(9)[0]), *OWN],
    "one fewer": OWN[1:],
    "coarser": channels(eeg_uv=eeg_uv(1), physical=(-16000, 16000)),
    "inverted range": channels(eeg_uv=eeg_uv(1), physical=(500, -500)),
}


@pytest.mark.parametrize("export", EXPORTS)
def test_all_follows_a_new_export(opened, export):
    review(first := opened(patient=ADA))
    again = opened(EXPORTS[export], patient="mrn1 F 02-MAY-1951 EK,ADA", record_s=2)
    assert load_review(again) == load_review(first) != Review()


@pytest.mark.parametrize("export", EXPORTS)
def test_likeness_is_not_enough_where_the_headers_name_different_patients(opened, export):
    review(opened(patient=ADA))
    other = ReviewStore(opened(EXPORTS[export], patient=BO))
    assert replace(other.review, warnings=()) == Review()
    assert "names another patient" in other.review.warnings[0]
    other.erase()
    assert places(load_review(opened(patient=ADA))) == [(5, "F8")]


def test_the_very_same_samples_keep_their_decisions_when_the_name_is_corrected(opened):
    review(opened(patient=ADA))
    found = load_review(opened(patient=BO))
    assert places(found) == [(5, "F8")] and "named another patient" in found.warnings[0]


def test_eeg_that_was_altered_gets_a_warning_and_no_decisions(opened):
    review(opened())
    found = load_review(opened([replace(s, values=eeg_uv(2)[0]) if s.label == "F8" else s for s in OWN]))
    assert not found.decisions and "not the same" in found.warnings[0]


def with_idle_inputs(seed):
    return [*channels(eeg_uv=eeg_uv(seed)), *(Channel(f"DC{n}", np.zeros(SECONDS * 10)) for n in range(24))]


def test_idle_inputs_identify_nobody(opened):
    review(opened(with_idle_inputs(1)))
    assert load_review(opened(with_idle_inputs(2))) == Review()
    assert load_review(opened(with_idle_inputs(1))).age_years == 61


CALIBRATIONS = {
    "flat": 0 * TIME_S,
    "square": 50 * np.sign(np.sin(2 * np.pi * TIME_S + 0.1)),
    "slow pulses": 50 * np.exp(-(TIME_S % 5) / 0.3),
    "sine": 50 * np.sin(2 * np.pi * 10 * TIME_S),
    "sweep": 50 * np.sin(2 * np.pi * TIME_S**2),
    "a sine for each": 50 * np.sin(2 * np.pi * np.arange(1, 20)[:, None] * 0.7 * TIME_S),
}


@pytest.mark.parametrize("noise", [0, 0.1])
@pytest.mark.parametrize("shape", CALIBRATIONS)
def test_a_calibration_identifies_nobody(opened, shape, noise):
    def study(seed):
        return channels(
            eeg_uv=np.where(TIME_S < 20, CALIBRATIONS[shape] + noise * eeg_uv(seed), eeg_uv(seed))
        )

    ReviewStore(running := opened(study(1), seconds=20)).set_age(61)
    assert load_review(open_recording(running.path)).age_years == 61
    assert load_review(opened(study(2), seconds=20)) == load_review(opened(study(2))) == Review()
    review(opened(study(1)))
    assert load_review(opened(study(2))) == Review()


def test_decisions_follow_their_signal_to_its_new_label_and_the_impression_waits(opened):
    review(opened())
    store = ReviewStore(opened(labels=SWAP))
    assert places(store.review) == [(5, "F7")] and "F8 is now F7" in store.review.warnings[0]
    assert (store.review.impression, store.review.unconfirmed_impression) == ("", "Right temporal.")
    store.decide([make_wave(5.0, "F7")], Choice.WICKET)
    assert [(d.channel, d.choice) for d in load_review(opened()).decisions] == [("F8", "wicket")]


def test_a_decision_whose_label_went_to_another_signal_is_held_back(opened):
    review(opened())
    found = load_review(opened(labels=(("F8", "none"), ("F7", "F8"))))
    assert not found.decisions and "held back" in found.warnings[0]


def test_decisions_follow_mirrored_bipolar_chains(opened):
    right, left = ("Fp2-F8", "F8-T4", "T4-T6"), ("Fp1-F7", "F7-T3", "T3-T5")
    chains = [Channel(name, row) for name, row in zip(right + left, eeg_uv(1), strict=False)]
    review(opened(chains))
    assert places(load_review(opened(chains, tuple(zip(right + left, left + right, strict=True))))) == [
        (5, "F7")
    ]


def test_bridged_electrodes_keep_their_names(opened):
    bridged = [replace(s, values=OWN[TEN_TWENTY.index("T4")].values) if s.label == "F8" else s for s in OWN]
    review(first := opened(bridged))
    assert load_review(opened(bridged[::-1])) == load_review(first)
    assert places(load_review(first)) == [(5, "F8")]


def test_decisions_stay_on_their_samples_when_a_pause_is_closed_or_opened(opened):
    paused = opened(onsets=[*range(11), *range(111, 130)])
    review(paused, 115.25)
    ReviewStore(opened()).decide([make_wave(3.0), make_wave(20.5)], Choice.REJECTED)
    assert [time_s for time_s, _ in places(load_review(opened()))] == [3, 15.25, 20.5]
    assert [time_s for time_s, _ in places(load_review(paused))] == [3, 115.25, 120.5]


def test_an_impression_on_the_first_part_needs_confirming_for_the_whole(opened):
    review(opened(seconds=12))
    store = ReviewStore(opened())
    assert (places(store.review), store.review.age_years, store.review.impression) == ([(5, "F8")], 61, "")
    assert "written on 00:12 of EEG, and this file holds 00:30" in store.review.warnings[0]
    set_impression(store, store.review.unconfirmed_impression)
    assert (store.review.impression, store.review.warnings) == ("Right temporal.", ())


def test_nothing_is_stored_once_another_study_is_copied_over_the_file(opened):
    store, other = ReviewStore(own := opened()), opened(channels(eeg_uv=eeg_uv(2)))
    own.path.write_bytes(other.path.read_bytes())
    with pytest.raises(StudyChanged):
        store.decide([make_wave(5.0)], Choice.EPILEPTIFORM)
    assert load_review(other) == load_review(opened()) == Review()


def test_decisions_stay_when_the_study_is_read_upside_down(opened):
    review(first := opened())
    assert places(load_review(open_recording(first.path, ReadOptions(invert=True)))) == [(5, "F8")]
