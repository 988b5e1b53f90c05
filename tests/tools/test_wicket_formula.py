import numpy as np
import pytest

from engine.detectors.wicket_formula import INTERCEPT, triangle
from tools.wicket_formula import SHARP_WAVE, SPIKE, WICKET, Wave, centring_intercept, fit, held_out_scores

FLANKS = {SPIKE: (15, 25, 150, 200), SHARP_WAVE: (40, 60, 150, 200), WICKET: (60, 60, 60, 60)}


def waves(wave_class, like=None, count=30, **whose):
    varied = FLANKS[like or wave_class] * np.random.default_rng(count).lognormal(0, 0.1, (count, 4))
    return [Wave(triangle(*flanks), wave_class, **whose) for flanks in varied]


SIMULATED = [wave for wave_class in FLANKS for wave in waves(wave_class)]


def test_the_intercept_centres_the_three_simulated_classes():
    assert centring_intercept() == pytest.approx(INTERCEPT, abs=0.3)


def test_a_fitted_formula_puts_wickets_alone_above_its_cutoff():
    formula = fit(SIMULATED)
    assert {name for name, flanks in FLANKS.items() if formula(triangle(*flanks)) > 0} == {WICKET}


def test_no_wave_is_scored_by_a_formula_that_saw_its_person_or_a_source_kept_for_testing():
    odd = waves(WICKET, like=SPIKE, count=300, person="odd")
    assert held_out_scores(odd, SIMULATED) == pytest.approx([fit(SIMULATED)(wave.shape) for wave in odd])
    other = waves(WICKET, count=5, person="other")
    barred = waves(WICKET, like=SPIKE, count=300, person="odd", trainable=False)
    alone = held_out_scores(other, SIMULATED)
    assert held_out_scores(other + barred, SIMULATED)[:5] == pytest.approx(alone)
    assert held_out_scores(other + odd, SIMULATED)[:5] != pytest.approx(alone)
