"""Simulated EEG for the tests of the detectors and of bursts."""

import numpy as np

from engine.recording.electrodes import TEN_TWENTY, arc_deg
from engine.recording.memory import recording_from_array
from engine.rhythms.finder import BurstFinder
from engine.settings import Settings
from engine.simulation.spike_wave import spike_wave_train
from engine.traces.chunks import plan_spans
from engine.traces.reading import read_chunk


def field(centre, width_deg, electrodes=TEN_TWENTY):
    """A column of gains that falls off with the distance from one electrode."""
    return np.exp(-((np.array([[arc_deg(centre, name)] for name in electrodes]) / width_deg) ** 2))


def background(rng, duration_s, rate_hz=256):
    """Noise of about 12 µV that neighbours share, with posterior alpha."""
    count = round(duration_s * rate_hz)
    hz = np.fft.rfftfreq(count, 1 / rate_hz)

    def shaped(rows, gain):
        noise = np.fft.irfft(np.fft.rfft(rng.normal(size=(rows, count))) * gain, count)
        return noise / noise.std()

    mixing = np.hstack([field(name, 40) for name in TEN_TWENTY])
    alpha = field("Oz", 55) * shaped(1, np.exp(-((hz - 10) ** 2)))
    return 9 * mixing @ shaped(len(TEN_TWENTY), hz / (2 + hz**2) * (hz < 45)) + 15 * alpha


def add(eeg_uv, rate_hz, start_s, rows_uv):
    start = round(start_s * rate_hz)
    eeg_uv[:, start : start + rows_uv.shape[1]] += rows_uv
    return eeg_uv


def burst(rng, duration_s, frequency_hz, peak_uv=300, centre="Fz", width_deg=70, rate_hz=256):
    return peak_uv * field(centre, width_deg) * spike_wave_train(rng, rate_hz, duration_s, frequency_hz)


def spike(rate_hz, peak_uv=150, width_s=0.06, centre="F8", width_deg=35):
    """One second with a negative spike of this duration at its middle."""
    time_s = np.arange(round(rate_hz)) / rate_hz - 0.5
    return -peak_uv * field(centre, width_deg) * np.exp(-((time_s / (width_s / 3.5)) ** 2))


def ecg(beats_s, duration_s, rate_hz=256):
    """R waves of 1 mV, each with its T wave."""
    since_s = np.arange(round(duration_s * rate_hz))[:, None] / rate_hz - beats_s
    return (1000 * np.exp(-((since_s / 0.014) ** 2)) + 300 * np.exp(-(((since_s - 0.2) / 0.06) ** 2))).sum(
        axis=1
    )


def study(eeg_uv, rate_hz=256, electrodes=TEN_TWENTY, ecg_uv=None):
    return recording_from_array(eeg_uv, rate_hz, electrodes, ecg_uv)


def find(recording, settings=None, chunk_s=224):
    """Every burst of a recording, mimics included."""
    chunks = [read_chunk(recording, span) for span in plan_spans(recording, chunk_s)]
    finder = BurstFinder(settings or Settings(), chunks)
    return finder.link([piece for chunk in chunks for piece in finder.measure(chunk)], recording.electrodes)


def flagged(recording, settings=None):
    return [found for found in find(recording, settings) if found.verdict.flagged]
