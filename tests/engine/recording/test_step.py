"""Samples that are out of step with their header."""

import numpy as np
import pytest

from engine.errors import RecordingError
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.opening import open_recording
from tests.support.edf_files import NOTE_BYTES, STEP_UV, read_all_uv
from tests.support.scalp import RATE_HZ, scalp_edf, scalp_uv

SOUND_UV = np.array(list(scalp_uv().values()))
COUNTS = np.round(SOUND_UV / STEP_UV).astype("<i2")
PLUS, PLAIN = scalp_edf(scalp_uv()), scalp_edf(scalp_uv(), plus=False)
PLUS_HEADER, PLAIN_HEADER = 256 * 21, 256 * 20
PLAIN_RECORD = 19 * 2 * RATE_HZ
PLUS_RECORD = PLAIN_RECORD + NOTE_BYTES
BOTH = pytest.mark.parametrize("content", [PLUS, PLAIN], ids=["EDF+", "EDF"])


def assert_is_sound(recording):
    assert recording.electrodes == TEN_TWENTY
    np.testing.assert_allclose(read_all_uv(recording), SOUND_UV, atol=STEP_UV)


def spliced(content, at, change):
    return content[:at] + b"\x55" * max(change, 0) + content[at - min(change, 0) :]


@BOTH
@pytest.mark.parametrize(
    ("name", "width"), [("Zoë", 80), ("Zoë_Müller", 80), ("Иванова", 80), ("Ann", 79), ("Ann", 83)]
)
def test_a_patient_field_of_the_wrong_length(opened, content, name, width):
    recording = opened(content[:8] + f"X F X {name}".ljust(width).encode() + content[88:])
    assert_is_sound(recording)
    assert (recording.patient.name, recording.warnings) == (name.replace("_", " "), ())
    assert str(recording.start_time) == "14:05:30"


@BOTH
@pytest.mark.parametrize("count", [1, 19])
def test_units_padded_by_characters(opened, content, count):
    recording = opened(content.replace(b"uV      ", "µV      ".encode(), count))
    assert_is_sound(recording)
    assert recording.warnings == ()


@pytest.mark.parametrize(("content", "at"), [(PLUS, PLUS_HEADER), (PLAIN, PLAIN_HEADER)], ids=["EDF+", "EDF"])
@pytest.mark.parametrize("count", [1, 2, 256])
def test_bytes_after_the_header_are_skipped(opened, content, at, count):
    recording = opened(spliced(content, at, count))
    assert_is_sound(recording)
    [warning] = recording.warnings
    assert f"header is {count} byte" in warning


@BOTH
@pytest.mark.parametrize("count", [1, 2, 512, 700, 30_001])
def test_bytes_after_the_last_record_move_nothing(opened, content, count):
    assert_is_sound(opened(content + bytes(count)))


@BOTH
def test_a_file_copied_as_text_is_refused(opened, content):
    with pytest.raises(RecordingError, match=r"copied as text.*binary mode"):
        opened(content.replace(b"\n", b"\r\n"))


@pytest.mark.parametrize("change", [-1, -2, -512, -4096, -25_000, 1, 2, 4096])
@pytest.mark.parametrize("record", [1, 30, 55])
def test_edf_plus_gets_back_in_step_and_keeps_its_times(opened, record, change):
    recording = opened(spliced(PLUS, PLUS_HEADER + record * PLUS_RECORD + 1000, change))
    [warning] = recording.warnings
    assert "damaged in 1 place" in warning
    [(start_s, end_s)] = recording.gaps_s
    assert record - 1 <= start_s <= record < end_s <= record + 4
    kept_uv = np.delete(SOUND_UV, np.s_[round(start_s * RATE_HZ) : round(end_s * RATE_HZ)], axis=1)
    np.testing.assert_allclose(read_all_uv(recording), kept_uv, atol=STEP_UV)


def test_damage_in_a_few_places_is_passed_and_in_many_is_refused(opened):
    def damaged(records):
        content = PLUS
        for record in sorted(records, reverse=True):
            content = spliced(content, PLUS_HEADER + record * PLUS_RECORD + 1000, -1)
        return content

    assert opened(damaged([10, 40])).gaps_s == ((10, 11), (40, 41))
    with pytest.raises(RecordingError, match="damaged in many places"):
        opened(damaged(range(2, 58, 5)))


