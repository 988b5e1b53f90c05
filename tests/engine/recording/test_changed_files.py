"""An open study may grow, move or be deleted. After any other change nothing more is read from it."""

import hashlib
import os

import pytest

from engine.errors import StudyChanged
from engine.recording.opening import open_recording
from tests.engine.recording.test_renamed_studies import WRITERS, samples_file
from tests.support.edf_files import background_uv, channels, edf_bytes, read_all_uv

EEG_UV = background_uv(19, seconds=20)
OWN = edf_bytes(channels(eeg_uv=EEG_UV[:, : 12 * 128]))


@pytest.fixture
def study(tmp_path):
    (tmp_path / "export.edf").write_bytes(OWN)
    os.utime(tmp_path / "export.edf", (1e9, 1e9))
    return open_recording(tmp_path / "export.edf")


def overwrite(path, position, content):
    with path.open("r+b") as file:
        file.seek(position)
        file.write(content)


@pytest.mark.parametrize("seconds", [8, 12, 20])
def test_another_study_copied_over_it_is_never_read(study, seconds):
    study.path.write_bytes(edf_bytes(channels(eeg_uv=background_uv(19, 128, seconds, 1)), seconds=seconds))
    os.utime(study.path, (1e9, 1e9))
    for use in (study.check_unchanged, study.samples.fingerprint, lambda: study.samples.read_uv(0, 0, 9)):
        with pytest.raises(StudyChanged, match="Open it again"):
            use()


@pytest.mark.parametrize("hashed", [False, True])
@pytest.mark.parametrize("position", [8, 31_000], ids=["the patient", "one sample"])
def test_a_small_edit_is_noticed(study, hashed, position):
    if hashed:
        study.samples.fingerprint()
    overwrite(study.path, position, b"Q")
    with pytest.raises(StudyChanged):
        study.check_unchanged()


def test_a_file_that_grew_is_read_and_hashed_as_it_was_until_its_past_is_edited(study):
    before_uv = read_all_uv(study)
    study.path.write_bytes(edf_bytes(channels(eeg_uv=EEG_UV), seconds=20))
    assert (read_all_uv(study) == before_uv).all()
    assert study.samples.fingerprint() == hashlib.sha256(OWN).hexdigest()
    overwrite(study.path, 31_000, b"Q")
    with pytest.raises(StudyChanged):
        study.check_unchanged(thorough=True)


def test_a_file_that_is_touched_moved_and_replaced_by_name_is_still_its_own(study):
    before_uv = read_all_uv(study)
    study.samples.fingerprint()
    study.path.touch()
    study.path.rename(study.path.with_name("a.edf"))
    study.path.write_bytes(b"the next patient")
    study.check_unchanged(thorough=True)
    assert (read_all_uv(study) == before_uv).all()


@WRITERS
@pytest.mark.parametrize("in_place", [True, False])
def test_a_vendors_samples_that_are_replaced_are_never_read(tmp_path, write, in_place):
    recording, samples = open_recording(write(tmp_path)), samples_file(tmp_path, "study")
    other = bytes(samples.stat().st_size)
    if not in_place:
        samples.unlink()
    samples.write_bytes(other)
    with pytest.raises(StudyChanged):
        read_all_uv(recording)
