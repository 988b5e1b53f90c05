"""BrainVision: a .vhdr text file that describes an .eeg file, with markers in a .vmrk file."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path

from mne.io import read_raw_brainvision

from engine.errors import RecordingError
from engine.recording.channels.labels import electrode_named
from engine.recording.formats.kinds import companion, other_owner
from engine.recording.formats.limits import MAX_STEP, check_signal_count
from engine.recording.formats.source import Signal
from engine.recording.formats.text import TextDecoder
from engine.recording.formats.vendors.study import (
    CUT_SHORT,
    VendorStudy,
    clock_s,
    data_file,
    entries,
    number,
    pauses_from_clock,
    read_sections,
    required_choice,
    required_number,
)
from engine.recording.model import Annotation

_CLOCK_ERROR_S = 0.02


def _fields(entry: str, count: int) -> list[str]:
    return [field.strip().replace(r"\1", ",") for field in (entry + "," * count).split(",")[:count]]


def _signal(entry: str, rate_hz: float, *, whole_numbers: bool) -> Signal:
    name, reference, resolution, unit = _fields(entry, 4)
    label = f"{name}-{reference}" if electrode_named(reference) else name
    gain = number(resolution or "1")
    # A resolution with a decimal comma spills into the unit's place.
    if unit.isdecimal():
        gain, unit = number(f"{resolution}.{unit}"), _fields(entry, 5)[4]
    if not gain or not 1e-15 < abs(gain) < MAX_STEP:
        return Signal(label, unit, rate_hz, calibrated=False)
    return Signal(label, unit or "µV", rate_hz, gain, step=abs(gain) if whole_numbers else None)


def _stamp(text: str) -> datetime | None:
    with suppress(ValueError):
        return datetime.strptime(text, "%Y%m%d%H%M%S%f")
    return None


def _markers(lines: list[str], rate_hz: float) -> tuple[list[Annotation], dict[int, datetime | None]]:
    """The notes, and the clock at the first sample of each stretch."""
    notes, starts = [], dict[int, datetime | None]({0: None})
    for entry in entries(lines).values():
        kind, text, position, size, _, stamp = _fields(entry, 6)
        if (place := number(position)) is None:
            continue
        sample = max(int(place) - 1, 0)
        if kind.lower() == "new segment":
            starts[sample] = _stamp(stamp)
        else:
            samples = number(size) or 0
            label = text if kind.lower() == "comment" else f"{kind} {text}".strip()
            notes.append(Annotation(sample / rate_hz, samples / rate_hz if samples > 1 else 0.0, label))
    return notes, starts


def _tidy_header(sections: dict[str, list[str]], count: int) -> str:
    """Each channel is left in its stored values; the Signal scales it."""
    common, binary, text = (entries(sections.get(f"{name} infos")) for name in ("common", "binary", "ascii"))
    required_choice(binary, "UseBigEndianOrder", "NO")
    required_choice(common, "DataType", "TIMEDOMAIN")
    return "\n".join(
        [
            "Brain Vision Data Exchange Header File Version 1.0",
            "[Common Infos]",
            "DataFile=study.eeg",
            f"DataFormat={required_choice(common, 'DataFormat', 'BINARY', 'ASCII')}",
            f"DataOrientation={required_choice(common, 'DataOrientation', 'MULTIPLEXED', 'VECTORIZED')}",
            f"NumberOfChannels={count}",
            f"SamplingInterval={required_number(common, 'SamplingInterval')}",
            "[Binary Infos]",
            f"BinaryFormat={required_choice(binary, 'BinaryFormat', 'INT_16', 'INT_32', 'IEEE_FLOAT_32')}",
            "[ASCII Infos]",
            f"DecimalSymbol={text.get('decimalsymbol', '.')}",
            f"SkipLines={text.get('skiplines', '0')}",
            "[Channel Infos]",
            *(f"Ch{place}=S{place},,1,uV" for place in range(1, count + 1)),
            "",
        ]
    )


def read(path: Path, stage: Path, decoder: TextDecoder) -> VendorStudy:
    sections = read_sections(path, decoder)
    common, channels = entries(sections.get("common infos")), entries(sections.get("channel infos"))
    count, rate_hz = (
        int(required_number(common, "NumberOfChannels")),
        1e6 / required_number(common, "SamplingInterval"),
    )
    check_signal_count(count)
    data_path = data_file(path, ".eeg", common.get("datafile", "").replace("$b", path.stem))
    (stage / "study.eeg").symlink_to(data_path.absolute())
    (stage / "study.vhdr").write_text(_tidy_header(sections, count), encoding="utf-8")
    raw = read_raw_brainvision(stage / "study.vhdr")

    warnings = []
    declared = number(common.get("datapoints", "")) or raw.n_times
    if declared != raw.n_times and common.get("dataorientation", "").upper() == "VECTORIZED":
        raise RecordingError("Its data file is not the size that the header gives. Copy the study again.")
    if declared > raw.n_times:
        warnings.append(CUT_SHORT)
    markers = companion(path, ".vmrk", common.get("markerfile", "").replace("$b", path.stem))
    if markers and other_owner(path, markers):
        markers = None
    marked = read_sections(markers, decoder).get("marker infos") if markers else None
    if marked is None and common.get("markerfile"):
        warnings.append("The .vmrk file is missing or damaged, so notes and pauses are not known.")
    notes, starts = _markers(marked or [], rate_hz)
    stamps_s = [(at, clock_s(stamp)) for at, stamp in sorted(starts.items())]
    whole_numbers = raw.orig_format in ("short", "int")
    return VendorStudy(
        raw,
        data_path,
        tuple(
            _signal(channels.get(f"ch{at + 1}", ""), rate_hz, whole_numbers=whole_numbers)
            for at in range(count)
        ),
        raw.n_times,
        pauses_from_clock(stamps_s, rate_hz, _CLOCK_ERROR_S),
        tuple(notes),
        starts[0],
        warnings=tuple(warnings),
    )
