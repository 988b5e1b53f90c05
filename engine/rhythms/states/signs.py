"""What is kept of each chunk: a few signs of waking and sleep for every four seconds, and the spindles."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Table
from engine.rhythms.states.leads import LEAD_RATE_HZ, Lead, Leads
from engine.rhythms.states.spectra import STEP_S, band_uv2, power_uv2, short_spectra
from engine.rhythms.states.spindles import find_spindles
from engine.traces.chunks import GRID_S, Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.series import in_blocks

EPOCH_S = GRID_S
"""Epochs lie on the chunks' grid, so they are the same wherever a study is cut."""
_BANDS_HZ = {"delta": (1, 3), "theta": (4, 7), "alpha": (8, 11), "sigma": (12, 15), "beta": (17, 28)}
_POSTERIOR_HZ = (5.0, 13.0)
"""Where a posterior rhythm is sought: alpha, and the slower one of small children and of encephalopathy."""
_PEAK_REACH_HZ = 0.75
_AROUND_HZ = (2, 16)
_BLINK_UV = 50.0
"""Our choice: blinks measure 100 µV or more at Fp, and the filter and the lead take about half."""
_BLINK_TIMES_FRONTAL = 1.5
"""An eye's field halves from Fp to F3, while a frontal slow wave is as large at both."""

EPOCH = np.dtype(
    [
        ("start_s", np.float64),
        ("end_s", np.float64),
        # Over the frontal and central leads; NaN where none can be read.
        *((f"{band}_uv2", np.float32) for band in _BANDS_HZ),
        # On each side, left first; NaN where the posterior lead cannot be read.
        ("peak_hz", np.float32, 2),
        ("peak_share", np.float16, 2),  # Of the posterior lead's power in `_AROUND_HZ`.
        ("peak_behind", np.float16, 2),  # Of the peak's power in front and behind, the share behind.
        ("blink", np.bool_),
    ]
)


@dataclass(frozen=True, eq=False)
class Signs:
    epochs: Table
    spindles_s: Floats
    """A row per spindle: its start and end."""


def read_signs(chunk: Chunk, leads: Leads) -> Signs:
    """Of the chunk's core."""
    return signs_in(leads.read_uv(chunk), leads.usable(chunk), chunk.start_s, chunk.core)


def signs_in(leads_uv: Floats, usable: Bools, start_s: float, core: slice) -> Signs:
    first_s, last_s = core.start / RATE_HZ, core.stop / RATE_HZ
    starts_s = np.arange(first_s, last_s, EPOCH_S)
    kept = slice(round(first_s / EPOCH_S), round(first_s / EPOCH_S) + len(starts_s))
    epochs = np.zeros(len(starts_s), dtype=EPOCH)
    epochs["start_s"], epochs["end_s"] = start_s + starts_s, start_s + np.minimum(starts_s + EPOCH_S, last_s)
    # Less than a second has no spectrum.
    if last_s < 1:
        for name in (*(f"{band}_uv2" for band in _BANDS_HZ), "peak_hz", "peak_share", "peak_behind"):
            epochs[name] = np.nan
        return Signs(epochs, np.zeros((0, 2)))
    readable = in_blocks(usable, EPOCH_S).all(axis=-1)[..., kept]
    windows_uv = in_blocks(leads_uv, EPOCH_S * LEAD_RATE_HZ)[:, :, kept]
    spectra = short_spectra(leads_uv[: Lead.POSTERIOR + 1])
    middle, steps_per_s = slice(Lead.CENTRAL + 1), round(1 / STEP_S)
    for band, band_hz in _BANDS_HZ.items():
        power = in_blocks(band_uv2(spectra[middle], band_hz), EPOCH_S * steps_per_s).mean(axis=-1)[..., kept]
        with np.errstate(invalid="ignore"):
            epochs[f"{band}_uv2"] = (power * readable[middle]).sum(axis=(0, 1)) / readable[middle].sum(
                axis=(0, 1)
            )
    for name, values in _posterior_peak(windows_uv).items():
        epochs[name] = np.where(readable[Lead.POSTERIOR], values, np.nan).T
    epochs["blink"] = _blinks(windows_uv, readable)
    by_step = np.repeat(usable[middle], steps_per_s, axis=-1)[..., : spectra.shape[2]]
    spindles_s = find_spindles(spectra[middle], spectra[Lead.POSTERIOR], by_step).clip(0)
    own = (first_s <= spindles_s[:, 0]) & (spindles_s[:, 0] < last_s)
    return Signs(epochs, start_s + spindles_s[own])


def _posterior_peak(windows_uv: Floats) -> dict[str, Floats]:
    hz = np.arange(_AROUND_HZ[1] * EPOCH_S + 1, dtype=np.float32) / EPOCH_S
    # Power falls with frequency, so the peak is sought against that slope.
    behind, in_front = power_uv2(windows_uv[Lead.POSTERIOR : Lead.ANTERIOR + 1], len(hz)) * hz
    centres_hz = hz[(_POSTERIOR_HZ[0] <= hz) & (hz <= _POSTERIOR_HZ[1])]
    near = (np.abs(hz[:, None] - centres_hz) <= _PEAK_REACH_HZ).astype(np.float32)
    peak = near.T[(behind @ near).argmax(axis=-1)]
    in_peak = np.vecdot(behind, peak) + 1e-6
    return {
        "peak_hz": np.vecdot(behind * hz, peak) / in_peak,
        "peak_share": in_peak / (behind[..., hz >= _AROUND_HZ[0]].sum(axis=-1) + 1e-3),
        "peak_behind": in_peak / (in_peak + np.vecdot(in_front, peak)),
    }


def _blinks(windows_uv: Floats, readable: Bools) -> Bools:
    """A deflection at both Fp electrodes that falls off steeply behind them. Either sign counts."""
    eyes_uv, frontal_uv = (
        in_blocks(windows_uv[lead], LEAD_RATE_HZ // 8).mean(axis=-1) for lead in (Lead.EYE, Lead.FRONTAL)
    )
    together_uv = np.abs(eyes_uv).min(axis=0) * (eyes_uv[0] * eyes_uv[1] > 0)
    steep = together_uv > np.maximum(_BLINK_UV, _BLINK_TIMES_FRONTAL * np.abs(frontal_uv).mean(axis=0))
    blinks: Bools = steep.any(axis=-1) & readable[Lead.EYE].all(axis=0)
    return blinks
