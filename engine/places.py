"""Where on the head a finding lies. `engine.traces.fields` makes a place from a field."""

from dataclasses import dataclass, field, replace
from enum import StrEnum

from engine.recording.electrodes import ELECTRODES, Side


class Extent(StrEnum):
    FOCAL = "focal"
    """Named by one electrode's region, such as the anterior temporal."""
    REGIONAL = "regional"
    """Named by a lobe, or by a whole hemisphere."""
    BILATERAL = "bilateral"
    GENERALIZED = "generalized"
    SCATTERED = "scattered"
    """Of artifacts that share only their cause."""


@dataclass(frozen=True)
class Place:
    extent: Extent
    side: Side | None = None
    """None unless it is focal or regional."""
    region: str | None = None
    electrode: str = field(default="", compare=False)
    """Where it is largest. Places that differ only in this are one."""

    @classmethod
    def at(cls, electrode: str) -> "Place":
        """A decision may be stored with a name that is not known here, which then stands for the region."""
        known = ELECTRODES.get(electrode)
        return cls(
            Extent.FOCAL, known.side if known else None, known.region if known else electrode, electrode
        )

    @classmethod
    def generalized(cls, electrode: str = "") -> "Place":
        return cls(Extent.GENERALIZED, electrode=electrode)

    @classmethod
    def bilateral(cls, electrode: str) -> "Place":
        return cls(Extent.BILATERAL, None, ELECTRODES[electrode].lobe, electrode)

    def by_lobe(self) -> "Place":
        """For a rhythm, whose maximum wanders."""
        if self.extent is not Extent.FOCAL or self.electrode not in ELECTRODES:
            return self
        return replace(self, extent=Extent.REGIONAL, region=ELECTRODES[self.electrode].lobe)

    @property
    def one_sided(self) -> bool:
        return self.side in (Side.LEFT, Side.RIGHT)

    @property
    def on_both_sides(self) -> bool:
        return self.extent in (Extent.BILATERAL, Extent.GENERALIZED)

    @property
    def name(self) -> str:
        """'right anterior temporal', 'left hemisphere', 'bilateral frontal' or 'generalized'."""
        if self.extent in (Extent.FOCAL, Extent.REGIONAL):
            return f"{self.side or ''} {self.region or 'hemisphere'}".lstrip()
        return f"{self.extent} {self.region or ''}".rstrip()

    def __str__(self) -> str:
        return self.name
