"""Set the wicket formula's intercept on simulated waves, and score the formula on a corpus.

python -m tools.wicket_formula [CORPUS]
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from engine.arrays import Floats
from engine.detectors.wicket_formula import INTERCEPT
from engine.events import WicketFormula
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.memory import recording_from_array
from engine.recording.model import Recording
from engine.recording.opening import open_recording
from engine.screening.explain import explain
from engine.screening.pipeline import screen
from engine.simulation.background import add_pattern, waking_background
from engine.simulation.discharges import Focus, discharge
from engine.simulation.head import scalp_of
from engine.simulation.shapes import log_uniform
from engine.simulation.variants import wicket_field, wicket_run
from tools.corpus import read_corpus

_RATE_HZ = 256
_EACH = 100
_APART_S = 3
_RISE_S = {"spike": (0.012, 0.025), "sharp wave": (0.035, 0.075)}


def _formulas(recording: Recording, times_s: Sequence[float]) -> list[WicketFormula]:
    found = screen(recording)
    waves = (explain(found, time_s).evidence.wave for time_s in times_s)
    return [wave.wicket_formula for wave in waves if wave]


def simulated_values(wave_class: str) -> Floats:
    """f of temporal waves of 60-210 µV in simulated background."""
    rng = np.random.default_rng(1)
    scalp = scalp_of(rng, TEN_TWENTY)
    eeg_uv, times_s = waking_background(rng, scalp, _RATE_HZ, _APART_S * (_EACH + 1)), []
    for start_s in range(1, _APART_S * _EACH, _APART_S):
        field = wicket_field(rng, scalp, rng.choice([-1, 1]))
        if wave_class == "wicket":
            pattern = wicket_run(rng, field, _RATE_HZ, rng.uniform(6, 11), 3)
        else:
            rise_s = rng.uniform(*_RISE_S[wave_class])
            pattern = discharge(rng, Focus(field, field, field, rise_s, 1.5 * rise_s), _RATE_HZ)
        size_uv = log_uniform(rng, 60, 210) / np.ptp(pattern.signal[field.argmax()])
        times_s.append(float(np.median(add_pattern(eeg_uv, _RATE_HZ, pattern, start_s, size_uv))))
    return np.array([f.value for f in _formulas(recording_from_array(eeg_uv, _RATE_HZ, TEN_TWENTY), times_s)])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpus", type=Path, nargs="?")
    corpus = parser.parse_args().corpus
    means = {name: float(simulated_values(name).mean()) for name in (*_RISE_S, "wicket")}
    print("mean f:", {name: round(mean, 2) for name, mean in means.items()})
    print(f"the intercept that centres them: {INTERCEPT - np.mean(list(means.values())):.2f}")
    studies = [study for study in read_corpus(corpus) if study.group == "simulated"] if corpus else []
    for name, marks in (("discharges", "marks_s"), ("wickets", "wickets_s")) if studies else ():
        found = [f for study in studies for f in _formulas(open_recording(study.path), getattr(study, marks))]
        wickets = sum(f.wave_class == "wicket" for f in found)
        mean = np.mean([f.value for f in found])
        print(f"{name}: mean f {mean:.2f}; {wickets} of {len(found)} classed wicket")


if __name__ == "__main__":
    main()