@pytest.mark.parametrize("change", [-1, -2, -100, -4096 - 64, 1, 300])
def test_plain_edf_that_lost_or_gained_bytes_is_refused(opened, change):
    with pytest.raises(RecordingError, match="bytes were lost or added"):
        opened(spliced(PLAIN, PLAIN_HEADER + 30 * PLAIN_RECORD + 1000, change))


def test_plain_edf_that_lost_a_whole_channels_worth_is_noticed_by_its_fields(opened):
    recording = opened(spliced(PLAIN, PLAIN_HEADER + 32 * PLAIN_RECORD, -2 * RATE_HZ))
    assert recording.warnings[0].startswith("From about 00:32 on, the channels do not look")


def brainvision(
    folder, stored=None, names=TEN_TWENTY, common="", binary="BinaryFormat=INT_16", suffix=".vhdr"
):
    (folder / "study.eeg").write_bytes(COUNTS.T.tobytes() if stored is None else stored)
    path = folder / f"study{suffix}"
    path.write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nDataFile=study.eeg\n"
        f"NumberOfChannels={len(names)}\nSamplingInterval=3906.25\n{common}\n[Binary Infos]\n{binary}\n"
        "[Channel Infos]\n" + "".join(f"Ch{at}={name},,0.1,uV\n" for at, name in enumerate(names, 1))
    )
    return path


@pytest.mark.parametrize(
    "layout",
    [
        {"stored": bytes(36) + COUNTS.T.tobytes(), "binary": "DataOffset=36"},
        {
            "stored": bytes(7) + COUNTS.tobytes() + bytes(99),
            "binary": "DataOffset=7\nTrailerSize=99",
            "common": "DataOrientation=VECTORIZED",
        },
        {"stored": COUNTS.T.astype(">i2").tobytes(), "binary": "UseBigEndianOrder=YES"},
        {"stored": np.vstack([COUNTS, COUNTS[:1] * 0]).T.tobytes(), "suffix": ".ahdr"},
    ],
    ids=["DataOffset", "TrailerSize", "big-endian", "ahdr"],
)
def test_brainvision_layouts_that_move_the_samples(tmp_path, layout):
    recording = open_recording(brainvision(tmp_path, **layout))
    assert_is_sound(recording)
    assert recording.warnings == ()


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ({"names": TEN_TWENTY[:-1]}, "lists 18 channels, but the data file holds 19"),
        (
            {"names": (*TEN_TWENTY, "ECG"), "common": "DataPoints=15360"},
            "lists 20 channels, but the data file holds 19",
        ),
        ({"stored": COUNTS.tobytes()}, "holds one after another"),
        ({"stored": bytes(36) + COUNTS.T.tobytes(), "common": "DataPoints=15360"}, "not the size"),
        ({"stored": COUNTS.T.astype("<f4").tobytes()}, "values of another type"),
        ({"binary": "SegmentHeaderSize=8"}, "SegmentHeaderSize=8"),
    ],
)
def test_a_brainvision_header_that_disagrees_with_its_data_is_refused(tmp_path, layout, message):
    with pytest.raises(RecordingError, match=message):
        open_recording(brainvision(tmp_path, **layout))


@pytest.mark.parametrize(
    "layout",
    [
        {"stored": spliced(COUNTS.T.tobytes(), 32 * RATE_HZ * 38, -2)},
        {"stored": bytes(6) + COUNTS.T.tobytes()},
        {"common": "DataOrientation=VECTORIZED"},
    ],
    ids=["a value lost", "an undeclared header", "another orientation"],
)
def test_what_no_size_gives_away_is_noticed_by_its_fields(tmp_path, layout):
    assert (
        "do not look like the EEG of one scalp" in open_recording(brainvision(tmp_path, **layout)).warnings[0]
    )


def test_hum_near_half_the_rate_is_not_taken_for_another_channel_count(tmp_path):
    hum = (1000 * (-1) ** np.arange(COUNTS.shape[1]) * np.arange(1, 20)[:, None] // 10).astype("<i2")
    assert open_recording(brainvision(tmp_path, (COUNTS + hum).T.tobytes())).electrodes == TEN_TWENTY
