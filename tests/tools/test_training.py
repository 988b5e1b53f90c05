import numpy as np
import pytest

from engine.waves.verifier import DISCHARGE, OTHER, WICKET, load_verifier
from tools import train_verifier


@pytest.fixture(scope="module")
def examples():
    """With no studies to draw on, every background is simulated."""
    return [
        np.concatenate(part) for part in zip(*(train_verifier.examples([], n) for n in range(4)), strict=True)
    ]


def test_scenes_are_seeded_and_hold_every_class(examples):
    features, labels, _ = examples
    again = train_verifier.examples([], 0)[0]
    assert np.array_equal(again, features[: len(again)])
    assert set(labels) == {OTHER, DISCHARGE, WICKET} and np.isfinite(features).all()


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_the_saved_arrays_give_what_scikit_learn_does(examples, tmp_path):
    features, labels = examples[0].astype(np.float32), examples[1]
    train_verifier.fit(*examples, per_fold=1).save(tmp_path / "model.npz")
    verifier = load_verifier(tmp_path / "model.npz")
    standard = np.clip((features - verifier.mean) / verifier.scale, -6, 6)
    chance = train_verifier.fit_network(standard, labels, train_verifier.SEED).predict_proba(standard)
    discharge, wicket = verifier.part(slice(0, 1)).log_odds(features)
    assert discharge == pytest.approx(np.log(chance[:, DISCHARGE] / chance[:, OTHER]), abs=0.05)
    assert wicket == pytest.approx(np.log(chance[:, WICKET] / chance[:, OTHER]), abs=0.05)
