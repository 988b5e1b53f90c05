"""Backgrounds for training: half a minute of real EEG, varied at random so as to be like other people's."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from scipy import fft

from engine.arrays import Floats
from engine.recording.electrodes import TEN_TWENTY
from engine.simulation import artifacts, sleep_waves
from engine.simulation.background import add_pattern, waking_background
from engine.simulation.head import place_of, scalp_of
from engine.simulation.shapes import Pattern, band_noise, log_uniform
from engine.traces.filtering import BLOCK_S, RATE_HZ
from tools.corpus import Study
from tools.simulation import variants
from tools.verifier.real_waves import interpolation
from tools.verifier.sources import pieces_of

_LOW = (("T1", "T2", "A1", "A2"), ("A1", "A2"), ("FT9", "FT10"), ("T1", "T2"))


@dataclass(frozen=True)
class Background:
    electrodes: tuple[str, ...]
    scalp: Floats
    eeg_uv: Floats
    marks_s: tuple[float, ...] = ()
    """Its own discharges. Where it has any, its other waves are of unknown kind."""
    wickets_s: tuple[float, ...] = ()
    asleep: bool = False

    @property
    def hz(self) -> Floats:
        return np.fft.rfftfreq(self.eeg_uv.shape[1], 1 / RATE_HZ)


def filtered(rows: Floats, gain: Floats) -> Floats:
    result: Floats = fft.irfft(fft.rfft(rows.astype(np.float32)) * gain.astype(np.complex64), rows.shape[-1])
    return result


def level_uv(background: Background, *, sharp: bool = False) -> Floats:
    """Each electrode's robust RMS from 2 to 30 Hz, or with `emphasis`."""
    hz = background.hz
    band_uv = filtered(background.eeg_uv, emphasis(hz) if sharp else 1.0 * ((hz > 2) & (hz < 30)))[:, ::8]
    level: Floats = 1.48 * np.median(np.abs(band_uv - band_uv.mean(axis=0)), axis=1) + 0.1
    return level


def emphasis(hz: Floats) -> Floats:
    """A gain that favours what is sharp, as a reader's eye does."""
    gain: Floats = hz**2 / (hz**2 + 10**2) * (hz < 30)
    return gain


