import numpy as np
import pytest
from scipy.interpolate import RBFInterpolator

from engine.recording.electrodes import ELECTRODES, TEN_TWENTY
from reports.drawing.field import Field, interpolated_uv


def test_the_head_maps_spline_agrees_with_scipys():
    rng = np.random.default_rng(0)
    positions = np.array([ELECTRODES[name].map_position for name in TEN_TWENTY])
    values_uv, at = rng.normal(0, 40, 19), rng.uniform(-1.2, 1.2, (200, 2))
    expected_uv = RBFInterpolator(positions, values_uv)(at).clip(values_uv.min(), values_uv.max())
    assert interpolated_uv(positions, values_uv, at) == pytest.approx(expected_uv, abs=1e-4)


def test_the_map_names_the_events_electrode_though_another_is_larger():
    field = Field({"F8": -60.0, "T4": -75.0, "C3": 20.0, "O1": 10.0}, "F8")
    assert field.poles == [("F8", -60.0), ("C3", 20.0)]


def test_no_voltage_is_made_up_far_from_every_electrode():
    field = Field({"Fp2": -20.0, "F8": -60.0, "T4": -30.0, "F4": -10.0}, "F8")
    x, y = np.array([ELECTRODES[name].map_position for name in ("F8", "T5")]).T
    assert field.surface_uv(x, y) == pytest.approx([-60, np.nan], nan_ok=True)
