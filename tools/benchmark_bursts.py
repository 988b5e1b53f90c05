"""Measure bursts on simulated patterns in real background, and the CPU time of each detector.

    python -m tools.benchmark_bursts EEG_FOLDER [--scenes N] [--seed N]

Real absences with known edges are scarce, so edges, rates and mimics are measured this way.
"""

import argparse
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy.signal import resample

from engine.arrays import Floats
from engine.detectors import cwt, walsh
from engine.events import Verdict
from engine.places import Extent
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.memory import recording_from_array
from engine.recording.opening import open_recording
from engine.rhythms.finder import Burst, BurstFinder
from engine.rhythms.spike_wave.terms import POLYSPIKE_PATTERN
from engine.settings import Settings
from engine.simulation import artifacts
from engine.simulation.discharges import discharge
from engine.simulation.head import scalp_of
from engine.simulation.shapes import arches, log_uniform
from engine.simulation.spike_wave import spike_wave_train
from engine.traces.chunks import Chunk, plan_spans
from engine.traces.filtering import RATE_HZ
from engine.traces.reading import read_chunk
from tools.corpus import read_corpus
from tools.rhythms.spike_wave_scenes import sleep_waves_together
from tools.simulation import movements, paroxysms, variants
from tools.simulation.foci import random_focus

SCENE_S = 32
ONSET_S = 6
MIMIC_S = 20
RATES_HZ = (100, 128, 200, 256, 500, 512)
SIZES_UV = (100, 200, 400)


@dataclass(frozen=True)
class Added:
    """A pattern with a peak of about 1."""

    signal: Floats
    frequency_hz: float = 0.0


Maker = Callable[[Generator, Floats], Added]


def spike_wave(rng: Generator, scalp: Floats) -> Added:
    """1.2-20 s at 2.5-6 Hz, mostly focal, with a field that moves within each cycle."""
    focus, hz = random_focus(rng, scalp), rng.uniform(2.5, 6)
    train = spike_wave_train(rng, RATE_HZ, round(log_uniform(rng, 1.2, 20) * hz) / hz, hz)
    late = np.roll(train, round(focus.spread_s * RATE_HZ))
    return Added(0.6 * np.outer(focus.field, train) + 0.4 * np.outer(focus.slow_field, late), hz)


def generalized(low_hz: float, high_hz: float, counts: tuple[int, int], spikes: int, jitter: float) -> Maker:
    def make(rng: Generator, scalp: Floats) -> Added:
        hz, count = rng.uniform(low_hz, high_hz), int(rng.integers(*counts, endpoint=True))
        return Added(paroxysms.spike_wave_burst(rng, scalp, RATE_HZ, hz, count, spikes, jitter).signal, hz)

    return make


GENERALIZED_BURSTS = {
    "two complexes": generalized(2.5, 4.5, (2, 2), 1, 0.15),
    "irregular": generalized(2.5, 5, (4, 10), 1, 0.25),
    "over 5 Hz": generalized(5, 6.5, (4, 12), 1, 0.12),
    "polyspikes": generalized(2, 4.5, (3, 8), 4, 0.2),
    "under 2.3 Hz": generalized(1.5, 2.3, (4, 12), 1, 0.12),
}


def hypnagogic_burst(rng: Generator, scalp: Floats) -> Added:
    return Added(paroxysms.hypnagogic_burst(rng, scalp, RATE_HZ).signal)


def sleep_waves(rng: Generator, scalp: Floats) -> Added:
    return Added(sleep_waves_together(rng, scalp).signal)


def seizure(rng: Generator, scalp: Floats) -> Added:
    """A pointed rhythm that slows from 5-10 Hz to half that, and grows as it goes."""
    count, first_hz = round(rng.uniform(14, 24) * RATE_HZ), rng.uniform(5, 10)
    wave = arches(np.cumsum(np.linspace(first_hz, first_hz / 2, count)) / RATE_HZ, rng.uniform(0.5, 2))
    return Added(np.outer(random_focus(rng, scalp).field, wave / np.ptp(wave) * np.linspace(0.5, 1, count)))


def _repeated(once: Floats, rng: Generator, hz: float) -> Floats:
    signal = np.zeros((len(once), MIMIC_S * RATE_HZ + once.shape[1]))
    for start_s in np.arange(0.1, MIMIC_S - 0.1, 1 / hz):
        start = round((start_s + rng.uniform(-0.06, 0.06) / hz) * RATE_HZ)
        signal[:, start : start + once.shape[1]] += once
    return signal


def blinks(rng: Generator, scalp: Floats) -> Added:
    blink = artifacts.blink(rng, artifacts.blink_field(rng, scalp), RATE_HZ)
    return Added(_repeated(blink.signal, rng, rng.uniform(1.5, 5)))


def periodic_discharges(rng: Generator, scalp: Floats) -> Added:
    return Added(
        _repeated(discharge(rng, random_focus(rng, scalp), RATE_HZ).signal, rng, rng.uniform(0.7, 2))
    )


def slowing(rng: Generator, scalp: Floats) -> Added:
    return Added(variants.slowing(rng, scalp, RATE_HZ, MIMIC_S).signal / 3)


def chewing(rng: Generator, scalp: Floats) -> Added:
    return Added(movements.chewing(rng, scalp, RATE_HZ, MIMIC_S).signal)


def shaking(rng: Generator, scalp: Floats) -> Added:
    return Added(movements.shaking(rng, scalp, RATE_HZ, MIMIC_S).signal)


