"""The draft follows the findings and the reader's decisions, and the reader's words stand over it."""

import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.events import Span, State, Verdict
from engine.places import Place
from engine.review.decisions import Choice, Chosen, Review
from engine.review.marks import Mark, MarkKind
from engine.review.passages import Passage, Section
from engine.review.store import ReviewStore
from engine.traces.heart_rate import HeartRate
from engine.wording.report.disagreements import disagreement
from engine.wording.report.sections import joined, parted
from engine.wording.report.text import report_text
from tests.engine.review.test_corrections import FIRST, LEFT, POP, RIGHT, SCREENING, SECOND
from tests.support.findings import make_seizure
from tests.support.screenings import decide, make_burst, make_screening, make_wave

YES, NO = Choice.EPILEPTIFORM, Choice.REJECTED
QUIET = make_screening([], recording=SCREENING.recording)


def decided(*pairs, **fields):
    return Review(tuple(decide(event, choice) for events, choice in pairs for event in events), **fields)


def draft(review=None, screening=SCREENING):
    return report_text(screening, review or Review()).draft


def of(*events, **fields):
    return replace(make_screening(events, recording=SCREENING.recording), **fields)


def test_what_is_undecided_is_marked_and_is_no_part_of_the_impression():
    sections = draft()
    assert sections[Section.INTERICTAL].startswith(
        "There are frequent sharp waves in the right anterior temporal region, maximal at F8 "
        "(3 in all, 1 per 40 s) [undecided]."
    )
    assert sections[Section.EVENTS].count("[undecided]") == 3
    assert sections[Section.IMPRESSION].startswith(
        "No finding has been confirmed yet. Still to be decided: possible seiz"
    )
    assert sections[Section.HISTORY] == sections[Section.CORRELATION] == ""


def test_the_impression_lists_what_was_confirmed_from_the_gravest_and_the_rejected_is_gone():
    sections = draft(decided(([*RIGHT, SECOND], YES), ([*LEFT, FIRST], NO)))
    assert sections[Section.IMPRESSION].splitlines() == [
        "This EEG is abnormal because of:",
        "1. An electrographic seizure with onset in the left temporal region.",
        "2. Frequent sharp waves in the right anterior temporal region.",
    ]
    assert not re.search("undecided|mid-temporal|00:30", joined(sections))


def test_an_unfinished_review_gives_no_rate_and_an_unseen_choice_is_owned_up_to():
    review = Review((decide(RIGHT[0], YES), replace(decide(RIGHT[1], YES), unseen=True)))
    words = draft(replace(review, decisions=(*review.decisions, replace(decide(LEFT[0], NO), unseen=True))))
    assert words[Section.INTERICTAL].startswith(
        "There are at least two sharp waves in the right anterior temporal region, maximal at F8. "
        "There is one more discharge in the right anterior temporal region [undecided]."
    )
    assert (
        "One event was confirmed and one event was dismissed without being viewed."
        in words[Section.INTERICTAL]
    )


def test_corrections_and_marks_are_told_as_the_reader_has_them():
    store = ReviewStore(SCREENING.recording, screening=SCREENING)
    store.decide([*RIGHT, FIRST, SECOND], YES)
    store.set_place(RIGHT, Place.at("F3"))
    store.set_span([FIRST, SECOND], Span(30.0, 72.0))
    store.call([Chosen(LEFT[0], NO)], "vertex wave")
    store.mark(Mark(MarkKind.ARTIFACT, Span(98.0, 104.0)))
    store.mark(Mark(MarkKind.SLOWING, Span(73.0, 90.0), Place.at("T3").by_lobe()))
    store.mark(Mark(MarkKind.CLINICAL_EVENT, Span(35.0, 50.0), note="stares"))
    text = joined(draft(store.review))
    for said in (
        "There is artifact from 01:38 to 01:44. The findings leave out one flagged event within it.",
        "There is focal slowing, left temporal, from 01:13 to 01:30.",
        "Vertex waves are seen.",
        "There are two sharp waves in the left frontal region.",
        "seizure at 00:30, lasting 42 s, with onset in the left temporal region.",
        "clinical event at 00:35, lasting 15 s: stares. It overlaps the EEG event at 00:30.",
        "3. Focal slowing, left temporal.",
    ):
        assert said in text
    assert "F8" not in text and "undecided" not in text


def test_a_confirmed_mimic_is_a_discharge_and_an_unsure_wave_makes_nothing_abnormal():
    assert (
        "one epileptiform discharge in the right" in draft(decided(([POP], YES)), of(POP))[Section.IMPRESSION]
    )
    impression = draft(decided((LEFT, Choice.UNSURE)), of(*LEFT))[Section.IMPRESSION]
    assert "abnormal" not in impression and "Of uncertain significance: sharp transients, left" in impression


@pytest.mark.parametrize("choice", [None, *Choice])
@pytest.mark.parametrize("screening", [QUIET, SCREENING])
def test_no_draft_says_normal(screening, choice):
    assert not re.search(
        r"\bnormal", joined(draft(decided((screening.events, choice)), screening)), re.IGNORECASE
    )


def test_every_seizure_has_its_time_length_and_place():
    lines = draft(screening=of(*(make_seizure(2.0 + 14 * n, 11.0) for n in range(8))))[
        Section.EVENTS
    ].splitlines()
    assert lines[0] == "There are eight possible seizures:"
    assert lines[8] == "8. At 01:40, lasting 11 s: left temporal [undecided]."


