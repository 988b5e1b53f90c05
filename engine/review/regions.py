"""The places that a reader can name."""

from engine.places import Extent, Place
from engine.recording.electrodes import Side

# An electrode stands for each, so that a stored place can follow its signal to another label.
_LATERAL = {
    "frontal": ("F3", "F4"),
    "temporal": ("T3", "T4"),
    "central": ("C3", "C4"),
    "parietal": ("P3", "P4"),
    "occipital": ("O1", "O2"),
    "anterior temporal": ("F7", "F8"),
    "mid-temporal": ("T3", "T4"),
    "posterior temporal": ("T5", "T6"),
    "frontopolar": ("Fp1", "Fp2"),
    None: ("C3", "C4"),
}
_MIDLINE = {"frontal": "Fz", "central": "Cz", "parietal": "Pz"}
_LOBES = ("frontal", "temporal", "central", "parietal", "occipital", None)


def places_on(side: Side | None) -> list[Place]:
    """Of one side, or of both. A place without a region is the whole of it."""
    if side is Side.MIDLINE:
        return list(map(Place.at, _MIDLINE.values()))
    if side is None:
        return [Place(Extent.BILATERAL, None, lobe, _LATERAL[lobe][0]) for lobe in _LOBES]
    return [
        Place(
            Extent.REGIONAL if region in (None, "temporal") else Extent.FOCAL,
            side,
            region,
            pair[side is Side.RIGHT],
        )
        for region, pair in _LATERAL.items()
    ]
