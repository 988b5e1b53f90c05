"""Train the networks that tell irregular generalized spike-and-wave, and measure what each paper adds.

    python -m tools.rhythms.spike_wave CORPUS [--train]

Each study is scored by the network that never saw its person; one that may not be trained on, by all.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator
from scipy.signal import resample

from engine.arrays import Floats
from engine.detectors import ggd, kendall
from engine.events import Verdict
from engine.models.networks import Networks, load_networks
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.opening import open_recording
from engine.rhythms.finder import BurstFinder
from engine.rhythms.spike_wave.irregular import LEAST_LOG_ODDS
from engine.rhythms.spike_wave.pairs import measure_pairs
from engine.settings import Settings
from engine.simulation.shapes import log_uniform
from engine.traces.chunks import Chunk, plan_spans
from engine.traces.filtering import RATE_HZ
from engine.traces.reading import read_chunk
from engine.traces.sides import side_powers
from tools.corpus import FOLDS, Study, read_corpus
from tools.models import stamped, training_parser
from tools.rhythms import spike_wave_scenes as scenes
from tools.rhythms.fitting import Example, fit, left_out_log_odds, report
from tools.rhythms.patterns import Maker

SIMULATED_BURSTS, CHAINED_BURSTS, SIMULATED_MIMICS, ALTERED = 2400, 900, 3600, 1500
ON_A_PEAK_S = (-0.22, 0.08)
"""A polyspike's tallest spike may come well before its last."""
MOST_OF_ONE_SCENE = 3
"""Pairs, lest a long pattern outweigh many brief ones."""
FALSE_SHARE = 0.01
MATCHER, CLASSIFIER = kendall.Matcher(Settings().kendall), ggd.Classifier(Settings().ggd)


def chunks_of(study: Study) -> list[Chunk]:
    recording = open_recording(study.path)
    return [read_chunk(recording, span) for span in plan_spans(recording)]


def examples_of(chunk: Chunk, peaks_s: Sequence[float], fold: int, kind: str) -> list[Example]:
    """A pair is wanted if its spikes are two of `peaks_s`."""
    pairs = measure_pairs(chunk, kendall.moving_average(chunk.eeg_uv, RATE_HZ), MATCHER, CLASSIFIER)
    if pairs is None:
        return []
    after_s = pairs.samples[..., None] / RATE_HZ - np.array([*peaks_s, np.inf])
    on_peak = (after_s > ON_A_PEAK_S[0]) & (after_s < ON_A_PEAK_S[1])
    nearest = np.where(on_peak, np.abs(after_s), np.inf).argmin(axis=2)
    wanted = on_peak.any(axis=2).all(axis=1) & (nearest[:, 0] != nearest[:, 1])
    return [
        Example(
            {name: v[n] for name, v in pairs.measures.items()},
            due,
            fold,
            f"beside {kind}" if peaks_s and not due else kind,
        )
        for n, due in enumerate(wanted.tolist())
    ]


