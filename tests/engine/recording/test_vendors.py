import shutil
import sys
import tempfile
from datetime import date, time

import numpy as np
import pytest
from scipy.io import savemat

from engine.errors import RecordingError
from engine.recording.age import INFANT
from engine.recording.channels.labels import parse_labels
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.folders import find_studies
from engine.recording.model import Annotation, Patient
from engine.recording.opening import open_recording
from tests.support.edf_files import EEG_UV, STEP_UV, read_all_uv

mne = pytest.importorskip("mne")

COUNTS = np.round(EEG_UV / STEP_UV).astype("<i2")
LAYOUT = (
    "[FileInfo]\nFile=D:\\Studies\\old name.dat\nFileType=Interleaved\nSamplingRate=128\nHeaderLength=0\n"
    "Calibration=0,1\nWaveformCount=19\nDataType=0\n\n[ChannelMap]\n"
    + "".join(f"{name}-Ref={place}\n" for place, name in sorted(enumerate(TEN_TWENTY, 1), key=lambda p: p[1]))
    + "[Patient]\nFirst=Renée\nLast=Müller\nSex=f\nID=17\nBirthDate=05/02/51\nTestDate=2021.03.09\n"
    "TestTime=23:59:57\n[SampleTimes]\n0=86397\n256=86399.01\n640=302\n"
    "[Comments]\n7.5,1,0,65543,Spike, left\n"
)
HEADER = (
    "Brain Vision Data Exchange Header File Version 1.0\n; comment\n[Common Infos]\nDataFile=study.eeg\n"
    "MarkerFile=study.vmrk\nDataFormat=BINARY\nDataOrientation=MULTIPLEXED\nNumberOfChannels=19\n"
    "DataPoints=1536\nSamplingInterval=7812.5\n[Binary Infos]\nBinaryFormat=INT_16\n[Channel Infos]\n"
    + "".join(f"Ch{place}={name},,0.1,µV\n" for place, name in enumerate(TEN_TWENTY, 1))
)
MARKERS = (
    "Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\n"
    "Mk1=New Segment,,1,1,0,20210309140530000000\nMk2=New Segment,,641,1,0,20210309141035000000\n"
    "Mk3=Comment,Spike\\1 left,961,128,0\n"
)


def persyst(folder, layout=LAYOUT, encoding="utf-8"):
    (folder / "STUDY.DAT").write_bytes(COUNTS.T.tobytes())
    (folder / "study.lay").write_bytes(layout.replace("\n", "\r\n").encode(encoding))
    return folder / "study.lay"


def brainvision(folder, header=HEADER, encoding="utf-8", stored=COUNTS.T):
    (folder / "study.eeg").write_bytes(stored.tobytes())
    (folder / "study.vmrk").write_text(MARKERS, encoding)
    (folder / "study.vhdr").write_text(header, encoding)
    return folder / "study.vhdr"


def eeglab(folder, inside=False, trials=1):
    EEG_UV.T.astype("<f4").tofile(folder / "study.fdt")
    fields = {
        "nbchan": 19, "trials": trials, "pnts": 1536, "srate": 128.0, "xmin": 0.0,
        "data": EEG_UV if inside else "study.fdt",
        "chanlocs": np.array([(name,) for name in TEN_TWENTY], [("labels", object)]),
        "event": np.array(
            [("boundary", 640.5, 300 * 128.0), ("Spike, left", 961.0, 128.0)],
            [("type", object), ("latency", object), ("duration", object)],
        ),
    }  # fmt: skip
    savemat(folder / "study.set", {"EEG": fields})
    return folder / "study.set"


def assert_is_the_study(recording):
    assert (recording.electrodes, recording.rate_hz) == (TEN_TWENTY, 128)
    np.testing.assert_allclose(recording.gaps_s, [(5, 305)], atol=0.02)
    np.testing.assert_allclose(read_all_uv(recording), EEG_UV, atol=STEP_UV)
    assert recording.annotations == (Annotation(pytest.approx(307.5, abs=0.02), 1, "Spike, left"),)


