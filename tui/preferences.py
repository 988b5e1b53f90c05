"""What the app remembers between runs: recent studies, the paper size, and pictures or text."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from engine.errors import ExportError
from engine.home import data_folder, make_private
from reports.files import private_output

VERSION = 1
_NAME = "preferences.json"
_MOST_RECENT = 8


@dataclass(frozen=True)
class Preferences:
    recent: tuple[Path, ...]
    """The latest first."""
    paper: str
    pictures: bool = True
    """Whether to draw pictures in a terminal that offers them."""


def load_preferences() -> Preferences:
    stored = _stored()
    recent = stored.get("recent")
    paths = [Path(name) for name in recent if isinstance(name, str)] if isinstance(recent, list) else []
    paper = "letter" if stored.get("paper") == "letter" else "a4"
    return Preferences(tuple(paths), paper, pictures=stored.get("pictures") is not False)


def save_preference(**changes: object) -> None:
    """Keeps what it does not know, which a later release may have written.

    These are conveniences, so a disk that cannot take them does not interrupt the reader.
    """
    text = json.dumps({"version": VERSION} | _stored() | changes, indent=1)
    with (
        suppress(OSError, ExportError),
        private_output(make_private(data_folder()) / _NAME, force=True) as partial,
    ):
        partial.write_text(text + "\n", encoding="utf-8")


def remember_study(path: Path) -> None:
    latest = dict.fromkeys([path.absolute(), *load_preferences().recent])
    save_preference(recent=[str(study) for study in latest][:_MOST_RECENT])


def _stored() -> dict[str, Any]:
    try:
        stored = json.loads((data_folder() / _NAME).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return stored if isinstance(stored, dict) else {}
