"""Train the networks that tell periodic discharges, and score the runs that they find.

    python -m tools.rhythms.periodic CORPUS [--train]

Each study is scored by the network that never saw its person; one that may not be trained on, by all.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
from numpy.random import Generator

from engine.models.networks import Networks, load_networks
from engine.recording.opening import open_recording
from engine.rhythms.periodic.measures import field_of, measure
from engine.rhythms.periodic.runs import SURE_LOG_ODDS, PeriodicRun, link_trains
from engine.rhythms.periodic.search import PAGE, PAGE_RATE_HZ, find_chains
from engine.rhythms.periodic.trains import SAME_CYCLE_S, find_trains, worth_measuring
from engine.traces.chunks import plan_spans
from engine.traces.reading import read_chunk
from tools.corpus import FOLDS, Study, read_corpus
from tools.models import stamped, training_parser
from tools.rhythms.fitting import Example, fit, report
from tools.rhythms.periodic_pages import (
    MIMICS,
    Page,
    altered,
    as_recorded,
    cut,
    discharges,
    simulated,
    stretches,
)

ALTERED, SIMULATED_DISCHARGES, SIMULATED_MIMICS = 2400, 3000, 4700
BATCH, HELD_PAGES = 64, 1000
LEAST_ON_PEAKS = 0.7
"""A chain that missed the simulated discharges teaches nothing about them."""


def training_pages(rng: Generator, studies: Sequence[Study]) -> Iterator[Page]:
    usable = [s for s in studies if s.trainable and (s.without_discharges or s.label == "periodic")]
    real = [stretch for study in usable for stretch in stretches(study)]
    periodic, slowing = ([s for s in real if s.kind == f"real {label}"] for label in ("periodic", "neither"))
    healthy = [s for s in real if s.kind not in ("real periodic", "real neither")]
    if not (
        periodic and all(any(s.fold == n for s in part) for part in (slowing, healthy) for n in range(FOLDS))
    ):
        raise SystemExit(
            "Too few studies may be trained on; give clips labelled periodic and neither, and healthy people."
        )

    def background(fold: int) -> Page:
        pool = [s for s in (slowing, healthy)[rng.integers(2)] if s.fold == fold]
        return pool[rng.integers(len(pool))]

    for stretch in real:
        yield from (cut(rng, stretch) for _ in range(1 + 3 * len(stretch.eeg_uv) // PAGE))
    for clips in (periodic, slowing, healthy):
        for stretch in (clips[n] for n in rng.integers(len(clips), size=ALTERED)):
            yield altered(rng, stretch, background(stretch.fold))
    for make in (
        *[discharges] * SIMULATED_DISCHARGES,
        *(MIMICS[n % len(MIMICS)] for n in range(SIMULATED_MIMICS)),
    ):
        yield simulated(rng, make, background(int(rng.integers(FOLDS))))


def examples_of(pages: Sequence[Page]) -> Iterator[Example]:
    for count in sorted({len(page.electrodes) for page in pages}):
        alike = [page for page in pages if len(page.electrodes) == count]
        for batch in (alike[start : start + BATCH] for start in range(0, len(alike), BATCH)):
            for page, chain in zip(batch, find_chains(np.array([p.eeg_uv for p in batch])), strict=True):
                off_s = np.abs(chain.cycles[:, None] / PAGE_RATE_HZ - page.peaks_s)
                on_peaks = not page.peaks_s or (off_s.min(axis=1) < SAME_CYCLE_S).mean() >= LEAST_ON_PEAKS
                if on_peaks and worth_measuring(chain):
                    yield Example(
                        measure(chain, field_of(chain, page.electrodes)), page.periodic, page.fold, page.kind
                    )


def runs_of(study: Study, networks: Networks) -> tuple[PeriodicRun, ...]:
    recording, unseen = (
        open_recording(study.path),
        networks.left_out(study.fold) if study.trainable else networks,
    )
    chunks = (read_chunk(recording, span) for span in plan_spans(recording))
    return link_trains([train for chunk in chunks for train in find_trains(chunk, unseen)], recording)


def score(studies: Sequence[Study], networks: Networks) -> None:
    groups = defaultdict(list)
    for study in studies:
        if (
            study.without_discharges
            or study.label == "periodic"
            or study.group in ("periodic", "delta", "active")
        ):
            groups[f"{study.group} {study.label or ''}".strip()].append((study, runs_of(study, networks)))
    for name, results in groups.items():
        minutes = sum(study.seconds for study, _ in results) / 60
        print(
            f"{name}: a run in {sum(bool(runs) for _, runs in results)} of {len(results)} ({minutes:.0f} min)"
        )
    typed = [
        all(run.place.on_both_sides == ("gpd" in study.path.stem) for run in runs)
        for study, runs in groups["periodic"]
        if runs
    ]
    print(f"periodic, lateralized or generalized as the file's name says: {sum(typed)} of {len(typed)}")


def main() -> None:
    parser = training_parser(__doc__)
    parser.add_argument("--train", action="store_true", help="make the networks first")
    args = parser.parse_args()
    studies, rng = read_corpus(args.corpus), np.random.default_rng(0)
    if args.train:
        pages, examples = (as_recorded(rng, page) for page in training_pages(rng, studies)), list[Example]()
        while some := list(islice(pages, HELD_PAGES)):
            examples += examples_of(some)
        networks = fit("periodic", examples)
        replace(networks, card=stamped(networks.card, args.corpus)).save(args.output)
        report(examples, networks, SURE_LOG_ODDS)
    score(studies, load_networks("periodic", args.output))


if __name__ == "__main__":
    main()
