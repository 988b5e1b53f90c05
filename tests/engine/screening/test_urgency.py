from dataclasses import replace

import pytest

from engine.events import FindingKind, Verdict
from engine.findings.finding import Finding
from engine.screening.urgency import urgency_of
from engine.traces.coverage import Coverage
from engine.wording.brief import brief_line, in_brief
from tests.support.findings import make_seizure
from tests.support.screenings import make_burst, make_example, make_recording, make_screening, make_wave

RECORDING = make_recording(duration_s=1)


def screened(*events, **fields):
    return make_screening(events, recording=RECORDING, **fields)


def with_background(kind, distribution):
    example = make_example(5.0, kind, distribution=distribution)
    return replace(screened(), findings=(Finding(kind, example.place, (example,)),))


IN_ORDER = [
    (screened(make_seizure(0, 700)), "possible status (11 min 40 s); 1 possible seizure (L temporal)"),
    (screened(make_seizure(0, 40), make_seizure(90, 40)), "2 possible seizures (L temporal)"),
    (
        screened(make_seizure(0, score=0.9), make_wave(50)),
        "1 possible seizure (L temporal); 1 IED (R temporal)",
    ),
    (screened(make_burst(0, 14)), "spike-wave for 14 s; 1 spike-wave (gen)"),
    (screened(*map(make_wave, range(8)), periodic_hz={1: 1.0}), "LPDs (R temporal)"),
    (with_background(FindingKind.SUPPRESSION, "generalized"), "suppression"),
    (screened(make_wave(1, score=0.99), make_wave(5, "F7", cluster=2)), "2 IEDs (2 places)"),
    (screened(make_burst(5, score=0.8)), "1 spike-wave (gen)"),
    (with_background(FindingKind.FOCAL_SLOWING, "right temporal"), "focal slowing (R temporal)"),
    (screened(make_wave(1, verdict=Verdict.UNCERTAIN)), "1 uncertain (R temporal)"),
    (None, None),
    (screened(coverage=Coverage(5, 0.05)), "only 5.0% screened"),
    (screened(make_wave(1, "T3", Verdict.WICKET)), "nothing flagged"),
]


def test_each_study_is_more_urgent_than_the_next():
    urgencies = [urgency_of(screening) for screening, _ in IN_ORDER]
    assert urgencies == sorted(set(urgencies))


@pytest.mark.parametrize(("screening", "words"), [row for row in IN_ORDER if row[0]])
def test_what_was_found_is_said_in_a_few_words(screening, words):
    assert brief_line(in_brief(screening), 80) == words


def test_with_little_room_places_go_first_and_what_is_left_out_is_counted():
    said = in_brief(IN_ORDER[2][0])
    assert [brief_line(said, columns) for columns in (40, 30, 22)] == [
        "1 possible seizure (L temporal); 1 IED",
        "1 possible seizure; 1 IED",
        "1 possible seizure +1",
    ]
