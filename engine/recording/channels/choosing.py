"""Choose the signals to read: one per derivation, at one rate, and the ECG."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.errors import RecordingError
from engine.recording.channels.contacts import Numbering
from engine.recording.channels.cut_pairs import LABEL_WIDTH, cut_pairs
from engine.recording.channels.labels import (
    EcgLabel,
    EegLabel,
    Label,
    is_known_other,
    numbering_of,
    parse_label,
    parse_labels,
)
from engine.recording.channels.scale import typical_size
from engine.recording.channels.units import is_other_quantity
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.formats.limits import MAX_RATE_HZ
from engine.recording.formats.source import Source
from engine.text import listed, plain

_SLOWEST_EEG_HZ = 100
_SLOWEST_ECG_HZ = 50
_MAX_RATE_RATIO = 64
_COMPARED_SAMPLES = 4096
_MAX_COPIES = 8
_LOOSE_TIMES_USUAL = 5
_FEWEST_BESIDE_NUMBERED = 4
"""A net names its reference, and an implanted patient wears two or three electrodes to tell sleep by."""
_NAME_THEM = "name those at the 10-20 places with --label, such as --label '#1=Fp1'."
_NUMBERED = {
    Numbering.CONTACTS: "The signals are numbered contacts, as of intracranial electrodes, and only scalp "
    f"EEG is screened. If they are on the scalp, {_NAME_THEM}",
    Numbering.NET: f"The electrodes are numbered, as on an EGI net. To screen the study, {_NAME_THEM}",
    Numbering.INPUTS: f"The signals are numbered, not named as electrodes. To screen the study, {_NAME_THEM}",
}


@dataclass(frozen=True)
class Channels:
    rate_hz: float
    eeg: dict[int, EegLabel]
    """By signal."""
    ecg: tuple[int, ...]
    """One signal, or two whose difference is the ECG."""
    warnings: tuple[str, ...]
    loose: frozenset[str] = frozenset()
    """Electrodes whose bipolar channels are all far larger than the rest."""
    refusal: str = ""
    """Why these are no scalp EEG to screen."""
    named: frozenset[int] = frozenset()
    """Signals whose meaning the user gave."""


def _key(label: str) -> str:
    return " ".join(label.casefold().split())


def _labels(
    source: Source, mapped: Sequence[tuple[str, str]]
) -> tuple[list[Label], set[int], list[int], list[str]]:
    """Each signal's meaning, the signals that the user named, those whose label is cut off, and warnings."""
    stored = [signal.label for signal in source.signals]
    found = parse_labels(stored)
    cut = cut_pairs(stored, found)
    for index, signal in enumerate(source.signals):
        if index in cut or signal.intracranial or is_other_quantity(signal.unit):
            found[index] = None
    named, warnings = set(), []
    for old, new in mapped:
        matches = [i for i, s in enumerate(source.signals) if _key(old) in (_key(s.label), f"#{i + 1}")]
        for index in matches:
            found[index] = parse_label(new)
        named.update(matches)
        if not matches:
            warnings.append(f"No signal is labelled '{plain(old)}', so its --label had no effect.")
    return found, named, [index for index in cut if index not in named], warnings


def _cut_off(source: Source, cut: Sequence[int]) -> str:
    return (
        f"Bipolar labels are cut off at {LABEL_WIDTH} characters, so their second electrodes are not known: "
        f"{source.quoted_labels(cut)}. Export the study again against one reference, or name each pair, as "
        f"with --label '#{cut[0] + 1}=Fp1-F7'."
    )


def _missing_warnings(source: Source, labels: Sequence[Label], named: set[int]) -> list[str]:
    """A lost electrode moves a focus to its neighbour, and nothing else in the result would show it."""
    # What the user withdrew is not lost.
    known = [*labels, *(parse_label(source.signals[index].label) for index in named)]
    present = {end for at in known if isinstance(at, EegLabel) for end in (at.electrode, at.reference)}
    missing = [name for name in TEN_TWENTY if name not in present]
    if not missing:
        return []
    warning = f"No signal is labelled {listed(missing, 'or')}, so a discharge there is missed or misplaced."
    unused = [index for index, label in enumerate(labels) if label is None and index not in named]
    unknown = [index for index in unused if not is_known_other(source.signals[index].label)]
    if unused:
        likeliest_first = list(dict.fromkeys([*unknown, *unused]))
        warning += f" Not used: {source.quoted_labels(likeliest_first, len(TEN_TWENTY))}."
    if unknown:
        warning += f" If one is an electrode, name it, as with --label '#{unknown[0] + 1}={missing[0]}'."
    return [warning]


def _main_rate_hz(source: Source, signals: Sequence[int]) -> float:
    rates = Counter(source.signals[index].rate_hz for index in signals)
    return max(rates, key=lambda hz: (hz >= _SLOWEST_EEG_HZ, rates[hz], hz), default=0.0)


