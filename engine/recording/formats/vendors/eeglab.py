"""EEGLAB: a .set file, with its samples inside it or in an .fdt file."""

import math
import subprocess
import sys
from pathlib import Path

from engine.errors import RecordingError
from engine.recording.formats.kinds import FileKind, companion
from engine.recording.formats.limits import check_signal_count
from engine.recording.formats.openfile import OpenFile
from engine.recording.formats.source import Signal
from engine.recording.formats.text import TextDecoder
from engine.recording.formats.vendors.study import CUT_SHORT, VendorStudy, check_own
from engine.recording.formats.vendors.through_mne import MneFrames, read_staged
from engine.recording.model import Annotation

_SAMPLE_BYTES = 4
_TRIAL = """
import resource, sys
from scipy.io import loadmat
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
try:
    loadmat(sys.argv[1])
except NotImplementedError:
    pass
"""


def _check_loads(path: Path) -> None:
    """A wrong byte can crash scipy's MATLAB reader, and a batch with it, so another process tries first."""
    trial = subprocess.run([sys.executable, "-P", "-c", _TRIAL, path], capture_output=True, check=False)
    if trial.returncode:
        raise RecordingError("This EEGLAB file is damaged. Copy or save it again.")


def _read(path: Path, stage: Path) -> VendorStudy:
    from mne import read_annotations
    from mne.io import read_raw_eeglab

    _check_loads(path)
    # MNE takes the namesake only where the .fdt that the set names is absent, and only in lower case.
    main, namesake = path, companion(path, ".fdt")
    if namesake or path.suffix != ".set":
        (stage / "study.set").symlink_to(path.absolute())
        if namesake:
            (stage / "study.fdt").symlink_to(namesake.absolute())
        path = stage / "study.set"
    try:
        raw = read_raw_eeglab(path)
    except FileNotFoundError:
        raise RecordingError(
            "Its samples are in a .fdt file, which is not beside it. Copy that file too."
        ) from None
    except TypeError as error:
        if "trials" not in str(error):
            raise
        raise RecordingError("This EEGLAB set is cut into epochs. Open the continuous set instead.") from None
    except (NotImplementedError, ImportError):
        raise RecordingError(
            "MATLAB 7.3 files are not read. Save the set in an older version, or as EDF+."
        ) from None
    check_signal_count(len(raw.ch_names))
    rate_hz, data_path, count = float(raw.info["sfreq"]), Path(raw.filenames[0]), raw.n_times
    if data_path.suffix.lower() != ".set":
        if namesake and not data_path.samefile(namesake):
            raise RecordingError(
                "This EEGLAB set names samples in another folder, yet has its own .fdt. Save it again."
            )
        check_own(main, namesake or data_path)
        count = min(count, data_path.stat().st_size // (_SAMPLE_BYTES * len(raw.ch_names)))
    marks = [
        Annotation(
            mark["onset"], mark["duration"] if math.isfinite(mark["duration"]) else 0.0, mark["description"]
        )
        # The reader's own copy cuts a boundary's length to that of the data.
        for mark in read_annotations(path)
    ]
    return VendorStudy(
        MneFrames(FileKind.EEGLAB, raw),
        OpenFile(data_path),
        tuple(Signal(label, "µV", rate_hz) for label in raw.ch_names),
        count,
        # A boundary lies half a sample before the first one kept, and lasts as long as what was cut out.
        tuple(
            (math.ceil(m.time_s * rate_hz - 0.01), max(m.duration_s, 0))
            for m in marks
            if m.text == "boundary"
        ),
        tuple(mark for mark in marks if mark.text != "boundary"),
        warnings=(CUT_SHORT,) if count < raw.n_times else (),
    )


def read(path: Path, decoder: TextDecoder) -> VendorStudy:
    return read_staged(FileKind.EEGLAB, FileKind.EEGLAB, lambda stage: _read(path, stage))
