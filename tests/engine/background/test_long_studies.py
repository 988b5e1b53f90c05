import numpy as np

from engine.background.judging import Background
from engine.background.windows import WINDOW
from engine.events import PosteriorRhythm, State
from engine.rhythms.states.timeline import States
from engine.wording.background import held_when
from tests.support.backgrounds import aged, waking

HOUR_S = 3600
RECORDING = aged(waking(10))


def a_day():
    windows = np.zeros(12 * HOUR_S, dtype=WINDOW)
    windows["start_s"] = 2.0 * np.arange(len(windows))
    windows["voltage_uv"], windows["theta_times"], windows["delta_times"] = 40, 0.4, 0.4
    return windows


def between(windows, start_h, end_h):
    return (windows["start_s"] >= start_h * HOUR_S) & (windows["start_s"] < end_h * HOUR_S)


def found(windows, *spans_h):
    spans = tuple((start_h * HOUR_S, end_h * HOUR_S, state) for start_h, end_h, state in spans_h)
    states = States(spans, (), PosteriorRhythm(10, 10))
    return Background(RECORDING, windows, states).assess(50).abnormalities


def test_an_hour_of_slowing_does_not_drown_in_a_day_and_says_when_it_held():
    windows = a_day()
    windows["focal_db"][between(windows, 20, 21), 0] = 9
    windows["theta_times"][between(windows, 3, 5)] = 3
    focal, diffuse = found(windows, (0, 24, State.AWAKE))
    assert (focal.place.side, held_when(focal.measures.spans_s)) == ("left", "from 20:00:00 to 21:00:00")
    assert diffuse.measures.spans_s == ((3 * HOUR_S, 5 * HOUR_S),)
    assert all(3 * HOUR_S <= start_s < 5 * HOUR_S for start_s, _ in diffuse.examples_s)


def test_a_few_minutes_in_a_day_are_taken_for_chance():
    windows = a_day()
    windows["focal_db"][between(windows, 20, 20.1), 0] = 9
    assert found(windows, (0, 24, State.AWAKE)) == ()


def test_rem_sleep_which_passes_for_no_state_is_neither_slowing_nor_low_voltage():
    windows = a_day()
    windows["theta_times"][between(windows, 16, 24)] = 3
    windows["voltage_uv"][between(windows, 20, 21)] = 15
    night = (16, 20, State.ASLEEP), (20, 21, State.UNKNOWN), (21, 24, State.ASLEEP)
    assert found(windows, (0, 16, State.AWAKE), *night) == ()


def test_a_patient_who_wakes_from_burst_suppression_still_had_it():
    windows = a_day()
    windows["voltage_uv"][between(windows, 0, 6) & (windows["start_s"] % 10 < 8)] = 4
    (suppression,) = found(windows, (0, 6, State.UNKNOWN), (6, 24, State.AWAKE))
    assert (suppression.measures.grade, suppression.measures.spans_s) == (
        "burst-suppression",
        ((0, 6 * HOUR_S),),
    )
