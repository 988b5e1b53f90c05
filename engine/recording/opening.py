"""Open a study in any supported format."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

from engine.errors import RecordingError, SettingsError
from engine.recording.age import with_age_warning
from engine.recording.channels.choosing import choose_channels
from engine.recording.channels.declared import filter_warnings, range_warnings
from engine.recording.channels.labels import parse_label
from engine.recording.channels.others import other_channels
from engine.recording.channels.references import find_potentials
from engine.recording.channels.resolution import check_resolution
from engine.recording.channels.samples import FileSamples
from engine.recording.channels.scale import find_scales
from engine.recording.channels.stored import FileEeg
from engine.recording.channels.units import voltage_unit
from engine.recording.checks.examining import examine
from engine.recording.checks.excerpts import Excerpts, read_excerpts
from engine.recording.checks.reference import flat_reference
from engine.recording.folders import is_bundle
from engine.recording.formats.edf.reader import read_edf
from engine.recording.formats.foreign import STUDY_SUFFIXES, not_read, why_unreadable
from engine.recording.formats.kinds import FileKind, head_of, kind_of, main_file
from engine.recording.formats.limits import check_span
from engine.recording.formats.openfile import OpenFile
from engine.recording.formats.source import Source
from engine.recording.model import Recording

NOT_EEG = "none"
_FLAT_REFERENCE = (
    "{0} is flat, and the others are smallest near it, so it was taken for their reference. "
    "To leave it out, add --label {0}=none."
)
_INVERTED = "Every signal was turned upside down, as the reader asked."


@dataclass(frozen=True)
class ReadOptions:
    """What a user may know better than the file. Raises SettingsError."""

    unit: str | None = None
    """The EEG's true unit: 'uV', 'mV', 'V' or 'nV'."""
    labels: tuple[tuple[str, str], ...] = ()
    """Pairs of a label in the file (or '#3' for its third signal) and 'T4', 'F8-T4', 'ECG' or 'none'."""
    encoding: str | None = None
    """The code page of names and notes that are not UTF-8, such as 'cp1250'."""
    invert: bool = False
    """Change the sign of every signal, for a study that was exported upside down."""
    terms: tuple[tuple[str, str], ...] = ()
    """Pairs of a site's own words in notes and what they mark, such as ('pointe', 'ied')."""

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


def read_source(path: Path, encoding: str | None) -> Source:
    """The header and the notes alone. Raises RecordingError."""
    if is_bundle(path):
        raise RecordingError(not_read(STUDY_SUFFIXES[path.suffix.lower()]))
    file = OpenFile(path)
    kind = kind_of(path, head_of(file))
    if kind is FileKind.EDF:
        return read_edf(file, encoding)
    found = (path, kind) if kind else main_file(path)
    if found is None:
        raise RecordingError(why_unreadable(path, head_of(file)))
    from engine.recording.formats.vendors.reader import read_vendor

    return read_vendor(*found, encoding)


def open_recording(path: str | os.PathLike[str], options: ReadOptions = AS_STORED) -> Recording:
    """Read a study's header and notes; its samples are read when asked for. Raises RecordingError.

    A file with no known electrode opens too, so that it can be described.
    """
    source = read_source(Path(path), options.encoding)
    check_span(source.segments[-1].end_s if source.segments else 0.0)
    channels = choose_channels(source, options.labels)
    needed = find_potentials(list(channels.eeg.values()), channels.loose).channels
    eeg = dict(list(channels.eeg.items())[at] for at in needed)
    scales = find_scales(source, list(eeg), channels.ecg, voltage_unit(options.unit or ""))
    uv_per_unit = {index: -uv if options.invert else uv for index, uv in scales.uv_per_unit.items()}
    as_stored = FileSamples(source, channels.rate_hz, list(eeg), (), uv_per_unit, None)
    excerpts = read_excerpts(as_stored, source.segments, channels.rate_hz, len(eeg))
    examined = examine(
        excerpts,
        eeg,
        [signal.label for signal in source.signals],
        loose=channels.loose,
        named=channels.named,
        inverted=options.invert,
    )
    signals, potentials = examined.signals, examined.potentials
    reference = None
    if potentials.weights is None:
        rows = [list(eeg).index(signal) for signal in signals]
        reference = flat_reference(
            Excerpts(excerpts.starts_s, excerpts.spectra_uv[:, rows]), potentials.electrodes
        )
    resolution = check_resolution(source, signals, channels.rate_hz, uv_per_unit)
    beyond_range = range_warnings(source, signals, channels.rate_hz)
    refusal = channels.refusal or resolution.refusal
    warnings = (
        *[refusal] * bool(refusal),
        *examined.leading,
        *source.warnings,
        *channels.warnings,
        *potentials.warnings,
        *scales.warnings,
        *resolution.warnings,
        *beyond_range,
        *filter_warnings(source, signals),
        *examined.warnings,
        *[_FLAT_REFERENCE.format(reference)] * bool(reference),
        *[_INVERTED] * options.invert,
    )
    used = {*signals, *channels.ecg}
    recording = Recording(
        path=Path(path),
        format=source.format,
        rate_hz=channels.rate_hz,
        electrodes=potentials.electrodes,
        segments=source.segments,
        samples=FileSamples(source, channels.rate_hz, signals, channels.ecg, uv_per_unit, potentials.weights),
        has_ecg=bool(channels.ecg),
        linked_groups=potentials.linked_groups,
        other_signals=tuple(signal.label for index, signal in enumerate(source.signals) if index not in used),
        patient=source.patient,
        start_date=source.start_date,
        start_time=source.start_time,
        annotations=source.annotations,
        synthetic=source.synthetic,
        stored=FileEeg(source, channels.rate_hz, eeg),
        calibration_field=potentials.calibration_field,
        flat_reference=reference,
        gain_known=not beyond_range and all(source.signals[index].calibrated for index in signals),
        inverted=options.invert,
        others=other_channels(source, used, invert=options.invert),
        refusal=refusal,
        terms=options.terms,
    )
    return replace(recording, warnings=with_age_warning(warnings, recording.age_years))
