"""Studies that are not read are named for what they are, and never passed over."""

import gzip
import io
import zipfile

import pytest

from engine.errors import RecordingError
from engine.recording.folders import find_studies
from engine.recording.opening import open_recording
from tests.support.edf_files import channels, edf_bytes

EDF, BYTES = edf_bytes(channels()), bytes(range(256)) * 32
EEG_1200 = b"EEG-1200A V01.00".ljust(0x3EE, b"\0") + (8192).to_bytes(4, "little") + BYTES


def zipped(*names):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name in names:
            archive.writestr(name, EDF)
    return packed.getvalue()


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


@pytest.mark.parametrize(
    ("study", "files", "message"),
    [
        ("a.edf.gz", {"a.edf.gz": gzip.compress(EDF)}, "Unpack it"),
        ("a.ZIP", {"a.ZIP": zipped("notes.txt", "x/a.edf")}, "Unpack it"),
        ("a.tar", {"a.tar": bytes(257) + b"ustar" + BYTES}, "Unpack it"),
        ("a.TRC", {"a.TRC": b"* MICROMED  Brain-Quick file *\0\x1a" + BYTES}, "Micromed"),
        ("a.e", {"a.e": BYTES}, "Nicolet"),
        ("a.erd", dict.fromkeys(("a.erd", "a_001.erd", "a.eeg", "a.ent", "a.stc"), BYTES), "Natus"),
        ("a.bin", {"a.bin": b"Easy3File" + BYTES}, "Cadwell"),
        ("a.ezdata", {"a.ezdata": b"SQLite format 3\0" + BYTES}, "Cadwell"),
        ("a.cdt", dict.fromkeys(("a.cdt", "a.cdt.dpa"), BYTES), "Curry"),
        ("a.dap", dict.fromkeys(("a.dap", "a.dat", "a.rs3"), BYTES), "Curry"),
        ("a.mff", dict.fromkeys(("a.mff/signal1.bin", "a.mff/info.xml"), BYTES), "EGI"),
        ("a.raw", {"a.raw": b"\0\0\0\4\7\xe5" + BYTES}, "EGI"),
        ("a.EEG", {"a.EEG": EEG_1200}, "Nihon Kohden EEG-1200A"),
        ("a.eeg", {"a.eeg": BYTES}, "copy its .vhdr file too"),
        ("a.lay", {"a.lay": b"[FileInfo]\nFile=gone.edf\nFileType=EDF\n"}, "Open that file instead"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unread_study_is_listed_once_and_named(tmp_path, study, files, message):
    write(tmp_path, files)
    assert find_studies(tmp_path) == [tmp_path / study]
    for path in {tmp_path / study, *(tmp_path / name for name in files)}:
        with pytest.raises(RecordingError, match=message) as refusal:
            open_recording(path)
        assert "damaged" not in str(refusal.value)


def test_what_lies_beside_a_study_is_no_failure(tmp_path):
    files = {
        "a.edf": EDF,
        "a.lay": b'[FileInfo]\r\nFile="D:\\Night\\A.EDF"\r\nFileType=EDF\r\n',
        "a.edf.gz": gzip.compress(EDF),
        "a.TRC": b"* MICROMED" + BYTES,
        "a-events.edf": edf_bytes([], notes={0: b"+2\x14IED T4\x14\0"}),
        "a-hypnogram.edf": edf_bytes([], seconds=1, duration=0),
        "reports.zip": zipped("reports/", "reports/a.pdf"),
        "events.tsv.gz": gzip.compress(b"onset"),
        "letter.docx": zipped("word/document.xml"),
        "scan/1.dcm": bytes(128) + b"DICM",
        "a.pdf": b"%PDF",
    }
    write(tmp_path, files)
    assert find_studies(tmp_path) == [tmp_path / "a.edf"]


def test_a_linked_folder_is_searched_once(tmp_path):
    write(tmp_path, {"night/bed-1/a.edf": EDF, "elsewhere/b.edf": EDF})
    for link, target in {
        "bed-2": "../elsewhere",
        "bed-3": "../elsewhere",
        "again": "bed-1",
        "up": "..",
    }.items():
        (tmp_path / "night" / link).symlink_to(target)
    assert find_studies(tmp_path / "night") == [
        tmp_path / "night/bed-1/a.edf",
        tmp_path / "night/bed-2/b.edf",
    ]
