"""The clinical montages (ACNS guideline 3), left above right."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

import numpy as np

from engine.arrays import Floats
from engine.recording.electrodes import EARS, ELECTRODES, TEN_TWENTY, Side, arc_deg
from engine.recording.model import Recording
from engine.traces.filtering import Traces


class Montage(StrEnum):
    BIPOLAR = "longitudinal bipolar"
    TRANSVERSE = "transverse"
    AVERAGE = "average reference"
    CZ = "Cz reference"
    EAR = "ear reference"


@dataclass(frozen=True)
class Derivation:
    """One trace: an electrode less the mean of its references. Traces of one chain are drawn together."""

    label: str
    electrode: str
    references: tuple[str, ...]
    chain: int

    def shows(self, electrode: str | None) -> bool:
        """Whether the electrode is one of the trace's two inputs."""
        return self.electrode == electrode or self.references == (electrode,)


_LONGITUDINAL = (
    "Fp1 F7 T3 T5 O1", "Fp2 F8 T4 T6 O2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz",
    "F7 T1 T3", "F8 T2 T4", "F7 Sp1 T3", "F8 Sp2 T4", "F9 T9 P9", "F10 T10 P10",
)  # fmt: skip
_TRANSVERSE = ("F7 Fp1 Fp2 F8", "F7 F3 Fz F4 F8", "A1 T3 C3 Cz C4 T4 A2", "T5 P3 Pz P4 T6", "T5 O1 O2 T6")
_REFERENTIAL = ("F7 T3 T5", "F8 T4 T6", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz", "T1 T2 Sp1 Sp2")


def average_of(electrodes: Sequence[str]) -> tuple[str, ...]:
    """The electrodes that make the average reference; none where too few would cancel the signal itself."""
    standard = tuple(name for name in electrodes if name in TEN_TWENTY)
    # The ears are often loose, and in a small average their noise would reach every trace.
    chosen = standard if len(standard) >= 8 else tuple(name for name in electrodes if name not in EARS)
    return chosen if len(chosen) >= 3 else ()


def _bipolar(chains: Sequence[str], present: Sequence[str], including: str | None) -> list[Derivation]:
    links = [[name for name in chain.split() if name in present] for chain in chains]
    if (
        including
        and including in present
        and not any(including in names and len(names) > 1 for names in links)
    ):
        near = sorted((name for name in present if name != including), key=lambda n: arc_deg(n, including))
        links.append([*near[:1], including, *near[1:2]])
    pairs: dict[tuple[str, str], int] = {}
    for chain, names in enumerate(links):
        for pair in pairwise(names):
            pairs.setdefault(pair, chain)
    return [Derivation(f"{a}-{b}", a, (b,), chain) for (a, b), chain in pairs.items()]


def chain_neighbours(electrode: str, present: Sequence[str]) -> tuple[str, str] | None:
    """The electrodes before and after this one in a longitudinal chain; None where it only ends chains."""
    for first, second in pairwise(_bipolar(_LONGITUDINAL, present, electrode)):
        if first.chain == second.chain and first.references == (electrode,) == (second.electrode,):
            return first.electrode, second.references[0]
    return None


def _referential(montage: Montage, present: Sequence[str], including: str | None) -> list[Derivation]:
    chain_of = {name: n for n, chain in enumerate(_REFERENTIAL) for name in chain.split() if name in present}
    for name in present:
        if name == including or (len(present) <= 24 and name not in EARS):
            chain_of.setdefault(name, len(_REFERENTIAL))
    if montage is Montage.AVERAGE:
        average = average_of(present)
        return [Derivation(f"{n}-{'Av' if average else 'Ref'}", n, average, c) for n, c in chain_of.items()]
    if montage is Montage.CZ:
        against_cz = [Derivation(f"{n}-Cz", n, ("Cz",), c) for n, c in chain_of.items() if n != "Cz"]
        return against_cz if "Cz" in present else []
    ears = {ELECTRODES[name].side: name for name in reversed(EARS) if name in present}
    if not ears:
        return []
    found = []
    for name, chain in chain_of.items():
        ear = ears.get(ELECTRODES[name].side) or ears.get(Side.LEFT) or ears[Side.RIGHT]
        found += [Derivation(f"{name}-{ear}", name, (ear,), chain)] if name != ear else []
    return found


def derivations(
    recording: Recording, montage: Montage, left_out: Collection[str] = (), including: str | None = None
) -> tuple[Derivation, ...]:
    """The traces of a montage that this recording can give; none if it lacks the electrodes.

    Chains step over electrodes that are missing or `left_out`. `including` names an electrode that must be
    shown even if the standard montage has no place for it.
    """
    present = [name for name in recording.electrodes if name not in left_out]
    if montage in (Montage.AVERAGE, Montage.CZ, Montage.EAR):
        found = _referential(montage, present, including)
    else:
        found = _bipolar(_LONGITUDINAL if montage is Montage.BIPOLAR else _TRANSVERSE, present, including)
    group_of = {name: n for n, group in enumerate(recording.linked_groups) for name in group}
    return tuple(
        d
        for d in found
        if len(d.references) != 1 or group_of.get(d.electrode) == group_of.get(d.references[0])
    )


def derive_uv(traces: Traces, shown: Sequence[Derivation]) -> Floats:
    """One row per derivation."""
    weights = np.zeros((len(shown), len(traces.electrodes)), dtype=np.float32)
    for row, derivation in zip(weights, shown, strict=True):
        row[traces.electrodes.index(derivation.electrode)] += 1
        for name in derivation.references:
            row[traces.electrodes.index(name)] -= 1 / len(derivation.references)
    return weights @ traces.eeg_uv
