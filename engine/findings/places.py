"""Where on the head some waves lie, as a reader would name it."""

import numpy as np

from engine.arrays import Ints, Table
from engine.recording.electrodes import ELECTRODES, Side, place_name
from engine.traces.neighbours import layout_of
from engine.waves.measures import amplitude_uv

GENERALIZED = "generalized"
_BILATERAL_SHARE = 0.55
"""Our choice: a wave is bilateral if the other hemisphere shows this much of it."""
_GENERALIZED_SHARE, _TAKES_PART_SHARE = 0.45, 0.4
"""Our choice: a bilateral wave is generalized if so many electrodes show so much of its largest voltage."""
_FEWEST_ELECTRODES = 8


def sides_of(waves: Table, electrodes: tuple[str, ...]) -> Ints:
    """-1 for left and 1 for right; 0 at the midline, and for a wave on both sides.

    Also 0 for a positive peak: it may be only the average reference's image of a focus on the other side.
    """
    across = np.sign(layout_of(electrodes).position[:, 0].round(2)).astype(int)
    sides: Ints = across[waves["channel"]] * (waves["mirror_share"] < _BILATERAL_SHARE) * waves["negative"]
    return sides


def bilateral(waves: Table) -> bool:
    return bool(np.median(waves["mirror_share"]) >= _BILATERAL_SHARE)


def usual_channel(waves: Table, electrodes: tuple[str, ...]) -> str:
    return electrodes[int(np.bincount(waves["channel"], np.sqrt(amplitude_uv(waves))).argmax())]


def both_sides(channel: str) -> str:
    electrode = ELECTRODES[channel]
    return place_name(channel) if electrode.side is Side.MIDLINE else f"bilateral {electrode.lobe}"


def place_of(waves: Table, channel: str) -> str:
    """Of waves of one shape, most of which peak at `channel`."""
    if not bilateral(waves):
        return place_name(channel)
    signed = np.where(waves["negative"], -1, 1) / amplitude_uv(waves)
    field = np.abs((np.nan_to_num(waves["field_uv"]) * signed[:, None]).mean(axis=0))
    wide = (field >= _TAKES_PART_SHARE * field.max()).mean() >= _GENERALIZED_SHARE
    return GENERALIZED if wide and len(field) >= _FEWEST_ELECTRODES else both_sides(channel)