@pytest.mark.parametrize("write", [persyst, brainvision])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_text_headers_in_any_encoding(tmp_path, capfd, write, encoding):
    assert_is_the_study(open_recording(write(tmp_path, encoding=encoding)))
    assert capfd.readouterr() == ("", "")


def test_persyst_patient_and_start(tmp_path):
    recording = open_recording(persyst(tmp_path))
    assert recording.patient == Patient("Renée Müller", "17", "F", date(1951, 5, 2))
    assert (recording.start_date, recording.start_time) == (date(2021, 3, 9), time(23, 59, 57))


@pytest.mark.parametrize(
    ("old", "new", "stored"),
    [
        ("MULTIPLEXED", "VECTORIZED", COUNTS),
        ("INT_16", "IEEE_FLOAT_32", COUNTS.T.astype("<f4")),
        ("0.1,µV", "0.0001,mV", COUNTS.T),
        ("0.1,µV", "0,1,µV", COUNTS.T),
        ("=study.", "=renamed.", COUNTS.T),
        ("Channels=19", 'Channels = "19"', COUNTS.T),
        ("Brain Vision Data Exchange Header File", "Exported", COUNTS.T),
        ("Common Infos", "Common\xa0infos", COUNTS.T),
    ],
)
def test_brainvision_layouts(tmp_path, old, new, stored):
    assert_is_the_study(open_recording(brainvision(tmp_path, HEADER.replace(old, new), stored=stored)))


def test_brainvision_as_text_with_decimal_commas(tmp_path):
    path = brainvision(
        tmp_path, HEADER.replace("BINARY", "ASCII") + "[ASCII Infos]\nDecimalSymbol=,\nSkipLines=1\n"
    )
    (tmp_path / "study.eeg").write_text(
        "names\n" + "".join(",0 ".join(map(str, row)) + "\n" for row in COUNTS.T)
    )
    assert_is_the_study(open_recording(path))


def test_brainvision_as_text_with_tabs_and_a_column_of_times(tmp_path):
    path = brainvision(tmp_path, HEADER.replace("BINARY", "ASCII") + "[ASCII Infos]\nSkipColumns=1\n")
    lines = ["\t".join(map(str, (at, *row))) + "\r\n" for at, row in enumerate(COUNTS.T)]
    (tmp_path / "study.eeg").write_text("".join(lines) + "\r\n")
    assert_is_the_study(open_recording(path))
    (tmp_path / "study.eeg").write_text("".join(line.partition("\t")[2] for line in lines))
    with pytest.raises(RecordingError, match="stored as text, and its lines are not one number per channel"):
        open_recording(path)


def test_brainvision_as_text_by_channel_is_named(tmp_path):
    header = HEADER.replace("BINARY", "ASCII").replace("MULTIPLEXED", "VECTORIZED")
    with pytest.raises(RecordingError, match="stored as text with a line per channel"):
        open_recording(brainvision(tmp_path, header))


def test_a_first_segment_at_the_second_sample_is_no_pause(tmp_path):
    path = brainvision(tmp_path)
    (tmp_path / "study.vmrk").write_text(MARKERS.replace("Segment,,1,", "Segment,,2,"))
    recording = open_recording(path)
    assert_is_the_study(recording)
    assert recording.start_time == time(14, 5, 30)


def test_comments_in_markers_and_a_pause_without_its_time(tmp_path):
    path = brainvision(tmp_path, HEADER.replace("µV\n", "µV ; checked\n"))
    (tmp_path / "study.vmrk").write_text(MARKERS.replace("000000\n", "000000 ; clock\n"))
    assert_is_the_study(open_recording(path))
    assert open_recording(path).warnings == ()
    (tmp_path / "study.vmrk").write_text(MARKERS.replace("20210309140530000000", ""))
    assert "pause is of unknown length" in open_recording(path).warnings[0]


