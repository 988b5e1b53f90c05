"""Where each electrode sits, and what a reader calls that place."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

Point = tuple[float, float, float]

TEN_TWENTY = (
    "Fp1", "F7", "T3", "T5", "O1", "F3", "C3", "P3", "Fz", "Cz", "Pz",
    "Fp2", "F8", "T4", "T6", "O2", "F4", "C4", "P4",
)  # fmt: skip
CLASSIC_NAMES = {"T7": "T3", "T8": "T4", "P7": "T5", "P8": "T6"}
EARS = ("A1", "A2", "M1", "M2")
NEIGHBOUR_DEG = 56
"""Electrodes within this arc are one step apart in the 10-20 system."""


class Side(StrEnum):
    LEFT = "left"
    RIGHT = "right"
    MIDLINE = "midline"


@dataclass(frozen=True)
class Electrode:
    """A place on a unit sphere: x to the right ear, y to the nose, z to the vertex."""

    name: str
    position: Point
    region: str

    @property
    def side(self) -> Side:
        x = self.position[0]
        return Side.MIDLINE if abs(x) < 1e-6 else Side.RIGHT if x > 0 else Side.LEFT

    @property
    def lobe(self) -> str:
        """Frontal, temporal, central, parietal or occipital."""
        return "frontal" if self.region == "frontopolar" else self.region.replace("-", " ").split()[-1]

    @property
    def map_position(self) -> tuple[float, float]:
        """Seen from above with the nose up; the circle through Fp1, T3 and O1 has radius 1."""
        x, y, z = self.position
        scale = math.acos(z) / (math.pi / 2) / (math.hypot(x, y) or 1.0)
        return x * scale, y * scale


def _point(from_vertex_deg: float, from_nose_deg: float) -> Point:
    down, around = math.radians(from_vertex_deg), math.radians(from_nose_deg)
    return math.sin(down) * math.sin(around), math.sin(down) * math.cos(around), math.cos(down)


def _between(a: Point, b: Point, share: float) -> Point:
    arc = math.acos(sum(p * q for p, q in zip(a, b, strict=True)))
    from_a, from_b = math.sin((1 - share) * arc) / math.sin(arc), math.sin(share * arc) / math.sin(arc)
    return from_a * a[0] + from_b * b[0], from_a * a[1] + from_b * b[1], from_a * a[2] + from_b * b[2]


def _ten_ten() -> dict[str, Electrode]:
    found: dict[str, Electrode] = {}

    def add_pair(prefix: str, even: int, right: Point, region: str) -> None:
        for number, x in ((even - 1, -right[0]), (even, right[0])):
            name = CLASSIC_NAMES.get(f"{prefix}{number}", f"{prefix}{number}")
            found[name] = Electrode(name, (x, right[1], right[2]), region)

    rows = (
        ("AF", "frontal", "AF", "frontal"),
        ("F", "frontal", "F", "anterior temporal"),
        ("FC", "central", "FT", "anterior temporal"),
        ("C", "central", "T", "mid-temporal"),
        ("CP", "parietal", "TP", "posterior temporal"),
        ("P", "parietal", "P", "posterior temporal"),
        ("PO", "occipital", "PO", "occipital"),
    )
    for step, (inner, inner_region, outer, outer_region) in enumerate(rows, start=-3):
        midline, around_deg = _point(-22.5 * step, 0), 90 + 18 * step
        found[f"{inner}z"] = Electrode(f"{inner}z", midline, inner_region)
        for even in (2, 4, 6):
            add_pair(inner, even, _between(midline, _point(90, around_deg), even / 8), inner_region)
        add_pair(outer, 8, _point(90, around_deg), outer_region)
        add_pair(outer, 10, _point(112.5, around_deg), outer_region)
    add_pair("Fp", 2, _point(90, 18), "frontopolar")
    add_pair("O", 2, _point(90, 162), "occipital")
    add_pair("O", 10, _point(112.5, 162), "occipital")
    add_pair("T", 2, _point(112, 68), "anterior temporal")
    add_pair("Sp", 2, _point(128, 70), "anterior temporal")
    add_pair("A", 2, _point(122, 92), "mid-temporal")
    add_pair("M", 2, _point(122, 108), "posterior temporal")
    found["Fpz"] = Electrode("Fpz", _point(90, 0), "frontopolar")
    found["Oz"] = Electrode("Oz", _point(-90, 0), "occipital")
    found["Iz"] = Electrode("Iz", _point(-112.5, 0), "occipital")
    return found


ELECTRODES = _ten_ten()
_ORDER = {name: rank for rank, name in enumerate(dict.fromkeys((*TEN_TWENTY, *ELECTRODES)))}


def in_standard_order(names: Iterable[str]) -> tuple[str, ...]:
    """One order for every file, so that no result depends on the order of its channels."""
    return tuple(sorted(names, key=_ORDER.__getitem__))


def arc_deg(a: str, b: str) -> float:
    """The distance between two electrodes; neighbours in the 10-20 system are 36° to 50° apart."""
    cosine = sum(p * q for p, q in zip(ELECTRODES[a].position, ELECTRODES[b].position, strict=True))
    return math.degrees(math.acos(max(-1.0, min(1.0, cosine))))
