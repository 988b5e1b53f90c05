"""BEMS and the wicket formula against the numbers that their papers print."""

import math

import pytest

from engine.detectors import wicket_formula
from engine.waves.bems import bems_range, bems_without_age, meets_study_rule


def test_bems_is_at_most_86():
    assert bems_range(bems_without_age(120, 2, 2.5, 20), 60) == (86, 86)


@pytest.mark.parametrize(
    ("measures", "points"),
    [
        ((69, 0.9, 8.6, 4.9), 1),
        ((70, 0.9, 8.6, 4.9), 0),
        ((90, 1.0, 4.7, 5), 7 + 4 + 9 + 6),
        ((119, 1.5, 2.6, 10), 7 + 5 + 6 + 11),
    ],
)
def test_bems_points_change_at_the_published_limits(measures, points):
    assert bems_without_age(*measures) == points


@pytest.mark.parametrize(
    ("age", "expected"), [(9, (46, 46)), (10, (30, 30)), (59, (42, 42)), (None, (30, 55))]
)
def test_bems_without_an_age_is_a_range(age, expected):
    assert bems_range(30, age) == expected


@pytest.mark.parametrize(
    ("scores", "met"),
    [([58], True), ([57], False), ([47, 47], True), ([57, 46], False), ([36] * 7, True), ([46] * 6, False)],
)
def test_bems_study_rule(scores, met):
    assert meets_study_rule(scores) is met


@pytest.mark.parametrize(
    ("value", "wave_class"),
    [
        (-3.522, "spike"),
        (-2.265, "spike"),
        (-2.264, "sharp wave"),
        (-1.008, "sharp wave"),
        (1.761, "sharp wave"),
        (1.762, "wicket"),
        (4.530, "wicket"),
    ],
)
def test_the_papers_centroids_and_cutoffs_fall_in_their_classes(value, wave_class):
    assert wicket_formula.classify(value).wave_class == wave_class


def test_the_formula_on_a_triangle_worked_by_hand():
    wave = wicket_formula.triangle(rise_ms=100, fall_ms=100, rise_uv=80, fall_uv=120)
    assert wave == pytest.approx((100, 100, 200, 100, 45, 45))
    by_hand = 2 * (13.031 + 13.920 - 23.607) + 5.178 * math.log10(200) - (8.787 + 7.891) * math.log10(45)
    assert wicket_formula.discriminant(wave) - wicket_formula.INTERCEPT == pytest.approx(by_hand)


@pytest.mark.parametrize(
    ("flanks", "wave_class"),
    [((15, 25, 150, 200), "spike"), ((40, 60, 120, 160), "sharp wave"), ((60, 60, 70, 70), "wicket")],
)
def test_the_formula_classes_a_textbook_wave_of_each_kind(flanks, wave_class):
    value = wicket_formula.discriminant(wicket_formula.triangle(*flanks))
    assert wicket_formula.classify(value).wave_class == wave_class


def test_the_formula_says_when_a_wave_is_outside_its_scope():
    assert wicket_formula.scope_note("T3", 45) is None
    assert "temporal" in wicket_formula.scope_note("C3", 45)
    assert "30" in wicket_formula.scope_note("F8", 29)
