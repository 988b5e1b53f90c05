"""Score what the product says of the background, and print that table of docs/accuracy.md.

python -m tools.background CORPUS
"""

import argparse
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import mean

from engine import open_recording, screen
from engine.events import FindingKind
from engine.findings.conclusion import conclusion_of
from tools.corpus import Study, read_corpus

_HEALTHY = ("normal", "restless", "sleep")
"""Groups of volunteers, whose backgrounds are taken to be normal."""
_SLOW = (FindingKind.DIFFUSE_SLOWING, FindingKind.FOCAL_SLOWING, FindingKind.RHYTHMIC_DELTA)
_LOW = (FindingKind.SUPPRESSION, FindingKind.LOW_VOLTAGE)
_RHYTHM_WITHIN_HZ = 0.5


def _outcomes(study: Study) -> Iterator[tuple[str, bool]]:
    screening = screen(open_recording(study.path)).at_age(study.age_years)
    found = [finding for finding in screening.findings if finding.kind.of_background]
    kinds, slow = {finding.kind for finding in found}, [f.place for f in found if f.kind in _SLOW]
    sides, low = {place.side for place in slow if place.one_sided}, not kinds.isdisjoint(_LOW)
    if study.group in _HEALTHY or study.background == "normal":
        yield (
            f"Any finding in the healthy: {study.group if study.group in _HEALTHY else 'others'}",
            bool(found),
        )
    elif study.background:
        yield "Abnormal, with no conclusion", not conclusion_of(screening.findings)
    if study.background == "diffuse":
        named = FindingKind.SUPPRESSION in kinds or not all(place.one_sided for place in slow)
        yield "Diffuse slowing, named as that or as suppression", named
    if study.background == "focal":
        yield "Focal slowing, on its side", study.side in sides
        yield "Focal slowing, on the other side only", bool(sides) and study.side not in sides
    if study.background == "suppressed":
        yield "Suppression or low voltage", low
    if study.rhythmic:
        yield "Rhythmic delta", FindingKind.RHYTHMIC_DELTA in kinds
    if study.posterior_hz:
        sides_hz = [hz for hz in screening.posterior_rhythm or () if hz]
        yield (
            "Posterior rhythm",
            bool(sides_hz) and abs(mean(sides_hz) - study.posterior_hz) <= _RHYTHM_WITHIN_HZ,
        )


def score_backgrounds(studies: Iterable[Study]) -> dict[str, tuple[int, int]]:
    """By row: how many, out of how many."""
    rows: dict[str, list[bool]] = defaultdict(list)
    for study in studies:
        if study.background or study.group in _HEALTHY:
            for row, outcome in _outcomes(study):
                rows[row].append(outcome)
    return {row: (sum(outcomes), len(outcomes)) for row, outcomes in sorted(rows.items())}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path)
    for row, (count, out_of) in score_backgrounds(read_corpus(parser.parse_args().corpus)).items():
        print(f"{row:52} {count:3} of {out_of}")


if __name__ == "__main__":
    main()
