"""Write the engine's values to an archive of arrays, and read them back. Unlike a pickle, it runs no code."""

import json
import sys
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from pathlib import Path
from typing import IO, Any

import numpy as np

_TREE = "tree"
_PLAIN = (str, int, float, bool, type(None))


def save(value: object, out: IO[bytes]) -> None:
    """`value` may hold dataclasses, enums, tuples, lists, dicts, arrays, numbers and text."""
    arrays: dict[str, Any] = {}
    tree = json.dumps(_packed(value, arrays)).encode()
    arrays[_TREE] = np.frombuffer(tree, dtype=np.uint8)
    np.savez(out, **arrays)


def load(path: Path) -> Any:
    """The archive's checksums tell damage, which surfaces as any of a dozen errors."""
    with np.load(path) as arrays:
        return _unpacked(json.loads(arrays[_TREE].tobytes()), arrays)


def _packed(value: Any, arrays: dict[str, Any]) -> Any:
    """What is not plain becomes a pair: its form, and its parts."""
    kind = type(value)
    if kind in _PLAIN:
        return value
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray):
        arrays[name := f"array{len(arrays)}"] = value
        return "array", name
    if isinstance(value, Enum):
        parts = [value.value]
    elif is_dataclass(value):
        parts = [getattr(value, field.name) for field in fields(value) if field.init]
    else:
        parts = list(value.items() if kind is dict else value)
    return f"{kind.__module__}:{kind.__name__}", [_packed(part, arrays) for part in parts]


def _unpacked(packed: Any, arrays: Mapping[str, Any]) -> Any:
    if not isinstance(packed, list):
        return packed
    form, parts = packed
    if form == "array":
        return arrays[parts]
    values = [_unpacked(part, arrays) if type(part) is list else part for part in parts]
    module, name = form.split(":")
    if module == "builtins":
        return {"tuple": tuple, "list": list, "dict": dict}[name](values)
    kind = getattr(sys.modules[module], name)
    if not (module.startswith("engine.") and (is_dataclass(kind) or issubclass(kind, Enum | tuple))):
        raise TypeError(f"{form} is none of the engine's values")
    return kind(*values)
