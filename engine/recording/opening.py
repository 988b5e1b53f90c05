"""Open a study in any supported format, and find the studies in a folder."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from engine.errors import RecordingError, SettingsError
from engine.recording.channels.choosing import choose_channels
from engine.recording.channels.labels import parse_label
from engine.recording.channels.references import find_potentials
from engine.recording.channels.samples import FileSamples
from engine.recording.channels.scale import find_scales
from engine.recording.channels.stored import FileEeg
from engine.recording.channels.units import voltage_unit
from engine.recording.formats.edf.reader import read_edf
from engine.recording.formats.kinds import HEAD_BYTES, FileKind, companion, kind_of, why_unreadable
from engine.recording.formats.limits import check_span
from engine.recording.formats.openfile import OpenFile
from engine.recording.formats.source import Source
from engine.recording.model import Recording

NOT_EEG = "none"
_STUDY_SUFFIXES = (".edf", ".bdf")
# The part of a study that users pick by mistake, and the main file that names it.
_MAIN_SUFFIXES = {
    ".eeg": ".vhdr", ".vmrk": ".vhdr", ".dat": ".lay", ".fdt": ".set",
    ".pnt": ".eeg", ".21e": ".eeg", ".log": ".eeg",
}  # fmt: skip


@dataclass(frozen=True)
class ReadOptions:
    """What a user may know better than the file. Raises SettingsError."""

    unit: str | None = None
    """The EEG's true unit: 'uV', 'mV', 'V' or 'nV'."""
    labels: tuple[tuple[str, str], ...] = ()
    """Pairs of a label in the file (or '#3' for its third signal) and 'T4', 'F8-T4', 'ECG' or 'none'."""
    encoding: str | None = None
    """The code page of names and notes that are not UTF-8, such as 'cp1250'."""

    def __post_init__(self) -> None:
        if self.unit is not None and voltage_unit(self.unit) is None:
            raise SettingsError(f"{self.unit!r} is not a unit of voltage. Give uV, mV, V or nV.")
        for _, meaning in self.labels:
            if parse_label(meaning) is None and meaning.lower() != NOT_EEG:
                raise SettingsError(
                    f"{meaning!r} is no known electrode. Give one (T4), a pair (F8-T4), ECG or none."
                )
        try:
            b"\xe9a".decode(self.encoding or "cp1252", "replace")
        except (LookupError, ValueError):
            raise SettingsError(
                f"{self.encoding!r} is no known code page. Give one such as cp1250."
            ) from None


AS_STORED = ReadOptions()


def _head(file: OpenFile) -> bytes:
    return file.read(0, min(file.size, HEAD_BYTES))


def _kind_at(path: Path) -> FileKind | None:
    return kind_of(path, _head(OpenFile(path)))


def _main_file(path: Path) -> tuple[Path, FileKind] | None:
    suffix = _MAIN_SUFFIXES.get(path.suffix.lower())
    main = companion(path, suffix) if suffix else None
    kind = _kind_at(main) if main else None
    return (main, kind) if main and kind and kind is not FileKind.EDF else None


def _read_source(path: Path, encoding: str | None) -> Source:
    file = OpenFile(path)
    kind = kind_of(path, _head(file))
    if kind is FileKind.EDF:
        return read_edf(file, encoding)
    found = (path, kind) if kind else _main_file(path)
    if found is None:
        raise RecordingError(why_unreadable(_head(file)))
    from engine.recording.formats.vendors.reader import read_vendor

    return read_vendor(*found, encoding)


def open_recording(path: str | os.PathLike[str], options: ReadOptions = AS_STORED) -> Recording:
    """Read a study's header and notes; its samples are read when asked for. Raises RecordingError.

    A file with no known electrode opens too, so that it can be described.
    """
    source = _read_source(Path(path), options.encoding)
    check_span(source.segments[-1].end_s if source.segments else 0.0)
    channels = choose_channels(source, options.labels)
    potentials = find_potentials(list(channels.eeg.values()), channels.loose)
    eeg = [list(channels.eeg)[at] for at in potentials.channels]
    scales = find_scales(source, eeg, channels.ecg, voltage_unit(options.unit or ""))
    used = {*eeg, *channels.ecg}
    return Recording(
        path=Path(path),
        format=source.format,
        rate_hz=channels.rate_hz,
        electrodes=potentials.electrodes,
        segments=source.segments,
        samples=FileSamples(
            source, channels.rate_hz, eeg, channels.ecg, scales.uv_per_unit, potentials.weights
        ),
        has_ecg=bool(channels.ecg),
        linked_groups=potentials.linked_groups,
        other_signals=tuple(signal.label for index, signal in enumerate(source.signals) if index not in used),
        patient=source.patient,
        start_date=source.start_date,
        start_time=source.start_time,
        annotations=source.annotations,
        warnings=(*source.warnings, *channels.warnings, *potentials.warnings, *scales.warnings),
        synthetic=source.synthetic,
        stored=FileEeg(source, channels.rate_hz, {index: channels.eeg[index] for index in eeg}),
    )


def is_study(path: Path) -> bool:
    """A damaged file that is named as a study counts as one, so that it is refused aloud, not passed over."""
    if path.name.startswith("."):
        return False
    try:
        return path.suffix.lower() in _STUDY_SUFFIXES or _kind_at(path) is not None
    except RecordingError:
        return False


def find_studies(
    folder: str | os.PathLike[str], on_unreadable: Callable[[Path], None] = lambda folder: None
) -> list[Path]:
    """The studies in and below a folder, sorted by path. Hidden files and folders are passed over."""
    found: list[Path] = []
    for parent, folders, names in os.walk(folder, onerror=lambda error: on_unreadable(Path(error.filename))):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += filter(is_study, (Path(parent, name) for name in names))
    return sorted(found)
