"""Build EDF and BDF files field by field, right or wrong.

edf_bytes(channels(), records=-1)                    a header field overridden
edf_bytes([Channel("Fp1", values, unit=b"mV")])      a signal's field overridden
"""

from dataclasses import dataclass, replace

import numpy as np

from engine.recording.electrodes import TEN_TWENTY

RATE_HZ, SECONDS = 128, 12
STEP_UV = 0.1
NOTE_BYTES = 120


@dataclass(frozen=True)
class Channel:
    label: str | bytes
    values: np.ndarray
    """In the unit of `physical`."""
    unit: bytes = b"uV"
    physical: tuple = (-3276.8, 3276.7)
    digital: tuple = (-32768, 32767)
    written: tuple | None = None
    """The four range fields, if they are to differ from those that made the counts."""
    filters: str = ""
    transducer: str = ""

    def counts(self):
        return np.interp(
            self.values, sorted(self.physical), self.digital[:: 1 if self.rising else -1]
        ).round()

    @property
    def rising(self):
        return self.physical[0] < self.physical[1]


def background_uv(rows, rate_hz=RATE_HZ, seconds=SECONDS, seed=0):
    """Rhythms of about 15 µV RMS that are the same function of time at any rate."""
    rng = np.random.default_rng(seed)
    hz, phase = rng.uniform(2, 20, (rows, 8, 1)), rng.uniform(0, 2 * np.pi, (rows, 8, 1))
    return 7.5 * np.sin(2 * np.pi * hz * np.arange(round(seconds * rate_hz)) / rate_hz + phase).sum(axis=1)


EEG_UV = background_uv(len(TEN_TWENTY))


def channels(rename=str, eeg_uv=EEG_UV, **fields):
    return [Channel(rename(name), row, **fields) for name, row in zip(TEN_TWENTY, eeg_uv, strict=True)]


def changing(signals, name, **fields):
    return [replace(signal, **fields) if signal.label == name else signal for signal in signals]


def edf_bytes(
    signals, *, seconds=SECONDS, record_s=1, onsets=None, notes=None, plus=True, bdf=False, pad=b" ", **fields
):
    """`onsets` are numbers or the text to store; `notes` maps a record to the lists that follow its onset."""

    def text(value, width):
        raw = value if isinstance(value, bytes) else str(value).encode()
        assert len(raw) <= width, raw
        return raw + pad * (width - len(raw))

    count, width, family = round(seconds / record_s), 3 if bdf else 2, "BDF" if bdf else "EDF"
    columns = [
        (s.label, s.transducer, s.unit, *(s.written or (*s.physical, *s.digital)), s.filters,
         len(s.values) // count, "")
        for s in signals
    ]  # fmt: skip
    if plus:
        top = 1 << 8 * width - 1
        columns.append((f"{family} Annotations", "", "", -1, 1, -top, top - 1, "", NOTE_BYTES // width, ""))
    header = {
        "version": (b"\xffBIOSEMI" if bdf else 0, 8),
        "patient": ("X X X X", 80),
        "recording": ("Startdate 09-MAR-2021 X X X", 80),
        "date": ("09.03.21", 8),
        "time": ("14.05.30", 8),
        "header_bytes": (256 + 256 * len(columns), 8),
        "reserved": (family + ("+C" if onsets is None else "+D") if plus else "", 44),
        "records": (count, 8),
        "duration": (f"{record_s:g}", 8),
        "signal_count": (len(columns), 4),
    }
    assert fields.keys() <= header.keys()
    out = bytearray().join(text(fields.get(name, usual), size) for name, (usual, size) in header.items())
    for values, size in zip(zip(*columns, strict=True), (16, 80, 8, 8, 8, 8, 8, 80, 8, 32), strict=True):
        out += b"".join(text(value, size) for value in values)
    stored = [np.split(signal.counts().astype("<i4"), count) for signal in signals]
    for record in range(count):
        for parts in stored:
            out += parts[record][:, None].view(np.uint8)[:, :width].tobytes()
        if plus:
            onset = record * record_s if onsets is None else onsets[record]
            stamp = onset if isinstance(onset, bytes) else f"{onset:+.7f}\x14\x14\0".encode()
            out += (stamp + (notes or {}).get(record, b"")).ljust(NOTE_BYTES, b"\0")
    return bytes(out)


def read_all_uv(recording):
    segments = range(len(recording.segments))
    return np.hstack([recording.samples.read_uv(at, 0, recording.sample_count(at)) for at in segments])
