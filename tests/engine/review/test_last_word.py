"""Decisions on the background, corrections, marks and text: stored, undone, and carried to other copies."""

from dataclasses import replace

import pytest

from engine.events import POSSIBLE_SEIZURE, FindingKind, Span
from engine.places import Place
from engine.recording.electrodes import Side
from engine.review.decisions import Choice, Chosen, Review
from engine.review.findings import reviewed_findings
from engine.review.marks import Mark, MarkKind
from engine.review.merge import listed_events
from engine.review.passages import Passage, Section
from engine.review.store import ReviewStore, load_review
from tests.engine.review.test_following import upgraded
from tests.engine.review.test_identity import SWAP, opened  # noqa: F401
from tests.engine.review.test_store import WAVE, study
from tests.support.screenings import make_burst, make_example, make_screening, set_impression

YES, NO = Choice.EPILEPTIFORM, Choice.REJECTED
SEIZURE = make_burst(6.0, 10.0, pattern=POSSIBLE_SEIZURE)
RIGHT, LEFT = make_example(3.0, channel="F8"), make_example(3.0, channel="F7", distribution="left temporal")
DIFFUSE = make_example(3.0, FindingKind.DIFFUSE_SLOWING, "F8", "generalized")


def test_a_word_on_any_example_decides_that_kind_on_that_side_and_nothing_else():
    store = ReviewStore(study())
    store.decide([RIGHT], YES)
    store.note(make_example(14.0), "also here")
    review = load_review(study())
    decision = review.decision_on(make_example(9.0))
    assert (decision.choice, decision.note) == (YES, "also here")
    for other in (LEFT, DIFFUSE, make_example(3.0, FindingKind.RHYTHMIC_DELTA), make_burst(3.0)):
        assert review.decision_on(other) is None
    assert listed_events(make_screening([], recording=study()), review) == ()
    store.undo(), store.undo()
    assert store.review == Review()


def test_a_burst_does_not_decide_the_background_of_its_time():
    ReviewStore(study()).decide([make_burst(3.0)], NO)
    assert load_review(study()).decision_on(DIFFUSE) is None


def test_a_decision_on_the_background_follows_its_signal_across_the_head(opened):  # noqa: F811
    ReviewStore(opened()).decide([RIGHT, DIFFUSE], YES)
    assert list(map(load_review(opened(labels=SWAP)).choice_on, (LEFT, RIGHT, DIFFUSE))) == [YES, None, YES]
    lost = load_review(opened(labels=(("F8", "none"), ("F7", "F8"))))
    assert list(map(lost.choice_on, (LEFT, RIGHT, DIFFUSE))) == [None, None, YES]
    assert "held back" in lost.warnings[0]


@pytest.mark.parametrize(
    ("seen", "now"),
    [(make_burst(6.0, 10.0), SEIZURE), (SEIZURE, make_burst(6.0, 10.0)), (make_burst(6.0, 6.0), SEIZURE)],
)
def test_a_decision_passes_only_to_the_kind_that_was_shown(seen, now):
    review = upgraded([(seen, NO)], [now]).review
    assert (review.choice_on(now), review.choice_on(seen)) == (None, NO)
    assert [earlier.finding_kind for earlier in review.earlier_words(now)] == [seen.finding_kind]


def test_pieces_of_spike_and_wave_do_not_add_up_to_a_word_on_a_seizure():
    pieces = [(make_burst(at, 3.0), NO) for at in (6.0, 10.0, 13.0)]
    assert upgraded(pieces, [SEIZURE]).review.choice_on(SEIZURE) is None


def test_corrections_are_facts_of_their_own():
    store = ReviewStore(study())
    store.set_place([SEIZURE], Place.at("T4"))
    store.set_span([SEIZURE], Span(4.0, 18.5))
    store.call([Chosen(SEIZURE, NO)], "artifact")
    decision = load_review(study()).decision_on(SEIZURE)
    assert (decision.choice, decision.called, decision.span) == (NO, "artifact", (4.0, 18.5))
    store.decide([SEIZURE], YES)
    decision = store.review.decision_on(SEIZURE)
    assert (decision.called, decision.place.name, decision.place.electrode) == (
        "",
        "right mid-temporal",
        "T4",
    )
    while store.undo():
        pass
    assert store.review == Review()


def test_a_mark_is_moved_and_removed_by_its_key_and_each_step_undone():
    store = ReviewStore(study(), "one")
    mark = store.mark(Mark(MarkKind.SLOWING, Span(2.0, 9.0), Place.at("T4").by_lobe(), "after the event"))
    store.mark(replace(mark, span=Span(1.0, 9.0)))
    [moved] = load_review(study()).marks
    assert (moved.span, moved.place, moved.note, moved.reader) == ((1, 9), mark.place, mark.note, "one")
    store.unmark(moved)
    assert store.review.marks == ()
    store.undo(), store.undo()
    assert [mark.span for mark in store.review.marks] == [(2, 9)]


def test_marks_stay_on_their_samples_and_signals(opened):  # noqa: F811
    store = ReviewStore(opened(onsets=[*range(11), *range(111, 130)]))
    for span in (Span(5.0, 11.0), Span(115.0, 128.0)):
        store.mark(Mark(MarkKind.SEIZURE, span, Place.at("F8")))
    marks = load_review(opened(labels=SWAP)).marks
    assert [(mark.span, mark.place.side) for mark in marks] == [((5, 11), Side.LEFT), ((15, 28), Side.LEFT)]
    shorter = load_review(opened(seconds=20))
    assert [mark.span for mark in shorter.marks] == [(5, 11)] and "held back" in shorter.warnings[0]


def test_texts_typed_unaware_of_each_other_are_both_kept_until_a_writer_has_seen_both():
    one, two = ReviewStore(study(), "one"), ReviewStore(study(), "two")
    set_impression(one, "Mine.")
    set_impression(two, "Theirs.")
    one.refresh()
    assert [(p.reader, p.text) for p in one.review.passages] == [("one", "Mine."), ("two", "Theirs.")]
    set_impression(one, "Agreed.")
    assert [p.text for p in load_review(study()).passages] == ["Agreed."]


def test_the_text_its_order_its_acceptance_and_the_patient_read_back():
    store, order = ReviewStore(study(), "one"), (Section.IMPRESSION, Section.ECG)
    store.decide([WAVE], YES)
    store.set_text([Passage(Section.ECG, "Irregular.\n", "About 70.")], {}, order)
    store.set_patient("Ada Ek", "MRN-1")
    store.accept("All of it.")
    review = load_review(study())
    assert (review.passage(Section.ECG).text, review.passage(Section.ECG).draft) == (
        "Irregular.\n",
        "About 70.",
    )
    assert (review.order, review.accepted_text, review.accepted_by) == (order, "All of it.", "one")
    assert (review.patient_name, review.patient_identifier) == ("Ada Ek", "MRN-1")
    store.undo()
    assert (store.review.patient_name, store.review.order, len(store.review.decisions)) == ("", order, 1)


@pytest.mark.parametrize(("channel", "place"), [("F8", "right temporal"), ("C4", "right hemisphere")])
def test_a_confirmed_finding_of_the_background_outlives_the_model_that_found_it(channel, place):
    store = ReviewStore(study())
    store.decide([make_example(3.0, channel=channel)], YES), store.decide([DIFFUSE], NO)
    [kept] = reviewed_findings(make_screening([], recording=study()), store.review)
    assert (kept.kind, kept.place.name, kept.choices) == (FindingKind.FOCAL_SLOWING, place, (YES,))
    assert kept.by_reader
