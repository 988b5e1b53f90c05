"""A renamed study's header still names its old files, which the next patient's export then takes."""

import numpy as np
import pytest

from engine.errors import RecordingError
from engine.recording.opening import open_recording
from tests.engine.recording.test_vendors import (
    LAYOUT,
    MARKERS,
    assert_is_the_study,
    brainvision,
    eeglab,
    persyst,
)
from tests.support.edf_files import read_all_uv


def persyst_export(folder):
    return persyst(folder, LAYOUT.replace("old name", "study"))


WRITERS = pytest.mark.parametrize("write", [persyst_export, brainvision, eeglab])


def samples_file(folder, stem):
    [path] = (p for p in folder.iterdir() if p.name.lower() in (f"{stem}.dat", f"{stem}.eeg", f"{stem}.fdt"))
    return path


def rename(folder, stem):
    for path in [path for path in folder.iterdir() if path.stem.lower() == "study"]:
        path.rename(path.with_stem(stem))


def next_patient(folder, write):
    main, samples = write(folder), samples_file(folder, "study")
    samples.write_bytes(bytes(samples.stat().st_size))
    (folder / "study.vmrk").write_text(MARKERS.replace("Spike", "Another patient's note"))
    return main


@WRITERS
def test_the_namesake_is_read(tmp_path, write):
    write(tmp_path)
    rename(tmp_path, "a")
    other = next_patient(tmp_path, write)
    assert_is_the_study(open_recording(other.with_stem("a")))
    assert not np.any(read_all_uv(open_recording(other)))
    other.unlink()
    assert_is_the_study(open_recording(other.with_stem("a")))


@WRITERS
def test_without_its_namesake_it_does_not_take_another_studys_samples(tmp_path, write):
    write(tmp_path)
    rename(tmp_path, "a")
    samples_file(tmp_path, "a").unlink()
    with pytest.raises(
        RecordingError, match=r"may be another patient's\. Put its own samples beside it as 'a\."
    ):
        open_recording(next_patient(tmp_path, write).with_stem("a"))


@WRITERS
def test_a_header_renamed_alone_still_finds_its_samples(tmp_path, write):
    main = write(tmp_path)
    assert_is_the_study(open_recording(main.rename(main.with_stem("a"))))


@pytest.mark.parametrize("write", [persyst_export, brainvision])
def test_two_renamed_headers_that_name_the_same_samples_are_refused(tmp_path, write):
    for stem in "ab":
        main = write(tmp_path)
        main.rename(main.with_stem(stem))
    with pytest.raises(RecordingError, match="may be another patient's"):
        open_recording(main.with_stem("a"))


def test_another_studys_markers_are_not_taken(tmp_path):
    brainvision(tmp_path)
    rename(tmp_path, "a")
    (tmp_path / "a.vmrk").unlink()
    recording = open_recording(next_patient(tmp_path, brainvision).with_stem("a"))
    assert not recording.annotations
    assert "notes and pauses are not known" in recording.warnings[0]
