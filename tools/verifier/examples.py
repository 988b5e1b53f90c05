"""Turn scenes into the examples that the networks learn from."""

from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from threadpoolctl import threadpool_limits

from engine.arrays import Bools, Ints
from engine.models.networks import Inputs
from engine.pipeline.workers import core_count
from engine.recording.electrodes import ELECTRODES
from engine.recording.model import Recording
from engine.settings import Settings
from engine.traces.bands import Bands, split_bands
from engine.traces.chunks import Chunk, Span
from engine.traces.filtering import RATE_HZ, working_count
from engine.traces.reading import read_chunk
from engine.waves.candidates import Candidates, propose, run_detectors
from engine.waves.verifier.network import DISCHARGE, OTHER, SLEEP_WAVE, WICKET, convolutional_inputs
from engine.waves.verifier.prescreen import prescreen_inputs
from engine.waves.verifier.whitening import background_precision
from tools.corpus import FOLDS, Study
from tools.verifier import backgrounds
from tools.verifier.backgrounds import Background
from tools.verifier.scenes import Scene, harmlessly_changed, make_scene
from tools.verifier.sources import pieces_of

SEED = 1
_GROUP_SHARES = {
    "normal": 0.2, "restless": 0.2, "older": 0.17, "dementia": 0.2,
    "intensive": 0.04, "seizure": 0.09, "ward": 0.03,
}  # fmt: skip
_OTHER_GROUP_SHARE = 0.15
_MAY_DOZE = ("older", "dementia", "seizure", "ward", "intensive", "sleep")
"""Their own waves may be unmarked wickets or sleep waves."""
_CLASSES = np.eye(4, dtype=bool)
_PLAIN_KEPT = 0.35
"""Waves that hardly stand out teach little, so only this share of them is kept."""
_STANDS_OUT = 3.5


@dataclass(frozen=True)
class Examples:
    prescreen: Inputs
    inputs: Inputs
    changed: Inputs
    """The same waves after a harmless change to the recording; empty unless asked for."""
    allowed: Bools
    """(wave, class): what each wave may be. Of most real ones we know only that they are no discharge."""
    fold: Ints

    @staticmethod
    def joined(parts: Sequence["Examples"]) -> "Examples":
        def join(some: Sequence[Any]) -> Any:
            if isinstance(some[0], Inputs):
                return Inputs(some[0].names, join([p.features for p in some]), join([p.traces for p in some]))
            return None if some[0] is None else np.concatenate(some)

        return Examples(*(join([getattr(part, f.name) for part in parts]) for f in fields(Examples)))


def choose_study(rng: Generator, studies: Sequence[Study]) -> Study:
    """By the share of its group, and within a group by its length."""
    groups = np.array([study.group for study in studies])
    weights = np.array([study.seconds for study in studies]) ** 0.7
    for group in set(groups):
        weights[groups == group] *= (
            _GROUP_SHARES.get(group, _OTHER_GROUP_SHARE) / weights[groups == group].sum()
        )
    return studies[rng.choice(len(studies), p=weights / weights.sum())]


def _background(rng: Generator, studies: Sequence[Study]) -> tuple[Background, Study | None]:
    chance = rng.random()
    marked = [s for s in studies if (s.marks_s if chance < 0.07 else s.wickets_s)]
    marked = [s for s in marked if any(p.marks + p.wickets for p in pieces_of(s))]
    if chance < 0.1 and marked:
        weights = np.sqrt([len(study.marks_s + study.wickets_s) for study in marked])
        study = marked[rng.choice(len(marked), p=weights / weights.sum())]
        return backgrounds.real_background(rng, study, as_labelled=True), study
    quiet = [s for s in studies if s.without_discharges or (s.group in ("seizure", "ward") and not s.marks_s)]
    quiet = [study for study in quiet if pieces_of(study)]
    source = choose_study(rng, quiet) if quiet and chance < 0.95 else None
    background = backgrounds.real_background(rng, source) if source else backgrounds.simulated_background(rng)
    if source and rng.random() < 0.2:
        # The second person is awake and young, and so adds no wicket or sleep wave.
        young = [study for study in quiet if study.group not in _MAY_DOZE] or [source]
        background = backgrounds.mixed(
            rng, background, backgrounds.real_background(rng, choose_study(rng, young))
        )
    if rng.random() < 0.4:
        background = backgrounds.recoloured(rng, background)
    if rng.random() < 0.12:
        background = backgrounds.with_low_electrodes(rng, background)
    if rng.random() < 0.22:
        return backgrounds.put_to_sleep(rng, background), source
    return backgrounds.with_clinical_activity(rng, background), source


def _own_labels(
    background: Background, study: Study | None, scene: Scene, bands: Bands, waves: Candidates
) -> Bools:
    """What the background's own waves may be."""
    allowed = np.tile(_CLASSES[OTHER], (len(waves), 1))
    temporal = np.array([ELECTRODES[name].lobe == "temporal" for name in scene.recording.electrodes])[
        waves.channel
    ]
    may_doze = study is not None and study.group in _MAY_DOZE
    allowed[:, SLEEP_WAVE] = (may_doze or background.asleep) & ~temporal
    allowed[:, WICKET] = temporal & waves.negative & (may_doze and study is not None and not study.no_wickets)
    height_uv = bands.sharp_uv[waves.channel, Bands.column(waves.sample)] * waves.upward
    if background.marks_s:
        allowed[:] = False
    for kind, peaks_s, fits in (
        (DISCHARGE, background.marks_s, True),
        (WICKET, background.wickets_s, temporal & waves.negative),
    ):
        for peak_s in peaks_s:
            near = fits & (np.abs(waves.sample / RATE_HZ - peak_s) < (0.08 if kind == DISCHARGE else 0.15))
            allowed[near & (height_uv >= 0.7 * height_uv[near].max(initial=0))] = _CLASSES[kind]
    return allowed


