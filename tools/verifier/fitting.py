"""Fit one of the verifier's networks with PyTorch, which nothing else in the project needs."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import torch

from engine.arrays import Bools, Floats, Ints
from engine.models.files import Card
from engine.models.networks import STRIDE, Inputs, Networks
from engine.waves.verifier.network import DISCHARGE
from engine.waves.verifier.views import BEFORE
from tools.corpus import FOLDS

_CONVOLUTIONS = ((8, 24), (5, 32), (5, 32))
"""Taps and outputs."""
_DENSE = (128, 48)
_BATCH = 256
_STEP, _DECAY, _DROPOUT = 2.5e-3, 0.08, 0.15
_LIMIT_SD = 6
_PRESCREEN_BLUR = 0.3
"""Of the noise and the dropout. The prescreen has too few weights to learn waves by heart."""
_TUNING_STEP = 8e-4
_AGREEMENT, _TELLING_ODDS = 0.25, -3.0
"""The weight of a disagreement between a wave's two recordings, and the odds under which none matters."""
_EASIEST_CHANCE = 0.06
"""Examples that are already right are drawn this seldom, and weigh the more for it."""
_HARD_LOSS = 0.03
_PACE_SD, _GAIN_SD, _NOISE_SHARE, _FEATURE_SD = 0.07, 0.08, 0.15, 0.3


class _Model:
    def __init__(self, inputs: Inputs, classes: int) -> None:
        _, length, width = (0, 0, 0) if inputs.traces is None else inputs.traces.shape
        layers = torch.nn.ModuleList()
        for taps, outputs in _CONVOLUTIONS if length else ():
            # As an image one row high with its channels last, it trains half again as fast on a CPU.
            convolution = torch.nn.Conv2d(width, outputs, (1, taps), (1, STRIDE))
            layers.append(convolution.to(memory_format=torch.channels_last))
            length, width = (length - taps) // STRIDE + 1, outputs
        self.convolutions = list(layers)
        sizes = (length * width + inputs.features.shape[1], *_DENSE, classes)
        self.dense = [torch.nn.Linear(*pair) for pair in pairwise(sizes)]
        self.layers = layers.extend(self.dense)

    def take(self, network: Networks) -> None:
        for layer, weights, bias in zip(self.layers, network.weights, network.biases, strict=True):
            layer.weight.data.copy_(torch.from_numpy(weights[0].T.copy()).view(layer.weight.shape))
            layer.bias.data.copy_(torch.from_numpy(bias[0]))

    def arrays(self) -> tuple[tuple[Floats, ...], tuple[Floats, ...]]:
        weights = tuple(layer.weight.detach().numpy().squeeze().T[None].copy() for layer in self.layers)
        return weights, tuple(layer.bias.detach().numpy()[None] for layer in self.layers)

    def logits(self, traces: torch.Tensor, features: torch.Tensor, dropout: float = 0) -> torch.Tensor:
        """The first axis is the recording, and the second the wave."""
        values = traces.flatten(0, 1)[:, None].permute(0, 3, 1, 2)
        for convolution in self.convolutions:
            values = convolution(values).relu_()
        values = values.permute(0, 2, 3, 1).flatten(1).unflatten(0, features.shape[:2])
        values = torch.cat([values, features], dim=2)
        values = values * ((torch.rand_like(values[0]) >= dropout) / (1 - dropout))
        for layer in self.dense[:-1]:
            values = layer(values).relu_()
        return self.dense[-1](values)


class _Muon(torch.optim.Optimizer):  # type: ignore[misc]  # PyTorch is not installed for the type check.
    """Steps a layer equally far in all directions of its momentum (Jordan et al. 2024), and so fits in half
    the time. PyTorch's own takes no convolutions, and computes in a precision that is slow on a CPU."""

    def step(self, closure: None = None) -> None:
        for group in self.param_groups:
            for weights in group["params"]:
                slope = weights.grad.reshape(len(weights), -1)
                momentum = self.state[weights].setdefault("momentum", torch.zeros_like(slope))
                change = slope.lerp(momentum.lerp_(slope, 0.05), 0.95)
                change /= change.norm() + 1e-7
                for _ in range(5):
                    square = change @ change.T
                    change = 3.4445 * change + (2.0315 * square @ square - 4.775 * square) @ change
                stride = 0.2 * group["lr"] * max(change.shape) ** 0.5
                weights.data.mul_(1 - group["lr"] * _DECAY).sub_(change.view(weights.shape), alpha=stride)


