"""Centre the published wicket formula, then repeat its paper's procedure and score both on real waves.

python -m tools.wicket_formula [CORPUS]

The procedure is linear discriminant analysis on the logarithms of a wave's six measures, with spikes, sharp
waves and wickets in equal numbers. Each person's waves are scored by a formula fitted without them.
"""

import argparse
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.metrics import roc_auc_score

from engine.arrays import Floats
from engine.detectors.wicket_formula import INTERCEPT, WICKET_CUTOFF, Triangle, discriminant, triangle
from engine.recording.electrodes import ELECTRODES, TEN_TWENTY
from engine.recording.memory import recording_from_array
from engine.recording.model import Recording
from engine.recording.opening import open_recording
from engine.simulation.background import add_pattern, waking_background
from engine.simulation.discharges import Focus, discharge
from engine.simulation.head import scalp_of
from engine.simulation.shapes import log_uniform
from engine.simulation.wickets import wicket_run
from engine.traces.bands import split_bands
from engine.traces.chunks import plan_spans
from engine.traces.filtering import RATE_HZ
from engine.traces.reading import read_chunk
from engine.waves.candidates import propose
from engine.waves.clinical import examine
from engine.waves.criteria import LONGEST_SPIKE_MS
from engine.waves.measures import amplitude_uv
from tools.corpus import TEST_GROUPS, Study, read_corpus
from tools.simulation.variants import wicket_field

CLASSES = SPIKE, SHARP_WAVE, WICKET = ("spike", "sharp wave", "wicket")
PAPERS_SIZES_UV = dict.fromkeys(CLASSES, (60, 210))
"""The paper's range for wickets. It gives none for discharges."""
REAL_SIZES_UV = {SPIKE: (40, 250), SHARP_WAVE: (40, 250), WICKET: (50, 95)}
_RISE_S = {SPIKE: (0.012, 0.025), SHARP_WAVE: (0.035, 0.075)}
_EACH, _APART_S = 100, 3
_MARK_REACH_S = 0.1
_USEFUL_AUC = 0.8


@dataclass(frozen=True)
class Wave:
    shape: Triangle
    wave_class: str
    temporal: bool = True
    person: str = "simulated"
    trainable: bool = True


def _measured(recording: Recording, times_s: Sequence[float]) -> Iterator[tuple[Triangle, bool]]:
    """The largest proposed wave at each time, and whether it is temporal. Times without one are skipped."""
    for span in plan_spans(recording):
        chunk = read_chunk(recording, span)
        bands = split_bands(chunk)
        waves = propose(chunk, bands, {})
        near = np.abs(chunk.start_s + waves.sample / RATE_HZ - np.array(times_s)[:, None]) <= _MARK_REACH_S
        _, rows = examine(chunk, bands, waves[near.any(axis=0)])
        for own in near[near.any(axis=1)][:, near.any(axis=0)]:
            row = rows[own][amplitude_uv(rows[own]).argmax()]
            flanks = (float(row[name]) for name in ("rise_ms", "fall_ms", "rise_uv", "fall_uv"))
            yield triangle(*flanks), ELECTRODES[chunk.electrodes[row["channel"]]].lobe == "temporal"


def simulated_waves(wave_class: str, sizes_uv: tuple[float, float]) -> list[Wave]:
    rng = np.random.default_rng(1)
    scalp = scalp_of(rng, TEN_TWENTY)
    eeg_uv, times_s = waking_background(rng, scalp, RATE_HZ, _APART_S * (_EACH + 1)), []
    for start_s in range(1, _APART_S * _EACH, _APART_S):
        field = wicket_field(rng, scalp, rng.choice([-1, 1]))
        if wave_class == WICKET:
            pattern = wicket_run(rng, field, RATE_HZ, rng.uniform(6, 11), 3)
        else:
            rise_s = rng.uniform(*_RISE_S[wave_class])
            pattern = discharge(rng, Focus(field, field, field, rise_s, 1.5 * rise_s), RATE_HZ)
        size_uv = log_uniform(rng, *sizes_uv) / np.ptp(pattern.signal[field.argmax()])
        times_s.append(float(np.median(add_pattern(eeg_uv, RATE_HZ, pattern, start_s, size_uv))))
    recording = recording_from_array(eeg_uv, RATE_HZ, TEN_TWENTY)
    return [Wave(shape, wave_class) for shape, temporal in _measured(recording, times_s) if temporal]


