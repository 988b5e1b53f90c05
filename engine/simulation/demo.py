"""The demo: seven seeded minutes with a little of everything that the product tells apart."""

from dataclasses import replace
from datetime import time
from pathlib import Path

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.memory import recording_from_array
from engine.recording.model import Annotation, OtherChannel, Patient, Recording, Role
from engine.simulation import activation, artifacts, sleep_waves
from engine.simulation.background import add_pattern, waking_background
from engine.simulation.discharges import Focus, discharge
from engine.simulation.head import place_of, scalp_of, spot_field
from engine.simulation.shapes import Pattern, arches, band_noise, times_s
from engine.simulation.spike_wave import spike_wave_train
from engine.simulation.wickets import wicket_run

SPIKES_S = (21.0, 74.5, 131.0, 188.5, 243.0, 281.5, 309.0, 341.0)
WICKET_RUNS_S = (35.0, 88.0, 118.0, 204.0, 226.0, 262.0)
LONE_WICKETS_S = (57.0, 172.0)
BLINKS_S = (6.0, 13.5, 44.0, 66.0, 101.0, 140.0, 179.0, 398.0, 406.0, 414.0)
MUSCLE_S = (48.0, 108.0, 402.0)
BURST_S = (152.0, 157.0)
DROWSY_S, ASLEEP_S, SEIZURE_S = (190.0, 272.0), (272.0, 362.0), (362.0, 390.0)
VERTEX_WAVES_S = (253.0, 268.0, 290.0, 326.0)
SPINDLES_S = (285.0, 294.5, 304.0, 314.0, 322.0, 335.0, 346.0, 356.0)
K_COMPLEXES_S = (299.0, 318.0, 331.0, 351.0)
TRAINS = ((61.0, 8.0, 6.0), (77.0, 8.0, 12.0), (91.0, 8.0, 18.0))
"""The start, length and rate of each train of flashes."""
EYES_OPEN_S, HYPERVENTILATION_S = (104.0, 113.0), (125.0, 175.0)
_NOTES = (
    Annotation(1.0, 0.0, "Awake, eyes closed"),
    Annotation(LONE_WICKETS_S[0] + 0.4, 0.0, "Spike T3?"),
    *(Annotation(start_s, 0.0, f"Photic {flash_hz:g} Hz") for start_s, _, flash_hz in TRAINS),
    Annotation(EYES_OPEN_S[0], 0.0, "Eyes open"),
    Annotation(EYES_OPEN_S[1], 0.0, "Eyes closed"),
    Annotation(HYPERVENTILATION_S[0], 0.0, "Hyperventilation start"),
    Annotation(HYPERVENTILATION_S[1], 0.0, "Hyperventilation end"),
    Annotation(SPIKES_S[4] + 0.3, 0.0, "Sharp wave, right"),
    Annotation(SEIZURE_S[0] + 12, 0.0, "Patient event: rising feeling"),
)
SLOWING_S = ((24.0, 32.0), (112.0, 117.0), (160.0, 168.0), (181.0, 187.0), (391.0, 419.0))
"""The last follows the seizure."""
_RATE_HZ = 256
_DURATION_S = 420


def _background_uv(rng: Generator, scalp: Floats) -> Floats:
    """Alpha drops out, slow activity grows, and the seizure wakes the sleeper."""
    turns_s = np.add.outer([DROWSY_S[0], ASLEEP_S[0], SEIZURE_S[0], SEIZURE_S[1]], [-3, 3]).ravel()

    def course(awake: float, drowsy: float, asleep: float, seizure: float) -> Floats:
        levels = np.repeat([awake, drowsy, asleep, seizure, awake], 2)[1:-1]
        return np.asarray(np.interp(times_s(_DURATION_S, _RATE_HZ), turns_s, levels))

    eyes_s = np.add.outer(EYES_OPEN_S, [0, 0.5]).ravel()
    alpha_uv = course(15, 3, 0, 0) * np.interp(times_s(_DURATION_S, _RATE_HZ), eyes_s, [1, 0.2, 0.2, 1])
    eeg_uv = waking_background(rng, scalp, _RATE_HZ, _DURATION_S, alpha_uv=alpha_uv)
    eeg_uv *= course(1, 0.6, 0.6, 0.8)
    span = slice(round(DROWSY_S[0] * _RATE_HZ), round(SEIZURE_S[1] * _RATE_HZ))
    fields = np.array([spot_field(scalp, place, 40) for place in scalp[::2]]).T
    for band_hz, sizes_uv in (((1, 3), (0, 2, 7, 3)), ((4, 7), (0, 3.5, 4, 2))):
        sources = band_noise(rng, (fields.shape[1], span.stop - span.start), _RATE_HZ, *band_hz)
        eeg_uv[:, span] += fields @ sources * course(*sizes_uv)[span]
    return eeg_uv


def _temporal_seizure(rng: Generator, scalp: Floats) -> Pattern:
    """Right anterior temporal theta that grows, slows from 7 to 3.5 Hz and spreads backwards."""
    progress = np.linspace(0, 1, round((SEIZURE_S[1] - SEIZURE_S[0]) * _RATE_HZ))
    jitter, swell = band_noise(rng, (2, len(progress)), _RATE_HZ, 0.1, 1.5)
    phase = np.cumsum(7 * 0.5**progress * np.exp(0.05 * jitter)) / _RATE_HZ
    size = np.interp(progress, [0, 0.5, 0.97, 1], [0.35, 1, 1, 0]) * np.exp(0.15 * swell)
    onset, spread = (spot_field(scalp, place_of(name), 35) for name in ("F8", "T4"))
    signal = np.outer(onset, arches(phase, 1.5)) + np.outer(spread, progress * arches(phase - 0.08, 1.5))
    return Pattern(signal * size / np.abs(signal).max(), (0.0,))