def test_brainvision_recorders_filters(tmp_path):
    comment = (
        "[Comment]\n#  Name  Phys. Chn.  Resolution / Unit  Low Cutoff [s]   High Cutoff [Hz]   Notch [Hz]\n"
        "1  Fp1  1  0.1 µV  10  250  Off\n2  F7  2  0.1 µV  0.03  250  Off\n3  T3  3  0.1 µV  DC  250  50\n"
        "S o f t w a r e  F i l t e r s\n#  Low Cutoff [s]   High Cutoff [Hz]   Notch [Hz]\n"
        "1  0.3  15  Off\n2  0.3  70  Off\n"
    )
    low, high = open_recording(brainvision(tmp_path, HEADER + comment)).warnings
    assert "low-pass filter of 15 Hz on 'Fp1'," in low and "high-pass filter of 5.31 Hz on 'F7'," in high


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[FileInfo]", "; exported on Monday\n# by hand\n[FileInfo] ; the layout"),
        ("Rate=128", "Rate=128 ; Hz"),
        ("DataType=0", 'DataType="0" # 16 bits'),
        ("T4-Ref=14", '"T4-Ref" = "14"'),
        ("Spike, left", '"Spike, left"'),
    ],
)
def test_comments_and_quotes_in_a_layout(tmp_path, old, new):
    assert_is_the_study(open_recording(persyst(tmp_path, LAYOUT.replace(old, new))))


@pytest.mark.parametrize(
    ("stamps", "gap_s"),
    [
        ("0=10797\n640=7202", 0), ("0=36000\n640=35995", 0), ("0=86397\n256=86399\n384=86400\n640=50000", 0),
        ("0=64800\n640=28805", 14 * 3600),
    ],
)  # fmt: skip
def test_a_persyst_clock_set_back_is_a_join_and_a_night_is_a_gap(tmp_path, stamps, gap_s):
    recording = open_recording(persyst(tmp_path, LAYOUT.replace("0=86397\n256=86399.01\n640=302", stamps)))
    assert recording.gaps_s == ((5, 5 + gap_s),)
    assert [("runs backwards" in warning) for warning in recording.warnings] == [True] * (gap_s == 0)


def test_a_brainvision_clock_set_back(tmp_path):
    path = brainvision(tmp_path)
    (tmp_path / "study.vmrk").write_text(MARKERS.replace("20210309141035", "20210309130535"))
    recording = open_recording(path)
    assert recording.gaps_s == ((5, 5),) and "runs backwards" in recording.warnings[0]


def test_lost_markers_are_reported(tmp_path):
    path = brainvision(tmp_path)
    (tmp_path / "study.vmrk").write_bytes(b"")
    assert "pauses are not known" in open_recording(path).warnings[0]


def test_blanked_samples_become_flat(tmp_path):
    stored = COUNTS.T.astype("<f4")
    stored[100:200], stored[200] = np.nan, np.inf
    recording = open_recording(
        brainvision(tmp_path, HEADER.replace("INT_16", "IEEE_FLOAT_32"), stored=stored)
    )
    assert not read_all_uv(recording)[:, 100:201].any()


@pytest.mark.parametrize("inside", [False, True])
def test_eeglab(tmp_path, inside):
    assert_is_the_study(open_recording(eeglab(tmp_path, inside)))


