"""Fit one of the verifier's networks with PyTorch, which nothing else in the project needs."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import torch

from engine.arrays import Floats, Ints
from engine.waves.verifier.network import FEATURE_LIMIT_SD, STRIDE, Network
from engine.waves.verifier.views import BEFORE
from tools.verifier.examples import Examples

_CONVOLUTIONS = ((8, 24), (5, 32), (5, 32))
"""Taps and outputs."""
_DENSE = (128, 48)
_BATCH = 256
_STEP, _DECAY, _DROPOUT = 2.5e-3, 0.08, 0.15
_GLANCE_BLUR = 0.3
"""Of the noise and the dropout. A glance has few numbers, and too few weights to learn waves by heart."""
_EASIEST_CHANCE = 0.06
"""Examples that are already right are drawn this seldom, and weigh the more for it."""
_HARD_LOSS = 0.03
_PACE_SD, _GAIN_SD, _NOISE_SHARE, _FEATURE_SD = 0.07, 0.08, 0.15, 0.3


class _Model:
    def __init__(self, examples: Examples, *, convolutional: bool) -> None:
        _, length, width = examples.traces.shape
        layers = torch.nn.ModuleList()
        for taps, outputs in _CONVOLUTIONS if convolutional else ():
            # As an image one row high with its channels last, it trains half again as fast on a CPU.
            convolution = torch.nn.Conv2d(width, outputs, (1, taps), (1, STRIDE))
            layers.append(convolution.to(memory_format=torch.channels_last))
            length, width = (length - taps) // STRIDE + 1, outputs
        self.convolutions = list(layers)
        sizes = (length * width + examples.features.shape[1], *_DENSE, examples.allowed.shape[1])
        self.dense = [torch.nn.Linear(*pair) for pair in pairwise(sizes)]
        self.layers = layers.extend(self.dense)

    def logits(self, traces: torch.Tensor, features: torch.Tensor, dropout: float) -> torch.Tensor:
        values = traces[:, None].permute(0, 3, 1, 2)
        for convolution in self.convolutions:
            values = convolution(values).relu_()
        values = torch.cat([values.permute(0, 2, 3, 1).flatten(1), features], dim=1)
        values = values * (torch.rand_like(values) >= dropout) / (1 - dropout)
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
    count, length, views = traces.shape
    time = (torch.arange(length) - BEFORE) * float(torch.randn(1).mul(_PACE_SD).exp()) + BEFORE
    time = (time + float(torch.rand(1)) - 0.5).clamp(0, length - 1.001)
    whole, part = time.long(), time.frac()[:, None]
    traces = torch.lerp(traces.index_select(1, whole), traces.index_select(1, whole + 1), part)
    # Another wave's surroundings, backwards, are noise of the right kind.
    gain = 1 + _GAIN_SD * torch.randn(count, 1, views)
    return torch.addcmul(traces * gain, traces.roll(1, 0).flip(1), _NOISE_SHARE * torch.randn(count, 1, 1))


def fit_glancing(examples: Examples, rows: Ints, steps: int, seed: int) -> Network:
    glances = replace(examples, traces=examples.traces[:, :0, :0], features=examples.glances)
    return fit_network(glances, rows, steps, seed, convolutional=False)


def fit_network(
    examples: Examples, rows: Ints, steps: int, seed: int, *, convolutional: bool = True
) -> Network:
    """Minimise the log-loss of each wave's allowed classes, over these rows."""
    torch.manual_seed(seed)
    rng, model = np.random.default_rng(seed), _Model(examples, convolutional=convolutional)
    sample = examples.features[rows[:: 1 + len(rows) // 50_000]].astype(np.float32)
    mean, scale = sample.mean(axis=0), sample.std(axis=0) + np.float32(0.05)
    hidden = [layer.weight for layer in model.layers[:-1]]
    others = [model.layers[-1].weight, *(layer.bias for layer in model.layers)]
    optimizers = (
        _Muon(hidden, {"lr": _STEP}),
        torch.optim.AdamW(others, _STEP, weight_decay=_DECAY, fused=True),
    )
    schedules = [
        torch.optim.lr_scheduler.OneCycleLR(each, _STEP, steps, pct_start=0.1, cycle_momentum=False)
        for each in optimizers
    ]
    blur = 1.0 if examples.traces.size else _GLANCE_BLUR

    def inputs(batch: Ints) -> tuple[Floats, Floats]:
        features = np.clip((examples.features[batch] - mean) / scale, -FEATURE_LIMIT_SD, FEATURE_LIMIT_SD)
        return examples.traces[batch], features

    chance, done = np.ones(len(examples.fold), dtype=np.float32), 0
    while done < steps:
        drawn = rng.permutation(rows[rng.random(len(rows)) < chance[rows]])
        for batch in np.array_split(drawn, 1 + len(drawn) // _BATCH)[: steps - done]:
            traces, features = (torch.from_numpy(part).float() for part in inputs(batch))
            features += blur * _FEATURE_SD * torch.randn_like(features)
            logits = model.logits(_blurred(traces) if traces.numel() else traces, features, blur * _DROPOUT)
            allowed = logits.masked_fill(~torch.from_numpy(examples.allowed[batch]), -1e4)
            loss = logits.logsumexp(1) - allowed.logsumexp(1)
            model.layers.zero_grad()
            (loss / torch.from_numpy(chance[batch]).sqrt()).mean().backward()
            torch.nn.utils.clip_grad_norm_(model.layers.parameters(), 2.0, foreach=True)
            for each in (*optimizers, *schedules):
                each.step()
            chance[batch] = np.clip(loss.detach().numpy() / _HARD_LOSS, _EASIEST_CHANCE, 1)
            done += 1
    weights = tuple(np.ascontiguousarray(layer.weight.detach().numpy().squeeze().T) for layer in model.layers)
    network = Network(mean, scale, weights, tuple(layer.bias.detach().numpy() for layer in model.layers))
    # The product runs these arrays with its own code, which must agree with PyTorch's.
    batch = rows[:_BATCH]
    traces, features = (torch.from_numpy(part).float() for part in inputs(batch))
    due = model.logits(traces, features, 0).detach().numpy()
    got = network.log_odds(examples.traces[batch].astype(np.float32), examples.features[batch])
    np.testing.assert_allclose(got, due - due[:, :1], atol=0.01)
    return network