def normal_rhythm(rng: Generator, scalp: Floats) -> Added:
    return Added(variants.sharp_rhythm(rng, scalp, RATE_HZ, MIMIC_S).signal / 8)


OTHERS: tuple[Maker, ...] = (
    seizure,
    slowing,
    blinks,
    chewing,
    shaking,
    normal_rhythm,
    periodic_discharges,
    hypnagogic_burst,
    sleep_waves,
)


def scenes(
    make: Maker, size_uv: float, backgrounds: Sequence[Chunk], count: int, rng: Generator
) -> Iterator[tuple[Added, Chunk]]:
    """The pattern in a random background, at a random sampling rate."""
    for _ in range(count):
        added, rate_hz = make(rng, scalp_of(rng, TEN_TWENTY)), int(rng.choice(RATES_HZ))
        eeg_uv = backgrounds[int(rng.integers(len(backgrounds)))].eeg_uv[:, : SCENE_S * RATE_HZ].copy()
        eeg_uv[:, ONSET_S * RATE_HZ :][:, : added.signal.shape[1]] += size_uv * added.signal
        recording = recording_from_array(resample(eeg_uv, SCENE_S * rate_hz, axis=1), rate_hz, TEN_TWENTY)
        yield added, read_chunk(recording, plan_spans(recording)[0])


def flagged_bursts(finder: BurstFinder, chunk: Chunk) -> list[Burst]:
    return [burst for burst in finder.link(finder.measure(chunk), chunk.electrodes) if burst.verdict.flagged]


def report_spike_wave(size_uv: float, results: Sequence[tuple[Added, list[Burst]]]) -> None:
    errors = np.abs(
        [
            (
                b.time_s - ONSET_S,
                b.end_s - ONSET_S - a.signal.shape[1] / RATE_HZ,
                b.frequency_hz - a.frequency_hz,
            )
            for a, (b, *others) in ((a, found) for a, found in results if found)
            if b.verdict is Verdict.SPIKE_WAVE and not others
        ]
    )
    onset_s, end_s, hz = np.percentile(errors, 95, axis=0)
    flagged = sum(bool(found) for _, found in results)
    print(
        f"spike-and-wave, {size_uv} µV: of {len(results)}, {flagged} flagged, "
        f"{len(errors)} as one spike-wave burst, {(errors <= (1, 1, 0.35)).all(axis=1).sum()} within 1 s and "
        f"0.35 Hz; 95% of errors under {onset_s:.2f} s (onset), {end_s:.2f} s (end), {hz:.2f} Hz"
    )


def report_generalized(title: str, found: Sequence[list[Burst]]) -> None:
    due = (Verdict.SPIKE_WAVE, Extent.GENERALIZED)
    patterns = [{b.pattern for b in bursts if (b.verdict, b.place.extent) == due} for bursts in found]
    print(
        f"generalized, {title}: of {len(found)}, {sum(map(bool, found))} flagged, "
        f"{sum(map(bool, patterns))} as generalized spike-wave, "
        f"{sum(POLYSPIKE_PATTERN in named for named in patterns)} as polyspikes"
    )


def report_speed(backgrounds: Sequence[Chunk], finder: BurstFinder) -> None:
    settings, hours = Settings(), sum(chunk.eeg_uv.shape[1] for chunk in backgrounds) / RATE_HZ / 3600
    steps: dict[str, Callable[[Chunk], object]] = {
        "walsh": lambda chunk: walsh.detect(chunk.eeg_uv, RATE_HZ, settings.walsh, chunk.ecg_uv),
        "cwt": lambda chunk: cwt.detect(chunk.eeg_uv, RATE_HZ, settings.cwt),
        "bursts": lambda chunk: flagged_bursts(finder, chunk),
    }
    for name, step in steps.items():
        start = time.process_time()
        for chunk in backgrounds:
            step(chunk)
        print(f"{name}: {(time.process_time() - start) / hours:.2f} CPU s per hour of 19 electrodes")


def read_backgrounds(corpus: Path) -> list[Chunk]:
    recordings = (open_recording(study.path) for study in read_corpus(corpus) if study.group == "normal")
    chunks = (read_chunk(r, plan_spans(r)[0]) for r in recordings if r.electrodes == TEN_TWENTY)
    return [chunk for chunk in chunks if chunk.eeg_uv.shape[1] >= SCENE_S * RATE_HZ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path, help="the folder that holds manifest.json")
    parser.add_argument("--scenes", type=int, default=100, help="for each pattern and size")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    rng, finder = np.random.default_rng(args.seed), BurstFinder(Settings())
    backgrounds = read_backgrounds(args.corpus)

    def run(make: Maker, size_uv: float) -> list[tuple[Added, list[Burst]]]:
        made = scenes(make, size_uv, backgrounds, args.scenes, rng)
        return [(added, flagged_bursts(finder, chunk)) for added, chunk in made]

    report_speed(backgrounds, finder)
    for size_uv in SIZES_UV:
        report_spike_wave(size_uv, run(spike_wave, size_uv))
    for title, make in GENERALIZED_BURSTS.items():
        report_generalized(title, [bursts for _, bursts in run(make, SIZES_UV[1])])
    for make in OTHERS:
        verdicts = [{burst.verdict for burst in bursts} for _, bursts in run(make, SIZES_UV[1])]
        print(
            f"{make.__name__.replace('_', ' ')}: of {len(verdicts)}, {sum(map(bool, verdicts))} flagged, "
            f"{sum(Verdict.SPIKE_WAVE in some for some in verdicts)} as spike-wave"
        )


if __name__ == "__main__":
    main()
