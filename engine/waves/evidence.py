"""One measured wave as the `WaveMeasures` of its event."""

import math
from collections.abc import Sequence
from typing import Any

from engine.arrays import Table
from engine.detectors import wicket_formula
from engine.events import Criterion, SlowWave, WaveMeasures
from engine.waves.bems import bems_without_age
from engine.waves.criteria import IFCN_NAMES, SLOW_WAVE
from engine.waves.field import in_muscle

_FASTEST_ALPHA_HZ = 13


def as_dict(table: Table, row: int) -> dict[str, Any]:
    return dict(zip(table.dtype.names or (), table[row].item(), strict=True))


def measures_of(
    waves: Table, row: int, met: Sequence[bool], *, look_alikes: int, wicket_runs: int
) -> WaveMeasures:
    """`waves` has the columns of `clinical_type`, and `met` is the row's IFCN criteria."""
    wave = as_dict(waves, row)
    flanks = {name: wave[name] for name in ("rise_ms", "fall_ms", "rise_uv", "fall_uv")}
    # Among muscle spikes some always fall at even steps.
    in_run = not (wave["rhythm_hz"] > _FASTEST_ALPHA_HZ and in_muscle(waves[row : row + 1])[0])
    peak_s, neighbour = round(wave["time_s"], 3), wave["neighbour_share"]
    slow_wave = SlowWave(*(round(peak_s + ms / 1000, 3) for ms in wave["slow_wave_ms"].tolist()))
    return WaveMeasures(
        negative=wave["negative"],
        **flanks,
        peak_s=peak_s,
        spikes=wave["spikes"],
        times_background=wave["times_background"],
        slow_wave_s=slow_wave if met[SLOW_WAVE] else None,
        slow_wave_share=wave["slow_wave_share"],
        slow_wave_area_uv_s=wave["slow_wave_area_uv_s"],
        background_share_percent=wave["background_share_percent"],
        neighbour_share=None if math.isnan(neighbour) else min(max(neighbour, 0), 1),
        phase_reversal=wave["phase_reversal"],
        ends_chain=wave["ends_chain"],
        rhythm_waves=wave["rhythm_waves"] * in_run,
        rhythm_hz=wave["rhythm_hz"] * in_run,
        look_alikes=look_alikes,
        wicket_runs=wicket_runs,
        ifcn=tuple(map(Criterion, IFCN_NAMES, met)),
        bems_without_age=bems_without_age(
            wave["fall_uv"],
            wave["rise_uv"] / wave["rise_ms"],
            wave["background_share_percent"],
            wave["slow_wave_area_uv_s"],
        ),
        wicket_formula=wicket_formula.classify(
            wicket_formula.discriminant(wicket_formula.triangle(**flanks))
        ),
    )
