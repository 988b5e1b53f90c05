"""The inputs of the cascade's first stage, which every candidate gets. They cost a tenth of the second's."""

import numpy as np

from engine.arrays import Bools, Floats
from engine.models.networks import Inputs
from engine.traces.bands import Bands, patches, windows
from engine.traces.chunks import Chunk
from engine.traces.neighbours import layout_of
from engine.waves.candidates import Candidates
from engine.waves.verifier.features import peak_place
from engine.waves.verifier.whitening import step_of

# Columns of the bands, from the peak.
_OWN = np.r_[-44:-20:4, -20:-10:2, -10:14, 14:30:2, 30:62:4]
"""Dense on the spike, and sparse on the slow wave."""
_BEFORE, _AFTER = 12, 20


def prescreen_inputs(chunk: Chunk, bands: Bands, precision: Floats, waves: Candidates) -> Inputs:
    """One row per wave: its course at its electrode and in its own field, that field, and its size."""
    each, column, layout = np.arange(len(waves)), Bands.column(waves.sample), layout_of(chunk.electrodes)
    field_uv = bands.sharp_uv[:, column].T
    peak_uv = np.maximum(field_uv[each, waves.channel] * waves.upward, 1.0)[:, None]
    scale = waves.upward[:, None] / peak_uv
    own = windows(bands.smooth_uv, waves.channel, column, -_OWN[0], _OWN[-1] + 1)[:, _OWN - _OWN[0]] * scale
    weights = (field_uv[:, None] @ precision[step_of(waves.sample)])[:, 0]
    unusual = np.vecdot(weights, field_uv)[:, None] + 1e-3
    source = (weights[:, None] @ patches(bands.smooth_uv, column, _BEFORE, _AFTER))[:, 0] / unusual
    views = layout.views / (layout.views.sum(axis=2, keepdims=True) + 1e-12)
    field = (views[waves.channel] @ field_uv[:, :, None])[:, 1:, 0] * scale
    muscle_uv = windows(bands.muscle_uv, waves.channel, column, _BEFORE, _AFTER)
    levels_uv = {
        "muscle_rms": np.sqrt(np.vecdot(muscle_uv, muscle_uv) / muscle_uv.shape[1]),
        "field_rms": np.sqrt(np.vecdot(field_uv, field_uv) / field_uv.shape[1]),
        "sharp_level": bands.sharp_level_uv[waves.channel, Bands.block(column)],
        "smooth_level": bands.smooth_level_uv[waves.channel, Bands.block(column)],
    }
    features: dict[str, Floats | Bools] = {
        "own_trace": np.clip(own, -4, 4),
        "source_trace": np.clip(source, -4, 4),
        "field": np.clip(field, -3, 3),
        **{name: np.log(level_uv / peak_uv[:, 0] + 0.03) for name, level_uv in levels_uv.items()},
        "height": np.log(peak_uv),
        "against_background": np.log(unusual),
        "place": peak_place(layout, waves),
        "negative": waves.negative,
    }
    return Inputs.of(features)
