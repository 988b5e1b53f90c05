"""A site's own words for what its notes and labels mark, kept in a file."""

import os

from engine.errors import SettingsError
from engine.home import data_folder
from engine.notes.terms import own_meaning
from engine.recording.formats.text import decode_file

TERMS_FILE = "terms.txt"
_MAX_BYTES = 1 << 16


def site_terms() -> tuple[tuple[str, str], ...]:
    """The lines 'WORDS = KIND' of the file, if there is one. Raises SettingsError."""
    path = data_folder() / TERMS_FILE
    try:
        with path.open("rb") as file:
            raw = file.read(_MAX_BYTES + 1)
    except (FileNotFoundError, NotADirectoryError, PermissionError) as error:
        if isinstance(error, PermissionError) and os.path.lexists(path):
            raise SettingsError(f"{path} cannot be read. Check its permissions.") from None
        return ()
    except OSError as error:
        raise SettingsError(f"{path} cannot be read: {error.strerror}. Mend or remove it.") from None
    if len(raw) > _MAX_BYTES:
        raise SettingsError(f"{path} is over {_MAX_BYTES >> 10} kB. Keep only the words that you use.")
    pairs = []
    for number, line in enumerate(decode_file(raw).splitlines(), start=1):
        if line.strip() and not line.lstrip().startswith("#"):
            text, _, kind = (part.strip() for part in line.rpartition("="))
            if not text:
                raise SettingsError(f"Line {number} of {path} has no '='. Write it as: pointe onde = ied")
            try:
                own_meaning(kind)
            except SettingsError as error:
                raise SettingsError(f"Line {number} of {path}: {error}") from None
            pairs.append((text, kind))
    return tuple(pairs)
