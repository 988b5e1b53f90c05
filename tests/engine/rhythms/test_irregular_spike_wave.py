import numpy as np
import pytest

from engine import Settings, Verdict, open_recording
from engine.detectors import ggd, kendall
from engine.recording.electrodes import TEN_TWENTY
from engine.rhythms.finder import BurstFinder
from engine.rhythms.spike_wave.irregular import Pair
from engine.simulation import sleep_waves
from engine.simulation.discharges import Focus, discharge
from engine.simulation.shapes import Pattern
from engine.traces.chunks import plan_spans
from engine.traces.reading import read_chunk
from engine.wording.reasons.bursts import burst_reasons
from tests.support.bursts import field, find, flagged, study
from tests.support.studies import RATE_HZ, Simulated
from tools.simulation import paroxysms

SEEDS = range(8)


def with_burst(seed, hz, count, spikes=1, jitter=0.2, size_uv=220):
    """A study with one burst, and the times of its spikes."""
    made = Simulated(20, seed)
    burst = paroxysms.spike_wave_burst(made.rng, made.scalp, RATE_HZ, hz, count, spikes, jitter)
    return made.add(burst, 10, size_uv), np.array(burst.peaks_s) - np.mean(burst.peaks_s) + 10


def is_named(made, peaks_s):
    found = [
        (b.verdict, b.place.name, b.time_s < peaks_s.mean() < b.end_s) for b in flagged(made.recording())
    ]
    return found == [(Verdict.SPIKE_WAVE, "generalized", True)]


@pytest.mark.parametrize(
    ("hz", "count", "spikes"), [(3, 2, 1), (4, 6, 1), (5.8, 8, 1), (3, 4, 4), (1.8, 8, 1)],
    ids=["two complexes", "irregular", "fast", "polyspikes", "slow"],
)  # fmt: skip
def test_most_generalized_bursts_are_found_and_named(hz, count, spikes):
    """The shapes are random, and some have spikes of a third of the wave's height."""
    assert sum(is_named(*with_burst(seed, hz, count, spikes)) for seed in SEEDS) > len(SEEDS) / 2


@pytest.mark.parametrize(("spikes", "pattern"), [(1, "spike-and-wave"), (3, "polyspike-and-wave")])
def test_polyspikes_are_told_from_spikes(spikes, pattern):
    for seed in range(4):
        made = Simulated(20, seed)
        wide = made.field("Fz", 55)
        focus = Focus(wide, wide, wide, 0.022, 0.03, slow_wave=1, slow_wave_s=0.2, spikes=spikes)
        for time_s in (9, 9.42, 9.9, 10.3):
            made.add(discharge(made.rng, focus, RATE_HZ), time_s, 200)
        assert [b.pattern for b in flagged(made.recording())] == [f"{pattern} burst"]


def test_one_complex_is_left_to_be_a_transient():
    assert not any(find(with_burst(seed, 2.5, 1, 3)[0].recording()) for seed in SEEDS)


def test_polarity_and_chunks_do_not_matter():
    made, _ = with_burst(0, 3, 2)
    (found,) = find(made.recording())
    (inverted,), (cut,) = find(study(-made.eeg_uv)), find(made.recording(), chunk_s=4)
    assert found.cycles == 2 and burst_reasons(found)[0].startswith("2 complexes at about")
    assert (inverted.time_s, inverted.end_s) == (cut.time_s, cut.end_s) == (found.time_s, found.end_s)


@pytest.mark.parametrize(("centre", "width_deg"), [("F3", 50), ("T4", 45), ("Cz", 30)])
def test_a_focal_run_is_never_called_generalized(centre, width_deg):
    for seed in range(4):
        made = Simulated(20, seed)
        burst = paroxysms.spike_wave_burst(made.rng, made.scalp, RATE_HZ, 3, 5, 1, 0.2)
        row = burst.signal[np.ptp(burst.signal, axis=1).argmax()]
        made.add(Pattern(field(centre, width_deg) * row, burst.peaks_s), 10, 250)
        assert "generalized" not in [b.place.name for b in flagged(made.recording())]


@pytest.mark.parametrize("make", [paroxysms.hypnagogic_burst, sleep_waves.k_complex, sleep_waves.vertex_wave])
def test_the_normal_bursts_of_sleep_are_not_spike_and_wave(make):
    made = Simulated(130)
    for time_s in range(4, 124, 6):
        made.add(make(made.rng, made.scalp, RATE_HZ), time_s, 220)
        made.add(sleep_waves.spindle(made.rng, made.scalp, RATE_HZ), time_s + 0.4, 40)
    assert flagged(made.recording()) == []


def test_both_papers_move_the_networks_opinion(monkeypatch):
    recording = with_burst(0, 3, 6, size_uv=400)[0].recording()
    chunk = read_chunk(recording, plan_spans(recording)[0])

    def log_odds():
        return sum(p.log_odds for p in BurstFinder(Settings()).measure(chunk) if isinstance(p, Pair))

    with_both = log_odds()
    with monkeypatch.context() as patch:
        patch.setattr(kendall, "best_tau", lambda segments, _: np.full(len(segments), 0.2))
        assert log_odds() < with_both - 1
    monkeypatch.setattr(ggd, "features", lambda windows, _: np.ones((len(windows), 3)))
    assert abs(log_odds() - with_both) > 1


def test_three_complexes_of_the_real_absence_at_odd_intervals_are_found(data):
    """The absence is in no training set."""
    recording = open_recording(data / "eeg/absence/teaching-absence.edf")
    before, during = (read_chunk(recording, span) for span in plan_spans(recording))
    eeg_uv, start = before.eeg_uv[: len(TEN_TWENTY)].copy(), 4 * RATE_HZ
    for first_s, length_s in ((0.33, 0.34), (1.04, 0.27), (1.73, 0.38)):
        part_uv = during.eeg_uv[: len(TEN_TWENTY), round(first_s * RATE_HZ) :][:, : round(length_s * RATE_HZ)]
        eeg_uv[:, start : start + part_uv.shape[1]] += part_uv
        start += part_uv.shape[1] + 8
    (found,) = flagged(study(eeg_uv))
    assert (found.verdict, found.place.name, round(found.time_s)) == (Verdict.SPIKE_WAVE, "generalized", 4)


@pytest.mark.parametrize("name", ["sleep/sleeper-00", "dementia/person-80"])
def test_real_vertex_waves_and_a_slow_alpha_variant_are_not_flagged(data, name):
    assert flagged(open_recording(data / f"eeg/{name}.edf")) == []
