"""Backgrounds of known kind. No limit was set on these."""

from dataclasses import replace
from datetime import date

import numpy as np

from engine.recording.electrodes import TEN_TWENTY
from engine.recording.model import Patient
from engine.traces.neighbours import layout_of
from tests.support.bursts import background, field, study

RATE_HZ = 256
SIDE = layout_of(TEN_TWENTY).side[:, None]


def noise(seconds, low_hz, high_hz, rows=1, seed=5):
    """Of RMS 1."""
    count = seconds * RATE_HZ
    hz = np.fft.rfftfreq(count, 1 / RATE_HZ)
    white = np.fft.rfft(np.random.default_rng(seed).normal(size=(rows, count)))
    waves = np.fft.irfft(white * ((hz >= low_hz) & (hz <= high_hz)), count)
    return waves / waves.std()


def waking(seconds=60):
    return background(np.random.default_rng(2), seconds)


def everywhere(seconds, low_hz, high_hz, rms_uv, seed=6):
    """From sources all over the head."""
    mixed = np.hstack([field(name, 35) for name in TEN_TWENTY]) @ noise(seconds, low_hz, high_hz, 19, seed)
    return rms_uv * mixed / mixed.std()


def slow(seconds=60, rms_uv=14):
    return (
        everywhere(seconds, 1, 7, rms_uv)
        + everywhere(seconds, 1, 15, 6, seed=7)
        + everywhere(seconds, 1, 40, 3, 8)
    )


def during(seconds, *spans_s):
    """1 within the spans, with half a second to rise and to fall."""
    time_s = np.arange(seconds * RATE_HZ) / RATE_HZ
    return sum(np.clip(2 * np.minimum(time_s - start_s, end_s - time_s), 0, 1) for start_s, end_s in spans_s)


def delta_at(electrode, seconds=60, rms_uv=30):
    return rms_uv * field(electrode, 50) * noise(seconds, 1, 4)


def sine(seconds, hz):
    return np.sin(2 * np.pi * hz * np.arange(seconds * RATE_HZ) / RATE_HZ)


def aged(eeg_uv, years=None, **options):
    recording = study(eeg_uv, **options)
    if years is None:
        return recording
    born = date(2020 - years, 1, 1)
    return replace(recording, patient=Patient(born=born), start_date=date(2020, 6, 1))


def of_background(screening):
    return [finding for finding in screening.findings if finding.kind.of_background]


def named(screening):
    return [(finding.kind.value, finding.place.side) for finding in of_background(screening)]
