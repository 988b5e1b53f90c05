"""Textual's frames of text: which cells one rewrites, and one that carries pictures."""

from dataclasses import dataclass

from rich.console import Console
from textual._compositor import ChopsUpdate
from textual._compositor import CompositorUpdate as TextFrame
from textual.geometry import Region

__all__ = ["Frame", "TextFrame", "written_by"]


@dataclass
class Frame(TextFrame):
    before: str
    text: TextFrame
    after: str

    def render_segments(self, console: Console) -> str:
        return self.before + self.text.render_segments(console) + self.after


def written_by(frame: TextFrame, whole: Region) -> list[Region]:
    if not isinstance(frame, ChopsUpdate):
        return [whole]
    # Textual rewrites a row from the last widget's edge before the part that changed.
    edges = ((y, max(x for x in frame.chops[y] if x <= first), last) for y, first, last in frame.spans)
    return [Region(first, y, last - first, 1) for y, first, last in edges]
