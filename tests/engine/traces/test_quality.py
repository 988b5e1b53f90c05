"""Bad electrodes and unreadable stretches are left out and reported, and cost no discharge."""

import numpy as np
import pytest

from engine import RecordingError, recording_from_array, screen
from engine.recording.electrodes import TEN_TWENTY
from engine.simulation.shapes import Pattern
from engine.simulation.spike_wave import spike_wave_train
from tests.support.studies import RATE_HZ, Simulated

SPIKES_S = [5, 14, 36]


@pytest.fixture
def study():
    return Simulated().spikes("T4", SPIKES_S)


def screened(study):
    found = screen(study.recording())
    assert [round(event.time_s) for event in found.flagged] == SPIKES_S
    return found


def test_a_clean_study_is_screened_whole(study):
    found = screened(study)
    assert (found.coverage.share, found.coverage.left_out, found.warnings) == (1, (), ())


@pytest.mark.parametrize(("fault", "noise_uv"), [("flat", 0), ("noisy", 120), ("noisy", 3000)])
@pytest.mark.parametrize("channel", ["P3", "F8"])
def test_a_bad_electrode_is_named(study, channel, fault, noise_uv):
    study.row(channel)[:] = study.rng.normal(7, noise_uv, 40 * RATE_HZ)
    found = screened(study)
    assert found.coverage.left_out == ((channel, fault),)
    assert f"{channel} is {fault} throughout and was left out." in found.warnings
    assert channel not in dict(found.flagged[0].evidence.field_uv)


def test_an_electrode_that_comes_loose_is_left_out_only_then(study):
    study.row("C3")[20 * RATE_HZ : 30 * RATE_HZ] += study.rng.normal(0, 300, 10 * RATE_HZ)
    found = screened(study)
    assert found.coverage.left_out == ()
    assert found.warnings == ("C3 is noisy for 25% of the study and was left out there.",)


@pytest.mark.parametrize("fault", ["flat", "clipped"])
def test_an_unreadable_stretch_is_reported(study, fault):
    stretch = study.eeg_uv[:, 20 * RATE_HZ : 30 * RATE_HZ]
    swing_uv = 900 * np.sin(np.arange(stretch.shape[1]) / 20 + np.arange(len(stretch))[:, None])
    stretch[:] = 0 if fault == "flat" else np.clip(stretch + swing_uv, -500, 500)
    found = screened(study)
    assert found.coverage.unreadable_s == ((19, 31),)
    assert found.coverage.share == pytest.approx(0.7)
    assert "70% was screened" in found.warnings[0]


def test_waves_with_their_tips_clipped_are_still_screened():
    study = Simulated()
    train = spike_wave_train(study.rng, RATE_HZ, 6, 3.0)
    study.add(Pattern(np.outer(study.field("Fz", 70), train), ()), 15, 400)
    study.eeg_uv = study.eeg_uv.clip(-200, 200)
    found = screen(study.recording())
    assert found.coverage.share == 1
    assert [(round(event.time_s), round(event.duration_s)) for event in found.flagged] == [(15, 6)]


def test_a_large_focal_rhythm_is_no_loose_electrode():
    study = Simulated()
    rhythm = np.sin(2 * np.pi * 5 * np.arange(30 * RATE_HZ) / RATE_HZ)
    study.add(Pattern(np.outer(study.field("T3", 26), rhythm), ()), 5, 250)
    assert screen(study.recording()).warnings == ()


@pytest.mark.parametrize(
    ("eeg_uv", "rate_hz", "cause"),
    [
        (np.zeros((19, 5000)), 256, "flat"),
        (Simulated(10).eeg_uv, 64, "64 Hz"),
        (Simulated(10).eeg_uv[:, :300], 256, "longer"),
    ],
)
def test_what_cannot_be_screened_is_refused(eeg_uv, rate_hz, cause):
    with pytest.raises(RecordingError, match=cause):
        screen(recording_from_array(eeg_uv, rate_hz, TEN_TWENTY))


@pytest.mark.parametrize(
    "names",
    [["T4"], ["T4", "T6"], ["F8", "T4", "T6", "C4"], ["Fp1", "Fp2", "T3", "T4", "C3", "C4", "O1", "O2"]],
)
def test_few_electrodes_still_show_a_clear_spike_and_are_warned_of(study, names):
    found = screen(recording_from_array(np.array([study.row(name) for name in names]), RATE_HZ, names))
    assert set(SPIKES_S) <= {round(event.time_s) for event in found.flagged}
    assert f"Only {len(names)} of the electrodes" in found.warnings[0]
