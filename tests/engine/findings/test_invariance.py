"""A verdict is about the wave, not about how it was recorded."""

import numpy as np
import pytest
from scipy.signal import resample_poly

from engine import Verdict, recording_from_array, screen
from engine.recording.electrodes import TEN_TWENTY
from engine.traces.filtering import RATE_HZ
from tests.support.studies import Simulated, near

SPIKES_S, WICKETS_S = (6, 17, 33), (11, 24)
MIRROR = {
    name: name if name[-1] == "z" else f"{name[:-1]}{int(name[-1]) + (1 if int(name[-1]) % 2 else -1)}"
    for name in TEN_TWENTY
}


@pytest.fixture(scope="module", params=[1, 2])
def eeg_uv(request):
    return Simulated(seed=request.param).spikes("F8", SPIKES_S).wickets("T3", WICKETS_S, 7).eeg_uv


def outcome(eeg_uv, rate_hz=RATE_HZ, names=TEN_TWENTY):
    found = screen(recording_from_array(eeg_uv, rate_hz, names))
    wickets = [{e.verdict for e in near(found.events, time_s, 0.35)} for time_s in WICKETS_S]
    assert all(Verdict.WICKET in verdicts for verdicts in wickets)
    assert [round(event.time_s) for event in found.flagged] == list(SPIKES_S)
    return found.flagged


def assert_same(got, expected, tolerance, channel="F8"):
    assert [(e.verdict, e.channel) for e in got] == [(Verdict.IED, channel)] * len(expected)
    assert [e.score for e in got] == pytest.approx([e.score for e in expected], abs=tolerance)


@pytest.mark.parametrize("rate_hz", [100, 128, 200, 250, 500, 1024])
def test_sampling_rate(eeg_uv, rate_hz):
    assert_same(outcome(resample_poly(eeg_uv, rate_hz, RATE_HZ, axis=1), rate_hz), outcome(eeg_uv), 0.03)


def test_channel_order(eeg_uv):
    order = np.random.default_rng(0).permutation(len(TEN_TWENTY))
    assert outcome(eeg_uv[order], names=[TEN_TWENTY[n] for n in order]) == outcome(eeg_uv)


@pytest.mark.parametrize("reference", [("Cz",), ("Fz",), ("C3", "C4"), ("T3", "T5"), ("F8", "T4")])
def test_reference(eeg_uv, reference):
    reference_uv = eeg_uv[[TEN_TWENTY.index(name) for name in reference]].mean(axis=0)
    assert_same(outcome(eeg_uv - reference_uv), outcome(eeg_uv), 1e-3)


def test_left_and_right_mirrored(eeg_uv):
    assert_same(outcome(eeg_uv, names=[MIRROR[name] for name in TEN_TWENTY]), outcome(eeg_uv), 1e-3, "F7")
