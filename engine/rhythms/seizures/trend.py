"""A seizure's spectrogram on each side of the head, from before its onset, for the screen and the report."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.events import Event
from engine.recording.electrodes import Side
from engine.recording.model import Recording
from engine.rhythms.seizures.excerpt import read_excerpt
from engine.rhythms.seizures.windows import HZ
from engine.traces.chains import chains_of
from engine.traces.spectra import STEP_S, WINDOW_S

LOWEST_HZ, HIGHEST_HZ = 1.0, 24.0
RANGE_DB = 18
"""From blank to full: wide enough to show a seizure's onset, and narrow enough to leave background blank."""
_FULL_QUANTILE = 0.995
_AFTER_S = 16


def height_of(hz: float) -> float:
    """0 to 1, on a logarithmic axis, since most seizures run below 8 Hz."""
    return float(np.log(hz / LOWEST_HZ) / np.log(HIGHEST_HZ / LOWEST_HZ))


def _shares(edges: Floats, new_edges: Floats) -> Floats:
    """(new cell, cell): the part of each new cell that each old one fills."""
    overlaps = np.minimum(new_edges[1:, None], edges[1:]) - np.maximum(new_edges[:-1, None], edges[:-1])
    return np.asarray(overlaps.clip(0) / np.diff(new_edges)[:, None])


@dataclass(frozen=True, eq=False)
class Trend:
    start_s: float
    stop_s: float
    onset_s: float
    end_s: float
    """The seizure's own. It lies beyond `stop_s` if the seizure is too long to show whole."""
    sides: tuple[Side, ...]
    """Left and right, as far as the study has them, or else the midline."""
    power: Floats
    """(side, frequency, window): the mean of the side's bipolar chains, times the frequency."""

    def share_of(self, time_s: float) -> float:
        """0 at the left edge and 1 at the right."""
        return (time_s - self.start_s) / (self.stop_s - self.start_s)

    def picture(self, rows: int, columns: int) -> Floats:
        """(side, row, column), 0 to 1, with the highest frequency on top. The sides share one scale."""
        step_hz, count = HZ[1] - HZ[0], self.power.shape[2]
        bands = _shares(
            np.r_[HZ, HZ[-1] + step_hz] - step_hz / 2, np.geomspace(LOWEST_HZ, HIGHEST_HZ, rows + 1)
        )
        # The first and last windows stand for the time up to the edges too.
        edges_s = STEP_S * np.arange(count + 1.0) + (WINDOW_S - STEP_S) / 2
        edges_s[[0, -1]] = 0, self.stop_s - self.start_s
        power = bands[::-1] @ self.power @ _shares(edges_s, np.linspace(0, edges_s[-1], columns + 1)).T
        power_db = 10 * np.log10(power / (np.quantile(power, _FULL_QUANTILE) + 1e-6) + 1e-6)
        return np.asarray(np.clip(1 + power_db / RANGE_DB, 0, 1))


def read_trend(recording: Recording, seizure: Event) -> Trend:
    """Raises RecordingError if the study can no longer be read."""
    chains, end_s = chains_of(recording), seizure.time_s + seizure.duration_s
    excerpt = read_excerpt(recording, seizure.time_s, end_s, _AFTER_S)
    power_uv2, readable = excerpt.power_uv2(chains.weights), excerpt.readable(chains.weights)
    sides = tuple(side for side in (Side.LEFT, Side.RIGHT) if chains.on(side).any()) or (Side.MIDLINE,)
    power = [
        power_uv2[:, own].sum(axis=1).T / np.maximum(readable[:, own].sum(axis=1), 1) * HZ[:, None]
        for own in map(chains.on, sides)
    ]
    start_s, stop_s = (excerpt.time_s[[0, -1]] + [-WINDOW_S / 2, WINDOW_S / 2]).tolist()
    return Trend(start_s, stop_s, seizure.time_s, end_s, sides, np.array(power))
