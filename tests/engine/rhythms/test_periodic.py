from dataclasses import replace

import numpy as np
import pytest

from engine import open_recording
from engine.places import Place
from engine.rhythms.overlaps import one_name_each
from engine.rhythms.periodic.runs import PeriodicRun, link_trains
from engine.rhythms.periodic.trains import cycle_peaks, find_trains
from engine.simulation import artifacts
from engine.simulation.discharges import Focus, discharge
from engine.simulation.shapes import Pattern
from engine.traces.chunks import plan_spans
from engine.traces.reading import read_chunk
from tests.support.bursts import add, burst, ecg, field, find, study
from tests.support.packing import as_cached
from tests.support.studies import RATE_HZ, Simulated
from tools.simulation import periodic


def chunks_of(recording, chunk_s=224):
    return [read_chunk(recording, span) for span in plan_spans(recording, chunk_s)]


def runs_of(recording, chunk_s=224):
    return link_trains(
        [train for chunk in chunks_of(recording, chunk_s) for train in find_trains(chunk)], recording
    )


def discharging(channel, times_s, duration_s=60, seed=0):
    return Simulated(duration_s, seed).spikes(channel, times_s, 150, rise_s=0.045, fall_s=0.08)


@pytest.mark.parametrize(
    ("channel", "hz", "place"),
    [("T3", 1.0, "left temporal"), ("P4", 0.6, "right parietal"), ("F4", 2.0, "right frontal")],
)
def test_a_lateralized_run_has_its_rate_side_and_every_cycle(channel, hz, place):
    times_s = np.arange(10, 50, 1 / hz)
    (run,) = runs_of(discharging(channel, times_s).recording())
    assert (run.place.name, run.place.electrode) == (place, channel)
    assert run.rate_hz == pytest.approx(hz, rel=0.05)
    assert run.peaks_s == pytest.approx(times_s, abs=0.05)


def test_a_generalized_pattern_is_one_run_in_either_polarity():
    made = Simulated(40)
    wide = made.field("Fz", 55)
    for time_s in np.arange(1, 38, 0.8):
        made.add(discharge(made.rng, Focus(wide, wide, wide, 0.05, 0.08), RATE_HZ), time_s, 150)
    for sign in (1, -1):
        assert [run.place.name for run in runs_of(study(sign * made.eeg_uv))] == ["generalized"]


@pytest.mark.parametrize(("count", "runs"), [(5, 0), (6, 1)])
def test_a_run_needs_six_cycles(count, runs):
    assert len(runs_of(discharging("T4", 1 + 1.5 * np.arange(count), 10).recording())) == runs


def test_a_pause_parts_two_runs_and_is_not_filled_from_the_background():
    times_s = np.r_[5:35:1.0, 43:75:1.0]
    first, second = runs_of(discharging("T4", times_s, 80).recording())
    assert first.peaks_s + second.peaks_s == pytest.approx(times_s, abs=0.05)


def test_discharges_that_keep_no_time_are_no_run():
    times_s = np.cumsum(np.resize([0.7, 2.9, 1.1, 4.3, 0.8, 1.9, 5.2, 1.3], 24))
    assert runs_of(discharging("T4", times_s).recording()) == ()


def test_chunks_do_not_matter_and_each_gives_its_own_cycles():
    recording = discharging("T3", np.arange(9, 70, 0.9), 80).recording()
    (run,) = runs_of(recording)
    assert runs_of(recording, 16) == (run,)
    peaks_s = [c.start_s + cycle_peaks(c, find_trains(c)).sample / RATE_HZ for c in chunks_of(recording, 16)]
    assert np.concatenate(peaks_s) == pytest.approx(run.peaks_s, abs=0.001)
    assert as_cached(run) == run


@pytest.mark.parametrize("seed", range(3))
def test_heartbeats_blinks_and_rhythmic_delta_are_no_runs(seed):
    def mimics(rng, scalp):
        eyes, wide = artifacts.blink_field(rng, scalp), field("F3", 50)[:, 0]
        blinks_s = periodic.regular_times_s(rng, 1, 40, 0.1)
        yield Pattern(
            0.4 * artifacts.heart_field(rng, scalp)[:, None] * artifacts.heartbeats(rng, RATE_HZ, 40).signal,
            (),
        )
        yield Pattern(
            periodic.repeated(rng, lambda: artifacts.blink(rng, eyes, RATE_HZ), blinks_s, RATE_HZ, 40).signal,
            (),
        )
        yield periodic.rhythmic_delta(rng, Focus(wide, wide, wide, 0.05, 0.08), RATE_HZ, 40)

    source = Simulated(1, seed)
    for mimic in mimics(source.rng, source.scalp):
        assert runs_of(Simulated(40, seed).add(mimic, 0, 150).recording()) == ()


@pytest.mark.parametrize(("heart_interval_s", "runs"), [(0.9, 0), (0.77, 1)])
def test_discharges_are_the_hearts_only_if_they_keep_time_with_the_ecg(heart_interval_s, runs):
    made = discharging("T5", np.arange(0.9, 39, 0.9), 40)
    made.ecg_uv = ecg(np.arange(0, 40, heart_interval_s), 40)
    assert len(runs_of(made.recording())) == runs


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("duration_s", [0.5, 3, 12, 13])
@pytest.mark.parametrize("names", ["Cz", "F3 F4", "Fp1 T3 O1 A1"])
def test_short_flat_and_sparse_recordings_have_no_runs(duration_s, names):
    noise_uv = np.random.default_rng(0).normal(0, 10, (len(names.split()), round(RATE_HZ * duration_s)))
    assert not any(runs_of(study(eeg_uv, electrodes=names.split())) for eeg_uv in (noise_uv, 0 * noise_uv))


def test_spike_and_wave_is_not_also_a_run_but_a_run_takes_in_a_brief_slow_burst():
    made = Simulated(40)
    (slow,) = find(study(add(made.eeg_uv, RATE_HZ, 10, burst(made.rng, 4, 1.75))))

    def run(start_s, end_s):
        return PeriodicRun(start_s, end_s, 1.75, Place.generalized("Fz"), (), 0.9)

    assert one_name_each([slow], [run(10, 15)]) == ([slow], ())
    assert one_name_each([replace(slow, may_be_periodic=True)], [run(10, 15)]) == ([], (run(10, 15),))
    assert one_name_each([slow], [run(2, 30)]) == ([], (run(2, 30),))
    assert one_name_each([slow], [run(20, 30)]) == ([slow], (run(20, 30),))


def test_real_periodic_discharges_are_never_left_as_spike_and_wave(data):
    recordings = [open_recording(path) for path in (data / "eeg/periodic").glob("*.edf")]
    assert len(recordings) == 24
    assert not any(b.verdict.flagged for r in recordings for b in one_name_each(find(r), runs_of(r))[0])


def test_real_clips_that_were_never_trained_on(data):
    """The figures in docs/accuracy.md."""
    found = {path.stem: runs_of(open_recording(path)) for path in (data / "eeg/periodic").glob("*.edf")}
    typed = [
        (runs[0].place.name == "generalized") == name.startswith("gpd")
        for name, runs in found.items()
        if runs
    ]
    assert len(typed) >= 15 and sum(typed) >= 14
    slowing = [runs_of(open_recording(path)) for path in (data / "eeg/delta").glob("*.edf")]
    assert len(slowing) == 24 and sum(map(bool, slowing)) <= 2
