"""The private folders that hold decisions, settings and the cache, and how a file is written."""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs

_NAME = "secondread"


def data_folder() -> Path:
    """Where decisions and settings are kept. It may not exist yet."""
    override = os.environ.get("SECONDREAD_HOME")
    return Path(override).expanduser() if override else platformdirs.user_data_path(_NAME)


def cache_folder() -> Path:
    """Where results that can be recomputed are kept. It may not exist yet."""
    return (
        data_folder() / "cache" if os.environ.get("SECONDREAD_HOME") else platformdirs.user_cache_path(_NAME)
    )


def make_private(folder: Path) -> Path:
    """Create the folder and any missing parents, open to their owner alone. Raises OSError.

    One that exists is left as it is, since colleagues may depend on its mode.
    """
    if not folder.parent.exists():
        make_private(folder.parent)
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder


@contextmanager
def whole_file(
    path: Path, prefix: str, suffix: str, publish: Callable[[Path, Path], object] = os.replace
) -> Iterator[Path]:
    """Yield an empty private file to fill, which takes the name `path` once it is whole. Raises OSError.

    Until then its name has this `prefix` and `suffix`, by which what a killed process left can be found.
    """
    handle, name = tempfile.mkstemp(suffix, prefix, path.parent)
    partial = Path(name)
    try:
        yield partial
        os.fsync(handle)
        publish(partial, path)
    finally:
        os.close(handle)
        partial.unlink(missing_ok=True)
