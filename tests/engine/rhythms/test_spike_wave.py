from collections import Counter

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from engine.events import Detector, Verdict
from engine.findings.gathering import burst_event
from engine.recording.electrodes import TEN_TWENTY
from engine.wording.reasons.bursts import burst_reasons
from tests.support.bursts import add, background, burst, ecg, field, find, flagged, study

TIME_S = np.arange(8 * 256) / 256


def scene(rows_uv, start_s=6, duration_s=20, rate_hz=256):
    return add(background(np.random.default_rng(0), duration_s, rate_hz), rate_hz, start_s, rows_uv)


def absence(duration_s=6, hz=3, **options):
    return burst(np.random.default_rng(1), duration_s, hz, **options)


@settings(max_examples=40)
@given(
    st.floats(2.5, 6), st.integers(6, 24), st.floats(3, 7), st.sampled_from([100, 128, 200, 256, 500, 512])
)
@example(3.25, 12, 5.125, 500)  # a wave of the background follows it in step
def test_a_burst_is_one_event_with_its_edges_and_frequency(hz, cycles, start_s, rate_hz):
    eeg_uv = scene(absence(cycles / hz, hz, rate_hz=rate_hz), start_s, rate_hz=rate_hz)
    (found,) = flagged(study(eeg_uv, rate_hz))
    assert (found.verdict, found.place.name) == (Verdict.SPIKE_WAVE, "generalized")
    assert found.time_s == pytest.approx(start_s, abs=0.2)
    assert found.end_s == pytest.approx(start_s + cycles / hz, abs=0.3)
    assert found.frequency_hz == pytest.approx(hz, abs=0.2)


def test_the_evidence_gives_the_measured_values():
    (found,) = flagged(study(scene(absence(peak_uv=500))))
    event = burst_event(found, burst_reasons, 2)
    assert event.detectors == (Detector.KENDALL, Detector.GGD)
    assert (event.channel, event.cluster, event.evidence.burst.cycles) == ("Fz", 2, 18)
    assert event.reasons[0].startswith("18 complexes at 3.0 Hz")
    assert f"{event.amplitude_uv:.0f} µV at Fz" in event.reasons[1]
    assert min(event.evidence.field_uv, key=lambda pair: pair[1])[0] == "Fz"


def test_bursts_are_placed_and_counted_by_region():
    eeg_uv = scene(absence(3), 3, 30)
    for start_s, centre in ((9, "T3"), (15, "O2"), (21, "T3")):
        add(eeg_uv, 256, start_s, absence(3, centre=centre, width_deg=45))
    found = flagged(study(eeg_uv))
    assert [b.channel for b in found] == ["Fz", "T3", "O2", "T3"]
    counts = Counter(b.place.name for b in found)
    assert counts.most_common() == [("left temporal", 2), ("generalized", 1), ("right occipital", 1)]


@pytest.mark.parametrize(("pause_s", "events"), [(0.5, 1), (2, 2)])
def test_a_pause_of_over_a_second_parts_two_bursts(pause_s, events):
    assert len(flagged(study(add(scene(absence(3)), 256, 9 + pause_s, absence(3))))) == events


def test_a_long_absence_is_followed_to_its_end_after_its_spikes_fade():
    time_s = np.arange(20 * 256) / 256
    phase = np.cumsum(np.linspace(3.3, 2.6, len(time_s))) / 256 % 1
    spikes = np.exp(-(((phase - 0.12) / 0.045) ** 2)) * np.clip(6 - time_s, 0, 1)
    row_uv = -200 * spikes + 150 * np.cos(2 * np.pi * (phase - 0.1))
    (found,) = flagged(study(scene(field("Fz", 70) * row_uv, 15, 45)))
    assert found.verdict is Verdict.SPIKE_WAVE
    assert (found.time_s, found.end_s) == pytest.approx((15, 35), abs=1)


def test_blinks_and_a_shaking_lead_neither_hide_nor_lengthen_a_burst():
    eeg_uv = scene(absence(4, peak_uv=250), 8)
    for start_s in (7.6, 9.5, 12.1):
        add(eeg_uv, 256, start_s, 300 * field("Fpz", 35) * np.hanning(90))
    eeg_uv[TEN_TWENTY.index("O2"), 256:-256] += absence(18, 4.4, peak_uv=100)[8]
    (found,) = flagged(study(eeg_uv))
    assert (found.time_s, found.end_s) == pytest.approx((8, 12), abs=0.5)
    assert found.frequency_hz == pytest.approx(3, abs=0.2)


@pytest.mark.parametrize(
    "names", ["Fz", "C3 C4", "F3 C3 O1", "Fp1 F7 Fp2 F8", "F3 F4 C3 C4 O1 O2", "Fp1 Fp2 C3 C4 O1 O2 T3 T4"]
)
def test_a_few_electrodes_are_enough(names):
    rows = [TEN_TWENTY.index(name) for name in names.split()]
    (found,) = flagged(study(scene(absence(peak_uv=600))[rows], electrodes=names.split()))
    assert found.verdict is Verdict.SPIKE_WAVE


