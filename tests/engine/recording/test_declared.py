"""What a header says of its signals, beyond their names and units."""

import numpy as np
import pytest

from engine.errors import RecordingError
from engine.pipeline.concluding import screen
from engine.recording.formats.passband import parse_passband
from tests.support.edf_files import EEG_UV, STEP_UV, changing, channels, edf_bytes, read_all_uv


@pytest.mark.parametrize(
    ("text", "high_pass_hz", "low_pass_hz"),
    [
        ("HP:0.1Hz LP:75Hz N:50Hz", 0.1, 75), ("HP: DC; LP: 417 Hz", None, 417), ("LP:15,0Hz", None, 15),
        ("LFF=5 HFF=30", 5, 30), ("HP:0.03s LP:1.5kHz", 5.3, 1500), ("TC 0.1 HF 70", 1.59, 70),
        ("HighPass 3 Hz, Low-pass: 20 Hz", 3, 20), ("HP:70Hz LP:0.5Hz", 0.5, 70), ("0.5-15 Hz", 0.5, 15),
        ("HP:0Hz LP:0Hz", None, None), ("HP:-1.000 LP:-1.000", None, None), ("LP: NaN Hz", None, None),
        ("No filtering", None, None), ("Notch 49-51 Hz", None, None), ("HP:.5 LP:Off N:60", 0.5, None),
    ],
)  # fmt: skip
def test_filters_as_exporters_write_them(text, high_pass_hz, low_pass_hz):
    band = parse_passband(text)
    assert (band.high_pass_hz, band.low_pass_hz) == pytest.approx((high_pass_hz, low_pass_hz), rel=0.01)


@pytest.mark.parametrize(
    ("filters", "due"),
    [
        ("HP:0.5Hz LP:15Hz", ["low-pass filter of 15 Hz on the EEG"]),
        ("HP:5Hz LP:30Hz", ["low-pass filter of 30 Hz", "high-pass filter of 5 Hz"]),
        ("HP:2Hz LP:35Hz", []),
    ],
)
def test_filters_that_spoil_spikes_are_warned_of(opened, filters, due):
    warnings = opened(edf_bytes(channels(filters=filters))).warnings
    assert all(words in warning for words, warning in zip(due, warnings, strict=True))


def test_only_filters_on_the_eeg_count(opened):
    signals = changing(
        changing(channels(filters="LP:70Hz"), "Cz", filters="LP:5Hz", label="Resp"), "T4", filters="LP:15Hz"
    )
    missing, warning = opened(edf_bytes(signals)).warnings
    assert missing.startswith("No signal is labelled Cz")
    assert "15 Hz on 'T4'," in warning


def test_counts_beyond_the_digital_range(opened):
    recording = opened(edf_bytes(channels(written=(-12.8, 12.7, -128, 127))))
    [warning] = recording.warnings
    assert "of the EEG go beyond the header's digital range" in warning and not recording.gain_known
    clipped = channels(eeg_uv=EEG_UV.clip(-12.8, 12.8), written=(-12.8, 12.7, -128, 127))
    [warning] = opened(edf_bytes(clipped)).warnings
    assert "are clipped at about 13 µV" in warning


def test_electrodes_that_the_header_calls_subdural_are_not_screened(opened):
    with pytest.raises(RecordingError, match="intracranial"):
        screen(opened(edf_bytes(channels(transducer="Subdural platinum"))))


@pytest.mark.parametrize("version", [b"0\xa0", b"\xa00", b"0\r\n", b"O", b"0      \x01"])
def test_a_stray_byte_in_the_version(opened, version):
    np.testing.assert_allclose(
        read_all_uv(opened(edf_bytes(channels(), version=version))), EEG_UV, atol=STEP_UV
    )
