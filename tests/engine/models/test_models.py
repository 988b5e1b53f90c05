import shutil
from dataclasses import replace

import numpy as np
import pytest

from engine import SecondReadError
from engine.models.files import FOLDER, Card, load_model, model_version
from engine.models.networks import Inputs, Networks, load_networks
from engine.rhythms.seizures import windows

NAMES = sorted(path.stem for path in FOLDER.glob("*.npz"))


def small_networks():
    """Four of them, with one convolution over two traces."""
    rng = np.random.default_rng(0)
    weights = tuple(rng.normal(size=(4, *s)).astype("f4") for s in ((3, 2, 5), (4 * 5 + 2, 6), (6, 3)))
    biases = tuple(rng.normal(size=(4, w.shape[-1])).astype("f4") for w in weights)
    card = Card("small", ("height", "width", "near", "far"), {"flag": 1.5}, "abc1234", "2 studies")
    networks = Networks(card, 2, rng.normal(size=(4, 2)), rng.uniform(0.2, 1, (4, 2)), 3, weights, biases)
    return networks, Inputs(card.inputs, rng.normal(size=(7, 2)), rng.normal(size=(7, 10, 2)))


def plain_logits(networks, n, features, traces):
    (kernel, hidden, output), biases = (
        [part[n] for part in each] for each in (networks.weights, networks.biases)
    )
    steps = [np.maximum(np.tensordot(traces[at : at + 3], kernel, 2) + biases[0], 0) for at in (0, 2, 4, 6)]
    standard = np.clip((features - networks.mean[n]) / networks.scale[n], -3, 3)
    return np.maximum(np.concatenate([*steps, standard]) @ hidden + biases[1], 0) @ output + biases[2]


@pytest.mark.parametrize(("fold", "used"), [(None, range(4)), (1, (1, 3))])
def test_an_ensemble_gives_the_mean_of_the_networks_that_never_saw_a_fold(fold, used):
    networks, inputs = small_networks()
    rows = zip(inputs.features, inputs.traces, strict=True)
    due = [np.mean([plain_logits(networks, n, *row) for n in used], axis=0) for row in rows]
    np.testing.assert_allclose(networks.left_out(fold).logits(inputs), due, atol=1e-4)


def test_a_saved_model_loads_as_it_was(tmp_path):
    networks, inputs = small_networks()
    networks.save(tmp_path)
    loaded = load_networks("small", tmp_path)
    assert loaded.card == networks.card
    assert np.array_equal(loaded.left_out(1).logits(inputs), networks.left_out(1).logits(inputs))


@pytest.mark.parametrize(
    ("names", "said"),
    [
        (("width", "height", "near", "far"), "trained on height, it is given width"),
        (("height", "width", "near"), "trained on far, it is given nothing"),
        (("height", "width", "near", "far", "more"), "trained on nothing, it is given more"),
    ],
)
def test_a_model_refuses_other_inputs_than_it_learnt(names, said):
    networks, inputs = small_networks()
    with pytest.raises(SecondReadError, match=f"The small model .* {said}. Install SecondRead again"):
        networks.logits(replace(inputs, names=names))


def test_a_part_of_several_columns_gives_each_a_name():
    inputs = Inputs.of({"height": np.array([1.0, 2.0]), "place": np.array([[3.0, 4.0], [5.0, 6.0]])})
    assert inputs.names == ("height", "place[0]", "place[1]")
    assert inputs.features.tolist() == [[1, 3, 4], [2, 5, 6]]


@pytest.mark.parametrize("kept", [None, 0, 40, -30])
def test_a_missing_or_damaged_model_is_refused(tmp_path, kept):
    if kept is not None:
        (tmp_path / "periodic.npz").write_bytes((FOLDER / "periodic.npz").read_bytes()[:kept])
    with pytest.raises(SecondReadError, match=r"The periodic model, .* is missing or damaged"):
        load_model("periodic", tmp_path)


@pytest.mark.parametrize("name", NAMES)
def test_the_model_code_changes_with_each_model(tmp_path, name):
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)
    assert model_version.__wrapped__(tmp_path) == model_version()
    (tmp_path / f"{name}.npz").write_bytes(b"another")
    assert model_version.__wrapped__(tmp_path) != model_version()


def test_the_seizure_measures_are_named_in_the_order_of_their_columns():
    assert len(windows.NAMES) == windows.MEASURES
    named = windows.NAMES[windows.BANDS.stop :]
    assert [getattr(windows, name.upper()) for name in named] == [
        *range(windows.BANDS.stop, windows.MEASURES)
    ]
