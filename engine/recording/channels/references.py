"""Recover each electrode's potential from channels that have different references."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.recording.channels.labels import EegLabel
from engine.recording.electrodes import EARS, ELECTRODES, in_standard_order


@dataclass(frozen=True)
class Potentials:
    electrodes: tuple[str, ...]
    channels: tuple[int, ...]
    """Those that are used, as places in the list given."""
    weights: Floats | None
    """Electrodes by channels; None where each channel is its electrode as it stands."""
    linked_groups: tuple[tuple[str, ...], ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def calibration_field(self) -> tuple[float, ...] | None:
        return None if self.weights is None else tuple(self.weights.sum(axis=1).tolist())


def _needed(labels: Sequence[EegLabel]) -> list[int]:
    """Drop derivations that only repeat electrodes which the main reference already gives."""
    uses = Counter(label.reference for label in labels)
    main = max(uses, key=lambda name: (name not in ELECTRODES and uses[name] > 2, uses[name]))
    if main in ELECTRODES and uses[main] <= 4:
        return list(range(len(labels)))
    given = {label.electrode for label in labels if label.reference == main}
    return [
        at
        for at, label in enumerate(labels)
        if label.reference == main
        or label.electrode not in given
        or (label.reference in ELECTRODES and label.reference not in given | set(EARS))
    ]


def _connected(labels: Sequence[EegLabel]) -> list[set[str]]:
    groups: list[set[str]] = []
    for label in labels:
        ends = {label.electrode, label.reference}
        groups = [*(g for g in groups if not g & ends), ends.union(*(g for g in groups if g & ends))]
    return groups


def _zero_point(group: set[str], labels: Sequence[EegLabel]) -> str | None:
    """The group's common reference, or the ear that serves as one."""
    uses = Counter(label.reference for label in labels if label.reference in group)
    for name, count in sorted(uses.items(), key=lambda use: (-use[1], use[0])):
        if name not in ELECTRODES or (name in EARS and count > uses.total() / 3):
            return name
    return None


def find_potentials(labels: Sequence[EegLabel], loose: Collection[str] = ()) -> Potentials:
    """Least squares over the channels; a group with no common reference is centred on its own mean.

    That mean leaves out `loose` electrodes, whose noise would otherwise reach the whole group.
    """
    if not labels:
        return Potentials((), (), None)
    channels = _needed(labels)
    used = [labels[at] for at in channels]
    groups = _connected(used)
    zeros = [_zero_point(group, used) for group in groups]
    nodes = set().union(*groups) - set(zeros)
    electrodes = in_standard_order(nodes & ELECTRODES.keys())

    warnings = []
    references = sorted(zero for zero in zeros if zero)
    if len(references) > 1:
        warnings.append(
            f"The channels have different references ({', '.join(references)}), which were taken as equal. "
            "Compare sides with care."
        )
    if all(label.reference in zeros for label in used):
        place = {label.electrode: at for at, label in zip(channels, used, strict=True)}
        return Potentials(electrodes, tuple(place[name] for name in electrodes), None, (), tuple(warnings))

    unknowns = [*electrodes, *sorted(nodes - ELECTRODES.keys())]
    incidence = np.array([[(n == d.electrode) - (n == d.reference) for n in unknowns] for d in used], float)
    weights = np.linalg.pinv(incidence, rcond=1e-8)[: len(electrodes)]
    for group in (group for group, zero in zip(groups, zeros, strict=True) if not zero):
        sound = [name in group and name not in loose for name in electrodes]
        weights[[name in group for name in electrodes]] -= weights[sound].mean(axis=0) if any(sound) else 0
    weights = weights.round(12).astype(np.float32)
    anchored = set().union(*(group for group, zero in zip(groups, zeros, strict=True) if zero))
    apart = [group for group, zero in zip(groups, zeros, strict=True) if not zero] + [anchored]
    linked = [names for group in apart if (names := tuple(name for name in electrodes if name in group))]
    linked.sort(key=lambda names: electrodes.index(names[0]))
    if len(linked) > 1:
        warnings.append(
            f"The file's bipolar channels form {len(linked)} chains that share no electrode, so voltages "
            "between chains, and in the average reference, are estimates."
        )
    return Potentials(
        electrodes, tuple(channels), weights, tuple(linked) if len(linked) > 1 else (), tuple(warnings)
    )
