"""One kind of work on a study's chunks."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from engine.traces.chunks import Chunk

Measure = TypeVar("Measure")


class Stage(ABC, Generic[Measure]):
    """Measures every chunk, and then gives its result for the study by a `finish` of its own."""

    def __init__(self) -> None:
        self.measures: list[Measure] = []

    @abstractmethod
    def measure(self, chunk: Chunk) -> Measure:
        """Of the chunk's core. It runs on any core, so it keeps nothing."""

    def add(self, measure: Measure) -> None:
        """In time order. A stage whose measures would fill the memory sums them up here instead."""
        self.measures.append(measure)