@pytest.mark.parametrize(
    ("write", "part"), [(persyst, "STUDY.DAT"), (brainvision, "study.eeg"), (eeglab, "study.fdt")]
)
def test_the_data_file(tmp_path, write, part):
    path = write(tmp_path)
    assert find_studies(tmp_path) == [path]
    assert_is_the_study(open_recording(tmp_path / part))
    whole = (tmp_path / part).read_bytes()
    (tmp_path / part).write_bytes(whole[: len(whole) * 3 // 4 + 5])
    recording = open_recording(path)
    np.testing.assert_allclose(read_all_uv(recording), EEG_UV[:, : 9 * 128], atol=STEP_UV)
    # Persyst does not store the length.
    assert write is persyst or "cut short" in recording.warnings[0]
    (tmp_path / part).unlink()
    with pytest.raises(RecordingError, match=r"not beside it\. Copy that file too"):
        open_recording(path)


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda folder: persyst(folder, LAYOUT.replace("=128", "=fast")), "no usable SamplingRate"),
        (lambda folder: persyst(folder, LAYOUT.replace("Count=19", "Count=99999999")), "limit is 1,024"),
        (
            lambda folder: persyst(folder, LAYOUT.replace("Interleaved", "XLTEK")),
            "points into a file of the type XLTEK",
        ),
        (
            lambda folder: persyst(folder, LAYOUT.replace("DataType=0", "DataType=4")),
            "DataType=4, and only 0 or 7",
        ),
        (
            lambda folder: brainvision(
                folder, HEADER.replace("INT_16", "IEEE_FLOAT_32\nUseBigEndianOrder=YES")
            ),
            "UseBigEndianOrder=YES",
        ),
        (
            lambda folder: brainvision(
                folder, HEADER.replace("MULTIPLEXED", "VECTORIZED"), stored=COUNTS[1:]
            ),
            "size",
        ),
        (lambda folder: eeglab(folder, trials=3), "cut into epochs"),
    ],
)
def test_refusals_name_the_cause_and_leave_nothing_behind(tmp_path, monkeypatch, write, message):
    (tmp_path / "temp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))
    with pytest.raises(RecordingError, match=message):
        open_recording(write(tmp_path))
    assert not any((tmp_path / "temp").iterdir())


def test_an_eeglab_file_that_would_crash_its_reader_is_refused(tmp_path):
    path, one_double = eeglab(tmp_path), bytes([9, 0, 0, 0, 8, 0, 0, 0])
    path.write_bytes(path.read_bytes().replace(one_double, bytes(1) + one_double[1:], 1))
    with pytest.raises(RecordingError, match="EEGLAB file is damaged"):
        open_recording(path)


def test_without_the_extra_the_message_gives_the_install_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "mne.io", None)
    with pytest.raises(RecordingError, match=r"EEGLAB files need .* install --force '\.\[vendors\]'"):
        open_recording(eeglab(tmp_path))
    assert_is_the_study(open_recording(brainvision(tmp_path)))
    assert_is_the_study(open_recording(persyst(tmp_path)))


def test_an_mne_that_misreads_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr(mne, "__version__", "1.12.1")
    with pytest.raises(RecordingError, match=r"MNE 1\.13 or later"):
        open_recording(eeglab(tmp_path))


@pytest.mark.parametrize("pattern", ["*/test.vhdr", "*/*.lay", "*/*.set", "*/*.EEG"])
def test_real_files_agree_with_mne_reading_them_directly(data, pattern):
    [path] = (data / "formats").glob(pattern)
    recording, raw = open_recording(path), mne.io.read_raw(path, verbose="error")
    names = [getattr(label, "electrode", None) for label in parse_labels(raw.ch_names)]
    theirs = dict(zip(names, raw.get_data() * 1e6, strict=True))
    for name, row_uv in zip(recording.electrodes, read_all_uv(recording), strict=False):
        if name in TEN_TWENTY:
            np.testing.assert_allclose(row_uv, theirs[name], rtol=1e-6, atol=1e-3)


@pytest.fixture
def nihon_kohden(data, tmp_path):
    for path in (data / "formats").glob("*/MB0400FU.*"):
        shutil.copyfile(path, tmp_path / path.name.lower())
    return tmp_path / "mb0400fu.eeg"


