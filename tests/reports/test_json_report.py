import json
import subprocess
import sys
from dataclasses import replace

from engine.events import Cause, State, Verdict
from engine.recording.model import Segment
from engine.review.decisions import Choice, Review
from engine.settings import Settings
from engine.traces.coverage import Coverage
from reports.json_report import error_json, event_json, recording_json, screening_json
from tests.support.screenings import (
    USUAL_EVENTS,
    decide,
    make_burst,
    make_recording,
    make_screening,
    make_wave,
)


def test_an_event_has_the_fields_that_scripts_rely_on():
    plain = make_wave(508.4296875, score=0.9712345678)
    causes = (Cause("its own shape and field", 5.12345), Cause("it lies in sleep", -1.2))
    wave = replace(
        plain, state=State.ASLEEP, ifcn=5, _describe=lambda: replace(plain.evidence, causes=causes)
    )
    assert json.loads(json.dumps(event_json(wave, Review((decide(wave, Choice.REJECTED),))))) == {
        "kind": "transient",
        "time_s": 508.43,
        "duration_s": 0.084,
        "channel": "F8",
        "amplitude_uv": 96.0,
        "frequency_hz": None,
        "score": 0.9712345678,
        "verdict": "ied",
        "pattern": "sharp wave",
        "state": "asleep",
        "ifcn": 5,
        "causes": [
            {"cause": "its own shape and field", "weight": 5.123},
            {"cause": "it lies in sleep", "weight": -1.2},
        ],
        "reasons": ["followed by a slow wave", "84 ms and 96 µV, largest at F8"],
        "detectors": ["walsh", "cwt"],
        "cluster": 1,
        "onset_cut": False,
        "end_cut": False,
        "spread": None,
        "review": "rejected",
        "review_unseen": False,
        "review_corrected": None,
        "review_earlier": [],
    }


def test_a_burst_has_a_frequency_and_a_note_is_no_decision():
    burst = make_burst(20.0, frequency_hz=2.75)
    result = event_json(burst, Review((decide(burst, None, note="look again"),)))
    assert (result["kind"], result["frequency_hz"], result["review"]) == ("burst", 2.75, None)
    assert (result["ifcn"], result["causes"]) == (None, [])


def test_a_recording_is_described_without_events_or_the_patient():
    recording = make_recording(segments=(Segment(0, 30), Segment(330, 90)), warnings=("P3 is noisy.",))
    result = recording_json(recording, "./a.edf")
    assert (result["schema"], result["file"], result["warnings"]) == (1, "./a.edf", ["P3 is noisy."])
    assert (result["recording"]["duration_s"], result["recording"]["gaps_s"]) == (120.0, [[30.0, 330.0]])
    assert "events" not in result
    assert not any(private in json.dumps(result) for private in ("Example", "MRN", "2024", "1981"))


def test_a_refused_study_has_only_its_error():
    assert error_json("a.edf", "It is empty.") == {"schema": 1, "file": "a.edf", "error": "It is empty."}


def test_a_result_can_be_traced_to_its_model_and_settings():
    coverage = Coverage(110.0, 110 / 120, (("P3", "noisy"),), ((5.0, 15.0),))
    screening = make_screening(settings=Settings().with_option("cwt.wavelet", "db2"), coverage=coverage)
    result = json.loads(json.dumps(screening_json(screening, Review(), "a.edf")))
    how = result["screening"]
    assert (how["model"], how["settings"]["cwt"]["wavelet"]) == ("test-model", "db2")
    assert (how["screened_s"], how["left_out"], how["unreadable_s"]) == (110.0, ["P3"], [[5.0, 15.0]])
    assert [(c["cluster"], c["count"]) for c in result["clusters"]] == [
        (1, 3),
        (2, 1),
        (3, 1),
        (4, 2),
        (5, 1),
    ]


def test_everything_adds_the_background_in_time_order():
    screening = make_screening([*USUAL_EVENTS, make_wave(10.0, "O1", Verdict.BACKGROUND)])
    usual, everything = (
        [e["time_s"] for e in screening_json(screening, Review(), "a.edf", everything=flag)["events"]]
        for flag in (False, True)
    )
    assert usual == [event.time_s for event in USUAL_EVENTS]
    assert everything == sorted([*usual, 10.0])


def test_json_needs_no_pdf_or_edf_library():
    code = (
        "import sys, reports.export, reports.json_report; print({'reportlab', 'pyedflib'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