def _blurred(traces: torch.Tensor) -> torch.Tensor:
    """Each time a little different, or the network learns the few real people's waves by heart."""
    _, count, length, views = traces.shape
    time = (torch.arange(length) - BEFORE) * float(torch.randn(1).mul(_PACE_SD).exp()) + BEFORE
    time = (time + float(torch.rand(1)) - 0.5).clamp(0, length - 1.001)
    whole, part = time.long(), time.frac()[:, None]
    traces = torch.lerp(traces.index_select(2, whole), traces.index_select(2, whole + 1), part)
    # Another wave's surroundings, backwards, are noise of the right kind.
    gain = 1 + _GAIN_SD * torch.randn(count, 1, views)
    return torch.addcmul(traces * gain, traces[0].roll(1, 0).flip(1), _NOISE_SHARE * torch.randn(count, 1, 1))


def _loss(logits: torch.Tensor, allowed: Bools) -> torch.Tensor:
    """Of each wave: the log-loss of its allowed classes, and how far its recordings disagree."""
    loss = (logits.logsumexp(2) - logits.masked_fill(~torch.from_numpy(allowed), -1e4).logsumexp(2)).mean(0)
    others = logits.masked_fill(torch.arange(allowed.shape[1]) == DISCHARGE, -1e4)
    odds = logits[..., DISCHARGE] - others.logsumexp(2)
    apart = torch.nn.functional.huber_loss(odds[0], odds[-1], reduction="none")
    return loss + _AGREEMENT * apart * (odds.detach().amax(0) - _TELLING_ODDS).sigmoid()


def fit_network(
    recordings: Sequence[Inputs],
    allowed: Bools,
    rows: Ints,
    steps: int,
    seed: int,
    start: Networks | None = None,
) -> Networks:
    """One network, on these rows. `recordings` hold the same waves, once or twice, and get like noise."""
    torch.manual_seed(seed)
    first, rng = recordings[0], np.random.default_rng(seed)
    model, blur = _Model(first, allowed.shape[1]), _PRESCREEN_BLUR if first.traces is None else 1.0
    sample = first.features[rows[:: 1 + len(rows) // 50_000]].astype(np.float32)
    mean, scale = (start.mean, start.scale) if start else (sample.mean(0)[None], sample.std(0)[None] + 0.05)

    def tensors(batch: Ints, some: Sequence[Inputs] = recordings) -> tuple[torch.Tensor, torch.Tensor]:
        features = (np.array([each.features[batch] for each in some]) - mean) / scale
        traces = [
            np.zeros((len(batch), 0, 0)) if each.traces is None else each.traces[batch] for each in some
        ]
        parts = np.array(traces), np.clip(features, -_LIMIT_SD, _LIMIT_SD)
        return torch.from_numpy(parts[0]).float(), torch.from_numpy(parts[1]).float()

    def chance_of(loss: torch.Tensor) -> Floats:
        return np.asarray(np.clip(loss.detach().numpy() / _HARD_LOSS, _EASIEST_CHANCE, 1))

    chance, done = np.ones(len(allowed), dtype=np.float32), 0
    if start:
        start.card.check(first.names)
        model.take(start)
        with torch.no_grad():
            for batch in np.array_split(rows, 1 + len(rows) // _BATCH):
                chance[batch] = chance_of(_loss(model.logits(*tensors(batch, [first])), allowed[batch]))
    rate, hidden = _TUNING_STEP if start else _STEP, [layer.weight for layer in model.layers[:-1]]
    others = [model.layers[-1].weight, *(layer.bias for layer in model.layers)]
    optimizers = _Muon(hidden, {"lr": rate}), torch.optim.AdamW(others, rate, weight_decay=_DECAY, fused=True)
    schedules = [
        torch.optim.lr_scheduler.OneCycleLR(each, rate, steps, pct_start=0.1, cycle_momentum=False)
        for each in optimizers
    ]
    while done < steps:
        drawn = rng.permutation(rows[rng.random(len(rows)) < chance[rows]])
        for batch in np.array_split(drawn, 1 + len(drawn) // _BATCH)[: steps - done]:
            traces, features = tensors(batch)
            features += blur * _FEATURE_SD * torch.randn_like(features[0])
            logits = model.logits(_blurred(traces) if traces.numel() else traces, features, blur * _DROPOUT)
            loss = _loss(logits, allowed[batch])
            model.layers.zero_grad()
            (loss / torch.from_numpy(chance[batch]).sqrt()).mean().backward()
            torch.nn.utils.clip_grad_norm_(model.layers.parameters(), 2.0, foreach=True)
            for each in (*optimizers, *schedules):
                each.step()
            chance[batch] = chance_of(loss)
            done += 1
    card = Card("prescreen" if first.traces is None else "verifier", first.names)
    network = Networks(card, FOLDS, mean, scale, _LIMIT_SD, *model.arrays())
    # The product runs these arrays with its own code, which must agree with PyTorch's.
    due = model.logits(*tensors(rows[:_BATCH], [first]))[0].detach().numpy()
    np.testing.assert_allclose(network.logits(first[rows[:_BATCH]]), due, atol=0.01)
    return network
