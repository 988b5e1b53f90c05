"""The one kind of model file: plain arrays, with their inputs' names, their thresholds and their origin."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import zip_longest
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from engine.arrays import Floats
from engine.errors import ModelError

FOLDER = Path(__file__).parent
_REMEDY = "Install SecondRead again, or retrain the model as docs/training.md describes."


@dataclass(frozen=True)
class Card:
    """What a model's file says of it."""

    name: str
    inputs: tuple[str, ...]
    thresholds: Mapping[str, Any] = field(default_factory=dict)
    """Those that were fitted with the model, and hold for no other."""
    commit: str = ""
    """Of the code that trained it."""
    corpus: str = ""

    def check(self, inputs: Sequence[str]) -> None:
        """Raises ModelError, since a model that reads other inputs than it learnt goes wrong in silence."""
        if tuple(inputs) != self.inputs:
            due, given = next(
                p for p in zip_longest(self.inputs, inputs, fillvalue="nothing") if p[0] != p[1]
            )
            raise ModelError(
                f"The {self.name} model does not fit this version of SecondRead: where it was trained on "
                f"{due}, it is given {given}. {_REMEDY}"
            )


def save_model(card: Card, arrays: Mapping[str, Floats], folder: Path = FOLDER) -> None:
    text = np.frombuffer(json.dumps(vars(card)).encode(), dtype=np.uint8)
    np.savez(folder / f"{card.name}.npz", allow_pickle=False, card=text, **arrays)


def load_model(name: str, folder: Path = FOLDER) -> tuple[Card, dict[str, Floats]]:
    """Raises ModelError."""
    path = folder / f"{name}.npz"
    try:
        with path.open("rb") as file, np.load(file) as stored:
            arrays = dict(stored)
        said = json.loads(arrays.pop("card").tobytes())
        return Card(**said | {"inputs": tuple(said["inputs"])}), arrays
    except (OSError, EOFError, BadZipFile, KeyError, TypeError, ValueError):
        raise ModelError(f"The {name} model, {path}, is missing or damaged. {_REMEDY}") from None


@cache
def model_version(folder: Path = FOLDER) -> str:
    """A code that changes with any of the models."""
    return hashlib.sha256(b"".join(map(Path.read_bytes, sorted(folder.glob("*.npz"))))).hexdigest()[:12]
