"""The IFCN criteria hold for a discharge, and fail for what only resembles one."""

import numpy as np
import pytest

from engine.simulation.artifacts import blink_field
from engine.simulation.shapes import hump
from engine.waves.criteria import FIELD, IFCN_NAMES, ifcn_criteria
from tests.support.studies import Simulated
from tests.support.waves import (
    DISCHARGE_UV,
    SCALP,
    SLOW_WAVE_UV,
    TIME_S,
    examined,
    measured,
    met,
    on_head,
    rhythm_uv,
    rows_of,
    triangle_uv,
)


@pytest.mark.parametrize("channel", ["T4", "O1", "C3"])
def test_a_textbook_discharge_meets_all_six(channel):
    assert met(measured(DISCHARGE_UV, channel)) == set(IFCN_NAMES)


@pytest.mark.parametrize(
    ("wave_uv", "width_deg", "lacking"),
    [
        (triangle_uv(40, 40) + SLOW_WAVE_UV, 35, "asymmetry"),
        (triangle_uv(25, 45), 35, "slow after-wave"),
        (triangle_uv(110, 180) + np.roll(SLOW_WAVE_UV, 40), 35, "pointed peak"),
        (DISCHARGE_UV, 5, "plausible field"),
    ],
)
def test_a_wave_fails_the_criterion_that_it_lacks(wave_uv, width_deg, lacking):
    assert lacking not in met(measured(wave_uv, width_deg=width_deg))


@pytest.mark.parametrize("hz", [5, 9])
def test_the_tallest_wave_of_a_run_meets_at_most_three(hz):
    assert len(met(measured(rhythm_uv(hz, 9) + triangle_uv(30, 50, 30), "Fz"))) <= 3


@pytest.mark.parametrize("seed", range(4))
def test_no_part_of_a_blink_meets_five_and_its_field_is_not_the_brains(seed):
    lip_uv, blink_uv = triangle_uv(15, 15, 20, at_s=-0.1), 250 * hump(TIME_S, 0.09, 0.15)
    field = blink_field(np.random.default_rng(seed), SCALP)
    rows = rows_of(on_head(0 * TIME_S) + np.outer(field, blink_uv - lip_uv), reach_s=0.3)
    criteria = ifcn_criteria(rows)
    assert criteria.sum(axis=1).max() <= 4
    assert not criteria[np.abs(rows["time_s"] - 10).argmin(), FIELD]


def test_background_offers_many_waves_and_none_with_five():
    rows = examined(Simulated(120).recording(), reach_s=120)
    assert len(rows) > 100 and ifcn_criteria(rows).sum(axis=1).max() <= 4