def _label_added(allowed: Bools, scene: Scene, bands: Bands, waves: Candidates) -> None:
    """A candidate is an added wave's if it lies on a main phase of it. Its lesser phases teach nothing."""
    time_s, column = waves.sample / RATE_HZ, Bands.column(waves.sample)
    level_uv = bands.sharp_level_uv[waves.channel, Bands.block(column)]
    for kind in (SLEEP_WAVE, WICKET, DISCHARGE):
        alone_uv = scene.layers_uv[kind]
        own_uv = alone_uv[waves.channel, waves.sample] * waves.upward
        # A wave that hardly reaches the electrodes is not what the candidate shows.
        own_uv[own_uv < 1.3 * level_uv] = 0
        main = np.zeros(len(waves), dtype=bool)
        for peak_s in scene.peaks_s[kind]:
            after_s, peak = time_s - peak_s, round(peak_s * RATE_HZ)
            around_uv = alone_uv[:, max(peak - 8, 0) : peak + 8]
            size_uv = -around_uv.min(initial=0)
            if kind == SLEEP_WAVE:
                allowed[np.abs(after_s) < 0.7, kind] = True
                main |= (np.abs(after_s) < 0.4) & (own_uv > 0.3 * size_uv)
            elif kind == WICKET:
                allowed[np.abs(after_s) < 0.5, kind] = True
                main |= waves.negative & (np.abs(after_s) < 0.15) & (own_uv > 0.5 * size_uv)
            else:
                allowed[np.abs(after_s - 0.02) < 0.17] = False
                main |= waves.negative & (np.abs(after_s) < 0.045) & (own_uv > 0.5 * size_uv)
                main |= ~waves.negative & (np.abs(after_s - 0.06) < 0.1) & (own_uv > size_uv)
        allowed[main] = _CLASSES[kind]


def _whole(recording: Recording) -> tuple[Chunk, Bands]:
    chunk = read_chunk(recording, Span(0, 0, working_count(recording, 0)))
    return chunk, split_bands(chunk)


def _compact(inputs: Inputs) -> Inputs:
    traces = None if inputs.traces is None else inputs.traces.astype(np.float16)
    return Inputs(inputs.names, inputs.features.astype(np.float16), traces)


def _changed(rng: Generator, recording: Recording, waves: Candidates, inputs: Inputs) -> Inputs:
    """A wave whose own electrode is taken away keeps the `inputs` that it had."""
    chunk, bands = _whole(harmlessly_changed(rng, recording))
    kept = np.isin(recording.electrodes, chunk.electrodes)
    moved = replace(waves, channel=np.maximum(np.cumsum(kept) - 1, 0)[waves.channel])
    changed = convolutional_inputs(chunk, bands, background_precision(chunk, bands), moved)
    assert changed.traces is not None and inputs.traces is not None
    lost = ~kept[waves.channel]
    changed.features[lost], changed.traces[lost] = inputs.features[lost], inputs.traces[lost]
    return changed


def examples_of(studies: Sequence[Study], number: int, *, paired: bool = False) -> Examples:
    """One scene's. Its background and its real waves all come from the people of one fold."""
    rng, fold = np.random.default_rng([SEED, number]), number % FOLDS
    people = [study for study in studies if study.fold == fold]
    background, study = _background(rng, people)
    fill = not (background.marks_s or background.wickets_s) and rng.random() < 0.8
    scene = make_scene(rng, background, people, fill=fill)
    chunk, bands = _whole(scene.recording)
    # The papers' detectors add few candidates to the peak picker's, and take long.
    waves = propose(chunk, bands, run_detectors(chunk, Settings()) if rng.random() < 0.15 else {})
    allowed = _own_labels(background, study, scene, bands, waves)
    _label_added(allowed, scene, bands, waves)
    standing = np.abs(bands.sharpness()[waves.channel, Bands.column(waves.sample)])
    kept = ~allowed[:, OTHER] | (standing > _STANDS_OUT) | (rng.random(len(waves)) < _PLAIN_KEPT)
    kept &= allowed.any(axis=1)
    waves = waves[kept]
    precision = background_precision(chunk, bands)
    inputs = convolutional_inputs(chunk, bands, precision, waves)
    changed = _changed(rng, scene.recording, waves, inputs) if paired else inputs[np.arange(0)]
    prescreen = _compact(prescreen_inputs(chunk, bands, precision, waves))
    return Examples(prescreen, _compact(inputs), _compact(changed), allowed[kept], np.full(len(waves), fold))


def gather(studies: Sequence[Study], scenes: range, *, paired: bool = False) -> Examples:
    with ProcessPoolExecutor(core_count(), initializer=threadpool_limits, initargs=(1,)) as pool:
        return Examples.joined(
            list(pool.map(partial(examples_of, studies, paired=paired), scenes, chunksize=100))
        )
