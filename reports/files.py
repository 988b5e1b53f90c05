"""Write an output so that it is private, and either whole or absent."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from engine.errors import ExportError
from engine.home import whole_file

_REMEDIES = {
    errno.ENOENT: "its folder does not exist. Create the folder or choose another.",
    errno.ENOTDIR: "part of its path is not a folder. Choose another path.",
    errno.EACCES: "you may not write in that folder. Choose another folder.",
    errno.EPERM: "you may not write there. Choose another folder.",
    errno.EROFS: "that disk is read-only. Choose another folder.",
    errno.ENOSPC: "the disk is full. Free some space or choose another folder.",
    errno.EDQUOT: "your disk quota is used up. Free some space or choose another folder.",
    errno.ENAMETOOLONG: "the name is too long. Choose a shorter one.",
}


class OutputExists(ExportError):
    """The output's name is taken, and the user has not agreed to replace the file."""

    def __init__(self, path: Path) -> None:
        super().__init__(f"{path} already exists. Choose another name, or replace it with --force.")
        self.path = path


@contextmanager
def private_output(path: Path, *, force: bool = False) -> Iterator[Path]:
    """Yield an empty file to fill, open to its owner alone. It takes the name `path` only once it is whole.

    Raises OutputExists unless `force`, and ExportError for any failure to write.
    """
    try:
        if path.exists() and not path.is_file():
            raise ExportError(f"{path} is a folder or a device. Give the name of a file.")
        if os.path.lexists(path) and not force:
            raise OutputExists(path)
        with whole_file(path, ".secondread-", ".part", os.replace if force else _publish_anew) as partial:
            yield partial
    except OSError as error:
        remedy = _REMEDIES.get(error.errno or 0, f"{error.strerror or error}. Choose another folder.")
        raise ExportError(f"Cannot write {path}: {remedy}") from error


def _publish_anew(partial: Path, path: Path) -> None:
    # Unlike a rename, a link fails if the name was taken meanwhile. Some network shares have no links.
    with suppress(OSError):
        os.link(partial, path)
        return
    if os.path.lexists(path):
        raise OutputExists(path)
    partial.replace(path)
