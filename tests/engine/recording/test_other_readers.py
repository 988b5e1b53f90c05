"""Every sample against pyedflib and MNE, on each file that they open."""

import json
from dataclasses import replace

import numpy as np
import pyedflib
import pytest

from engine.errors import ExportError
from engine.recording.channels.units import UV_PER_UNIT
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.formats.edf.reader import read_edf
from engine.recording.formats.openfile import OpenFile
from engine.recording.memory import recording_from_array
from engine.recording.model import Annotation, Segment
from engine.recording.opening import open_recording
from engine.recording.writing import write_edf
from tests.support.edf_files import EEG_UV, read_all_uv


def edf_paths(data):
    return sorted(p for folder in ("eeg", "formats") for p in (data / folder).rglob("*.[eEbB][dD][fF]"))


def physical_rows(source):
    rows = {}
    for rate_hz in {signal.rate_hz for signal in source.signals}:
        alike = [index for index, signal in enumerate(source.signals) if signal.rate_hz == rate_hz]
        counts = [
            source.store.read(alike, at, 0, source.sample_count(alike[0], at))
            for at in range(len(source.segments))
        ]
        rows.update(zip(alike, np.hstack(counts).astype(float), strict=True))
    return [rows[index] * signal.gain + signal.offset for index, signal in enumerate(source.signals)]


def agree(ours, theirs, step):
    return ours.shape == theirs.shape and np.abs(ours - theirs).max() < step / 100


def without_pauses(path, folder):
    """pyedflib refuses every EDF+D. Marked as plain EDF it gives the same samples, and notes as a signal."""
    raw = path.read_bytes()
    (folder / path.name).write_bytes(raw[:192] + b" " * 44 + raw[236:])
    return folder / path.name


def test_pyedflib(data, tmp_path):
    refused = set()
    for path in edf_paths(data):
        source = read_edf(OpenFile(path))
        paused = source.format.endswith("+D")
        if paused and not source.signals:
            continue
        try:
            reader = pyedflib.EdfReader(str(without_pauses(path, tmp_path) if paused else path))
        except OSError:
            refused.add(path.name)
            continue
        with reader:
            labels = [label for label in reader.getSignalLabels() if label != "EDF Annotations"]
            assert labels == [signal.label for signal in source.signals], path
            for index, row in enumerate(physical_rows(source)):
                assert agree(row, reader.readSignal(index), source.signals[index].step), (path, index)
            onsets_s, _, texts = reader.readAnnotations()
        theirs = sorted(
            (round(at, 4), text.strip()) for at, text in zip(onsets_s, texts, strict=True) if text.strip()
        )
        ours = sorted((round(note.time_s, 4), note.text) for note in source.annotations)
        assert paused or ours == theirs, path
    assert edf_paths(data)
    # Their headers break the standard.
    assert refused <= {"temporal-spikes.edf", "test_uneven_samp.edf", "test.bdf"}


def test_mne(data):
    mne = pytest.importorskip("mne")
    compared = 0
    for path in edf_paths(data):
        source = read_edf(OpenFile(path))
        if not source.signals:
            continue
        try:
            raw = mne.io.read_raw(path, stim_channel=None, preload=True, verbose="error")
        except ValueError:
            continue
        for signal, ours, theirs in zip(source.signals, physical_rows(source), raw.get_data(), strict=True):
            # MNE resamples the slower signals, and takes an unknown unit for volts.
            if signal.rate_hz == pytest.approx(raw.info["sfreq"]):
                per_volt = 1e6 / UV_PER_UNIT.get(signal.unit, 1e6)
                assert agree(ours, theirs * per_volt, signal.step), (path, signal.label)
        compared += 1
    print(f"{compared} of {len(edf_paths(data))} files compared")
    assert compared > 0.9 * len(edf_paths(data))


def test_the_public_files_of_other_readers(data):
    pytest.importorskip("mne")
    for name, expected in json.loads((data / "formats" / "expected.json").read_text()).items():
        recording = open_recording(data / "formats" / name)
        assert recording.duration_s == pytest.approx(expected["duration_s"]), name
        assert list(map(list, recording.gaps_s)) == expected["gaps_s"], name
        if expected["electrodes"] is not None:
            assert set(recording.electrodes) & set(TEN_TWENTY) == set(expected["electrodes"]), name


@pytest.mark.parametrize("synthetic", [True, False])
def test_a_written_study_reads_back(tmp_path, synthetic):
    notes = (Annotation(3.5, 0.0, "Eyes open"),)
    study = replace(recording_from_array(EEG_UV, 128, TEN_TWENTY, 9 * EEG_UV[0]), annotations=notes)
    write_edf(replace(study, synthetic=synthetic), tmp_path / "é 1.edf")
    found = open_recording(tmp_path / "é 1.edf")
    assert (found.synthetic, found.annotations, found.warnings, found.start_date) == (
        synthetic,
        notes,
        (),
        None,
    )
    np.testing.assert_allclose(read_all_uv(found), read_all_uv(study), atol=0.02)


def test_a_study_with_gaps_is_not_written_without_them(tmp_path):
    study = replace(recording_from_array(EEG_UV, 128, TEN_TWENTY), segments=(Segment(0, 6), Segment(9, 6)))
    with pytest.raises(ExportError, match="without gaps"):
        write_edf(study, tmp_path / "study.edf")