def _activate(rng: Generator, scalp: Floats, eeg_uv: Floats) -> OtherChannel:
    """Adds the slowing and the driving in place. Returns the stimulator's channel."""
    start_s, end_s = HYPERVENTILATION_S
    add_pattern(eeg_uv, _RATE_HZ, activation.build_up(rng, scalp, _RATE_HZ, end_s - start_s), start_s, 12)
    pulses_uv = np.zeros((1, eeg_uv.shape[1]), np.float32)
    for start_s, length_s, flash_hz in TRAINS:
        add_pattern(eeg_uv, _RATE_HZ, activation.driving(scalp, _RATE_HZ, flash_hz, length_s), start_s, 20)
        add_pattern(pulses_uv, _RATE_HZ, activation.flash_pulses(_RATE_HZ, flash_hz, length_s), start_s, 500)
    return OtherChannel(
        "Photic", Role.PHOTIC, _RATE_HZ, True, lambda _, start, stop: pulses_uv[0, start:stop]
    )


def _temporal_delta_uv(rng: Generator, scalp: Floats) -> Floats:
    """Polymorphic, on the right, in runs."""
    time_s = times_s(_DURATION_S, _RATE_HZ)
    present = sum(
        np.clip(2 * np.minimum(time_s - start_s, end_s - time_s), 0, 1) for start_s, end_s in SLOWING_S
    )
    fields = np.array([spot_field(scalp, place_of(name), 38) for name in ("FT8", "T4")]).T
    return np.asarray(16 * fields @ band_noise(rng, (2, len(time_s)), _RATE_HZ, 1, 4) * present)


def demo_recording(seed: int = 0) -> Recording:
    """Waking, drowsiness and sleep, with right temporal spikes, slowing and a seizure, left temporal
    wickets, one 3 Hz burst, the waves of normal sleep, blinks, muscle and an ECG. The notes tell of flashes,
    hyperventilation and a patient's event, and mark one spike and one wicket.
    """
    rng = np.random.default_rng(seed)
    scalp = scalp_of(rng, TEN_TWENTY)
    eeg_uv = _background_uv(rng, scalp)

    def add(pattern: Pattern, peak_s: float, size_uv: float) -> None:
        middle_s = float(np.mean(pattern.peaks_s))
        add_pattern(eeg_uv, _RATE_HZ, pattern, peak_s - middle_s, size_uv * rng.uniform(0.85, 1.15))

    spike, spread, slow = (spot_field(scalp, place_of(name), 32) for name in ("F8", "FT8", "FT8"))
    focus = Focus(spike, spread, slow, rise_s=0.028, fall_s=0.05)
    for time_s in SPIKES_S:
        add(discharge(rng, focus, _RATE_HZ), time_s, 105)
    left_temporal = spot_field(scalp, place_of("T3"), 28)
    for time_s in WICKET_RUNS_S + LONE_WICKETS_S:
        waves = int(rng.integers(6, 12)) if time_s in WICKET_RUNS_S else 1
        add(wicket_run(rng, left_temporal, _RATE_HZ, 8.0, waves), time_s, 70)
    eyes = artifacts.blink_field(rng, scalp)
    for time_s in BLINKS_S:
        add(artifacts.blink(rng, eyes, _RATE_HZ), time_s, 250)
    for time_s in MUSCLE_S:
        add(artifacts.muscle(rng, scalp, _RATE_HZ, 2.5), time_s, 220)
    train = spike_wave_train(rng, _RATE_HZ, BURST_S[1] - BURST_S[0], 3.0)
    add(Pattern(np.outer(spot_field(scalp, place_of("Fz"), 60), train), (0.0,)), BURST_S[0], 260)
    for simulate, peaks_s, size_uv in (
        (sleep_waves.vertex_wave, VERTEX_WAVES_S, 90),
        (sleep_waves.spindle, SPINDLES_S, 45),
        (sleep_waves.k_complex, K_COMPLEXES_S, 130),
    ):
        for time_s in peaks_s:
            add(simulate(rng, scalp, _RATE_HZ), time_s, size_uv)
    add(_temporal_seizure(rng, scalp), SEIZURE_S[0], 130)
    ecg = artifacts.heartbeats(rng, _RATE_HZ, _DURATION_S).signal[0]
    eeg_uv += np.outer(artifacts.heart_field(rng, scalp), 4 * ecg)
    eeg_uv += _temporal_delta_uv(np.random.default_rng([seed, 2]), scalp)
    photic = _activate(np.random.default_rng([seed, 1]), scalp, eeg_uv)
    return replace(
        recording_from_array(eeg_uv, _RATE_HZ, TEN_TWENTY, 900 * ecg + rng.normal(0, 8, len(ecg))),
        path=Path("demo.edf"),
        format="synthetic",
        patient=Patient(identifier="DEMO"),
        start_time=time(9, 0),
        annotations=_NOTES,
        others=(photic,),
        other_signals=(photic.label,),
        synthetic=True,
    )
