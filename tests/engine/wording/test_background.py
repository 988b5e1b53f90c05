import pytest

from engine.background.values import Assessment, Obstacle
from engine.events import FindingKind, PosteriorRhythm
from engine.wording.background import background_sentences, posterior_rhythm_sentence


@pytest.mark.parametrize(
    ("rhythm", "assessment", "words"),
    [
        (
            PosteriorRhythm(9.5, 9.0),
            Assessment(),
            "9.5 Hz on the left and 9.0 Hz on the right, which is not slow for an adult",
        ),
        (PosteriorRhythm(6.0, 6.5), Assessment(age_years=64, slow_rhythm=True), "which is slow for the age"),
        (PosteriorRhythm(None, 9.0), Assessment(), "not measured on the left and 9.0 Hz on the right"),
        (None, Assessment(no_rhythm=Obstacle.ONLY_SLEEP), "was not measured, since only sleep"),
    ],
)
def test_the_posterior_rhythm_is_judged_for_the_age_or_says_why_it_is_missing(rhythm, assessment, words):
    assert words in posterior_rhythm_sentence(rhythm, assessment)


def test_a_quiet_result_lists_what_was_looked_for_apart_from_what_could_not_be_judged():
    asleep = dict.fromkeys((FindingKind.RHYTHMIC_DELTA, FindingKind.DIFFUSE_SLOWING), Obstacle.ONLY_SLEEP)
    assert background_sentences((), Assessment(not_judged=asleep), None)[1:] == [
        "Screening found no suppression, focal slowing, asymmetry or low voltage.",
        "Rhythmic delta and diffuse slowing could not be judged, since only sleep and drowsiness were "
        "recognized.",
    ]
