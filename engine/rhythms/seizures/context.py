"""What the model sees of a window: its measures against the background, its surroundings and the head."""

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.rhythms.seizures import windows as w
from engine.traces.chains import Chains

_BACKGROUND_QUANTILE = 0.2
"""Low, so that it is still background where most of a clip is seizure."""
_USUAL_UV2 = 100.0
"""In a bipolar derivation of a waking adult."""
_NEAR, _FAR = 2, 7
"""In windows to each side: 12 s in all, in which a rhythm lasts, and 32 s, in which it evolves."""
REACH = _NEAR + _FAR
"""How many windows to each side a window's inputs rest on."""
_OWN = (*w.NAMES, *(f"risen_{name}" for name in w.NAMES[w.SIZES]))
"""A window's measures, and then its sizes over the background's."""
_RISEN = [w.MEASURES + w.POWER, w.MEASURES + w.LINE_LENGTH]
_RHYTHMIC = [w.PEAK_SHARE, w.REPEAT, w.SAME_SPECTRUM]
_EVOLVING = [w.POWER, w.LINE_LENGTH, w.PEAK_HZ, w.REPEAT_HZ]
_COLUMNS = {
    "near_mean": list(range(len(_OWN))),
    "own": [w.POWER, w.LINE_LENGTH, w.PEAK_HZ, *_RHYTHMIC, w.STEADINESS, *_RISEN],
    "near_spread": _EVOLVING,
    "far_spread": _EVOLVING,
    "far_mean": [w.REPEAT, w.SAME_SPECTRUM, *_RISEN],
    "over_mirror": [w.POWER, w.PEAK_SHARE, w.REPEAT, *_RISEN],
    "head_mean": [w.POWER, w.LINE_LENGTH, *_RHYTHMIC, w.KURTOSIS, 0, 2, 5, 9, *_RISEN],
}
"""Each part of the inputs, and which of `_OWN` it is taken of."""
INPUTS = (*(f"{part} {_OWN[n]}" for part, some in _COLUMNS.items() for n in some), "lateral", "frontal")


def background_of(measures: Floats) -> Floats:
    """(derivation, size): the quiet level of each band in these windows."""
    sizes = np.sort(np.ascontiguousarray(measures[..., w.SIZES].transpose(1, 2, 0)), axis=2)
    rank = (_BACKGROUND_QUANTILE * (~np.isnan(sizes)).sum(axis=2, keepdims=True)).astype(int)
    return np.take_along_axis(sizes, rank, axis=2)[..., 0]


def at_usual_gain(measures: Floats, background: Floats) -> tuple[Floats, Floats]:
    """Both as if the background were of a usual size. Any EEG that is large enough looks like a seizure."""
    known = background[~np.isnan(background[:, w.POWER]), w.POWER]
    shift = np.zeros(w.MEASURES, dtype=np.float32)
    shift[w.SIZES] = np.log(_USUAL_UV2) - np.median(known) if len(known) else 0
    return measures + shift, background + shift[w.SIZES]


def _mean(values: Floats, readable: Bools, weights: Floats) -> Floats:
    """Over the windows that `weights` picks for each. `values` are 0 where they are not readable."""
    total = (weights @ values.reshape(len(values), -1)).reshape(len(weights), *values.shape[1:])
    return np.asarray(total / np.maximum(weights @ readable, 1)[..., None])


def model_inputs(measures: Floats, segments: Ints, background: Floats, chains: Chains) -> Floats:
    """(window, derivation, input), of consecutive windows. Surroundings stop at a gap."""
    readable = ~np.isnan(measures[..., 0])
    own = np.concatenate([measures, measures[..., w.SIZES] - background], axis=2)
    own[..., w.BANDS] -= own[..., w.POWER, None]
    own[~readable] = 0

    order = np.arange(len(own))
    apart = np.where(segments[:, None] == segments, np.abs(order[:, None] - order), _FAR + 1)
    near, far = ((apart <= reach).astype(np.float32) for reach in (_NEAR, _FAR))
    lasting = _mean(own, readable, near)

    def spread(values: Floats, weights: Floats) -> Floats:
        variance = _mean(values**2, readable, weights) - _mean(values, readable, weights) ** 2
        return np.sqrt(np.maximum(variance, 0) + 1e-3)

    of_head = lasting[..., _COLUMNS["head_mean"]] * readable[..., None]
    head = of_head.sum(axis=1, keepdims=True) / np.maximum(readable.sum(axis=1), 1)[:, None, None]
    sided = lasting[..., _COLUMNS["over_mirror"]]
    place = np.c_[np.abs(chains.middle[:, 0]), chains.middle[:, 1]]
    parts = [
        lasting,
        own[..., _COLUMNS["own"]],
        spread(own[..., _EVOLVING], near),
        spread(lasting[..., _EVOLVING] * readable[..., None], far),
        _mean(own[..., _COLUMNS["far_mean"]], readable, far),
        (sided - sided[:, chains.mirror]) * readable[:, chains.mirror, None],
        *(np.broadcast_to(part, (*readable.shape, part.shape[-1])) for part in (head, place)),
    ]
    inputs = np.concatenate(parts, axis=2, dtype=np.float32)
    inputs[~readable] = np.nan
    return inputs
