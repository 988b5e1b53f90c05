import json

import numpy as np
import pytest

from engine.models.networks import load_networks
from engine.simulation.head import scalp_of
from engine.waves.verifier.network import CLASSES, DISCHARGE, OTHER, SLEEP_WAVE, WICKET, Verifier
from tools.verifier.backgrounds import Background
from tools.verifier.examples import Examples, examples_of
from tools.verifier.scenes import make_scene
from tools.verifier.sources import training_studies
from tools.verifier.supported import with_supported_waves


@pytest.fixture(scope="module")
def examples():
    """With no studies to draw on, every background is simulated."""
    return Examples.joined([examples_of([], number, paired=True) for number in range(12)])


def test_scenes_are_seeded_and_hold_every_class(examples):
    again = examples_of([], 0)
    assert np.array_equal(again.inputs.traces, examples.inputs.traces[: len(again.fold)])
    assert examples.allowed[examples.allowed.sum(axis=1) == 1].any(axis=0).all()
    assert np.isfinite(examples.inputs.features).all() and np.isfinite(examples.inputs.traces).all()


def test_a_background_that_lacks_electrodes_gives_scenes_of_those_it_has():
    rng, electrodes = np.random.default_rng(0), ("C3", "C4", "O1", "O2")
    background = Background(electrodes, scalp_of(rng, electrodes), rng.normal(0, 9, (4, 1024)).astype("f4"))
    for _ in range(300):
        assert set(make_scene(rng, background, [], fill=False).recording.electrodes) <= set(electrodes)


def test_the_shipped_networks_read_what_training_makes(examples):
    odds = Verifier.of().convolutional.logits(examples.inputs)
    prescreened = Verifier.of().prescreen.logits(examples.prescreen)
    for kind in (OTHER, DISCHARGE, WICKET, SLEEP_WAVE):
        surely = (examples.allowed == (np.arange(CLASSES) == kind)).all(axis=1)
        assert (odds[surely].argmax(axis=1) == kind).mean() > 0.6
        assert (prescreened[surely].argmax(axis=1) == kind).mean() > 0.4


def test_a_changed_recording_gives_the_same_waves_a_little_changed(examples):
    before, after = (each.traces[:, :, 3].astype("f4") for each in (examples.inputs, examples.changed))
    likeness = np.vecdot(before, after) / np.linalg.norm(before, axis=1) / np.linalg.norm(after, axis=1)
    assert np.quantile(likeness, 0.05) > 0.9 and (before != after).any(axis=1).mean() > 0.8


def test_only_studies_that_may_be_trained_on_are(tmp_path):
    entries = [
        {"file": "a-1.edf", "group": "normal", "source": "eegmat"},
        {"file": "b-1.edf", "group": "sleep", "source": "nrem"},
        {"file": "c-1.edf", "group": "simulated", "source": "eegmat"},
        {"file": "d-1.edf", "group": "normal", "source": "ours", "train": True},
    ]
    (tmp_path / "manifest.json").write_text(json.dumps([entry | {"seconds": 60} for entry in entries]))
    assert [study.path.name for study in training_studies(tmp_path)] == ["a-1.edf", "d-1.edf"]


def test_a_patients_recurring_waves_are_marked_once_and_slowing_gets_none(data):
    studies = {study.path.stem: study for study in training_studies(data / "eeg") if study.label}
    periodic, slowing = (
        with_supported_waves(studies[n], load_networks) for n in ("voted-04", "captioned-40")
    )
    assert set(periodic.marks_s) > set(studies["voted-04"].marks_s) and len(periodic.marks_s) > 30
    assert np.diff(np.sort(periodic.marks_s)).min() > 0.15
    assert slowing.marks_s == ()
