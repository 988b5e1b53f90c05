"""The channels beside the EEG and the ECG: eyes, muscle, the photic stimulator and breathing."""

import re
from collections.abc import Collection
from functools import partial

import numpy as np

from engine.arrays import Floats
from engine.recording.channels.units import UV_PER_UNIT, voltage_unit
from engine.recording.formats.source import Source
from engine.recording.model import OtherChannel, Role

# The first that fits is taken. Nihon Kohden's nasopharyngeal inputs, PG1 and PG2, usually serve the eyes.
_LABELS = {
    Role.PHOTIC: r"PHOT|FOTO|FLASH|STROBE|\b(?:IPS|SLI)\b",
    Role.EYE: r"EOG|ЭОГ|\bEYE|\b(?:[LR]OC|[LR][UL]E|PG[12])\b",
    Role.MUSCLE: r"EMG|ЭМГ|CHIN|MENTAL|DELT|TIBIAL|\b(?:[LR]?LEG|[LR]AT)\d?\b",
    Role.BREATHING: r"RESP|BREATH|FLOW|NASAL|THERM|THOR|CHEST|\bABD|\bPNG",
}


def role_of(label: str) -> Role:
    words = label.upper().replace("_", " ")
    return next((role for role, pattern in _LABELS.items() if re.search(pattern, words)), Role.UNKNOWN)


def other_channels(source: Source, used: Collection[int], *, invert: bool) -> tuple[OtherChannel, ...]:
    """In the file's order."""
    found = []
    for index, signal in enumerate(source.signals):
        if index not in used and signal.rate_hz > 0:
            unit, role = voltage_unit(signal.unit), role_of(signal.label)
            scale = UV_PER_UNIT[unit] * (-1 if invert and role.is_potential else 1) if unit else 1.0
            read = partial(_read, source, index, scale)
            found.append(OtherChannel(signal.label, role, signal.rate_hz, unit is not None, read))
    return tuple(found)


def _read(source: Source, index: int, scale: float, segment: int, start: int, stop: int) -> Floats:
    signal = source.signals[index]
    stored = source.store.read([index], segment, start, stop)[0]
    return np.asarray((stored * signal.gain + signal.offset) * scale, np.float32)
