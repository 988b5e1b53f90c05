import numpy as np
import pytest

from engine.recording.memory import recording_from_array
from engine.traces.chunks import plan_spans
from engine.traces.heart_rate import HeartRateMeter
from engine.traces.reading import read_chunk

TIME_S = np.arange(300 * 256) / 256


def ecg_uv(beats_s, t_wave=(200, 0.25, 0.06)):
    """QRS complexes with their P and T waves, on a little noise."""
    impulses = np.zeros(len(TIME_S))
    impulses[(np.asarray(beats_s) * 256).astype(int)] = 1
    t = np.arange(-128, 129) / 256
    waves = ((800, 0, 0.015), t_wave, (80, -0.16, 0.04))
    shape = sum(uv * np.exp(-(((t - at) / width) ** 2)) for uv, at, width in waves)
    return np.convolve(impulses, shape, "same") + np.random.default_rng(1).normal(0, 8, len(TIME_S))


def measured(lead_uv, chunk_s=224):
    eeg_uv = np.random.default_rng(0).normal(0, 20, (3, len(TIME_S)))
    recording, meter = recording_from_array(eeg_uv, 256, ["F8", "T4", "T6"], lead_uv), HeartRateMeter()
    for span in plan_spans(recording, chunk_s):
        meter.add(meter.measure(read_chunk(recording, span)))
    return meter.finish()


def steady_s(bpm, start_s=0.5, stop_s=299):
    return np.arange(start_s, stop_s, 60 / bpm)


@pytest.mark.parametrize("bpm", [42, 72, 180])
def test_a_steady_rate(bpm):
    heart = measured(-ecg_uv(steady_s(bpm)))
    assert (heart.lowest_bpm, heart.bpm, heart.highest_bpm) == pytest.approx([bpm] * 3, abs=0.5)
    assert heart.pauses_s == ()


def test_the_range_holds_half_a_minute_of_tachycardia_whatever_the_chunks():
    lead_uv = ecg_uv([*steady_s(60, stop_s=210), *steady_s(140, 210.3, 240), *steady_s(60, 240.5)])
    heart = measured(lead_uv)
    assert (heart.lowest_bpm, heart.bpm, heart.highest_bpm) == pytest.approx((60, 60, 140), abs=1)
    assert measured(lead_uv, chunk_s=32) == heart


def test_a_tall_t_wave_is_no_beat():
    assert measured(ecg_uv(steady_s(62), t_wave=(1000, 0.3, 0.045))).bpm == pytest.approx(62, abs=0.5)


def test_an_irregular_pulse_has_its_mean_rate():
    beats_s = np.random.default_rng(2).uniform(0.4, 0.95, 430).cumsum()
    assert measured(ecg_uv(beats_s)).bpm == pytest.approx(89, abs=3)


@pytest.mark.parametrize(("bpm", "pause_s"), [(72, 3.3), (45, 5.0), (72, 25.0)])
def test_a_pause_is_timed_from_beat_to_beat_also_across_chunks(bpm, pause_s):
    before_s = steady_s(bpm, stop_s=222)
    [pause] = measured(ecg_uv([*before_s, *steady_s(bpm, before_s[-1] + pause_s)])).pauses_s
    assert pause == pytest.approx((before_s[-1], before_s[-1] + pause_s), abs=0.1)


@pytest.mark.parametrize("fault", ["noise", "rail"])
def test_a_lead_that_fails_for_a_while_is_no_pause(fault):
    lead_uv, off = ecg_uv(steady_s(72)), (TIME_S > 100) & (TIME_S < 108)
    lead_uv[off] = np.random.default_rng(3).normal(0, 900, off.sum()) if fault == "noise" else 5000
    heart = measured(lead_uv)
    assert (heart.bpm, heart.pauses_s) == (pytest.approx(72, abs=0.5), ())


def test_no_rate_is_given_without_beats():
    noise_uv = np.random.default_rng(4).normal(0, 30, len(TIME_S))
    pops_uv = ecg_uv(np.random.default_rng(5).uniform(0, 299, 200))
    assert [measured(lead_uv) for lead_uv in (None, noise_uv, 0 * noise_uv, pops_uv)] == [None] * 4
