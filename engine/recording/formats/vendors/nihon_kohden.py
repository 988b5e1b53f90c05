"""Nihon Kohden: an .EEG file, with labels in a .21E, notes in a .LOG and the patient in a .PNT file."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import accumulate
from pathlib import Path
from typing import Any

from engine.errors import RecordingError
from engine.recording.formats.kinds import FileKind, companion
from engine.recording.formats.limits import EXPORT_AGAIN
from engine.recording.formats.openfile import OpenFile
from engine.recording.formats.source import Signal
from engine.recording.formats.text import TextDecoder
from engine.recording.formats.vendors.study import (
    CUT_SHORT,
    VendorStudy,
    clock_s,
    entries,
    number,
    pauses_from_clock,
    read_sections,
)
from engine.recording.formats.vendors.through_mne import MneFrames, read_staged
from engine.recording.model import Annotation, Patient

_STEP_UV = 6400 / 65_536
_CLOCK_ERROR_S = 1.0
_CODES = 256
_EXTENSION_POINTER = 0x3EE
_SEXES = {b"mal": "M", b"mas": "M", b"m\xe4n": "M", b"fem": "F", b"f\xe9m": "F", b"wei": "F"}
_PATIENT_START, _PATIENT_BYTES = 0x604, 0x66


@dataclass(frozen=True)
class _Block:
    """A stretch recorded without a pause."""

    start: datetime | None
    samples: int
    stored_samples: int
    end: int


def _blocks(file: OpenFile, rate_hz: float, signals: int) -> list[_Block]:
    """MNE finds the same blocks but not their start times, which are in binary-coded decimal."""

    def whole(position: int, size: int) -> int:
        return int.from_bytes(file.read(position, size), "little")

    control, found, frame_bytes = whole(0x92, 4), [], 2 * (signals + 1)
    for block in range(whole(control + 17, 1)):
        address, start = whole(control + 18 + 20 * block, 4), None
        with suppress(ValueError):
            start = datetime.strptime(file.read(address + 0x14, 6).hex(), "%y%m%d%H%M%S")
        samples, first = int(whole(address + 0x1C, 4) * rate_hz // 10), address + 0x27 + 10 * signals
        stored = min(samples, (file.size - first) // frame_bytes)
        found.append(_Block(start, samples, stored, first + stored * frame_bytes))
    return found


def _patient(path: Path | None, decoder: TextDecoder) -> Patient:
    file = OpenFile(path) if path else None
    if file is None or file.size < _PATIENT_START + _PATIENT_BYTES:
        return Patient()
    raw, born = file.read(_PATIENT_START, _PATIENT_BYTES), None
    with suppress(ValueError):
        born = datetime.strptime(raw[0x5C:].decode("latin-1"), "%Y/%m/%d").date()
    sex = _SEXES.get(raw[0x46:0x49].lower(), "")
    return Patient(decoder.decode(raw[0x2A:0x40]), decoder.decode(raw[:10]), sex, born)


def _stage_labels(path: Path, stage: Path, decoder: TextDecoder) -> None:
    """Every input gets a name, or MNE would give it a standard electrode's."""
    sections = read_sections(path, decoder)
    labels = entries(sections.get("electrode")) | entries(sections.get("reference"))
    if not labels:
        raise RecordingError("Its .21E file names no electrodes. Copy that file again.")
    named = {number(code): label.replace("=", " ") for code, label in labels.items()}
    lines = (f"{code}={named.get(code) or f'Input {code + 1}'}\n" for code in range(_CODES))
    (stage / "study.21E").write_text("[ELECTRODE]\n" + "".join(lines), encoding="utf-8")


def _read_raw(stage: Path, log: Path | None, warnings: list[str]) -> Any:
    from mne.io import read_raw_nihon

    if log:
        (stage / "study.LOG").symlink_to(log.absolute())
        # Latin-1 keeps every byte, for the decoder to judge.
        with suppress(ValueError, IndexError):
            return read_raw_nihon(stage / "study.EEG", encoding="latin-1")
        (stage / "study.LOG").unlink()
        warnings.append("The .LOG file is damaged, so the study's notes are not shown.")
    return read_raw_nihon(stage / "study.EEG")


def _other_layout(name: str) -> RecordingError:
    return RecordingError(f"This {name} file is in a layout that is not read. {EXPORT_AGAIN}")


def _read(path: Path, name: str, stage: Path, decoder: TextDecoder) -> VendorStudy:
    warnings: list[str] = []
    (stage / "study.EEG").symlink_to(path.absolute())
    labels = companion(path, ".21E")
    # Sites wire their inputs differently, some with left and right swapped, so no default is safe.
    if labels is None:
        raise RecordingError(
            "Its electrodes are named in a .21E file, which is not beside it. Copy that file too."
        )
    _stage_labels(labels, stage, decoder)
    raw = _read_raw(stage, companion(path, ".LOG"), warnings)
    file, rate_hz = OpenFile(path), float(raw.info["sfreq"])
    blocks = _blocks(file, rate_hz, len(raw.ch_names))
    # Screening only the blocks that MNE knows of would pass off a few seconds as the whole study.
    if file.size > 2 * blocks[-1].end + (1 << 20):
        raise _other_layout(name)
    firsts = list(accumulate((block.samples for block in blocks), initial=0))
    short = [
        first + b.stored_samples
        for first, b in zip(firsts, blocks, strict=False)
        if b.stored_samples < b.samples
    ]
    if short:
        warnings.append(CUT_SHORT)
    stamps_s = [(first, clock_s(block.start)) for first, block in zip(firsts, blocks, strict=False)]
    notes = (
        Annotation(
            note["onset"], 0.0, decoder.decode(note["description"].encode("latin-1").replace(b"\0", b""))
        )
        for note in raw.annotations
        if note["description"] not in ("BAD boundary", "EDGE boundary")
    )
    return VendorStudy(
        MneFrames(name, raw),
        file,
        tuple(Signal(label, "µV", rate_hz, step=_STEP_UV) for label in raw.ch_names),
        min(short, default=firsts[-1]),
        pauses_from_clock(stamps_s, rate_hz, _CLOCK_ERROR_S),
        tuple(notes),
        blocks[0].start,
        _patient(companion(path, ".PNT"), decoder),
        tuple(warnings),
    )


def read(path: Path, decoder: TextDecoder) -> VendorStudy:
    file = OpenFile(path)
    head = file.read(0, min(file.size, _EXTENSION_POINTER + 4))
    device = head[:10].split()[0].decode("ascii", "replace")
    name = f"{FileKind.NIHON_KOHDEN} {device}"
    # The EEG-1200 keeps its samples in an extension, behind a stub in the older layout that MNE would read.
    if device.startswith("EEG-12") and any(head[_EXTENSION_POINTER:]):
        raise _other_layout(name)
    return read_staged(FileKind.NIHON_KOHDEN, name, lambda stage: _read(path, name, stage, decoder))