@pytest.mark.parametrize("hz", [1.5, 2.5, 3, 4, 5, 6])
@pytest.mark.parametrize("skew", [0, 0.7, 1])
def test_rhythmic_slowing_is_not_flagged(hz, skew):
    phase = 2 * np.pi * hz * TIME_S
    assert not flagged(study(scene(200 * field("Fz", 70) * np.sin(phase + skew * np.sin(phase)))))


def test_chewing_is_not_flagged():
    wave = np.sin(2 * np.pi * 2.6 * TIME_S)
    muscle_uv = np.diff(np.random.default_rng(0).normal(0, 60, (19, len(wave) + 1))) * (wave > 0.6)
    assert not flagged(study(scene(field("T3", 60) * (muscle_uv + 100 * wave))))


def test_slow_spike_and_wave_is_a_burst_if_generalized_and_else_left_to_be_transients():
    (found,) = find(study(scene(absence(16, 1.75), 16, 40)))
    assert (found.verdict, found.place.name, found.cycles) == (Verdict.SPIKE_WAVE, "generalized", 28)
    assert not find(study(scene(absence(16, 1.75, centre="T3", width_deg=45), 16, 40)))


@pytest.mark.parametrize(("size_uv", "count"), [(60, 0), (220, 1)])
def test_a_notched_rhythm_needs_a_large_wave_to_be_flagged(size_uv, count):
    """The slow alpha variant has the shape of blunt spike-and-wave, at a fraction of the size."""
    phase = 2 * np.pi * 4.7 * TIME_S
    wave = np.cos(phase) - 0.8 * np.cos(2 * phase) - 0.3 * np.cos(3 * phase) - 0.1 * np.cos(4 * phase)
    eeg_uv = add(0.2 * scene(absence() * 0), 256, 6, size_uv / 2 * field("Oz", 60) * wave)
    assert len(flagged(study(eeg_uv))) == count


@pytest.mark.parametrize(
    ("gains", "reason"),
    [
        (np.eye(19, 1, -4), "no field"),
        (np.array([[10, -5, 4, -6, 3, 0, 2, -3, -4, 1, 3, 5, -3, 3, 0, -4, 0, -3, 2]]).T / 10, "patchy"),
        (field("Fpz", 30), "the eyes"),
    ],
)
def test_a_field_that_is_not_the_brains_is_never_spike_and_wave(gains, reason):
    (found,) = find(study(scene(gains * absence(5 / 3)[8])))
    assert found.verdict is not Verdict.SPIKE_WAVE
    assert reason in burst_reasons(found)[0]


def test_a_fast_heart_is_named_only_if_the_spikes_keep_time_with_it():
    ecg_uv = ecg(np.arange(0.2, 20, 0.38), 20)
    (heart,) = find(study(scene(-0.3 * field("T5", 70) * ecg_uv, 0), ecg_uv=ecg_uv))
    assert (heart.verdict, heart.pattern) == (Verdict.ARTIFACT, "ECG artifact")
    assert [b.verdict for b in find(study(scene(absence()), ecg_uv=ecg_uv))] == [Verdict.SPIKE_WAVE]


def test_a_small_brief_6_hz_burst_is_the_benign_variant():
    eeg_uv = add(0.2 * scene(absence() * 0), 256, 6, absence(1.5, 6, peak_uv=85))
    assert [b.verdict for b in find(study(eeg_uv))] == [Verdict.BENIGN]


@pytest.mark.parametrize(("ear", "side"), [("A1", "left"), ("A2", "right")])
def test_a_rhythm_at_one_ear_is_placed_there_though_a_little_reaches_the_scalp(ear, side):
    row_uv = absence(2, peak_uv=150)[[8]]
    eeg_uv = np.vstack([scene(0.15 * field("P3", 40) * row_uv), scene(row_uv)[:1]])
    (found,) = find(study(eeg_uv, electrodes=(*TEN_TWENTY, ear)))
    assert (found.channel, found.place.name) == (ear, f"{side} temporal")


def test_the_map_shows_a_spike_that_rises_from_a_trough_and_peaks_near_zero():
    phase = 3 * TIME_S % 1 - 0.5
    row_uv = 300 * np.exp(-((phase / 0.17) ** 2)) - 230 * np.exp(-((phase / 0.05) ** 2))
    (found,) = flagged(study(scene(field("F4", 55) * row_uv)))
    name, voltage_uv = max(found.field_uv, key=lambda pair: abs(pair[1]))
    assert name == found.channel == "F4" and abs(voltage_uv) == pytest.approx(found.amplitude_uv, rel=0.15)
