import gzip
import hashlib
import os
import tracemalloc

import numpy as np
import pytest

from engine.errors import RecordingError
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.folders import find_studies
from engine.recording.formats import limits
from engine.recording.opening import ReadOptions, open_recording
from tests.support.edf_files import EEG_UV, STEP_UV, Channel, changing, channels, edf_bytes, read_all_uv

WHOLE = edf_bytes(channels())
HEADER_BYTES = 256 * 21
NOISE = np.random.default_rng(0).bytes(20_000)
either_kind = pytest.mark.parametrize("plus", [True, False], ids=["EDF+", "EDF"])


def assert_holds(recording, seconds):
    assert recording.duration_s == seconds
    np.testing.assert_allclose(read_all_uv(recording), EEG_UV[:, : 128 * seconds], atol=STEP_UV)


@either_kind
def test_a_file_cut_short_gives_its_whole_records(opened, plus):
    recording = opened(edf_bytes(channels(), plus=plus)[:-6000])
    assert_holds(recording, 10)
    assert "cut short: it ends after 00:10 of the 00:12" in recording.warnings[0]


def test_a_study_in_one_record_cut_short_gives_its_whole_signals(opened):
    recording = opened(edf_bytes(channels(), record_s=12)[:-4000])
    assert recording.electrodes == TEN_TWENTY[:17]
    np.testing.assert_allclose(read_all_uv(recording), EEG_UV[:17], atol=STEP_UV)
    assert "cut short" in recording.warnings[0]


@either_kind
@pytest.mark.parametrize("records", [-1, 0, "", 1, 7, 13, 99_999_999])
def test_a_wrong_record_count(opened, plus, records):
    recording = opened(edf_bytes(channels(), plus=plus, records=records))
    assert_holds(recording, 12)
    assert len(recording.warnings) == 1


@either_kind
@pytest.mark.parametrize(
    "trailer", [bytes(700), bytes(20_000), b" " * 20_000, NOISE, b"<note>hi</note>" * 999]
)
def test_trailing_bytes_are_not_eeg(opened, plus, trailer):
    assert_holds(opened(edf_bytes(channels(), plus=plus) + trailer), 12)


@either_kind
def test_room_set_aside_by_a_running_recorder_is_not_eeg(opened, plus):
    assert_holds(opened(edf_bytes(channels(), plus=plus, records=-1) + bytes(50_000)), 12)


def test_an_open_file_that_times_only_its_first_record(opened):
    assert_holds(opened(edf_bytes(channels(), records=-1, onsets=[0, *[b""] * 11])), 12)


def test_a_stale_count_does_not_hide_a_noisy_ending(opened):
    ending = NOISE[: 2 * 19 * 128]
    assert opened(edf_bytes(channels(), plus=False, records=3) + ending).duration_s == 13


def test_a_growing_file_is_read_as_it_was_and_keeps_its_identity(tmp_path):
    path, content = tmp_path / "live.edf", edf_bytes(channels(), records=-1)
    path.write_bytes(content[:-12_000])
    early = open_recording(path)
    with path.open("ab") as file:
        file.write(content[-12_000:])
    later = open_recording(path.rename(tmp_path / "done.edf"), ReadOptions("mV", (("Cz", "none"),)))
    assert_holds(early, 9)
    assert early.samples.digest(9) == later.samples.digest(9) != later.samples.digest(12)
    assert later.samples.fingerprint() == hashlib.sha256(content).hexdigest()


def test_other_samples_have_another_digest(opened):
    other = opened(edf_bytes(changing(channels(), "Cz", values=EEG_UV[0])))
    assert other.samples.digest(12) != opened(WHOLE).samples.digest(12)


@pytest.mark.parametrize("keep_bytes", [HEADER_BYTES + 100, len(WHOLE) - 1000])
def test_a_file_that_shrinks_while_open_is_an_error_not_zeros(opened, keep_bytes):
    recording = opened(WHOLE)
    os.truncate(recording.path, keep_bytes)
    with pytest.raises(RecordingError, match="became shorter"):
        read_all_uv(recording)


