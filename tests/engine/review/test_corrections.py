"""The findings follow what the reader corrects and marks."""

from dataclasses import replace

import pytest

from engine.errors import SettingsError
from engine.events import POSSIBLE_SEIZURE, FindingKind, Span, Verdict
from engine.places import Place
from engine.recording.model import Segment
from engine.review.calling import choice_called
from engine.review.decisions import Choice, Chosen
from engine.review.findings import NOT_DISMISSED, by_place, reviewed_findings, standing_burden
from engine.review.marks import Mark, MarkKind, check_span
from engine.review.store import ReviewStore
from tests.support.screenings import make_burst, make_screening, make_wave

RIGHT = [make_wave(5.0), make_wave(20.0), make_wave(100.0)]
LEFT = [make_wave(8.0, "T3", cluster=2), make_wave(50.0, "T3", cluster=2)]
POP = make_wave(110.0, "F8", Verdict.ARTIFACT, cluster=3, pattern="electrode pop")
FIRST, SECOND = (
    make_burst(at, 12.0, pattern=POSSIBLE_SEIZURE, verdict=Verdict.UNCERTAIN, cluster=4,
               channel="T3", distribution="left temporal")
    for at in (30.0, 60.0)
)  # fmt: skip
SCREENING = make_screening([*RIGHT, *LEFT, POP, FIRST, SECOND])


@pytest.fixture
def store():
    return ReviewStore(SCREENING.recording, screening=SCREENING)


def of_kind(store, kind):
    return [finding for finding in reviewed_findings(SCREENING, store.review) if finding.kind is kind]


def foci(store):
    found = by_place(of_kind(store, FindingKind.DISCHARGES), NOT_DISMISSED)
    return {finding.place.name: len(finding.events) for finding in found}


def seizures(store):
    return list(map(Span.of, standing_burden(reviewed_findings(SCREENING, store.review), 120).events))


def call(store, event, name):
    store.call([Chosen(event, choice_called(name))], name)


def test_a_corrected_place_holds_when_some_of_its_waves_are_rejected_and_claims_no_maximum(store):
    store.set_place(RIGHT, Place.at("F3"))
    store.decide(RIGHT[:1], Choice.REJECTED)
    assert foci(store) == {"left frontal": 2, "left mid-temporal": 2}
    moved = of_kind(store, FindingKind.DISCHARGES)[0]
    assert (moved.place.electrode, moved.corrects[0].place.name) == ("", "right anterior temporal")


def test_two_foci_merge_and_part_again(store):
    store.set_place(LEFT, SCREENING.findings[0].place)
    [focus] = of_kind(store, FindingKind.DISCHARGES)
    assert (focus.label, len(focus.events), focus.channel) == ("1+2", 5, "F8")
    store.decide(focus.events, Choice.EPILEPTIFORM)
    store.set_place(focus.events, None)
    assert [f.choices for f in of_kind(store, FindingKind.DISCHARGES)] == [
        (Choice.EPILEPTIFORM,) * n for n in (3, 2)
    ]


def test_another_kind_leaves_one_finding_for_another(store):
    call(store, POP, "spike")
    call(store, LEFT[0], "vertex wave")
    call(store, FIRST, "artifact")
    assert foci(store) == {"right anterior temporal": 4, "left mid-temporal": 1}
    assert {finding.pattern for finding in of_kind(store, FindingKind.MIMIC)} == {"vertex wave", "artifact"}
    assert seizures(store) == [(60, 72)]


def test_a_moved_seizure_takes_in_the_waves_that_it_reaches_until_it_is_rejected(store):
    store.set_span([FIRST], Span(18.0, 45.0))
    assert (seizures(store), foci(store)["right anterior temporal"]) == ([(18, 45), (60, 72)], 2)
    store.decide(of_kind(store, FindingKind.SEIZURE)[0].events, Choice.REJECTED)
    assert (seizures(store), foci(store)["right anterior temporal"]) == ([], 3)


def test_joined_seizures_are_one_with_one_decision(store):
    store.decide([SECOND], Choice.EPILEPTIFORM)
    store.set_span([FIRST, SECOND], Span(30.0, 72.0))
    [finding] = of_kind(store, FindingKind.SEIZURE)
    assert (seizures(store), finding.choices) == ([(30, 72)], (Choice.EPILEPTIFORM,))
    store.decide(finding.events, Choice.UNSURE)
    assert list(map(store.review.choice_on, (FIRST, SECOND))) == [Choice.UNSURE] * 2


def test_a_marked_seizure_takes_in_waves_and_possible_seizures(store):
    store.mark(Mark(MarkKind.SEIZURE, Span(15.0, 55.0), Place.at("T4").by_lobe()))
    assert seizures(store) == [(15, 55), (60, 72)]
    assert foci(store) == {"right anterior temporal": 2, "left mid-temporal": 1}
    assert sum(finding.undecided for finding in reviewed_findings(SCREENING, store.review)) == 4


@pytest.mark.parametrize(("end_s", "confirmed", "left"), [(43, False, 1), (38, False, 2), (43, True, 2)])
def test_an_artifact_drops_its_flags_but_no_seizure_that_outlasts_it_or_was_confirmed(
    store, end_s, confirmed, left
):
    store.decide([FIRST] * confirmed + [SECOND], Choice.EPILEPTIFORM)
    store.mark(Mark(MarkKind.ARTIFACT, Span(4.0, end_s)))
    assert foci(store) == {"right anterior temporal": 1, "left mid-temporal": 1}
    assert len(seizures(store)) == left


def test_marked_slowing_is_focal_or_diffuse_by_its_place_and_takes_in_nothing(store):
    for place in (Place.at("T4").by_lobe(), Place.generalized()):
        store.mark(Mark(MarkKind.SLOWING, Span(1.0, 100.0), place))
    own = [f for f in reviewed_findings(SCREENING, store.review) if f.by_reader]
    assert [(f.label, f.kind, f.place.name) for f in own] == [
        ("+1", "focal slowing", "right temporal"),
        ("+2", "diffuse slowing", "generalized"),
    ]
    assert sum(foci(store).values()) == 5


@pytest.mark.parametrize(
    ("span", "cause"),
    [((9, 5), "backwards"), ((5, 5), "under 0.2 s"), ((12, 18), "in a gap"), ((5, 15), "in a gap"),
     ((25, 31), "past the end"), ((5, 25), "crosses a gap"), ((-1, 4), "before the study")],
)  # fmt: skip
def test_an_impossible_span_is_refused_with_its_cause(span, cause):
    paused = replace(SCREENING.recording, segments=(Segment(0, 10), Segment(20, 10)))
    with pytest.raises(SettingsError, match=cause):
        check_span(paused, Span(*span), whole=True)
    for possible in ((0, 10), (20, 30), (5, 25)):
        check_span(paused, Span(*possible))