def marked_complexes(study: Study) -> Iterator[Floats]:
    """A second around each marked discharge that is about as large on both sides."""
    for chunk in chunks_of(study):
        for start in (round((mark_s - 0.3 - chunk.start_s) * RATE_HZ) for mark_s in study.marks_s):
            if set(TEN_TWENTY) <= set(chunk.electrodes) and 0 <= start <= chunk.eeg_uv.shape[1] - RATE_HZ:
                wave_uv = chunk.eeg_uv[: len(TEN_TWENTY), start : start + RATE_HZ]
                steps_uv = np.diff(wave_uv[:, RATE_HZ // 8 : RATE_HZ // 2 : 4])
                weaker, stronger = np.sort(side_powers(steps_uv @ steps_uv.T, TEN_TWENTY))
                if stronger < 2 * weaker:
                    yield wave_uv


def training_examples(rng: Generator, studies: Sequence[Study]) -> Iterator[Example]:
    backgrounds: list[tuple[Study, Floats]] = []
    for study in (s for s in studies if s.trainable and (s.without_discharges or s.label == "periodic")):
        for chunk in chunks_of(study):
            yield from examples_of(chunk, (), study.fold, f"real {study.label or study.group}")
            whole = set(TEN_TWENTY) <= set(chunk.electrodes) and chunk.usable.mean() > 0.9
            if whole and chunk.eeg_uv.shape[1] >= 1.2 * scenes.SCENE:
                backgrounds.append((study, chunk.eeg_uv[: len(TEN_TWENTY), : 4 * scenes.SCENE].copy()))
    plain = [
        [uv for s, uv in backgrounds if s.fold == fold and s.without_discharges] for fold in range(FOLDS)
    ]
    if not all(plain):
        raise SystemExit("Too few studies may be trained on; give more people without discharges.")

    def added(make: Maker, fold: int, kind: str, wanted: bool) -> Iterator[Example]:
        scene = scenes.scene(rng, make, plain[fold][rng.integers(len(plain[fold]))])
        found = examples_of(scene.chunk, scene.peaks_s if wanted else (), fold, kind)
        return (found[n] for n in rng.permutation(len(found))[:MOST_OF_ONE_SCENE])

    for makers, count in ((scenes.SPIKE_WAVE, SIMULATED_BURSTS), (scenes.MIMICS, SIMULATED_MIMICS)):
        for make in (makers[n % len(makers)] for n in range(count)):
            kind = f"simulated {make.__name__.replace('_', ' ')}"
            yield from added(make, int(rng.integers(FOLDS)), kind, makers is scenes.SPIKE_WAVE)
    marked = [
        (s, waves) for s in studies if s.trainable and s.marks_s and (waves := list(marked_complexes(s)))
    ]
    for study, waves in (marked * CHAINED_BURSTS)[:CHAINED_BURSTS]:
        chained = partial(scenes.chained, complexes_uv=waves)
        yield from added(chained, study.fold, f"real complexes in a row, {study.path.stem}", True)
    ill = [(s, uv) for s, uv in backgrounds if s.label]
    for pool in (ill or backgrounds, backgrounds):
        for study, eeg_uv in (pool[n] for n in rng.integers(len(pool), size=ALTERED // 2)):
            faster_uv = resample(eeg_uv, round(eeg_uv.shape[1] / log_uniform(rng, 0.8, 1.2)), axis=1)
            chunk = scenes.as_recorded(rng, log_uniform(rng, 1, 3.5) * scenes.cut(rng, faster_uv))
            yield from examples_of(chunk, (), study.fold, f"enlarged {study.label or 'healthy'}")[
                :MOST_OF_ONE_SCENE
            ]


def report_papers(examples: Sequence[Example]) -> None:
    """Train again without each paper's measures, and on them alone."""
    choices: dict[str, Callable[[str], bool]] = {
        "all measures": lambda name: True,
        "without Kendall": lambda name: not name.startswith("kendall"),
        "without Morlet-GGD": lambda name: not name.startswith("ggd"),
        "without either": lambda name: not name.startswith(("kendall", "ggd")),
        "Kendall alone": lambda name: name.startswith("kendall"),
        "Morlet-GGD alone": lambda name: name.startswith("ggd"),
    }
    wanted = np.array([example.wanted for example in examples])
    for title, kept in choices.items():
        some = [replace(e, measures={k: v for k, v in e.measures.items() if kept(k)}) for e in examples]
        log_odds = left_out_log_odds(some, fit(title, some, per_fold=1))
        found = (log_odds[wanted] > np.quantile(log_odds[~wanted], 1 - FALSE_SHARE)).mean()
        print(f"{title}: {found:.1%} of pairs found where {FALSE_SHARE:.0%} of the others are")


def score(studies: Sequence[Study], networks: Networks) -> None:
    seconds, bursts = Counter[str](), Counter[str]()
    for study in (s for s in studies if open_recording(s.path).electrodes):
        finder = BurstFinder(
            Settings(), networks=networks.left_out(study.fold) if study.trainable else networks
        )
        chunks, group = chunks_of(study), f"{study.group} {study.label or ''}".strip()
        found = finder.link(
            [piece for chunk in chunks for piece in finder.measure(chunk)], chunks[0].electrodes
        )
        seconds[group] += round(study.seconds)
        bursts[group] += sum(burst.verdict is Verdict.SPIKE_WAVE for burst in found)
    for group, total_s in seconds.items():
        print(f"{group}: {bursts[group]} spike-wave bursts in {total_s / 60:.0f} min")


def main() -> None:
    parser = training_parser(__doc__)
    parser.add_argument("--train", action="store_true", help="make the networks first")
    args = parser.parse_args()
    studies = read_corpus(args.corpus)
    if args.train:
        examples = list(training_examples(np.random.default_rng(0), studies))
        networks = fit("spike-wave", examples)
        replace(networks, card=stamped(networks.card, args.corpus)).save(args.output)
        report(examples, networks, LEAST_LOG_ODDS)
        report_papers(examples)
    score(studies, load_networks("spike-wave", args.output))


if __name__ == "__main__":
    main()
