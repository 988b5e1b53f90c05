"""The figures of docs/accuracy.md, held on real EEG so that they cannot slip."""

import pytest

from engine import Verdict, open_recording, screen
from engine.evaluation.figures import curve
from tools.corpus import read_corpus
from tools.validate import score_corpus

# Each person is judged only by networks that never saw them. There is room for one borderline wave to fall
# otherwise on another processor.
AT_LEAST = {
    ("spikes", "ieds_flagged"): 33,
    ("spikes, each epoch alone", "ieds_flagged"): 16,
    ("discharges", "ieds_called_ied"): 3,
    ("routine", "ieds_called_ied"): 3,
    ("periodic", "Clips flagged"): 21,
    ("normal", "negative_studies_right"): 64,
    ("restless", "negative_studies_right"): 60,
    ("sleep", "negative_studies_right"): 9,
    ("older", "negative_studies_right"): 22,
    ("dementia", "negative_studies_right"): 30,
    ("dementia", "wickets_called_wicket"): 29,
    ("active", "ieds_flagged"): 347,
    ("simulated", "ieds_called_ied"): 123,
    ("simulated", "wickets_called_wicket"): 135,
}
AT_MOST = {
    ("normal", "false_flags_per_min"): 5,
    ("restless", "false_flags_per_min"): 3,
    ("sleep", "false_flags_per_min"): 3,
    ("older", "false_flags_per_min"): 4,
    ("dementia", "false_flags_per_min"): 7,
    ("artifact", "false_flags_per_min"): 22,
    ("routine", "false_flags_per_min"): 1,
    ("active", "false_flags_per_min"): 2,
    ("delta", "Clips flagged"): 6,
    ("dementia", "wickets_called_ied"): 0,
    ("simulated", "ieds_called_wicket"): 0,
    ("simulated", "wickets_called_ied"): 0,
}
FOUND_AT_FALSE_PER_MIN = {1: 45, 3: 51}


def test_the_figures_reached(data):
    names = {name for name, _ in AT_LEAST | AT_MOST}
    groups, counts = score_corpus(read_corpus(data / "eeg"), names, held_out=True), {}
    for (_, name), group in groups.items():
        for key, figure in group.figures().items():
            counts[name, key] = counts.get((name, key), 0) + figure.count
    assert {key: counts[key] for key, least in AT_LEAST.items() if counts[key] < least} == {}
    assert {key: counts[key] for key, most in AT_MOST.items() if counts[key] > most} == {}
    scores = [
        score
        for (_, name), group in groups.items()
        for score in group.scores
        if name == "spikes" or score.has_discharges is False
    ]
    points = curve(scores, [*FOUND_AT_FALSE_PER_MIN])
    for point, least in zip(points, FOUND_AT_FALSE_PER_MIN.values(), strict=True):
        assert point.found.count >= least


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
    assert sum(any(cluster.periodic_hz for cluster in clusters) for clusters in clips) >= 14
    assert sum(cluster.verdict.flagged for clusters in clips for cluster in clusters) <= 26


def test_no_abnormal_study_comes_out_quiet(data):
    studies = sorted((data / "eeg/abnormal").glob("*.edf"))
    assert studies and [path.stem for path in studies if not screen(open_recording(path)).flagged] == []
