"""Any bytes give a usable recording or the product's own error.

For a long run: SECONDREAD_FUZZ_EXAMPLES=10000 pytest tests/engine/recording/test_any_bytes.py
"""

import math
import os
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.errors import RecordingError
from engine.recording.channels.labels import parse_labels
from engine.recording.channels.references import find_potentials
from engine.recording.formats import limits
from engine.recording.formats.edf.annotations import _bare_onsets_s, parse_notes, record_onset_s
from engine.recording.formats.edf.timeline import from_onsets
from engine.recording.formats.text import TextDecoder
from engine.recording.opening import open_recording
from engine.text import plain
from tests.support.edf_files import NOTE_BYTES, Channel, background_uv, edf_bytes

pytestmark = pytest.mark.filterwarnings("error")
fuzz = settings(max_examples=int(os.environ.get("SECONDREAD_FUZZ_EXAMPLES", 200)))

LABELS = ("Fp1", "F7", "T3-T5", "ECG")
SIGNALS = [Channel(label, row) for label, row in zip(LABELS, background_uv(4, seconds=4), strict=True)]
SEEDS = [
    edf_bytes(SIGNALS, seconds=4, onsets=[0.5, 1.5, 9, 10], notes={1: b"+2\x151\x14Note\x14\0"}),
    edf_bytes(SIGNALS, seconds=4, bdf=True),
    edf_bytes(SIGNALS, seconds=4, record_s=4, records=1),
]
COLUMNS = len(SIGNALS) + 1
FIELDS = [
    (0, 8),
    (8, 80),
    (88, 80),
    (168, 8),
    (176, 8),
    (184, 8),
    (192, 44),
    (236, 8),
    (244, 8),
    (252, 4),
] + [
    (256 + COLUMNS * start + column * width, width)
    for start, width in ((0, 16), (96, 8), (104, 8), (112, 8), (120, 8), (128, 8), (216, 8))
    for column in range(COLUMNS)
]
AWKWARD = (
    "", "0", "-1", "1", "2", "3", "64", "127", "0.5", "0,001", "1e-6", "1e-300", "1e308",
    "-1e308", "1e14", "nan",
    "inf", "99999999", "65535", "2678400", "mV", "V", "nV", "Fp1", "ECGL", "ECGR", "A1", "F7-Fp1",
    "EDF+D", "24BIT",
    "EDF Annotations", "31.12.84", "23.59.59", "Startdate 31-DEC-2200", "X F 01-JAN-0000 X",
)  # fmt: skip
values = (
    st.sampled_from(AWKWARD).map(str.encode) | st.binary(max_size=8) | st.integers(0, 600).map(b"%d".__mod__)
)
list_parts = st.sampled_from(
    [b"+", b"-", b"0", b"1", b"9" * 9, b".", b",", b"e", b"\x14", b"\x15", b"\0", b"\x14\x14\0"]
)
annotation_bytes = st.lists(list_parts | st.binary(max_size=3), max_size=24).map(b"".join)
onsets = st.floats(-1e10, 1e10) | st.floats(-5, 20) | st.integers(0, 9)


def check_segments(segments):
    assert all(segment.duration_s > 0 and math.isfinite(segment.end_s) for segment in segments)
    assert all(a.end_s <= b.start_s + 1e-6 for a, b in pairwise(segments))
    assert not segments or segments[0].start_s == 0


def check_file(folder, content):
    path = folder / "any.edf"
    path.write_bytes(content)
    try:
        recording = open_recording(path)
    except RecordingError as error:
        assert str(error).isprintable() and str(error).endswith(".")
        return
    check_segments(recording.segments)
    assert all(plain(warning) == warning for warning in recording.warnings)
    assert recording.samples.digest(60)
    for segment in range(len(recording.segments)) if recording.electrodes else ():
        count = recording.sample_count(segment)
        rows_uv = recording.samples.read_uv(segment, 0, count)
        assert rows_uv.shape == (len(recording.electrodes) + recording.has_ecg, count)
        assert rows_uv.dtype == np.float32 and np.isfinite(np.square(rows_uv).sum())


@fuzz
@given(
    st.sampled_from(SEEDS),
    st.lists(st.tuples(st.sampled_from(FIELDS), values), max_size=5),
    st.integers(-3000, 6000),
)
def test_any_header_fields(tmp_path_factory, seed, changes, cut):
    content = bytearray(seed)
    for (start, width), value in changes:
        content[start : start + width] = value[:width].ljust(width)
    check_file(
        tmp_path_factory.getbasetemp(), content[:-cut] if cut > 0 else content + seed[cut:] * (cut < 0)
    )


@fuzz
@given(st.sampled_from([b"", b"0       ", b"\xffBIOSEMI", SEEDS[0][:256]]), st.binary(max_size=2000))
def test_any_bytes(tmp_path_factory, start, rest):
    check_file(tmp_path_factory.getbasetemp(), start + rest)


@fuzz
@given(st.lists(annotation_bytes.map(lambda raw: raw[:NOTE_BYTES]) | onsets, min_size=4, max_size=4))
def test_any_annotation_signal(tmp_path_factory, stored):
    check_file(tmp_path_factory.getbasetemp(), edf_bytes(SIGNALS, seconds=4, onsets=stored))


@fuzz
@given(annotation_bytes)
def test_any_annotation_list(raw):
    for note in parse_notes(b"+1\x14\x14" + raw, TextDecoder()):
        assert note.text and abs(note.time_s) <= 2 * limits.MAX_SPAN_S and note.duration_s >= 0


@fuzz
@given(st.from_regex(rb"\+[0-9.]{0,25}\x14\x14?", fullmatch=True), st.just(b"") | annotation_bytes)
def test_the_quick_reading_of_onsets_agrees_with_the_plain_one(start, rest):
    raw = (start + rest).ljust(40, b"\0")
    [quick_s] = _bare_onsets_s([raw])
    if not math.isnan(quick_s):
        assert (quick_s, list(parse_notes(raw, TextDecoder()))) == (record_onset_s(raw), [])
    assert _bare_onsets_s([b"+86399.25\x14\x14\0"]) == [86399.25]


@fuzz
@given(st.lists(onsets | st.just(math.nan), min_size=1, max_size=30), st.sampled_from([0.001, 0.25, 1, 30]))
def test_any_onsets_keep_every_record_in_order(onsets_s, record_s):
    timeline = from_onsets(np.array(onsets_s, float), record_s, declared_continuous=False)
    check_segments(timeline.segments)
    assert timeline.record_s == pytest.approx(record_s, rel=0.02)
    assert sum(s.duration_s for s in timeline.segments) == pytest.approx(
        len(onsets_s) * timeline.record_s, abs=1e-6
    )


label_parts = st.sampled_from(
    ["EEG", "Fp1", "T7", "T3", "A1", "A2", "Cz", "Ref", "AVG", "LE", "ECG", "01", " ", "-", "+"]
)


@fuzz
@given(st.lists(st.lists(label_parts | st.text(max_size=2), max_size=5).map("".join), max_size=12))
def test_any_labels(labels):
    eeg = list(dict.fromkeys(label for label in parse_labels(labels) if hasattr(label, "electrode")))
    potentials = find_potentials(eeg)
    assert bool(potentials.electrodes) == bool(eeg)
    rows = len(potentials.channels if potentials.weights is None else potentials.weights)
    assert rows == len(potentials.electrodes) == len(set(potentials.electrodes))
