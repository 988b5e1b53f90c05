"""Save a recording without gaps, such as the demo, as EDF+."""

import math
import os
from datetime import datetime, time

import numpy as np

from engine.arrays import Floats
from engine.errors import ExportError
from engine.recording.formats.edf.identity import ANONYMOUS_DATE, SYNTHETIC_EQUIPMENT
from engine.recording.model import Recording

_TOP_COUNT = 32_767
_BLOCK_S = 60


def write_edf(recording: Recording, path: str | os.PathLike[str]) -> None:
    """Write the signals that share the EEG's rate, and the notes. Nothing of the patient is written."""
    from pyedflib import EdfWriter

    if len(recording.segments) != 1 or not float(recording.rate_hz).is_integer():
        raise ExportError("Only a recording without gaps, at a whole number of Hz, can be saved as EDF+.")
    rate_hz, seconds = int(recording.rate_hz), recording.sample_count(0) // int(recording.rate_hz)
    spans = [(at * rate_hz, min(at + _BLOCK_S, seconds) * rate_hz) for at in range(0, seconds, _BLOCK_S)]
    others = [other for other in recording.others if other.in_uv and other.rate_hz == rate_hz]

    def read_uv(span: tuple[int, int]) -> Floats:
        return np.vstack([recording.samples.read_uv(0, *span), *(other.read(0, *span) for other in others)])

    peak_uv = math.ceil(max((np.abs(read_uv(span)).max() for span in spans), default=0)) + 1
    labels = [f"EEG {name}" for name in recording.electrodes] + ["ECG"] * recording.has_ecg
    labels += [other.label for other in others]
    shared = {
        "dimension": "uV", "sample_frequency": rate_hz, "physical_min": -peak_uv, "physical_max": peak_uv,
        "digital_min": -_TOP_COUNT, "digital_max": _TOP_COUNT,
    }  # fmt: skip
    with EdfWriter(os.fspath(path), len(labels)) as writer:
        writer.setSignalHeaders([shared | {"label": label} for label in labels])
        writer.setStartdatetime(
            datetime.combine(recording.start_date or ANONYMOUS_DATE, recording.start_time or time())
        )
        writer.setEquipment(SYNTHETIC_EQUIPMENT if recording.synthetic else "")
        for span in spans:
            counts = np.round(read_uv(span) * (_TOP_COUNT / peak_uv)).astype(np.int32)
            writer.writeSamples(list(counts), digital=True)
        for note in recording.annotations:
            writer.writeAnnotation(note.time_s, note.duration_s or -1, note.text)
