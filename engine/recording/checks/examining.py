"""Run the checks on a file's channels, and say what they found and how to mend it."""

import re
import shlex
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from engine.recording.channels.labels import EegLabel
from engine.recording.channels.references import Potentials, find_potentials
from engine.recording.checks.excerpts import Excerpts
from engine.recording.checks.geometry import first_misfit_s
from engine.recording.checks.inputs import bridged_groups, idle_inputs
from engine.recording.checks.polarity import is_upside_down
from engine.recording.checks.swaps import swapped_pairs
from engine.recording.electrodes import ELECTRODES
from engine.text import clock, listed

_PLAIN_LABEL = re.compile(r"[A-Za-z][\w :+-]*", re.ASCII)
_FEWEST_ON_A_REFERENCE = 6


@dataclass(frozen=True)
class Examined:
    signals: tuple[int, ...]
    """Those to read, in the order that `potentials` takes them."""
    potentials: Potentials
    leading: tuple[str, ...]
    """Warnings that put every result in doubt."""
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class _Montage:
    eeg: Mapping[int, EegLabel]
    """By signal."""
    stored_labels: Sequence[str]

    def option(self, signal: int, meaning: str) -> str:
        label = self.stored_labels[signal]
        unique = [text.casefold() for text in self.stored_labels].count(label.casefold()) == 1
        old = label if unique and _PLAIN_LABEL.fullmatch(label) else f"#{signal + 1}"
        return f"--label {shlex.quote(f'{old}={meaning}')}"

    def renaming(self, names: Mapping[str, str]) -> str:
        """The options that give these electrodes those names, in every channel that has them."""
        renamed = {
            signal: EegLabel(names.get(old.electrode, old.electrode), names.get(old.reference, old.reference))
            for signal, old in sorted(self.eeg.items())
            if {old.electrode, old.reference} & names.keys()
        }
        return " ".join(self.option(signal, label.as_typed()) for signal, label in renamed.items())

    def withdrawing(self, names: Collection[str]) -> str:
        own = [signal for signal, label in sorted(self.eeg.items()) if label.electrode in names]
        behind = [signal for signal, label in sorted(self.eeg.items()) if label.reference in names]
        return " ".join(self.option(signal, "none") for signal in dict.fromkeys([*own, *behind]))

    @property
    def reference(self) -> str | None:
        [(name, uses)] = Counter(label.reference for label in self.eeg.values()).most_common(1)
        return name if uses >= _FEWEST_ON_A_REFERENCE else None


def _idle_warning(idle: Sequence[str], montage: _Montage) -> str:
    does, its, was, it = ("does", "its", "was", "it") if len(idle) == 1 else ("do", "their", "were", "them")
    return (
        f"{listed(idle)} {does} not follow {its} neighbours, like an input with no electrode on it or the "
        f"reference itself, and {was} left out. To keep {it}, add {montage.renaming({n: n for n in idle})}."
    )


def _misfit_warning(from_s: float) -> str:
    when = f"From about {clock(from_s, tenths=False)} on, the" if from_s else "The"
    return (
        f"{when} channels do not look like the EEG of one scalp, so do not rely on the results: the file may "
        "be damaged or its samples shifted, the labels wrong, or the electrodes off. Check the traces, and "
        "export the study again."
    )


def _electrode_warnings(excerpts: Excerpts, montage: _Montage, potentials: Potentials) -> list[str]:
    warnings = []
    bridged = bridged_groups(excerpts)
    for group in bridged:
        spare = [name for name in group if name != montage.reference][-(len(group) - 1) :]
        warnings.append(
            f"{listed(group)} carry almost the same signal, as when electrodes are bridged, so a discharge "
            "there may be missed or misplaced. "
            f"To leave out {listed(spare)}, add {montage.withdrawing(spare)}."
        )
    for a, b in swapped_pairs(excerpts, potentials.linked_groups):
        if not any({a, b} & set(group) for group in bridged):
            harm = "on the wrong side" if ELECTRODES[a].side != ELECTRODES[b].side else "in the wrong place"
            warnings.append(
                f"{a} and {b} look swapped: each follows the other's neighbours, so a discharge there may be "
                f"shown {harm}. To swap them back, add {montage.renaming({a: b, b: a})}."
            )
    return warnings


def examine(
    channels: Excerpts,
    eeg: Mapping[int, EegLabel],
    stored_labels: Sequence[str],
    *,
    loose: Collection[str],
    named: Collection[int],
    inverted: bool,
) -> Examined:
    """`channels` has a row for each of `eeg`. A signal that the user has `named` is never left out."""
    rows = {signal: row for row, signal in enumerate(eeg)}

    def mixed(kept: Sequence[int]) -> tuple[tuple[int, ...], Potentials, Excerpts]:
        potentials = find_potentials([eeg[signal] for signal in kept], loose)
        signals = tuple(kept[at] for at in potentials.channels)
        used = [rows[signal] for signal in signals]
        return signals, potentials, channels.of_electrodes(potentials.electrodes, used, potentials.weights)

    signals, potentials, excerpts = mixed(list(eeg))
    if not excerpts.suffice:
        return Examined(signals, potentials, (), ())
    montage, warnings = _Montage(eeg, stored_labels), []
    vouched = {
        montage.reference,
        *(name for s in named if s in eeg for name in (eeg[s].electrode, eeg[s].reference)),
    }
    if idle := [name for name in idle_inputs(excerpts, montage.reference) if name not in vouched]:
        warnings.append(_idle_warning(idle, montage))
        kept = [
            signal for signal in signals if not {eeg[signal].electrode, eeg[signal].reference} & set(idle)
        ]
        signals, potentials, excerpts = mixed(kept)

    stored = [eeg[signal].electrode for signal in sorted(signals)] if potentials.weights is None else []
    misfit_s = first_misfit_s(excerpts, [excerpts.names.index(n) for n in stored if n in excerpts.names])
    if misfit_s is not None:
        return Examined(signals, potentials, (_misfit_warning(misfit_s),), tuple(warnings))
    leading = []
    if is_upside_down(excerpts):
        leading.append(
            "The blinks are negative at Fp1 and Fp2, so the study looks upside down, and with its polarity "
            f"reversed, discharges can be missed. Press I in the review, or open it "
            f"{'without' if inverted else 'with'} --invert."
        )
    return Examined(
        signals, potentials, tuple(leading), (*_electrode_warnings(excerpts, montage, potentials), *warnings)
    )
