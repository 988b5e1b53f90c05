"""BrainVision: a .vhdr text file that describes an .eeg file, with markers in a .vmrk file."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from engine.errors import RecordingError
from engine.recording.channels.labels import electrode_named
from engine.recording.formats.kinds import companion, other_owner
from engine.recording.formats.limits import MAX_STEP, check_signal_count
from engine.recording.formats.openfile import OpenFile
from engine.recording.formats.passband import Passband, cutoff_hz
from engine.recording.formats.source import Signal
from engine.recording.formats.text import TextDecoder
from engine.recording.formats.vendors.frames import BinaryFrames, TextFrames
from engine.recording.formats.vendors.study import (
    CUT_SHORT,
    PART_OF_A_FRAME,
    VendorStudy,
    bare,
    clock_s,
    data_file,
    entries,
    number,
    optional_count,
    pauses_from_clock,
    read_sections,
    required_choice,
    required_number,
    unquoted,
)
from engine.recording.model import Annotation

_CLOCK_ERROR_S = 0.02
_VALUE_TYPES = {"INT_16": "i2", "UINT_16": "u2", "INT_32": "i4", "IEEE_FLOAT_32": "f4"}
_FILTER_HEADING = re.compile(r".*Low Cutoff \[(s|Hz)\]\s+High Cutoff \[(s|Hz)\]")
# Under that heading, the amplifier's table has a name, an input and a resolution before the two cutoffs.
_FILTER_ROW = re.compile(r"(\d{1,4})\s+(?:.*?\s[\d.,]+ ?[^\W\d]?V\s+)?([\d.,]+|DC|Off)\s+([\d.,]+|Off)\b")
_LONGEST_TABLE_ROW = 200


def _fields(entry: str, count: int) -> list[str]:
    return [unquoted(field).replace(r"\1", ",") for field in (entry + "," * count).split(",")[:count]]


def _signal(entry: str, rate_hz: float, *, whole_numbers: bool) -> Signal:
    name, reference, resolution, unit = _fields(entry, 4)
    unit = bare(unit)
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
        return datetime.strptime(bare(text), "%Y%m%d%H%M%S%f")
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
            # Some exporters open the first stretch at the second sample.
            starts[sample if sample > 1 else 0] = _stamp(stamp)
        else:
            samples = number(size) or 0
            label = text if kind.lower() == "comment" else f"{kind} {text}".strip()
            notes.append(Annotation(sample / rate_hz, samples / rate_hz if samples > 1 else 0.0, label))
    return notes, starts


def _passbands(comment: list[str]) -> dict[int, Passband]:
    """By channel number, the narrower of the amplifier's and the software's filters."""
    found: dict[int, Passband] = {}
    heading = None
    for line in (line[:_LONGEST_TABLE_ROW] for line in comment):
        heading = _FILTER_HEADING.match(line) or heading
        if heading and (row := _FILTER_ROW.match(line)):
            known = found.get(int(row[1]), Passband())
            high_pass_hz, low_pass_hz = cutoff_hz(row[2], heading[1]), cutoff_hz(row[3], heading[2])
            found[int(row[1])] = Passband(
                max(filter(None, (known.high_pass_hz, high_pass_hz)), default=None),
                min(filter(None, (known.low_pass_hz, low_pass_hz)), default=None),
            )
    return found


def _frames(sections: dict[str, list[str]], data: OpenFile, count: int) -> BinaryFrames | TextFrames:
    common, binary, text = (entries(sections.get(f"{name} infos")) for name in ("common", "binary", "ascii"))
    required_choice(common, "DataType", "TIMEDOMAIN")
    by_signal = required_choice(common, "DataOrientation", "MULTIPLEXED", "VECTORIZED") == "VECTORIZED"
    if required_choice(common, "DataFormat", "BINARY", "ASCII") == "ASCII":
        if by_signal:
            raise RecordingError(
                "This BrainVision study is stored as text with a line per channel, which is not read. "
                "Export it in binary, or as EDF+."
            )
        skipped = optional_count(text, "SkipLines"), optional_count(text, "SkipColumns")
        return TextFrames(data, count, *skipped, decimal_comma=text.get("decimalsymbol") == ",")
    layout = common | binary
    required_choice(layout, "SegmentHeaderSize", "0")
    required_choice(layout, "ChannelOffset", "0")
    value_type = _VALUE_TYPES[required_choice(binary, "BinaryFormat", *_VALUE_TYPES)]
    # Readers differ on whether the byte order applies to floats.
    orders = ("NO",) if value_type == "f4" else ("NO", "YES")
    big_endian = required_choice(binary, "UseBigEndianOrder", *orders) == "YES"
    around = optional_count(layout, "DataOffset"), optional_count(layout, "TrailerSize")
    frames = BinaryFrames(data, (">" if big_endian else "<") + value_type, count, by_signal, *around)
    frames.check_layout()
    return frames


def _is_out_of_step(frames: BinaryFrames, declared: int) -> bool:
    """Odd bytes too many may lie anywhere, and would move every later sample to another channel."""
    if frames.by_signal:
        return bool(frames.spare_bytes) or declared not in (0, frames.count)
    too_long = declared > 0 and (frames.count, frames.spare_bytes) > (declared, 0)
    return too_long and (frames.spare_bytes > 0 or frames.data_bytes % (declared * frames.value_bytes) == 0)


def _size_warnings(frames: BinaryFrames | TextFrames, declared: int) -> list[str]:
    if isinstance(frames, BinaryFrames) and _is_out_of_step(frames, declared):
        raise RecordingError(
            "Its data file is not the size that the header gives, so its samples cannot be told to their "
            "channels. Copy or export the study again."
        )
    if frames.count < declared:
        return [CUT_SHORT]
    if frames.count > declared > 0:
        return [f"The header gives {declared:,} samples, but {frames.count:,} were found and read."]
    return [PART_OF_A_FRAME] if isinstance(frames, BinaryFrames) and frames.spare_bytes else []


def read(path: Path, decoder: TextDecoder) -> VendorStudy:
    sections = read_sections(path, decoder)
    common, channels = entries(sections.get("common infos")), entries(sections.get("channel infos"))
    count = math.ceil(required_number(common, "NumberOfChannels"))
    rate_hz = 1e6 / required_number(common, "SamplingInterval")
    check_signal_count(count)
    data = data_file(path, ".eeg", common.get("datafile", "").replace("$b", path.stem))
    # Each frame of an .ahdr study ends in one more value than its header lists.
    sealed = path.suffix.lower() == ".ahdr"
    frames = _frames(sections, data, count + sealed)
    warnings = _size_warnings(frames, optional_count(common, "DataPoints"))

    suffix = ".amrk" if sealed else ".vmrk"
    markers = companion(path, suffix, common.get("markerfile", "").replace("$b", path.stem))
    if markers and other_owner(path, markers):
        markers = None
    marked = read_sections(markers, decoder).get("marker infos") if markers else None
    if marked is None and common.get("markerfile"):
        warnings.append(f"The {suffix} file is missing or damaged, so notes and pauses are not known.")
    notes, starts = _markers(marked or [], rate_hz)
    if any(starts.values()) and not all(starts.values()):
        warnings.append("A marker lacks its time, so a pause is of unknown length and is left out of times.")
    stamps_s = [(at, clock_s(stamp)) for at, stamp in sorted(starts.items())]
    whole_numbers = isinstance(frames, BinaryFrames) and "f" not in frames.value_type
    passbands = _passbands(sections.get("comment", []))
    signals = (
        replace(
            _signal(channels.get(f"ch{place}", ""), rate_hz, whole_numbers=whole_numbers),
            passband=passbands.get(place, Passband()),
        )
        for place in range(1, count + 1)
    )
    return VendorStudy(
        frames,
        data,
        tuple(signals),
        frames.count,
        pauses_from_clock(stamps_s, rate_hz, _CLOCK_ERROR_S),
        tuple(notes),
        starts[0],
        warnings=tuple(warnings),
    )
