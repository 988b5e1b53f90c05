from datetime import date, time

import numpy as np
import pytest

from engine.errors import RecordingError, SettingsError
from engine.recording.model import Annotation
from engine.recording.typed import parse_electrode, parse_time_s
from engine.traces.filtering import read_traces
from tests.support.edf_files import (
    EEG_UV,
    SECONDS,
    STEP_UV,
    Channel,
    background_uv,
    changing,
    channels,
    edf_bytes,
    read_all_uv,
)

PAUSED = [second + 300 * (second >= 5) for second in range(SECONDS)]


def test_a_pause_keeps_the_clock(opened):
    recording = opened(edf_bytes(channels(), onsets=PAUSED))
    assert (recording.format, recording.duration_s, recording.end_s) == ("EDF+D", 12, 312)
    assert (recording.gaps_s, recording.warnings) == (((5, 305),), ())
    np.testing.assert_allclose(recording.samples.read_uv(1, 0, 10), EEG_UV[:, 640:650], atol=STEP_UV)


def test_no_filter_crosses_a_gap(opened):
    jump_uv = EEG_UV + 2000 * (np.arange(EEG_UV.shape[1]) >= 640)
    plain, jumping = (opened(edf_bytes(channels(eeg_uv=x), onsets=PAUSED)) for x in (EEG_UV, jump_uv))
    for span_s in ((3, 7), (303, 307)):
        found = read_traces(jumping, *span_s).eeg_uv
        assert np.isnan(found).mean() == 0.5
        np.testing.assert_allclose(found, read_traces(plain, *span_s).eeg_uv, atol=STEP_UV)


def test_pauses_are_kept_even_if_the_header_denies_them(opened):
    recording = opened(edf_bytes(channels(), onsets=PAUSED, reserved="EDF+C"))
    assert recording.gaps_s == ((5, 305),)
    assert "has pauses" in recording.warnings[0]


def test_pauses_that_are_not_timed_are_reported(opened):
    assert "but not when" in opened(edf_bytes(channels(), plus=False, reserved="EDF+D")).warnings[0]


@pytest.mark.parametrize("lost_s", [0.05, 0.5])
def test_a_short_pause_is_a_gap(opened, lost_s):
    recording = opened(edf_bytes(channels(), onsets=[s + lost_s * (s >= 5) for s in range(SECONDS)]))
    assert recording.gaps_s == ((5, 5 + lost_s),)


@pytest.mark.parametrize(("record_s", "digits"), [(0.125, 2), (0.25, 1), (1 / 16, 3), (1 / 128, 3)])
def test_rounded_onsets_are_no_gaps(opened, record_s, digits):
    onsets = [
        round(n * record_s, digits) + 40 * (n * record_s >= 6) for n in range(round(SECONDS / record_s))
    ]
    recording = opened(
        edf_bytes(channels(), record_s=record_s, onsets=onsets, duration=f"{record_s:.7f}"[1:])
    )
    assert (recording.gaps_s, recording.duration_s, recording.warnings) == (((6, 46),), 12, ())


def test_jitter_is_no_gap(opened):
    onsets = np.arange(SECONDS) + np.random.default_rng(1).uniform(-0.004, 0.004, SECONDS)
    recording = opened(edf_bytes(channels(), onsets=onsets))
    assert (recording.gaps_s, recording.rate_hz) == ((), 128)


def test_a_record_length_cut_to_a_few_digits_is_restored_from_the_onsets(opened):
    signals = [Channel("Cz", background_uv(1, 300, 100)[0])]
    recording = opened(edf_bytes(signals, seconds=100, record_s=1 / 3, duration="0.333"))
    assert (recording.rate_hz, recording.duration_s) == pytest.approx((300, 100), abs=1e-4)


@pytest.mark.parametrize("stamp", [b"", b"\xff\xfe", 9000, -50, b"+" + b"9" * 40 + b"\x14\x14"])
def test_one_corrupt_onset_shifts_nothing(opened, stamp):
    recording = opened(edf_bytes(channels(), onsets=[*PAUSED[:8], stamp, *PAUSED[9:]]))
    assert (recording.gaps_s, recording.end_s) == (((5, 305),), 312)


def test_a_clock_that_stands_still_is_ignored_aloud(opened):
    recording = opened(edf_bytes(channels(), onsets=[0] * SECONDS))
    assert (len(recording.segments), recording.end_s) == (1, 12)
    assert "clock" in recording.warnings[0]


def test_two_joined_recordings_are_kept_apart(opened):
    recording = opened(edf_bytes(channels(), onsets=[*range(7), *range(5)]))
    assert (recording.gaps_s, recording.end_s) == (((7, 7),), 12)


def test_onsets_with_a_decimal_comma(opened):
    onsets = [f"+{second},5\x14\x14\0".encode() for second in PAUSED]
    assert opened(edf_bytes(channels(), onsets=onsets)).gaps_s == ((5, 305),)


