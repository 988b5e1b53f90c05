"""From candidates to what a reader is told of each: the one way in to the clinical measures."""

import numpy as np

from engine.arrays import Floats, Table
from engine.traces.bands import Bands
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.waves.candidates import Candidates
from engine.waves.complexes import anchor
from engine.waves.field import FIELD, fields_at, measure_field
from engine.waves.heart import heartbeat_share
from engine.waves.measures import MEASURES, measure

_PLACE = np.dtype([("time_s", "f8"), ("channel", "u1"), ("negative", "?")])


def clinical_type(electrodes: tuple[str, ...]) -> np.dtype[np.void]:
    """`field_uv` is the wave's height at each electrode, signed, and NaN where the electrode is unusable."""
    own = [("heartbeat_share", "f2"), ("field_uv", "f2", (len(electrodes),))]
    return np.dtype([*_PLACE.descr, *MEASURES.descr, *FIELD.descr, *own])


def examine(
    chunk: Chunk, bands: Bands, waves: Candidates, *, in_place: bool = False
) -> tuple[Candidates, Table]:
    """Each candidate moved to the spike of its complex, and a row of `clinical_type` for it.

    The order is kept, so candidates of one complex give equal rows. `in_place` measures each where it lies.
    """
    rows = np.zeros(len(waves), dtype=clinical_type(chunk.electrodes))
    if len(waves) == 0:
        return waves, rows
    waves = waves if in_place else anchor(chunk, bands, waves)
    fields = fields_at(chunk, bands, waves)
    for part in (measure(chunk, bands, waves), measure_field(chunk, bands, waves, fields)):
        rows[list(part.dtype.names or ())] = part
    rows["time_s"] = chunk.start_s + waves.sample / RATE_HZ + rows["peak_shift_s"]
    rows["channel"], rows["negative"] = waves.channel, waves.negative
    rows["heartbeat_share"] = np.clip(heartbeat_share(chunk, bands, waves), -9, 9)
    rows["field_uv"] = np.where(fields.usable, np.clip(_own_field_uv(chunk, rows), -6e4, 6e4), np.nan)
    return waves, rows


def _own_field_uv(chunk: Chunk, rows: Table) -> Floats:
    """From the line between onset and end, or a small spike's map would be that of the slow wave under it."""
    peak_s, rise_s, fall_s = rows["time_s"] - chunk.start_s, rows["rise_ms"] / 1000, rows["fall_ms"] / 1000
    onset_uv, peak_uv, end_uv = (
        chunk.eeg_uv.take(np.rint(at_s * RATE_HZ).astype(int), axis=1, mode="clip")
        for at_s in (peak_s - rise_s, peak_s, peak_s + fall_s)
    )
    field_uv: Floats = peak_uv - (onset_uv * fall_s + end_uv * rise_s) / (rise_s + fall_s)
    return field_uv.T
