"""The line above the traces that says how they are drawn."""

from collections.abc import Sequence

from engine.traces.filtering import Filters
from engine.traces.montage import Montage
from tui.widgets.text import first_that_fits

_SHORT_NAMES = {
    Montage.BIPOLAR: "bipolar",
    Montage.TRANSVERSE: "transverse",
    Montage.AVERAGE: "average",
    Montage.CZ: "Cz ref",
    Montage.EAR: "ear ref",
}


def trace_caption(
    lead: Sequence[str], montage: Montage, filters: Filters, rate_hz: float, span_s: float, width: int
) -> str:
    """The fullest wording that fits."""
    band = "{:g}-{:g} Hz".format(*filters.band_hz(rate_hz))
    notch = "notch" if filters.notch else "no notch"
    wordings = (
        " · ".join([*lead, montage.value, f"{band}, {notch}", f"{span_s:g} s", "negative up"]),
        " · ".join([*lead, _SHORT_NAMES[montage], f"{band}, {notch}", f"{span_s:g} s", "neg up"]),
        " · ".join([*lead, _SHORT_NAMES[montage], f"{band} {notch}", "neg up"]),
        "  ".join([*lead, _SHORT_NAMES[montage], f"{band} {notch}", "neg up"]),
    )
    return first_that_fits(wordings, width)
