"""Single spikes by the continuous wavelet transform.

Prybalovets, Kresyun, Bidnyuk, Nenova, Muratova and Chernetska: "Application of the continuous wavelet
transformation (CWT) for the automatic detection of interictal epileptic discharges". Equation numbers are
the paper's; docs/methods.md lists the departures.
"""

import math
from functools import lru_cache

import numpy as np

from engine.arrays import Floats
from engine.detectors.found import Peaks
from engine.settings import CwtSettings
from engine.traces.series import correlate, highest_within, in_blocks

BAND_HZ = (8.0, 13.0)
_MEXICAN_HAT_REACH = 4.5
_ONE_WAVE_S = 0.1
"""The side lobes of a wave's response lie within this of its main peak."""
_FLAT_UV2 = 0.01


def centre_frequency(wavelet: str) -> float:
    """Eq. 3: where the wavelet's spectrum peaks, in cycles per unit of scale, as PyWavelets tabulates it."""
    if wavelet == "mexh":
        return 0.25
    import pywt  # Slow to load, and the default wavelet has a closed form.

    return float(pywt.central_frequency(wavelet))


def automatic_scale(wavelet: str, rate_hz: float) -> float:
    """Eq. 4 gives the scales of 13 and 8 Hz; eq. 5 takes their mean."""
    low, high = (centre_frequency(wavelet) * rate_hz / hz for hz in reversed(BAND_HZ))
    return (low + high) / 2


@lru_cache(maxsize=16)
def sampled_wavelet(wavelet: str, scale: float) -> Floats:
    """The kernel of eq. 2, a^(-1/2) ψ((i - b) / a), with the wavelet's main peak at its centre."""
    if wavelet == "mexh":
        reach = math.ceil(_MEXICAN_HAT_REACH * scale)
        t = np.arange(-reach, reach + 1) / scale
        psi = 2 / (math.sqrt(3) * math.pi**0.25) * (1 - t**2) * np.exp(-(t**2) / 2)
    else:
        import pywt

        _, values, grid = pywt.Wavelet(wavelet).wavefun(level=10)
        grid = grid - grid[np.abs(values).argmax()]
        reach = math.ceil(np.abs(grid).max() * scale)
        psi = np.interp(np.arange(-reach, reach + 1) / scale, grid, values, left=0, right=0)
    # Sampling leaves a small mean, which would answer to offset and drift.
    kernel: Floats = (psi - psi.mean()) / math.sqrt(scale)
    return kernel


def transform(eeg_uv: Floats, wavelet: str, scale: float) -> Floats:
    """Eq. 2 at one scale."""
    return correlate(eeg_uv, sampled_wavelet(wavelet, scale))


def energy(eeg_uv: Floats, wavelet: str, scale: float, epoch_samples: int) -> Floats:
    """Eq. 5, the descriptive sequence: the squared coefficient over the variance of its epoch."""
    count = eeg_uv.shape[-1]
    epochs = in_blocks(eeg_uv, epoch_samples)
    variance = np.vecdot(epochs, epochs) / epoch_samples - epochs.mean(axis=-1) ** 2
    if count % epoch_samples:
        # A few left-over samples would give a poor variance, so the last epoch reaches back.
        variance[:, -1] = eeg_uv[:, -epoch_samples:].var(axis=-1)
    squared = in_blocks(transform(eeg_uv, wavelet, scale), epoch_samples)
    squared *= squared
    squared /= np.where(variance > _FLAT_UV2, variance, np.inf)[..., None]
    return squared.reshape(len(eeg_uv), -1)[:, :count]


@lru_cache(maxsize=16)
def steady_wave_energy(wavelet: str, scale: float) -> float:
    """The most that eq. 5 gives for any sine wave. As the threshold's unit it serves every wavelet alike."""
    return float(2 * np.abs(np.fft.rfft(sampled_wavelet(wavelet, scale), 4096)).max() ** 2)


def detect(eeg_uv: Floats, rate_hz: float, settings: CwtSettings) -> Peaks:
    """The peaks of eq. 5 above the threshold, in a row per channel."""
    scale = settings.scale or automatic_scale(settings.wavelet, rate_hz)
    threshold = settings.threshold * steady_wave_energy(settings.wavelet, scale)
    sequence = energy(eeg_uv, settings.wavelet, scale, round(settings.epoch_s * rate_hz))
    count, reach = eeg_uv.shape[1], round(_ONE_WAVE_S * rate_hz)
    channel, sample = np.divmod(np.flatnonzero(sequence > threshold), count)
    strength = sequence[channel, sample] / threshold
    peak = highest_within(channel * (count + reach) + sample, strength, reach)
    return Peaks(sample[peak], channel[peak], strength[peak])