def test_an_absence_is_not_answered_with_no_seizure():
    assert draft(screening=of(make_burst(9.0, 6.0)))[Section.EVENTS] == (
        "Screening found no seizure apart from the spike-and-wave. "
        "The burst of spike-and-wave, at 00:09, lasting 6 s, is long enough to be a seizure."
    )


def test_sleep_has_its_waves_and_what_it_brings_out():
    spikes = [replace(make_wave(62.0 + 5 * n), state=State.ASLEEP) for n in range(6)]
    vertex = make_wave(100.0, "Cz", Verdict.BENIGN, pattern="vertex wave", cluster=2)
    states = ((0.0, 60.0, State.AWAKE), (60.0, 120.0, State.ASLEEP))
    sections = draft(screening=of(*spikes, vertex, states=states, spindles_s=((70.0, 71.0),)))
    assert sections[Section.STATES].endswith("deeper) for 1 min. Vertex waves and sleep spindles are seen.")
    assert "they are not seen in waking" in sections[Section.INTERICTAL]


def test_the_ecg_gives_its_rate_and_pauses_or_why_not():
    heart = HeartRate(69.4, 60.2, 111.0, 1.0, ((41.0, 45.2),))
    assert draft(screening=of(heart_rate=heart))[Section.ECG].startswith(
        "The heart rate is about 69 beats a minute (range 60 to 111). No beat is seen for 4.2 s from 00:41"
    )
    assert "not usable" in draft(screening=QUIET)[Section.ECG]
    assert (
        draft(screening=make_screening([], duration_s=2, has_ecg=False))[Section.ECG]
        == "No ECG was recorded."
    )


def test_it_is_a_draft_until_accepted_and_again_when_a_decision_changes():
    assert report_text(QUIET, Review()).status == "DRAFT: not yet accepted by the reader."
    review = decided((SCREENING.flagged, YES), accepted_by="one")
    review = replace(review, accepted_text=report_text(SCREENING, review).body)
    assert report_text(SCREENING, review).status == "Accepted by one."
    changed = replace(review, decisions=decided((SCREENING.flagged, NO)).decisions)
    assert report_text(SCREENING, changed).status == "DRAFT: changed since it was accepted."


@pytest.mark.parametrize(
    ("now", "typed", "drafted"),
    [
        ("There are two spikes on the left. Wickets are seen.",
         ("There are three big spikes on the left.",), ("There are two spikes on the left.",)),
        ("There are three spikes on the left.", ("Wickets are seen.",), ()),
        ("There are three spikes on the left. Wickets are seen. Mu is seen.", (), ("Mu is seen.",)),
    ],
)  # fmt: skip
def test_the_sentence_that_no_longer_agrees_is_named(now, typed, drafted):
    before = "There are three spikes on the left. Wickets are seen."
    passage = Passage(Section.INTERICTAL, before.replace("three", "three big") + " She was anxious.", before)
    assert disagreement(passage, now)[1:] == (typed, drafted)
    assert (
        disagreement(passage, before) is None is disagreement(replace(passage, text=f"{now} Also this."), now)
    )


@given(
    st.permutations(list(Section)[1:]),
    st.lists(st.text("ab \n:.", max_size=6).map(str.strip), min_size=11, max_size=11),
)
def test_a_text_comes_apart_as_it_was_put_together(order, texts):
    sections = dict(zip([Section.OPENING, *order], texts, strict=True))
    assert list(parted(joined(sections)).items()) == list(sections.items())


def test_headings_may_be_retyped_and_the_readers_own_stay_text():
    assert parted("Dear Dr A\r\nImpression:\r\nFine.\r\nPLAN\r\nBackground: none\r\nECG: sinus") == {
        Section.OPENING: "Dear Dr A",
        Section.IMPRESSION: "Fine.\nPLAN\nBackground: none",
        Section.ECG: "sinus",
    }


def test_many_foci_are_summed_up_after_the_three_most_active():
    waves = [
        make_wave(1.0 + n, name, cluster=n + 1) for n, name in enumerate(("F7", "F8", "C3", "C4", "O1", "O2"))
    ]
    sections = draft(decided((waves, YES)), of(*waves))
    assert sections[Section.INTERICTAL].count("There is one") == 3
    assert (
        "three discharges at other sites (1 right central, 1 left occipital and"
        in sections[Section.INTERICTAL]
    )
    assert sections[Section.IMPRESSION].endswith("4. Further discharges at three other sites.")


def test_undecided_members_of_a_generalized_finding_are_named_by_their_place():
    bursts = [make_burst(10.0), make_burst(30.0), make_burst(50.0)]
    text = report_text(make_screening(bursts), Review((decide(bursts[0], Choice.EPILEPTIFORM),)))
    assert "There are two more generalized bursts [undecided]." in text.draft[Section.INTERICTAL]


def test_a_text_accepted_on_a_study_turned_over_says_why_it_is_a_draft_without_that():
    turned = replace(QUIET, recording=replace(QUIET.recording, inverted=True))
    review = Review(accepted_text=report_text(turned, Review()).body)
    assert report_text(turned, review).accepted and "polarity reversed" in review.accepted_text
    assert "accepted with the study turned over" in report_text(QUIET, review).why_draft
