"""Random foci of simulated discharges: every lobe, generalized, polyspike and triphasic."""

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.simulation.discharges import Focus
from engine.simulation.head import patch_field, peak_one, place_of, spot_field, unit
from engine.simulation.shapes import log_uniform

_SITES = {
    "F8": 5, "T4": 5, "T2": 5, "FT8": 3, "T10": 2, "T6": 3, "F4": 2, "Fp2": 1, "AF8": 1, "FC6": 1,
    "C4": 2, "C6": 2, "P4": 1, "O2": 1.5, "Fz": 1, "Cz": 0.7, "Pz": 0.3,
}  # fmt: skip


def random_focus(rng: Generator, scalp: Floats) -> Focus:
    generalized = rng.random() < 0.22
    field, spread, slow = _generalized_fields(rng, scalp) if generalized else _focal_fields(rng, scalp)
    rise_s = log_uniform(rng, 0.022, 0.11) if generalized else log_uniform(rng, 0.016, 0.085)
    fall_s = min(rise_s * log_uniform(rng, 0.8, 2.4), 0.16)
    # Positive spikes are rare, but exports with the polarity reversed are not.
    sign = -1 if rng.random() < 0.14 else 1
    # A large positive phase after a small negative one is the triphasic shape.
    triphasic = rng.random() < (0.45 if generalized else 0.08)
    # Polyspikes are faster than alpha or a spindle, and always have their slow wave.
    spikes = int(rng.choice([1, 2, 3, 5], p=[0.68, 0.14, 0.1, 0.08])) if rise_s + fall_s < 0.065 else 1
    faint = spikes == 1 and rng.random() < 0.15
    slow_wave = (0, 0.2) if faint else (0.2 if spikes == 1 else 0.5, 1.3 if generalized else 0.9)
    return Focus(
        field=sign * field,
        spread_field=sign * spread,
        slow_field=sign * slow,
        rise_s=rise_s,
        fall_s=fall_s,
        roundness=rng.uniform(1.15, 2.1),
        spread_s=rng.uniform(0.004, 0.03),
        dip_before=rng.uniform(0, rng.choice([0, 0.4, 1.0], p=[0.3, 0.5, 0.2])),
        dip_after=rng.uniform(0.9, 2.6) if triphasic else rng.uniform(0, 0.9) * (rng.random() < 0.85),
        dip_s=rng.uniform(0.02, 0.12 if triphasic else 0.07) + 0.5 * fall_s,
        slow_wave=rng.uniform(*slow_wave),
        slow_wave_s=rng.uniform(0.14, 0.45),
        spikes=spikes,
        riding=rng.uniform(0.4, 1.2) * (rise_s < 0.05 and rng.random() < 0.15),
    )


def _focal_fields(rng: Generator, scalp: Floats) -> tuple[Floats, Floats, Floats]:
    weights = np.array(list(_SITES.values()))
    place = place_of(str(rng.choice(list(_SITES), p=weights / weights.sum())))
    place = unit(place * [rng.choice([-1, 1]), 1, 1] + rng.normal(0, 0.14, 3))
    moved = [unit(place + rng.normal(0, 0.22, 3)) for _ in range(2)]
    if rng.random() < 0.2:
        width_deg = rng.uniform(24, 50)
        field, spread, slow = (spot_field(scalp, at, width_deg) for at in (place, *moved))
    else:
        tilt = rng.choice([0.25, 0.5, 0.9], p=[0.5, 0.35, 0.15])
        field, spread, slow = (patch_field(rng, scalp, at, tilt=tilt) for at in (place, *moved))
    own, slow_own = rng.uniform(0, 0.8, 2)
    return field, peak_one(field + own * (spread - field)), peak_one(field + slow_own * (slow - field))


def _generalized_fields(rng: Generator, scalp: Floats) -> tuple[Floats, Floats, Floats]:
    """Both hemispheres at once, largest frontally in most."""
    centre = place_of(str(rng.choice(["F4", "AF4", "FC4", "P4", "O2"], p=[0.45, 0.25, 0.2, 0.05, 0.05])))
    balance = log_uniform(rng, 0.6, 1.6)

    def bilateral() -> Floats:
        place = unit(centre + rng.normal(0, 0.12, 3))
        left, right = (patch_field(rng, scalp, place * [side, 1, 1], tilt=0.2) for side in (-1, 1))
        return peak_one(left * balance + right + spot_field(scalp, place * [0, 1, 1], 55))

    return bilateral(), bilateral(), bilateral()
