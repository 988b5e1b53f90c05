"""A bounded sample of a recording, spread evenly over it, as spectra."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Bools, Floats
from engine.recording.checks.calibration import is_calibration
from engine.recording.electrodes import ELECTRODES
from engine.recording.model import Samples, Segment

Spectra = NDArray[np.complex128]

EXCERPT_S = 4
TRACE_RATE_HZ = 64
FEWEST_EXCERPTS = 5
"""In less than this, one artifact or one discharge can pass for a fault of the file."""
FEWEST_ELECTRODES = 8
_MOST_OF_THE_HEAD = 14
MAX_EXCERPTS = 48
_MAX_VALUES = 1 << 22
"""Fewer excerpts are read of a dense cap or at a high rate, so that any file opens at once."""
_FIELD_BAND_HZ = (2, 20)
"""Above sweat and drift, and below most muscle: these stay at one electrode, while fields spread."""
_FLAT_UV = 0.01
_SILENT_UV = 0.7
"""Below this a channel holds little but its amplifier's noise, which has no field."""


@dataclass(frozen=True)
class Excerpts:
    starts_s: Floats
    spectra_uv: Spectra
    """(excerpt, row, frequency), up to half of `TRACE_RATE_HZ`."""
    names: tuple[str, ...] = ()
    """Of the rows, once they are electrodes and not the file's channels."""

    @cached_property
    def covariances_uv2(self) -> Floats:
        """(excerpt, row, row)."""
        low, high = (hz * EXCERPT_S for hz in _FIELD_BAND_HZ)
        before, at, after = (self.spectra_uv[:, :, low + step : high + step] for step in (-1, 0, 1))
        # A Hann window, applied to the spectrum.
        tapered = ((2 * at - before - after) / np.sqrt(6)).astype(complex)
        covariances: Floats = 2 * (tapered @ tapered.conj().transpose(0, 2, 1)).real
        return covariances

    @cached_property
    def apart_uv2(self) -> Floats:
        """(excerpt, row, row): the power of each difference, which no reference changes."""
        powers = np.einsum("sii->si", self.covariances_uv2)
        apart: Floats = np.maximum(powers[:, :, None] + powers[:, None, :] - 2 * self.covariances_uv2, 0)
        return apart

    @cached_property
    def arcs_deg(self) -> Floats:
        positions = np.array([ELECTRODES[name].position for name in self.names])
        arcs: Floats = np.degrees(np.arccos(np.clip(positions @ positions.T, -1, 1)))
        return arcs

    @cached_property
    def live(self) -> Bools:
        """The rows that are not mostly flat."""
        moves = np.linalg.norm(self.spectra_uv[:, :, 1:], axis=2) > _FLAT_UV
        live: Bools = 2 * moves.sum(axis=0) > len(moves)
        return live

    @property
    def suffice(self) -> bool:
        return len(self.starts_s) >= FEWEST_EXCERPTS and len(self.names) >= FEWEST_ELECTRODES

    @property
    def cover_the_head(self) -> bool:
        """Every electrode has near neighbours, by which it can be judged on its own."""
        return self.suffice and len(self.names) >= _MOST_OF_THE_HEAD

    def of_electrodes(self, names: Sequence[str], rows: Sequence[int], weights: Floats | None) -> "Excerpts":
        """Some of the channels, mixed into electrodes. Those that are mostly flat are left out."""
        spectra_uv = self.spectra_uv[:, list(rows)]
        spectra_uv = spectra_uv if weights is None else weights @ spectra_uv
        live = Excerpts(self.starts_s, spectra_uv).live
        kept = tuple(name for name, is_live in zip(names, live, strict=True) if is_live)
        return Excerpts(self.starts_s, spectra_uv[:, live], kept)


def _places(segments: Sequence[Segment], rate_hz: float, rows: int) -> list[tuple[int, int]]:
    """The segment and first sample of each excerpt. None overlaps another or spans a pause."""
    size = round(EXCERPT_S * rate_hz)
    ends = np.cumsum([round(segment.duration_s * rate_hz) // size for segment in segments])
    count = min(int(ends[-1]), MAX_EXCERPTS, max(FEWEST_EXCERPTS, _MAX_VALUES // (size * rows)))
    places = ((np.arange(count) + 0.5) * ends[-1] / max(count, 1)).astype(int)
    numbers = np.searchsorted(ends, places, side="right")
    return list(zip(numbers.tolist(), (size * (places - np.r_[0, ends][numbers])).tolist(), strict=True))


def read_excerpts(samples: Samples, segments: Sequence[Segment], rate_hz: float, rows: int) -> Excerpts:
    """Those that are silent or hold a calibration signal are dropped."""
    size = round(EXCERPT_S * rate_hz)
    places = (
        _places(segments, rate_hz, rows) if rows >= FEWEST_ELECTRODES and rate_hz >= TRACE_RATE_HZ else []
    )
    spectra_uv = np.empty((len(places), rows, EXCERPT_S * TRACE_RATE_HZ // 2 + 1), np.complex128)
    for spectrum_uv, (segment, start) in zip(spectra_uv, places, strict=True):
        rows_uv = samples.read_uv(segment, start, start + size)
        rows_uv = rows_uv - rows_uv[:, :1] - (rows_uv[:, -1:] - rows_uv[:, :1]) * np.linspace(0, 1, size)
        spectrum_uv[:] = np.fft.rfft(rows_uv, norm="forward")[:, : spectra_uv.shape[2]]
    starts_s = np.array([segments[segment].start_s + start / rate_hz for segment, start in places])
    found = Excerpts(starts_s, spectra_uv)
    if not places:
        return found
    audible = np.median(found.apart_uv2, axis=(1, 2)) > 2 * _SILENT_UV**2
    kept = audible & ~is_calibration(found.covariances_uv2)
    return Excerpts(starts_s[kept], spectra_uv[kept])
