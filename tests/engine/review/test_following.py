"""A new model places peaks, electrodes and the edges of bursts elsewhere."""

from dataclasses import replace

import pytest

from engine.review.decisions import Choice
from engine.review.store import ReviewStore
from tests.engine.review.test_store import study
from tests.support.findings import make_seizure
from tests.support.screenings import make_burst, make_screening, make_wave

YES, NO = Choice.EPILEPTIFORM, Choice.REJECTED


def opened(events, model):
    screening = replace(make_screening(events, recording=study()), model_version=model)
    return ReviewStore(screening.recording, screening=screening)


def upgraded(decided, events):
    old = opened([event for event, _ in decided], "old")
    for event, choice in decided:
        old.decide([event], choice)
    return opened(events, "new")


@pytest.mark.parametrize(
    ("time_s", "channel", "choice"),
    [(5.1, "T4", YES), (4.87, "T6", YES), (5.2, "F8", None), (5.12, "T3", None)],
)
def test_a_decision_follows_a_peak_within_its_complex_and_side(time_s, channel, choice):
    review = upgraded([(make_wave(5.0), YES)], [now := make_wave(time_s, channel)]).review
    assert review.choice_on(now) is choice and len(review.decisions) == 1


def test_one_decision_goes_to_one_wave_and_one_wave_takes_one_decision():
    two = [make_wave(4.86), make_wave(5.11)]
    assert list(map(upgraded([(make_wave(5.0), YES)], two).review.choice_on, two)) == [None, YES]
    review = upgraded([(make_wave(9.0), YES), (make_wave(9.25), NO)], [make_wave(9.11)]).review
    assert [(d.time_s, d.choice) for d in review.decisions[1:]] == [(9.11, YES), (9.25, NO)]


def test_a_wave_picked_beside_a_listed_one_stays_its_own():
    opened([listed := make_wave(5.0)], "same").decide([make_wave(5.12)], YES)
    assert opened([listed], "same").review.choice_on(listed) is None


def test_a_followed_decision_takes_a_note_and_can_be_undone():
    store = upgraded([(make_wave(5.0), YES)], [now := make_wave(5.12)])
    store.note(now, "still so")
    assert [(d.choice, d.note) for d in opened([now], "new").review.decisions] == [(YES, "still so")]
    store.undo(), store.undo()
    assert store.review.decisions == ()


@pytest.mark.parametrize(
    ("pieces", "choice", "kept"),
    [
        ([(2, 4, YES), (7, 4, YES)], YES, 1),
        ([(2, 4, YES), (7, 4, NO)], None, 2),
        ([(2, 3, NO)], None, 1),
    ],
    ids=["agreeing", "disagreeing", "a small part"],
)
def test_pieces_decide_the_one_burst_that_replaces_them_if_they_agree_and_cover_half(pieces, choice, kept):
    whole = make_burst(1.0, 14.0)
    review = upgraded([(make_burst(at, length), said) for at, length, said in pieces], [whole]).review
    assert (review.choice_on(whole), len(review.decisions)) == (choice, kept)


@pytest.mark.parametrize(("choice", "on_whole"), [(YES, YES), (NO, None)])
def test_a_lesser_part_can_confirm_a_seizure_and_never_rejects_it(choice, on_whole):
    review = upgraded([(make_seizure(3, 10), choice)], [whole := make_seizure(0, 30)]).review
    assert (review.choice_on(whole), len(review.decisions)) == (on_whole, 1)
    assert [word.choice for word in review.earlier_words(whole)] == [choice] * (on_whole is None)


@pytest.mark.parametrize(("then_s", "now_s"), [((0, 30), (14, 10)), ((10, 20), (2, 18))])
@pytest.mark.parametrize("choice", [YES, NO])
def test_a_decision_follows_a_seizure_whose_edges_move(then_s, now_s, choice):
    review = upgraded([(make_seizure(*then_s), choice)], [now := make_seizure(*now_s)]).review
    assert (review.choice_on(now), len(review.decisions)) == (choice, 1)