def test_time_counts_from_the_first_sample(opened):
    onsets, notes = [0.75 + second for second in range(SECONDS)], {2: b"+2.75\x14Spike\x14\0"}
    recording = opened(edf_bytes(channels(), onsets=onsets, notes=notes))
    assert (recording.segments[0].start_s, recording.start_time) == (0, time(14, 5, 30, 750_000))
    assert recording.annotations == (Annotation(2.0, 0.0, "Spike"),)


@pytest.mark.parametrize("record_s", [1 / 32, 0.25, 1.5, 12])
def test_any_record_length(opened, record_s):
    recording = opened(edf_bytes(channels(), record_s=record_s, duration=f"{record_s:g}".replace(".", ",")))
    assert (recording.rate_hz, recording.duration_s) == (128, 12)
    np.testing.assert_allclose(recording.samples.read_uv(0, 101, 1003), EEG_UV[:, 101:1003], atol=STEP_UV)


@pytest.mark.parametrize("bdf", [False, True])
def test_records_too_large_to_read_whole(opened, bdf):
    eeg_uv = background_uv(19, 2048)
    recording = opened(edf_bytes(channels(eeg_uv=eeg_uv), record_s=6, bdf=bdf))
    np.testing.assert_allclose(recording.samples.read_uv(0, 9001, 15003), eeg_uv[:, 9001:15003], atol=STEP_UV)


@pytest.mark.parametrize("rate_hz", [100, 200, 256, 1000])
def test_an_electrode_at_another_rate_stays_in_step(opened, rate_hz):
    slow = Channel("SpO2", np.full(SECONDS, 97.0), unit=b"%")
    recording = opened(edf_bytes([slow, *changing(channels(), "Fp1", values=background_uv(19, rate_hz)[0])]))
    found_uv = read_all_uv(recording)
    assert recording.rate_hz == 128
    np.testing.assert_allclose(found_uv[:, 16:-16], EEG_UV[:, 16:-16], atol=0.3)
    assert np.array_equal(recording.samples.read_uv(0, 333, 777), found_uv[:, 333:777])


def test_resampling_does_not_fold_fast_activity_into_the_eeg(opened):
    fast_uv = 500 * np.sin(2 * np.pi * 118 * np.arange(512 * SECONDS) / 512)
    recording = opened(edf_bytes(changing(channels(), "Fp1", values=fast_uv)))
    assert np.abs(read_all_uv(recording)[0, 16:-16]).max() < 1


def test_an_electrode_sampled_too_slowly_is_left_out(opened):
    recording = opened(edf_bytes(changing(channels(), "Pz", values=EEG_UV[0, ::8])))
    assert "Pz" not in recording.electrodes and "'Pz'" in recording.warnings[0]


@pytest.mark.parametrize(
    ("fields", "day", "hour"),
    [
        ({}, date(2021, 3, 9), time(14, 5, 30)),
        ({"date": "00.00.00", "time": "14:05:09"}, date(2021, 3, 9), time(14, 5, 9)),
        ({"recording": "", "date": "9/3/99", "time": " 4. 5. 9"}, date(1999, 3, 9), time(4, 5, 9)),
        ({"recording": "", "date": "31.02.21", "time": "26.00.99"}, None, None),
        ({"recording": "Startdate 02-Okt-2090", "date": "02.10.yy"}, date(2090, 10, 2), time(14, 5, 30)),
        ({"recording": "Startdate X X X X", "date": "01.01.85", "time": "00.00.00"}, None, None),
    ],
)
def test_start(opened, fields, day, hour):
    recording = opened(edf_bytes(channels(), **fields))
    assert (recording.start_date, recording.start_time) == (day, hour)


def test_a_clock_that_spans_years_is_refused(opened):
    with pytest.raises(RecordingError, match=r"days, and the limit is 31"):
        opened(edf_bytes(channels(), onsets=[s + 1e8 * (s >= 5) for s in range(SECONDS)]))


@pytest.mark.parametrize(
    ("text", "time_s"),
    [
        ("508.4", 508.4), ("508,4", 508.4), ("8:28", 508), ("0:08:28.4", 508.4), (" 08:28,4 ", 508.4),
        ("75:00", 4500), ("26:00:01", 93601), ("508 s", 508), (".5", 0.5), ("８：２８", 508),
    ],
)  # fmt: skip
def test_typed_time(text, time_s):
    assert parse_time_s(text) == pytest.approx(time_s)


@pytest.mark.parametrize(
    "text", ["", "soon", "-3", "nan", "inf", "1e3", "8:61", "1:60:00", "1:2:3:4", "1,234.5", "8:"]
)
def test_what_is_no_time_is_refused_with_examples(text):
    with pytest.raises(SettingsError, match="8:28"):
        parse_time_s(text)


def test_typed_electrode():
    assert {parse_electrode(text) for text in ("T4", "t8", " t4 ", "EEG T8-Ref", "T4-T6")} == {"T4"}
    with pytest.raises(SettingsError, match="such as F8"):
        parse_electrode("ECG")