def own_low_pass(background: Background) -> Floats:
    """A gain that follows the background's spectrum wherever that falls faster than EEG does."""
    blocks = background.eeg_uv[:, : 4 * RATE_HZ].reshape(len(background.eeg_uv), -1, RATE_HZ // 2)
    power = (np.abs(fft.rfft(blocks * np.hanning(RATE_HZ // 2))) ** 2).mean(axis=1)
    hz = np.fft.rfftfreq(RATE_HZ // 2, 1 / RATE_HZ)
    flattened = np.median(power, axis=0) * hz**2.5 + 1e-9
    gain = np.sqrt(np.minimum(flattened / (0.5 * flattened[(hz > 14) & (hz < 22)].mean()), 1))
    smooth: Floats = np.interp(background.hz, hz, np.minimum.accumulate(np.where(hz < 22, 1, gain)))
    return smooth


def real_background(rng: Generator, study: Study, *, as_labelled: bool = False) -> Background:
    """Slowed, reversed, inverted or back to front, EEG without discharges still holds none.

    A patient's EEG may hold unmarked ones, so it is always both reversed and inverted, which leaves none.
    `as_labelled` instead takes a stretch around a labelled wave, the right way round.
    """
    pieces = pieces_of(study)
    sizes = np.array([len(p.marks + p.wickets) if as_labelled else p.eeg_uv.shape[1] for p in pieces])
    piece = pieces[rng.choice(len(pieces), p=sizes / sizes.sum())]
    slowed = not as_labelled and rng.random() < 0.2
    pace, total = log_uniform(rng, *((0.55, 0.85) if slowed else (0.85, 1.2))), piece.eeg_uv.shape[1]
    count = max(4, min(BLOCK_S, int(total / pace / RATE_HZ))) * RATE_HZ
    length = min(round(count * pace / 64) * 64, total)
    start = int(rng.integers(total - length + 1))
    if as_labelled:
        start = int(
            np.clip(rng.choice(piece.marks + piece.wickets) - rng.integers(length), 0, total - length)
        )
    eeg_uv = piece.eeg_uv[:, start : start + length]
    eeg_uv = eeg_uv - np.linspace(eeg_uv[:, 0], eeg_uv[:, -1], length, dtype=np.float32).T
    eeg_uv = fft.irfft(fft.rfft(eeg_uv), count) * (count / length * rng.normal(1, 0.05, (len(eeg_uv), 1)))
    background = Background(piece.electrodes, scalp_of(rng, piece.electrodes), eeg_uv.astype(np.float32))
    if as_labelled:
        marks_s, wickets_s = (
            tuple((s - start) * count / length / RATE_HZ for s in samples if start <= s < start + length)
            for samples in (piece.marks, piece.wickets)
        )
        return replace(background, marks_s=marks_s, wickets_s=wickets_s)
    backwards, inverted = rng.random(2) < ((0.2, 0.15) if study.without_discharges else 1)
    eeg_uv = background.eeg_uv[:, :: -1 if backwards else 1] * (-1 if inverted else 1)
    if rng.random() < 0.15:
        facing = np.array([place_of(name) for name in piece.electrodes])
        eeg_uv = eeg_uv[(facing * [1, -1, 1] @ facing.T).argmax(axis=1)]
    return replace(background, eeg_uv=eeg_uv)


def mixed(rng: Generator, one: Background, other: Background) -> Background:
    """One person's slow activity with another's fast activity, where both have the same electrodes."""
    if one.electrodes != other.electrodes:
        return one
    count = min(one.eeg_uv.shape[1], other.eeg_uv.shape[1])
    one, other = (replace(each, eeg_uv=each.eeg_uv[:, :count]) for each in (one, other))
    slow = 1 / (1 + (one.hz / log_uniform(rng, 3, 16)) ** 6)
    return replace(
        one, eeg_uv=filtered(one.eeg_uv, np.sqrt(slow)) + filtered(other.eeg_uv, np.sqrt(1 - slow))
    )


def recoloured(rng: Generator, background: Background) -> Background:
    """With more or less of delta, theta, alpha and beta, as age, drugs and a skull's thickness give."""
    gains = np.exp(np.interp(background.hz, [1, 3, 6, 10, 16, 25, 40], rng.normal(0, 0.4, 7)))
    return replace(background, eeg_uv=filtered(background.eeg_uv, gains))


def simulated_background(rng: Generator) -> Background:
    scalp = scalp_of(rng, TEN_TWENTY)
    eeg_uv = waking_background(rng, scalp, RATE_HZ, BLOCK_S, rng.uniform(5, 12), rng.uniform(0, 25))
    return Background(TEN_TWENTY, scalp, eeg_uv.astype(np.float32))


def with_low_electrodes(rng: Generator, background: Background) -> Background:
    """Clinics add electrodes below the 10-20 chain, which the public studies lack."""
    names = _LOW[rng.integers(len(_LOW))]
    scalp = scalp_of(rng, names)
    low_uv = interpolation(background.scalp, scalp) @ background.eeg_uv
    own_uv = band_noise(rng, low_uv.shape, RATE_HZ, 1, rng.uniform(6, 30))
    low_uv += rng.uniform(0.3, 0.8) * np.median(level_uv(background)) * own_uv
    return replace(
        background,
        electrodes=background.electrodes + names,
        scalp=np.r_[background.scalp, scalp],
        eeg_uv=np.r_[background.eeg_uv, low_uv.astype(np.float32)],
    )


def put_to_sleep(rng: Generator, background: Background) -> Background:
    """No training source has staged sleep, so damp alpha and muscle, and add slow waves and spindles."""
    hz, scalp, duration_s = background.hz, background.scalp, background.eeg_uv.shape[1] / RATE_HZ
    gain = 1 - rng.uniform(0.3, 0.8) * np.exp(-(((hz - 10) / 2.5) ** 2))
    eeg_uv = filtered(background.eeg_uv, gain * (1 + (hz / 15) ** 4) ** -rng.uniform(0.05, 0.35))
    usual_uv = float(np.median(level_uv(background)))
    slow = variants.sleeping_activity(rng, scalp, RATE_HZ, duration_s)
    add_pattern(eeg_uv, RATE_HZ, slow, 0, usual_uv * log_uniform(rng, 0.5, 3))
    for start_s in rng.uniform(0, duration_s, rng.integers(0, 9)):
        size_uv = usual_uv * log_uniform(rng, 1.5, 6)
        add_pattern(eeg_uv, RATE_HZ, sleep_waves.spindle(rng, scalp, RATE_HZ), start_s, size_uv)
    return replace(background, eeg_uv=eeg_uv, asleep=True)


def with_clinical_activity(rng: Generator, background: Background) -> Background:
    """What a clinic sees and volunteers lack: less fast activity, slowing, sharp rhythms, muscle and ECG."""
    eeg_uv, hz = background.eeg_uv, background.hz
    if rng.random() < 0.2:
        eeg_uv = filtered(eeg_uv, (1 + (hz / rng.uniform(8, 16)) ** 4) ** -rng.uniform(0.1, 0.5))
    added, usual_uv = np.zeros_like(eeg_uv), float(np.median(level_uv(background)))
    for make, chance, least, most in (
        (variants.slowing, 0.25, 1, 8),
        (variants.sharp_rhythm, 0.2, 1.5, 6),
        (artifacts.muscle, 0.15, 4, 40),
        (_heart, 0.12, 1.5, 9),
    ):
        if rng.random() < chance:
            pattern = make(rng, background.scalp, RATE_HZ, eeg_uv.shape[1] / RATE_HZ)
            add_pattern(added, RATE_HZ, pattern, 0, usual_uv * log_uniform(rng, least, most))
    if added.any():
        eeg_uv = eeg_uv + filtered(added, own_low_pass(background))
    return replace(background, eeg_uv=eeg_uv)


def _heart(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    lead = artifacts.heartbeats(rng, rate_hz, duration_s).signal
    return Pattern(artifacts.heart_field(rng, scalp)[:, None] * lead, ())
