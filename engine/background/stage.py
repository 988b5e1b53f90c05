"""The stage of the background."""

import numpy as np

from engine.arrays import Table
from engine.background.artifacts import has_sweat, is_disturbed, is_straining, muscle_uv2
from engine.background.asymmetry import measure_rightward_db
from engine.background.derivations import Derivations
from engine.background.diffuse import measure_slowness
from engine.background.focal import measure_focal
from engine.background.rhythmic import measure_rhythms
from engine.background.voltage import measure_voltage_uv
from engine.background.windows import WINDOW
from engine.recording.model import Recording
from engine.traces.chunks import Chunk
from engine.traces.fields import place_of
from engine.traces.spectra import STEP_S, WINDOW_S
from engine.traces.stage import Stage


class BackgroundMeasurer(Stage[Table]):
    def __init__(self, recording: Recording) -> None:
        super().__init__()
        self._derivations = Derivations.of(recording)

    def measure(self, chunk: Chunk) -> Table:
        derivations, core = self._derivations, chunk.core_windows
        found = np.zeros(core.stop - core.start, dtype=WINDOW)
        found["start_s"] = chunk.start_s + STEP_S * np.arange(core.start, core.stop)
        for name in ("voltage_uv", "theta_times", "delta_times", "rightward_db", "focal_db"):
            found[name] = np.nan
        if not derivations.cover_the_head or chunk.usable.shape[1] < STEP_S:
            return found
        spectra, clear = chunk.spectra, derivations.clear_of_eyes
        power_uv2, readable = spectra.power_uv2(derivations.weights), spectra.readable(derivations.weights)
        disturbed, straining = is_disturbed(power_uv2[core], derivations), is_straining(power_uv2)[:, None]
        calm = readable[core] & ~disturbed
        found["voltage_uv"] = np.minimum(measure_voltage_uv(chunk, derivations, disturbed), 1e4)
        found["theta_times"], found["delta_times"] = measure_slowness(power_uv2[core, clear], calm[:, clear])
        found["muscle_uv"] = np.minimum(np.sqrt(muscle_uv2(power_uv2[core]).max(axis=-1)), 1e4)
        steady = readable & ~has_sweat(power_uv2) & ~straining
        for window, hz, share, field in measure_rhythms(spectra, power_uv2, steady, derivations):
            if core.start <= window < core.stop:
                at = chunk.electrodes.index(place_of(field).electrode)
                rhythm = found[["rhythm_hz", "rhythm_share", "rhythm_rightward", "rhythm_at"]]
                rhythm[window - core.start] = hz, share, field.rightward, at
        if derivations.compare_sides:
            found["rightward_db"] = measure_rightward_db(power_uv2[core], calm, derivations)
            usable = (spectra.usable_s[core] == WINDOW_S) & ~straining[core]
            found["focal_db"], found["broadly_slow"], found["slowest_at"] = measure_focal(
                spectra.waves_uv[core], usable, power_uv2[core], readable[core], derivations
            )
        return found

    def finish(self) -> Table:
        """A `WINDOW` for every two seconds, in time order."""
        return np.concatenate(self.measures)
