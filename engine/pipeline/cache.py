"""Keep each study's judged waves and bursts, so that opening it again is quick."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

from engine.findings.waves import Waves
from engine.home import cache_folder, make_private, whole_file
from engine.models.files import model_version
from engine.pipeline import packing
from engine.pipeline.concluding import conclude, judge_study
from engine.pipeline.survey import Survey, survey
from engine.recording.model import Recording
from engine.screening.result import Screening
from engine.settings import Settings
from engine.wording.reasons.waves import wave_reasons

LIMIT_BYTES = 1 << 30
_SUFFIX = ".survey"
_PROBES = 8


def screen_cached(
    recording: Recording,
    settings: Settings | None = None,
    *,
    jobs: int | None = None,
    progress: Callable[[float], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Screening:
    """As `screen`, from the cache where it can be."""
    settings = settings or Settings()
    path = cache_folder() / f"{_outline(recording, settings)}-{recording.samples.fingerprint()[:32]}{_SUFFIX}"
    kept = _load(path, recording)
    if kept is None:
        found = survey(recording, settings, jobs, progress, cancelled)
        kept = found, judge_study(recording, settings, found)
        # A full or read-only disk costs only speed.
        with suppress(OSError):
            _store(path, *kept)
    return conclude(recording, settings, *kept)


def cached_screening(recording: Recording, settings: Settings) -> Screening | None:
    """The last result, for a worklist. The file is not read whole, so a small edit to it may go unnoticed."""
    latest = next((path for path, _ in _entries(_outline(recording, settings))), None)
    kept = _load(latest, recording) if latest else None
    return None if kept is None else conclude(recording, settings, *kept)


def cache_size_bytes() -> int:
    return sum(status.st_size for _, status in _entries())


def clear_cache() -> int:
    """Returns the bytes freed."""
    return _trim(0)


@cache
def _engine_version() -> str:
    """Any change to the engine's code or models outdates the cache, whatever the version number says."""
    engine = Path(__file__).parents[1]
    sources = sorted([*engine.rglob("*.py"), *engine.rglob("*.npz")])
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


def _outline(recording: Recording, settings: Settings) -> str:
    """All of the key but the file's fingerprint. It has some samples as read, since options change them."""
    key = hashlib.sha256()
    read_as = (
        recording.rate_hz,
        recording.electrodes,
        recording.has_ecg,
        recording.segments,
        recording.inverted,
        recording.gain_known,
    )
    key.update(repr((read_as, settings.as_dict(), model_version(), _engine_version())).encode())
    if recording.electrodes and recording.segments:
        key.update(recording.samples.digest(recording.duration_s).encode())
        segment = max(range(len(recording.segments)), key=recording.sample_count)
        count = recording.sample_count(segment)
        for start in np.linspace(0, count, _PROBES, endpoint=False, dtype=int).tolist():
            key.update(recording.samples.read_uv(segment, start, min(start + 64, count)).tobytes())
    return key.hexdigest()[:32]


def _load(path: Path, recording: Recording) -> tuple[Survey, Waves] | None:
    """None if it is missing or damaged."""
    try:
        found, recurrence, judged, shown = packing.load(path)
    except Exception:
        return None
    with suppress(OSError):
        os.utime(path)
    return found, Waves(found.context(recording), recurrence, found.waves, judged, shown, wave_reasons)


def _store(path: Path, found: Survey, waves: Waves) -> None:
    make_private(path.parent)
    with whole_file(path, "partial-", _SUFFIX) as partial, partial.open("wb") as out:
        packing.save((found, waves.recurrence, waves.judged, waves.shown), out)
    _trim(LIMIT_BYTES)


def _entries(outline: str = "") -> list[tuple[Path, os.stat_result]]:
    """The last used first."""
    entries = []
    for path in cache_folder().glob(f"{outline}*{_SUFFIX}"):
        # Another terminal may be trimming too.
        with suppress(OSError):
            entries.append((path, path.stat()))
    return sorted(entries, key=lambda entry: -entry[1].st_mtime)


def _trim(limit_bytes: int) -> int:
    total = freed = 0
    for path, status in _entries():
        total += status.st_size
        if total > limit_bytes or limit_bytes == 0:
            path.unlink(missing_ok=True)
            freed += status.st_size
    return freed
