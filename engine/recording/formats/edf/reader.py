"""Put a file's header, timeline and notes together."""

from dataclasses import replace

import numpy as np

from engine.recording.channels.contacts import INTRACRANIAL
from engine.recording.channels.units import decode_unit
from engine.recording.formats import limits
from engine.recording.formats.edf import timeline
from engine.recording.formats.edf.annotations import read_annotations
from engine.recording.formats.edf.extent import count_records
from engine.recording.formats.edf.header import SignalHeader, read_header
from engine.recording.formats.edf.identity import SYNTHETIC_EQUIPMENT, parse_patient, parse_start
from engine.recording.formats.edf.records import RecordStore
from engine.recording.formats.edf.step import realigned
from engine.recording.formats.openfile import OpenFile
from engine.recording.formats.passband import parse_passband
from engine.recording.formats.source import Signal, Source
from engine.recording.formats.text import TextDecoder

_RECORD_COUNT = slice(236, 244)
"""The header's bytes that a recorder rewrites as the file grows."""


def _signal(header: SignalHeader, record_s: float, decoder: TextDecoder) -> Signal:
    signal = Signal(
        decoder.decode(header.label),
        decode_unit(header.unit),
        header.samples / record_s,
        passband=parse_passband(header.prefiltering.decode("latin-1")),
        intracranial=any(map(INTRACRANIAL.fullmatch, header.transducer.decode("latin-1").split())),
    )
    (low, high), (low_count, high_count) = header.physical, header.digital
    if low is None or high is None or low_count is None or high_count is None or low_count == high_count:
        return replace(signal, calibrated=False)
    # An inverted range is how Natus and others mark inverted polarity, so its sign is kept.
    gain = (high - low) / (high_count - low_count)
    offset = low - gain * low_count
    if not (1e-15 < abs(gain) < limits.MAX_STEP and abs(offset) < limits.MAX_VALUE):
        return replace(signal, calibrated=False)
    stored_range = min(low_count, high_count), max(low_count, high_count)
    return replace(signal, gain=gain, offset=offset, step=abs(gain), stored_range=stored_range)


def read_edf(file: OpenFile, encoding: str | None = None) -> Source:
    header = read_header(file)
    limits.check_span(header.record_s)
    header, damage = realigned(file, header)
    records, warnings = count_records(file, header)
    limits.check_record_count(records)
    limits.check_span(records * header.record_s)
    decoder = TextDecoder(encoding)
    decoder.learn_from_labels(b" ".join(signal.label for signal in header.signals))
    patient, recording_field = parse_patient(decoder.decode(header.patient)), decoder.decode(header.recording)
    whole = sum(header.position(0, index + 1) <= file.size for index in range(len(header.signals)))
    readable = header if whole == len(header.signals) else replace(header, signals=header.signals[:whole])
    track = read_annotations(file, readable, records, decoder)

    if header.record_s == 0:
        clock = timeline.Timeline((), (), 0.0)
        warnings.append("The file holds annotations alone, and no samples.")
    elif np.isnan(track.onsets_s).all():
        clock = timeline.continuous(records, header.record_s)
        if header.variant == "+D":
            warnings.append(
                "The header says that the recording has pauses, but not when. Times leave them out."
            )
    else:
        clock = timeline.from_onsets(
            track.onsets_s, header.record_s, declared_continuous=header.variant != "+D" and not header.slips
        )

    indices = tuple(
        index
        for index, signal in enumerate(readable.signals)
        if signal.samples and not signal.holds_annotations and clock.segments
    )
    signals = tuple(_signal(header.signals[index], clock.record_s, decoder) for index in indices)
    start_date, start_time = parse_start(recording_field, header.date, header.time, clock.first_onset_s)
    notes = (replace(note, time_s=round(note.time_s - clock.first_onset_s, 7)) for note in track.notes)
    file.watch(min(header.position(records), file.size), free=_RECORD_COUNT)
    return Source(
        format=header.family + header.variant,
        signals=signals,
        segments=clock.segments,
        store=RecordStore(file, header, indices, clock.first_records),
        patient=patient,
        start_date=start_date,
        start_time=start_time,
        annotations=tuple(sorted(notes, key=lambda note: note.time_s)),
        warnings=(*damage, *warnings, *clock.warnings, *track.warnings, *decoder.warnings),
        synthetic=SYNTHETIC_EQUIPMENT in recording_field.split(),
    )
