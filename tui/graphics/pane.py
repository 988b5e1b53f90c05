"""A pane that may show a picture among its lines."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from textual.geometry import Region, Size

from tui.graphics.display import cropped, uncovered
from tui.graphics.paper import Paper, Pixels
from tui.widgets.pane import Pane
from tui.widgets.text import Line


@dataclass(frozen=True)
class Picture:
    """It is painted only when it is about to be sent, so a frame that is dropped costs little."""

    paper: Paper
    region: Region
    """Its cells within the pane, below the first row."""
    paint: Callable[[], Pixels]
    holes: Sequence[Region] = ()
    """Cells of the pane that are left to the text."""
    strips: int = 1
    """It is sent in so many, side by side, and a strip that has not changed is not sent again."""

    @cached_property
    def pixels(self) -> Pixels:
        return self.paint()


Illustrated = tuple[Sequence[Line], Picture | None]


class PicturePane(Pane):
    def __init__(self, draw: Callable[[int, int], Illustrated], *, id: str) -> None:
        super().__init__(self._lines_beside_picture, id=id)
        self._illustrate = draw
        self.picture: Picture | None = None
        self._drawn_for = Size()

    def pieces(self, covers: Sequence[Region]) -> Iterator[tuple[Region, Pixels]]:
        """The parts of the picture that nothing covers, each with its place on the screen."""
        if (picture := self.picture) and self._drawn_for == self.size:
            room = self.content_region
            whole = picture.region.translate(room.offset)
            holes = [hole.translate(room.offset) for hole in picture.holes]
            step = -(-whole.width // picture.strips)
            for x in range(whole.x, whole.right, step):
                strip = Region(x, whole.y, step, whole.height).intersection(whole).intersection(room)
                for part in uncovered(strip, [*covers, *holes]):
                    yield part, cropped(picture.pixels, part.translate(-whole.offset), picture.paper)

    def _lines_beside_picture(self, width: int, height: int) -> Sequence[Line]:
        before, self._drawn_for = self.picture, Size(width, height)
        lines, self.picture = self._illustrate(width, height)
        if self.picture is not before:
            # Pictures travel with a frame of text, so there must be one.
            self.refresh(Region(0, 0, 1, 1))
        return lines
