"""Judge a chunk's candidates one by one, and keep what the study-wide steps need as one row each."""

from functools import lru_cache

import numpy as np

from engine.arrays import Floats, Ints, Table
from engine.traces.bands import Bands, patches
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.montage import average_of
from engine.waves.candidates import Candidates
from engine.waves.examining import Examined, examine
from engine.waves.field import FIELD
from engine.waves.heart import heartbeat_share
from engine.waves.measures import MEASURES
from engine.waves.periodic import periodic_hz
from engine.waves.verifier import Verifier

_PERIODIC_FROM_ODDS = 0.0
_SIGNATURE_STEP = 3
_SIGNATURE_BEFORE, _SIGNATURE_AFTER = 12, 22
SIGNATURE_SAMPLES = len(range(-_SIGNATURE_BEFORE, _SIGNATURE_AFTER, _SIGNATURE_STEP))


@lru_cache(maxsize=16)
def wave_type(electrodes: tuple[str, ...]) -> np.dtype[np.void]:
    return np.dtype(
        [
            ("time_s", "f8"),
            ("channel", "u1"),
            ("negative", "?"),
            ("detectors", "u1"),
            ("discharge_odds", "f4"),
            ("wicket_odds", "f4"),
            ("heartbeat_share", "f2"),
            ("periodic_hz", "f2"),
            *MEASURES.descr,
            *FIELD.descr,
            ("field_uv", "f2", (len(electrodes),)),
            ("signature", "i1", (len(_signature_rows(electrodes)) * SIGNATURE_SAMPLES,)),
        ]
    )


@lru_cache(maxsize=16)
def _signature_rows(electrodes: tuple[str, ...]) -> Ints:
    return np.flatnonzero(np.isin(electrodes, average_of(electrodes) or electrodes))


def tabulate(chunk: Chunk, bands: Bands, waves: Candidates, verifier: Verifier) -> Table:
    rows = np.zeros(len(waves), dtype=wave_type(chunk.electrodes))
    if len(waves) == 0:
        return rows
    examined = examine(chunk, bands, waves)
    rows[list(MEASURES.names or ())], rows[list(FIELD.names or ())] = examined.measures, examined.field
    rows["time_s"] = chunk.start_s + waves.sample / RATE_HZ + examined.measures["peak_shift_s"]
    rows["channel"], rows["negative"], rows["detectors"] = waves.channel, waves.negative, waves.detectors
    rows["discharge_odds"], rows["wicket_odds"] = verifier.log_odds(examined.features)
    suspicious = rows["discharge_odds"] > _PERIODIC_FROM_ODDS
    rows["periodic_hz"][suspicious] = periodic_hz(chunk, bands, waves[suspicious])
    rows["heartbeat_share"] = np.clip(heartbeat_share(chunk, bands, waves), -9, 9)
    field_uv = np.clip(chunk.eeg_uv[:, waves.sample].T, -6e4, 6e4)
    rows["field_uv"] = np.where(examined.fields.usable, field_uv, np.nan)
    rows["signature"] = _signatures(chunk, bands, examined)
    return rows


def _signatures(chunk: Chunk, bands: Bands, examined: Examined) -> Floats:
    """A quarter second of the whole head, with electrodes of high background counting for less."""
    column, kept = Bands.column(examined.waves.sample), _signature_rows(chunk.electrodes)
    around = patches(bands.sharp_uv, column, _SIGNATURE_BEFORE, _SIGNATURE_AFTER)[:, kept, ::_SIGNATURE_STEP]
    level_uv = bands.sharp_level_uv[kept][:, Bands.block(column)].T
    flat = (around / (level_uv + level_uv.mean(axis=1, keepdims=True))[:, :, None]).reshape(len(column), -1)
    scaled: Floats = np.rint(flat * (127 / (np.abs(flat).max(axis=1, keepdims=True) + 1e-9)))
    return scaled


def unit_signatures(waves: Table, whitening: Floats | None = None) -> Floats:
    """The product of two of these rows is the waves' likeness, from -1 to 1. `whitening` mixes electrodes."""
    signatures: Floats = waves["signature"].astype(np.float32)
    if whitening is not None:
        by_electrode = signatures.reshape(len(waves), len(whitening), SIGNATURE_SAMPLES)
        signatures = (whitening @ by_electrode).reshape(signatures.shape)
    signatures /= np.sqrt(np.einsum("wd,wd->w", signatures, signatures))[:, None] + 1e-6
    return signatures


def likeness_to(waves: Table, templates: Floats, whitening: Floats | None = None) -> Floats:
    """Each wave's likeness to the nearest of some unit signatures, in batches to bound the memory."""
    batches = np.array_split(waves, 1 + len(waves) // 8192)
    return np.concatenate(
        [(unit_signatures(batch, whitening) @ templates.T).max(axis=1) for batch in batches]
    )