@pytest.mark.parametrize(
    "fields",
    [{"header_bytes": 256}, {"header_bytes": ""}, {"header_bytes": 99_999}, {"version": ""}, {"pad": b"\0"}],
)
def test_harmless_faults_in_the_header(opened, fields):
    recording = opened(edf_bytes(channels(), **fields))
    assert_holds(recording, 12)
    assert recording.warnings == ()


def test_a_header_padded_to_its_declared_size(opened):
    content = edf_bytes(channels(), header_bytes=HEADER_BYTES + 512)
    assert_holds(opened(content[:HEADER_BYTES] + bytes(512) + content[HEADER_BYTES:]), 12)


def test_a_bdf_file_that_calls_itself_edf(opened):
    assert_holds(opened(edf_bytes(channels(), bdf=True, plus=False, version=0, reserved="24BIT")), 12)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty. Copy"),
        (WHOLE[:100], "too short"),
        (WHOLE[:1000], "cut short inside its header"),
        (WHOLE[:HEADER_BYTES], "no data"),
        (WHOLE[: HEADER_BYTES + 500], "no data"),
        (edf_bytes(channels(), records=-1)[:HEADER_BYTES] + bytes(50_000), "no data"),
        (NOISE, "no format that SecondRead reads.*Export"),
        (bytes(5000), "no format"),
        (b"time,Fp1,Fp2\n" * 99, "no format"),
        (b"%PDF-1.7\n" + NOISE, "PDF document"),
        (gzip.compress(WHOLE), "compressed. Unpack"),
        (edf_bytes(channels(), signal_count=9999), "9,999 signals, and the limit is 1,024"),
        (edf_bytes(channels(), signal_count="many"), "'many' as the number of signals"),
        (edf_bytes(channels(), signal_count=21), "header is damaged"),
        (edf_bytes(channels(), duration=0), "'0' as the length of a record"),
        (edf_bytes(channels(), duration=-1), "length of a record"),
        (edf_bytes(channels(), duration=1_000_000), "days, and the limit is 31"),
        (edf_bytes(channels(), duration=0.001, plus=False), "128,000 Hz, and the limit is 32,768 Hz"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(opened, content, message):
    with pytest.raises(RecordingError, match=message):
        opened(content)


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("MAX_PAUSES", 10, "11 pauses"),
        ("MAX_RECORDS", 11, "12 records"),
        ("MAX_ANNOTATION_RECORD_BYTES", 100, "annotations"),
    ],
)
def test_limits(opened, monkeypatch, limit, value, message):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(RecordingError, match=f"{message}, and the limit"):
        opened(edf_bytes(channels(), onsets=range(0, 24, 2)))


def test_nothing_is_allocated_on_the_headers_word(opened):
    content = bytearray(edf_bytes([Channel("Cz", EEG_UV[0])], plus=False, records=99_999_999))
    content[472:480] = b"99999999"
    tracemalloc.start()
    with pytest.raises(RecordingError, match="no data"):
        opened(content)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 1 << 20


def test_what_is_no_file_is_refused_at_once(tmp_path):
    os.mkfifo(tmp_path / "pipe.edf")
    for name, message in (
        ("pipe.edf", "pipe"),
        (".", "folder"),
        ("gone.edf", "no such file"),
        ("x" * 999, "too long"),
    ):
        with pytest.raises(RecordingError, match=message):
            open_recording(tmp_path / name)


def test_studies_are_found_by_content_and_damaged_ones_by_name(tmp_path):
    studies = {
        "Visit 2 [copy] é.EDF": WHOLE,
        "broken.edf": b"",
        "night/deep/00123.rec": WHOLE,
        "no-suffix": WHOLE,
    }
    others = {"._a.edf": NOISE, ".trash/b.edf": WHOLE, "letter.pdf": b"%PDF", "counts.txt": b"0\n1\n" * 99}
    for name, content in (studies | others).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    (tmp_path / "night" / "loop").symlink_to(tmp_path)
    assert find_studies(tmp_path) == [tmp_path / name for name in studies]
    assert_holds(open_recording(tmp_path / "no-suffix"), 12)
