"""Short simulated studies with known content."""

import numpy as np

from engine.recording.electrodes import TEN_TWENTY
from engine.recording.memory import recording_from_array
from engine.simulation.background import add_pattern, waking_background
from engine.simulation.discharges import Focus, discharge
from engine.simulation.head import place_of, scalp_of, spot_field
from engine.simulation.wickets import wicket_run

RATE_HZ = 256


class Simulated:
    """A waking background to which things are added, each with its peak at a given time."""

    def __init__(self, duration_s=40, seed=0):
        self.rng = np.random.default_rng(seed)
        self.scalp = scalp_of(self.rng, TEN_TWENTY)
        self.eeg_uv = waking_background(self.rng, self.scalp, RATE_HZ, duration_s)
        self.ecg_uv = None

    def field(self, channel, width_deg=32):
        return spot_field(self.scalp, place_of(channel), width_deg)

    def add(self, pattern, peak_s, size_uv):
        middle_s = np.mean(pattern.peaks_s) if pattern.peaks_s else 0
        add_pattern(self.eeg_uv, RATE_HZ, pattern, peak_s - middle_s, size_uv)
        return self

    def spikes(self, channel, times_s, size_uv=120, **shape):
        field = self.field(channel)
        focus = Focus(field, field, field, **{"rise_s": 0.028, "fall_s": 0.05} | shape)
        for time_s in times_s:
            self.add(discharge(self.rng, focus, RATE_HZ), time_s, size_uv)
        return self

    def wickets(self, channel, times_s, waves, size_uv=90):
        for time_s in times_s:
            self.add(wicket_run(self.rng, self.field(channel, 28), RATE_HZ, 8.0, waves), time_s, size_uv)
        return self

    def row(self, channel):
        return self.eeg_uv[TEN_TWENTY.index(channel)]

    def recording(self):
        return recording_from_array(self.eeg_uv, RATE_HZ, TEN_TWENTY, self.ecg_uv)


def near(events, time_s, reach_s=0.1):
    return [event for event in events if abs(event.time_s - time_s) <= reach_s]
