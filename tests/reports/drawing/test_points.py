import pytest

from engine.events import Verdict
from engine.traces.filtering import RATE_HZ, read_traces
from engine.traces.montage import Montage, derivations, derive_uv
from reports.drawing.points import measured_points
from tests.support.screenings import make_burst, make_recording, make_wave

SPIKE = make_wave(3.0, amplitude_uv=200)
RECORDING = make_recording([SPIKE], duration_s=6)
SHOWN = derivations(RECORDING, Montage.AVERAGE)


def points_of(event, start_s=2.0, stop_s=4.0, shown=SHOWN):
    return measured_points(event, derive_uv(read_traces(RECORDING, start_s, stop_s), shown), shown, start_s)


def test_the_points_lie_on_the_events_own_trace_at_the_measured_times():
    points = points_of(SPIKE)
    samples = (points.onset, points.peak, points.end, points.slow_wave[0], points.slow_wave[-1])
    assert [2 + sample / RATE_HZ for sample in samples] == pytest.approx(
        [2.968, 3, 3.052, 3.052, 3.36], abs=0.003
    )
    assert SHOWN[points.row].label == "F8-Av" and points.upward


def test_the_peak_points_down_where_the_electrode_is_the_second_input():
    shown = [trace for trace in derivations(RECORDING, Montage.BIPOLAR) if trace.label == "Fp2-F8"]
    assert not points_of(SPIKE, shown=shown).upward


def test_nothing_is_marked_that_was_not_measured_or_is_out_of_sight():
    assert not points_of(make_wave(3.0, verdict=Verdict.UNCERTAIN)).slow_wave
    assert points_of(SPIKE, 2.0, 3.25).slow_wave.stop == 1.25 * RATE_HZ
    assert (
        points_of(make_burst(3.0)) is points_of(SPIKE, 3.0, 5.0) is points_of(SPIKE, shown=SHOWN[:2]) is None
    )
