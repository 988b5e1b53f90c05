"""The private folders that hold decisions, settings and the cache."""

import os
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
