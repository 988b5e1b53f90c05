"""Pages to train on: real ones, real ones altered, and simulated patterns on real background."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.opening import open_recording
from engine.rhythms.periodic.search import PAGE, PAGE_RATE_HZ, PAGE_S, downsampled
from engine.simulation.discharges import discharge
from engine.simulation.head import scalp_of
from engine.simulation.shapes import Pattern, log_uniform
from engine.traces.chunks import plan_spans
from engine.traces.filtering import RATE_HZ
from engine.traces.neighbours import layout_of
from engine.traces.reading import read_chunk
from tools.corpus import Study
from tools.rhythms.patterns import (
    Maker,
    blinks,
    chewing,
    heart,
    high_passed,
    nystagmus,
    popping,
    rhythmic_delta,
    shaking,
    sharp_rhythm,
    sleep,
    stimulator,
)
from tools.simulation import periodic
from tools.simulation.foci import random_focus

VOTED_CLIP_S, VOTED_PART_S = 50, (15, 35)
"""The votes on a 50 s clip are for its middle ten seconds."""
SHORTEST_S = 9


@dataclass(frozen=True)
class Page:
    eeg_uv: Floats
    """(sample, electrode) of the 10-20 system, at the pages' rate."""
    fold: int
    kind: str
    periodic: bool = False
    peaks_s: tuple[float, ...] = ()
    """Of simulated discharges."""
    electrodes: tuple[str, ...] = TEN_TWENTY


def stretches(study: Study) -> Iterator[Page]:
    """A study's continuous stretches, of any length."""
    recording = open_recording(study.path)
    if set(TEN_TWENTY) <= set(recording.electrodes):
        for chunk in (read_chunk(recording, span) for span in plan_spans(recording)):
            eeg_uv = downsampled(chunk.eeg_uv[: len(TEN_TWENTY), chunk.core])
            if study.label and study.seconds == VOTED_CLIP_S:
                eeg_uv = eeg_uv[slice(*(PAGE_RATE_HZ * at_s for at_s in VOTED_PART_S))]
            if len(eeg_uv) >= SHORTEST_S * PAGE_RATE_HZ:
                yield Page(
                    eeg_uv, study.fold, f"real {study.label or study.group}", study.label == "periodic"
                )


def cut(rng: Generator, stretch: Page, speed: float = 1.0) -> Page:
    """A random page of a stretch, played at another speed."""
    from scipy.signal import resample

    count = min(len(stretch.eeg_uv), round(PAGE * speed))
    eeg_uv = stretch.eeg_uv[rng.integers(len(stretch.eeg_uv) - count + 1) :][:count]
    return replace(stretch, eeg_uv=resample(eeg_uv, round(count / speed))[:PAGE] if speed != 1 else eeg_uv)


def altered(rng: Generator, stretch: Page, background: Page) -> Page:
    """Another patient like this one: faster or slower, turned on the head, with more background."""
    page, position = cut(rng, stretch, log_uniform(rng, 0.7, 1.5)), layout_of(TEN_TWENTY).position
    moved = position * [rng.choice([-1, 1]), 1, 1] + rng.normal(0, 0.12, 3)
    weights = np.exp(12 * moved @ position.T)
    eeg_uv = page.eeg_uv @ (weights / weights.sum(axis=1, keepdims=True)).T
    added_uv = np.resize(cut(rng, background).eeg_uv, eeg_uv.shape)
    share = rng.uniform(0, 0.7) * np.diff(eeg_uv, axis=0).std() / np.diff(added_uv, axis=0).std()
    return replace(
        page, eeg_uv=log_uniform(rng, 0.5, 1.6) * (eeg_uv + share * added_uv), kind=f"altered {page.kind}"
    )


def discharges(rng: Generator, scalp: Floats) -> Pattern:
    focus, hz = random_focus(rng, scalp), log_uniform(rng, 0.4, 2.8)
    run = periodic.periodic_discharges(rng, focus, RATE_HZ, PAGE_S, hz)
    if hz < 1.5 and rng.random() < 0.35:
        run = periodic.plus_fast(rng, run, focus, RATE_HZ)
    if hz > 1 and rng.random() < 0.3:
        # A run that begins or ends on the page.
        edge_s = rng.uniform(5, 9)
        first_s, last_s = (edge_s - 3, float(PAGE_S)) if rng.integers(2) else (0.0, edge_s)
        time_s = np.arange(run.signal.shape[1]) / RATE_HZ
        inside = np.clip(10 * np.minimum(time_s - first_s, last_s - time_s), 0, 1)
        return Pattern(run.signal * inside, tuple(at for at in run.peaks_s if first_s < at < last_s))
    return run


def sporadic_discharges(rng: Generator, scalp: Floats) -> Pattern:
    """An active focus, which keeps no time."""
    focus, at_s = random_focus(rng, scalp), np.cumsum(0.5 + rng.exponential(rng.uniform(1, 3), 30)) - 3
    at_s = at_s[(at_s > 0) & (at_s < PAGE_S)]
    return periodic.repeated(rng, lambda: discharge(rng, focus, RATE_HZ), at_s, RATE_HZ, PAGE_S)


MIMICS: Sequence[Maker] = (
    *[rhythmic_delta] * 6, blinks, nystagmus, heart, heart, stimulator, popping,
    shaking, shaking, chewing, sleep, sleep, sharp_rhythm,
    sporadic_discharges, sporadic_discharges,
)  # fmt: skip


def simulated(rng: Generator, make: Maker, background: Page) -> Page:
    """Discharges and their mimics are added in the same way and at the same sizes."""
    pattern, page = make(rng, scalp_of(rng, TEN_TWENTY)), cut(rng, background)
    added = downsampled(high_passed(pattern.signal))
    eeg_uv = log_uniform(rng, 0.3, 1.3) * page.eeg_uv
    size_uv = max(20, log_uniform(rng, 2.5, 14) * np.median(eeg_uv.std(axis=0)))
    wanted = make is discharges
    kind = f"simulated {make.__name__.replace('_', ' ')}"
    return Page(
        eeg_uv + size_uv * added[: len(eeg_uv)], page.fold, kind, wanted, pattern.peaks_s if wanted else ()
    )


def as_recorded(rng: Generator, page: Page) -> Page:
    """Some clips are shorter than a page, and some montages lack electrodes."""
    eeg_uv = np.zeros((PAGE, len(TEN_TWENTY)), dtype=np.float32)
    count = min(
        len(page.eeg_uv), PAGE if rng.random() < 0.7 else round(rng.uniform(8, PAGE_S) * PAGE_RATE_HZ)
    )
    eeg_uv[:count] = page.eeg_uv[:count]
    kept = np.sort(rng.permutation(len(TEN_TWENTY))[: rng.choice([19, 16, 10], p=[0.8, 0.12, 0.08])])
    eeg_uv = eeg_uv[:, kept] - eeg_uv[:, kept].mean(axis=1, keepdims=True)
    return replace(page, eeg_uv=np.ascontiguousarray(eeg_uv), electrodes=tuple(TEN_TWENTY[n] for n in kept))