def _differ(source: Source, a: int, b: int) -> bool:
    """Whether two signals are more than copies of each other."""
    if source.signals[a].rate_hz != source.signals[b].rate_hz:
        return True
    count = source.sample_count(a, 0)
    rows = source.store.read([a, b], 0, count // 2, min(count, count // 2 + _COMPARED_SAMPLES))
    if not np.ptp(rows, axis=1).all():
        return False
    return bool(np.abs(np.corrcoef(rows)).min() < 0.99)


def _without_duplicates(
    source: Source, eeg: dict[int, EegLabel], named: set[int]
) -> tuple[dict[int, EegLabel], list[str]]:
    same: dict[frozenset[str], list[int]] = {}
    for index in sorted(eeg, key=lambda index: index not in named):
        same.setdefault(frozenset((eeg[index].electrode, eeg[index].reference)), []).append(index)
    kept, warnings = {}, []
    for copies in same.values():
        live = (index for index in copies if index in named or typical_size(source, [index]))
        chosen = copies[0] if len(copies) == 1 else next(live, copies[0])
        kept[chosen] = eeg[chosen]
        if chosen not in named and any(
            _differ(source, chosen, other) for other in copies[:_MAX_COPIES] if other != chosen
        ):
            warnings.append(
                f"Signals {', '.join(f'#{index + 1}' for index in copies[:_MAX_COPIES])} are labelled as "
                f"{eeg[chosen]} but differ; #{chosen + 1} was used. --label can choose another."
            )
    return kept, warnings


def _ecg(source: Source, labels: Sequence[Label], named: set[int], rate_hz: float) -> tuple[int, ...]:
    sides = {
        index: label.side
        for index, (signal, label) in enumerate(zip(source.signals, labels, strict=True))
        if isinstance(label, EcgLabel)
        and _SLOWEST_ECG_HZ <= signal.rate_hz <= min(MAX_RATE_HZ, _MAX_RATE_RATIO * rate_hz)
    }
    ranked = sorted(sides, key=lambda index: index not in named)[:_MAX_COPIES]
    live = [index for index in ranked if typical_size(source, [index])]
    partners = [index for index in live if sides[index] and sides[index] == -sides[live[0]]]
    return tuple(sorted([*live[:1], *partners[:1]], key=lambda index: -sides[index]))


def _loose_electrodes(sizes: dict[EegLabel, float]) -> frozenset[str]:
    most = _LOOSE_TIMES_USUAL * sorted(sizes.values())[len(sizes) // 2] if sizes else 0.0
    ends = {label: {label.electrode, label.reference} for label in sizes}
    sound = (ends[label] for label, size in sizes.items() if size <= most)
    return frozenset().union(*ends.values()).difference(*sound)


def _refusal(source: Source, eeg: dict[int, EegLabel]) -> str:
    if len(eeg) >= _FEWEST_BESIDE_NUMBERED:
        return ""
    if any(signal.intracranial for signal in source.signals):
        return _NUMBERED[Numbering.CONTACTS]
    numbering = numbering_of([signal.label for signal in source.signals])
    # A polysomnogram has a few electrodes among many numbered inputs.
    return "" if numbering is None or (eeg and numbering is Numbering.INPUTS) else _NUMBERED[numbering]


def _without_empty_reference(source: Source, eeg: dict[int, EegLabel]) -> dict[int, EegLabel]:
    """Beside 'F3-Cz', a flat 'Cz' only holds the reference's place; the other channels give its potential."""
    references = {label.reference for label in eeg.values() if label.bipolar}
    return {
        index: label
        for index, label in eeg.items()
        if label.bipolar or label.electrode not in references or typical_size(source, [index])
    }


def choose_channels(source: Source, mapped: Sequence[tuple[str, str]]) -> Channels:
    labels, named, cut, warnings = _labels(source, mapped)
    eeg = {index: label for index, label in enumerate(labels) if isinstance(label, EegLabel)}
    refusal = "" if named & eeg.keys() else _refusal(source, eeg)
    if len(cut) > len(eeg):
        refusal = _cut_off(source, cut)
    elif cut:
        warnings.append(_cut_off(source, cut))
    if eeg and not refusal:
        warnings += _missing_warnings(source, labels, named)
    if not eeg:
        rate_hz = _main_rate_hz(source, range(len(source.signals)))
        return Channels(rate_hz, {}, (), tuple(warnings), refusal=refusal)

    def leave_out(signals: Sequence[int], cause: str) -> None:
        if signals:
            warnings.append(f"Left out, {cause}: {source.quoted_labels(signals)}.")
        for index in signals:
            del eeg[index]

    uncalibrated = [index for index in eeg if not source.signals[index].calibrated]
    if len(uncalibrated) == len(eeg):
        warnings.append("The header gives the EEG no usable range, so amplitudes are uncalibrated.")
    else:
        leave_out(uncalibrated, "because the header gives no usable range")

    rate_hz = _main_rate_hz(source, list(eeg))
    if rate_hz > MAX_RATE_HZ:
        raise RecordingError(
            f"The EEG is sampled at {rate_hz:,.0f} Hz, and the limit is {MAX_RATE_HZ:,} Hz. "
            "Export the study again at a lower rate."
        )
    slowest_hz, fastest_hz = min(rate_hz, _SLOWEST_EEG_HZ), min(MAX_RATE_HZ, _MAX_RATE_RATIO * rate_hz)
    leave_out(
        [index for index in eeg if not slowest_hz <= source.signals[index].rate_hz <= fastest_hz],
        f"because the sampling rate is too far from the {rate_hz:g} Hz of the rest",
    )
    eeg, duplicate_warnings = _without_duplicates(source, _without_empty_reference(source, eeg), named)
    # Once mixed into electrode potentials, a dead bipolar channel would no longer look flat, only wrong.
    bipolar = [index for index, label in eeg.items() if label.bipolar]
    sizes = {index: typical_size(source, [index]) for index in bipolar}
    dead = [index for index, size in sizes.items() if not size]
    leave_out(dead if len(dead) < len(eeg) else [], "because the channel is flat")
    loose = _loose_electrodes({eeg[index]: size for index, size in sizes.items() if size})
    ecg = _ecg(source, labels, named, rate_hz)
    return Channels(rate_hz, eeg, ecg, (*warnings, *duplicate_warnings), loose, refusal, frozenset(named))
