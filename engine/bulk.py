"""Make tens of thousands of small records at once, as opening a long study must."""

import gc
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from itertools import repeat
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

_Record = TypeVar("_Record", bound="DataclassInstance")


def from_columns(kind: type[_Record], count: int, /, **columns: Iterable[Any]) -> list[_Record]:
    """Instances of a frozen dataclass with slots, from a column for every field.

    Its own `__init__` takes three times as long, since it sets each field through a call in Python.
    """
    records = list(map(object.__new__, repeat(kind, count)))
    for field in fields(kind):
        deque(map(getattr(kind, field.name).__set__, records, columns[field.name]), maxlen=0)
    return records


@contextmanager
def collector_paused() -> Iterator[None]:
    """While records are made, it would search all that is in memory again and again, and free nothing."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled and not gc.get_freeze_count():
            # This makes them old unsearched; otherwise each generation would search them in turn.
            gc.freeze()
            gc.unfreeze()
        if enabled:
            gc.enable()
