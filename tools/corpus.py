"""A folder of real EEG with a `manifest.json`, and the split of its people into folds.

docs/training.md describes the manifest.
"""

import json
import re
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

TRAINING_SOURCES = (
    "chbmit", "ds004504", "eegmat", "eegmmidb", "iiic", "l2d", "nasrabadi", "sam40", "siena", "vecams",
)  # fmt: skip
"""The public sources whose terms allow training. Any other study says so itself, with `"train": true`."""
WITHOUT_DISCHARGES = ("normal", "restless", "artifact", "sleep", "older", "dementia")
TEST_GROUPS = ("simulated", "active")
"""Made to test the product, so never trained on."""
FOLDS = 3
_USUAL_AGES_YEARS = {"nasrabadi": 9}
"""That source says only that its children are 7 to 12."""


@dataclass(frozen=True)
class Study:
    path: Path
    group: str
    source: str
    seconds: float
    person: str
    trainable: bool
    marks_s: tuple[float, ...] = ()
    wickets_s: tuple[float, ...] = ()
    seizures_s: tuple[tuple[float, float], ...] = ()
    no_wickets: bool = False
    label: str | None = None
    complete: bool = False
    """Every discharge is marked."""
    bursts_s: tuple[tuple[float, float], ...] = ()
    stages: tuple[tuple[float, float, str], ...] = ()
    age_years: int | None = None
    background: str | None = None
    side: str | None = None
    rhythmic: bool = False
    posterior_hz: float | None = None

    @property
    def fold(self) -> int:
        """The same for every study of one person."""
        return zlib.crc32(f"{self.source} {self.person}".encode()) % FOLDS

    @property
    def without_discharges(self) -> bool:
        return self.group in WITHOUT_DISCHARGES or self.label == "neither"


def _study(folder: Path, entry: dict[str, Any]) -> Study:
    path = folder / entry["file"]
    allowed = entry.get("train", entry["source"] in TRAINING_SOURCES)
    return Study(
        path=path,
        group=entry["group"],
        source=entry["source"],
        seconds=float(entry["seconds"]),
        person=str(entry.get("person") or (re.findall(r"\d+", path.stem) or [path.stem])[0]),
        trainable=allowed is True and entry["group"] not in TEST_GROUPS,
        marks_s=tuple(entry.get("marks_s", ())),
        wickets_s=tuple(entry.get("wickets_s", ())),
        seizures_s=tuple((start, end) for start, end in entry.get("seizures_s", ())),
        no_wickets=bool(entry.get("no_wickets")),
        label=entry.get("label"),
        complete=bool(entry.get("complete")),
        bursts_s=tuple((start, end) for start, end in entry.get("bursts_s", ())),
        stages=tuple((start, end, name) for start, end, name in entry.get("stages", ())),
        age_years=entry.get("age", _USUAL_AGES_YEARS.get(entry["source"])),
        background=entry.get("background"),
        side=entry.get("side"),
        rhythmic=bool(entry.get("rhythmic")),
        posterior_hz=entry.get("posterior_hz"),
    )


def read_corpus(folder: Path) -> list[Study]:
    """Ends the tool with one sentence if the manifest cannot be used."""
    manifest, remedy = folder / "manifest.json", "docs/training.md describes a corpus."
    try:
        return [_study(folder, entry) for entry in json.loads(manifest.read_bytes())]
    except OSError as error:
        raise SystemExit(f"Cannot read {manifest}: {error.strerror}; {remedy}") from None
    except KeyError as error:
        raise SystemExit(f"An entry of {manifest} has no {error}; {remedy}") from None
    except (ValueError, TypeError) as error:
        raise SystemExit(f"{manifest} is not a list of studies ({error}); {remedy}") from None
