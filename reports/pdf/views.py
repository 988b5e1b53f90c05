"""Choose the traces that show an event best."""

from engine.recording.electrodes import ELECTRODES, arc_deg
from engine.screening.result import Screening
from engine.traces.montage import Derivation, Montage, derivations
from reports.pdf.traces import View

PAPER_SPEED_MM_S = 30
_TEMPORAL_CHAINS, _PARASAGITTAL_CHAINS = (0, 1), (2, 3)
_CLOSE_UP_ROWS = 5


def _traces(screening: Screening, montage: Montage, channel: str) -> tuple[Derivation, ...]:
    return derivations(screening.recording, montage, screening.coverage.left_out_electrodes, channel)


def whole_head(screening: Screening, channel: str, speed_mm_s: int = PAPER_SPEED_MM_S) -> View:
    """The longitudinal bipolar montage, or another where the recording cannot show the event in that one."""
    recording = screening.recording
    for montage in (Montage.BIPOLAR, Montage.TRANSVERSE, Montage.AVERAGE):
        shown = _traces(screening, montage, channel)
        if any(d.shows(channel) for d in shown) or (shown and channel not in recording.electrodes):
            return View(montage, shown, speed_mm_s, ecg=True)
    needed = channel if channel in recording.electrodes else recording.electrodes[0]
    return View(Montage.AVERAGE, derivations(recording, Montage.AVERAGE, (), needed), speed_mm_s, ecg=True)


def both_sides(screening: Screening, channel: str, speed_mm_s: int = PAPER_SPEED_MM_S) -> View:
    """The chain through the electrode and its twin on the other side."""
    view = whole_head(screening, channel, speed_mm_s)
    if view.montage is not Montage.BIPOLAR or len(view.derivations) <= 10:
        return view
    through = {d.chain for d in view.derivations if d.shows(channel)}
    temporal = through & set(_TEMPORAL_CHAINS) or (
        channel in ELECTRODES and ELECTRODES[channel].lobe == "temporal"
    )
    chains = set(_TEMPORAL_CHAINS if temporal else _PARASAGITTAL_CHAINS)
    chains |= set() if through & chains else through
    shown = tuple(d for d in view.derivations if d.chain in chains)
    return View(view.montage, shown or view.derivations, speed_mm_s, ecg=True)


def close_up(screening: Screening, channel: str) -> View | None:
    """The electrode and its neighbours in the average reference, where the wave was measured."""
    shown = _traces(screening, Montage.AVERAGE, channel)
    if len(screening.recording.linked_groups) > 1 or len(shown) < 8 or channel not in ELECTRODES:
        return None
    nearest = sorted(shown, key=lambda d: arc_deg(d.electrode, channel))[:_CLOSE_UP_ROWS]
    rows = tuple(Derivation(d.label, d.electrode, d.references, 0) for d in nearest)
    return View(Montage.AVERAGE, rows, PAPER_SPEED_MM_S, ecg=False)
