"""The figures of docs/accuracy.md, held on real EEG so that they cannot slip."""

import pytest

from engine import Verdict, open_recording, screen
from tools.validate import figures, screen_corpus

# The shipped model's counts, with room for one borderline wave to fall otherwise on another processor.
AT_LEAST = {
    "expert marks flagged": 31,
    "expert marks found at 1 false a minute": 48,
    "expert marks found at 3 false a minute": 50,
    "normal studies with no IED": 63,
    "clear discharges called IED": 3,
    "periodic clips flagged": 20,
    "simulated IEDs called IED": 121,
    "simulated wickets called wicket": 134,
}
AT_MOST = {
    "false flags a minute, normal": 4,
    "false flags a minute, restless": 4,
    "false flags a minute, artifact": 17,
    "other flags a minute, routine": 5,
    "delta clips flagged": 3,
    "simulated IEDs called wicket": 0,
    "simulated wickets called IED": 0,
}


def test_the_figures_reached(data):
    counts = {
        name: figure.count for name, figure in figures(screen_corpus(data / "eeg", held_out=False)).items()
    }
    assert counts.keys() == AT_LEAST.keys() | AT_MOST.keys()
    assert {name: counts[name] for name, least in AT_LEAST.items() if counts[name] < least} == {}
    assert {name: counts[name] for name, most in AT_MOST.items() if counts[name] > most} == {}


def test_the_routine_studys_three_spikes_are_among_its_five_strongest(data):
    found = screen(open_recording(data / "eeg/routine/temporal-spikes.edf"))
    strongest = sorted(found.events, key=lambda event: -event.score)[:5]
    spikes = sorted(e.time_s for e in strongest if e.verdict is Verdict.IED and e.channel in ("F8", "T4"))
    assert spikes == pytest.approx([2.83, 508.43, 533.81], abs=0.1)


def test_the_routine_studys_three_spikes_are_one_cluster_and_its_only_ieds(data):
    found = screen(open_recording(data / "eeg/routine/temporal-spikes.edf"))
    assert len(found.clusters[0].events) == 3
    assert set(found.clusters[0].events) == {e for e in found.events if e.verdict is Verdict.IED}


def test_periodic_clips_named_periodic_and_gathered(data):
    clips = [screen(open_recording(path)).clusters for path in (data / "eeg/periodic").glob("*.edf")]
    assert sum(any(cluster.periodic_hz for cluster in clusters) for clusters in clips) >= 8
    assert sum(cluster.verdict.flagged for clusters in clips for cluster in clusters) <= 39


def test_no_abnormal_study_comes_out_quiet(data):
    studies = sorted((data / "eeg/abnormal").glob("*.edf"))
    assert studies and [path.stem for path in studies if not screen(open_recording(path)).flagged] == []