def real_waves(study: Study) -> Iterator[Wave]:
    for times_s, wickets in ((study.marks_s, False), (study.wickets_s, True)):
        for shape, temporal in _measured(open_recording(study.path), times_s) if times_s else ():
            wave_class = WICKET if wickets else SPIKE if shape.duration_ms <= LONGEST_SPIKE_MS else SHARP_WAVE
            yield Wave(shape, wave_class, temporal, f"{study.source} {study.person}", study.trainable)


def centring_intercept() -> float:
    """The intercept at which the three simulated classes average zero, as the paper's centroids do."""
    classes = (simulated_waves(name, PAPERS_SIZES_UV[name]) for name in CLASSES)
    means = [np.mean([discriminant(wave.shape) for wave in waves]) for waves in classes]
    return INTERCEPT - float(np.mean(means))


def fit(waves: Sequence[Wave]) -> Callable[[Triangle], float]:
    """The first discriminant, turned so that wickets score high, and 0 at the paper's kind of cut-off."""
    logs, classes = np.log10([w.shape for w in waves]), np.array([w.wave_class for w in waves])
    rng = np.random.default_rng(0)
    drawn = np.concatenate([rng.choice(np.flatnonzero(classes == name), len(waves)) for name in CLASSES])
    axis = LinearDiscriminantAnalysis().fit(logs[drawn], classes[drawn]).scalings_[:, 0]
    *discharges, wicket = (float((logs[classes == name] @ axis).mean()) for name in CLASSES)
    nearest = min(discharges, key=lambda centroid: abs(centroid - wicket))
    sign = np.sign(wicket - np.mean(discharges))
    return lambda shape: float(sign * (np.log10(shape) @ axis - (wicket + nearest) / 2))


def held_out_scores(real: Sequence[Wave], simulated: Sequence[Wave]) -> Floats:
    formulas = {
        person: fit([*simulated, *(wave for wave in real if wave.trainable and wave.person != person)])
        for person in {wave.person for wave in real}
    }
    return np.array([formulas[wave.person](wave.shape) for wave in real])


def _print_scores(name: str, real: Sequence[Wave], over_cutoff: Floats) -> None:
    wicket = np.array([wave.wave_class == WICKET for wave in real])
    people = np.array([wave.person for wave in real])
    against = {"all": ~wicket, "temporal": ~wicket & np.array([wave.temporal for wave in real])}
    against |= {person: ~wicket & (people == person) for person in sorted(set(people[~wicket]))}
    print(f"{name}: {(over_cutoff[wicket] > 0).sum()} of {wicket.sum()} wickets classed wicket")
    for label, discharges in against.items():
        if discharges.any():
            auc = roc_auc_score(wicket[wicket | discharges], over_cutoff[wicket | discharges])
            wrong = f"{(over_cutoff[discharges] > 0).sum()} of {discharges.sum()}"
            print(f"  {label}: AUC {auc:.2f}; {wrong} discharges classed wicket")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpus", type=Path, nargs="?")
    corpus = parser.parse_args().corpus
    studies = [study for study in read_corpus(corpus) if study.group not in TEST_GROUPS] if corpus else []
    print(f"the intercept that centres the published formula: {centring_intercept():.2f}")
    if not corpus:
        return
    real = [wave for study in studies for wave in real_waves(study)]
    if len({wave.wave_class == WICKET for wave in real}) < 2:
        raise SystemExit("The corpus needs both `marks_s` and `wickets_s`; docs/training.md describes them.")
    simulated = [wave for name in CLASSES for wave in simulated_waves(name, REAL_SIZES_UV[name])]
    _print_scores("published", real, np.array([discriminant(wave.shape) - WICKET_CUTOFF for wave in real]))
    _print_scores("refitted", real, held_out_scores(real, simulated))
    print(f"A class belongs beside a verdict only with an AUC of {_USEFUL_AUC} on temporal waves.")


if __name__ == "__main__":
    main()
