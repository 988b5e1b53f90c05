"""How a complex is shared between the hemispheres, and how much of the head shows it."""

import numpy as np

from engine.arrays import Table
from engine.traces.bands import Bands, patches
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.neighbours import MIRROR, layout_of
from engine.waves.candidates import Candidates

EXTENT = np.dtype(
    [
        ("rightward", "f2"),  # the logarithm of its size on the right over that on the left
        ("wide", "?"),  # half of the head takes part, and so does the place opposite the peak
    ]
)
ONE_SIDED = float(np.log(2.5))
"""`rightward` stops here: beyond it, the lesser side shows mostly background."""
_BEFORE, _AFTER = 8, 14
"""Columns of the bands: the spike and its after-phase."""
_TAKES_PART_SHARE, _TAKES_PART_TIMES = 0.4, 4.5
"""Of the largest swing, and of the electrode's own RMS; its background alone swings by about 3."""
_PLAIN_TIMES = 9
"""Twice the last: an electrode that shows the wave so plainly takes part, however much larger the peak is."""
_FEWEST_ELECTRODES = 8


def measure_extent(chunk: Chunk, bands: Bands, waves: Candidates) -> Table:
    found, column = np.zeros(len(waves), dtype=EXTENT), Bands.column(waves.sample)
    usable = chunk.usable[:, waves.sample // RATE_HZ].T
    around_uv = patches(bands.sharp_uv, column, _BEFORE, _AFTER)
    swing_uv = np.ptp(around_uv, axis=2) * usable
    level_uv = bands.sharp_level_uv[:, Bands.block(column)].T
    taking_part = swing_uv > _TAKES_PART_SHARE * swing_uv.max(axis=1, keepdims=True)
    taking_part &= swing_uv > _TAKES_PART_TIMES * level_uv
    taking_part |= swing_uv > _PLAIN_TIMES * level_uv
    layout = layout_of(chunk.electrodes)
    opposite = (layout.views[waves.channel, MIRROR] * usable).argmax(axis=1)
    found["wide"] = (2 * taking_part.sum(axis=1) >= usable.sum(axis=1)) & (
        usable.sum(axis=1) >= _FEWEST_ELECTRODES
    )
    found["wide"] &= taking_part[np.arange(len(waves)), opposite]
    # A waxing posterior rhythm on both sides would make any wave look symmetric.
    weight = 1 / np.maximum(level_uv, np.median(level_uv, axis=1, keepdims=True)) ** 2
    powers, enough = [], np.ones(len(waves), dtype=bool)
    for side in (-1, 1):
        own = usable & (layout.side == side)
        enough &= own.sum(axis=1) >= 3
        share = own * weight / ((own * weight).sum(axis=1, keepdims=True) + 1e-12)
        # Against the side's own mean, so that no reference can carry one side's wave to the other.
        power = ((around_uv - share[:, None] @ around_uv).var(axis=2) * share).sum(axis=1)
        background = 0.5 * (level_uv**2 * share).sum(axis=1)
        powers.append(np.maximum(power - background, 0.25 * background) + 1e-6)
    measured = np.clip(np.log(powers[1] / powers[0]) / 2, -ONE_SIDED, ONE_SIDED)
    found["rightward"] = np.where(enough, measured, ONE_SIDED * layout.side[waves.channel])
    return found
