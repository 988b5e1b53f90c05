"""Verify a chunk's candidates, measure the few that matter, and keep one row for each complex."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from engine.arrays import Bools, Floats, Table
from engine.traces.bands import Bands
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.series import highest_within
from engine.waves.candidates import Candidates
from engine.waves.clinical import clinical_type, examine
from engine.waves.extent import EXTENT, measure_extent
from engine.waves.signatures import BATCH, signature_length, signatures
from engine.waves.verifier.network import DISCHARGE, SLEEP_WAVE, WICKET, Verifier

_ODDS_COLUMNS = {"discharge_odds": DISCHARGE, "wicket_odds": WICKET, "sleep_odds": SLEEP_WAVE}
# A long study has a million candidates. These limits, our choice, bound the memory; a wave that is dropped
# here can get no support from a focus.
_KEPT_ODDS = {DISCHARGE: -2.5, WICKET: 0.0, SLEEP_WAVE: 1.0}
_KEPT_SHARP_TIMES, _KEPT_SMOOTH_TIMES = 4.3, 5.5
"""Of each band's background. Whatever stands out so far could mislead, and may be named as a mimic."""
_ONE_PEAK_S = 0.03
_ANCHOR_REACH = round(0.1 * RATE_HZ)


@lru_cache(maxsize=16)
def wave_type(electrodes: tuple[str, ...]) -> np.dtype[np.void]:
    """The odds are the verifier's, against the wave's being none of the three."""
    own = [("detectors", "u1"), ("only_a_cycle", "?"), *((name, "f4") for name in _ODDS_COLUMNS)]
    signature = ("signature", "i1", (signature_length(electrodes),))
    return np.dtype([*clinical_type(electrodes).descr, *EXTENT.descr, *own, signature])


def widened(chunk: Chunk) -> Chunk:
    """The chunk to propose in, since a candidate just outside the core may belong to a complex inside it."""
    return replace(chunk, core=slice(chunk.core.start - _ANCHOR_REACH, chunk.core.stop + _ANCHOR_REACH))


def tabulate(
    chunk: Chunk,
    bands: Bands,
    waves: Candidates,
    verifier: Verifier,
    *,
    cycles: int = 0,
    keep_all: bool = False,
) -> Table:
    """The complexes in the chunk's core, in time order.

    The last `cycles` of the waves are those of a periodic train, which are kept however blunt.
    """
    odds, cycle = verifier.weigh(chunk, bands, waves), np.arange(len(waves)) >= len(waves) - cycles
    kept = keep_all | cycle | _stand_out(bands, waves)
    kept |= (odds[:, list(_KEPT_ODDS)] > list(_KEPT_ODDS.values())).any(axis=1)
    rows = rows_for(chunk, bands, waves[kept], odds[kept])
    rows["only_a_cycle"] = cycle[kept]
    rows = _each_once(rows[np.argsort(rows["time_s"], kind="stable")])
    sample = (rows["time_s"] - rows["peak_shift_s"] - chunk.start_s) * RATE_HZ + 0.5
    inside: Table = rows[(sample >= chunk.core.start) & (sample < chunk.core.stop)]
    return inside


def _stand_out(bands: Bands, waves: Candidates) -> Bools:
    column = Bands.column(waves.sample)
    sharp, smooth = (
        np.abs(band_uv[waves.channel, column]) / level_uv[waves.channel, Bands.block(column)]
        for band_uv, level_uv in (
            (bands.sharp_uv, bands.sharp_level_uv),
            (bands.smooth_uv, bands.smooth_level_uv),
        )
    )
    far: Bools = (sharp >= _KEPT_SHARP_TIMES) | (smooth >= _KEPT_SMOOTH_TIMES)
    return far


def rows_for(chunk: Chunk, bands: Bands, waves: Candidates, odds: Floats, *, in_place: bool = False) -> Table:
    anchored, clinical = examine(chunk, bands, waves, in_place=in_place)
    rows = np.zeros(len(waves), dtype=wave_type(chunk.electrodes))
    if len(waves):
        rows[list(clinical.dtype.names or ())] = clinical
        rows[list(EXTENT.names or ())] = measure_extent(chunk, bands, anchored)
        rows["detectors"], rows["signature"] = waves.detectors, signatures(chunk, bands, anchored)
        for name, kind in _ODDS_COLUMNS.items():
            rows[name] = odds[:, kind]
    return rows


def _each_once(rows: Table) -> Table:
    """Candidates that were moved onto one peak give one row: that of the one which the verifier took to."""
    interest = np.max([rows[name] for name in _ODDS_COLUMNS], axis=0) - 1000 * rows["only_a_cycle"]
    best = highest_within(rows["time_s"], interest, _ONE_PEAK_S)
    once: Table = rows[best]
    return once


def without_stray_cycles(waves: Table, peaks_s: Floats, reach_s: float) -> Table:
    """Drop the cycles of trains that made no run, since which those are depends on where the chunks fall.

    The table is changed in place, as a copy would double a long study's memory.
    """
    first, last = (np.sort(peaks_s).searchsorted(waves["time_s"] + s) for s in (-reach_s, reach_s))
    kept = np.flatnonzero(~waves["only_a_cycle"] | (last > first))
    for start in range(0, len(kept), BATCH):
        rows = kept[start : start + BATCH]
        waves[start : start + len(rows)] = waves[rows]
    return waves[: len(kept)]