def test_nihon_kohden_agrees_with_the_vendors_own_export(nihon_kohden):
    native, export = open_recording(nihon_kohden), open_recording(nihon_kohden.with_suffix(".edf"))
    assert (native.start_date, native.start_time) == (export.start_date, export.start_time)
    # It was recorded with no cap on, three months after its made-up birth date.
    infant, warning = native.warnings
    assert infant == INFANT
    assert warning in export.warnings and "electrodes off" in warning
    assert native.annotations[1] == export.annotations[1]
    assert native.patient == Patient("Test_no_cap Asdf", "6416", "M", date(2019, 1, 1))
    np.testing.assert_allclose(read_all_uv(native), read_all_uv(export), atol=0.02)


def test_nihon_kohden_pause(nihon_kohden):
    once, raw = read_all_uv(open_recording(nihon_kohden)), bytearray(nihon_kohden.read_bytes())
    control = int.from_bytes(raw[0x92:0x96], "little")
    second_block = raw[int.from_bytes(raw[control + 18 : control + 22], "little") :]
    second_block[0x18] = 0x05
    raw[control + 17], raw[control + 38 : control + 42] = 2, len(raw).to_bytes(4, "little")
    nihon_kohden.write_bytes(raw + second_block)
    recording = open_recording(nihon_kohden)
    assert recording.gaps_s == ((29, 300),)
    assert np.array_equal(read_all_uv(recording), np.tile(once, 2))


def test_nihon_kohden_cut_short_with_damaged_companions(nihon_kohden):
    whole_uv = read_all_uv(open_recording(nihon_kohden))
    nihon_kohden.write_bytes(nihon_kohden.read_bytes()[:-5201])
    nihon_kohden.with_suffix(".log").write_bytes(b"")
    nihon_kohden.with_suffix(".pnt").write_bytes(b"")
    recording = open_recording(nihon_kohden)
    assert np.array_equal(read_all_uv(recording), whole_uv[:, :-101])
    _no_cap, about_log, about_length = recording.warnings
    assert ".LOG file is damaged" in about_log and "cut short" in about_length


def test_nihon_kohden_without_its_labels_is_refused_not_mirrored(nihon_kohden):
    nihon_kohden.with_suffix(".21e").write_bytes(b"[ELECTRODE]\n0000=Fp2\n")
    assert open_recording(nihon_kohden).electrodes == ("Fp2",)
    nihon_kohden.with_suffix(".21e").write_bytes(b"")
    with pytest.raises(RecordingError, match="names no electrodes"):
        open_recording(nihon_kohden)
    nihon_kohden.with_suffix(".21e").unlink()
    with pytest.raises(RecordingError, match="21E file, which is not beside it"):
        open_recording(nihon_kohden)


def test_nihon_kohden_with_the_newer_temporal_names(nihon_kohden):
    before_uv, labels = read_all_uv(open_recording(nihon_kohden)), nihon_kohden.with_suffix(".21e")
    renamed = labels.read_bytes().replace(b"=T3", b"=T7").replace(b"=T4", b"=T8")
    assert renamed != labels.read_bytes()
    labels.write_bytes(renamed)
    assert np.array_equal(read_all_uv(open_recording(nihon_kohden)), before_uv)


def test_a_nihon_kohden_version_that_is_not_read_is_not_called_damaged(nihon_kohden):
    nihon_kohden.write_bytes(b"EEG-9100A V01.00" + nihon_kohden.read_bytes()[16:])
    with pytest.raises(RecordingError, match="Nihon Kohden EEG-9100A file is in a layout that is not read"):
        open_recording(nihon_kohden)


def test_nihon_kohden_notes_written_by_another_version(nihon_kohden):
    notes, log = open_recording(nihon_kohden).annotations, nihon_kohden.with_suffix(".log")
    raw = log.read_bytes()
    log.write_bytes(raw[:16] + raw[16:].replace(raw[:16], b"EEG-1100A V01.00"))
    assert log.read_bytes() != raw
    assert notes and open_recording(nihon_kohden).annotations == notes
