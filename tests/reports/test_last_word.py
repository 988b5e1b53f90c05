"""The reader's marks and corrections in the exports, beside what SecondRead said, and read back as labels."""

import json
from dataclasses import replace

import pytest

from engine.errors import ExportError
from engine.evaluation.labels import Source
from engine.evaluation.sources import LabelFinder
from engine.events import Span
from engine.places import Place
from engine.recording.model import Patient
from engine.review.decisions import Choice, Chosen, Review
from engine.review.marks import Mark, MarkKind
from engine.review.store import ReviewStore
from reports.export import OutputExists, export
from tests.engine.review.test_corrections import FIRST, LEFT, RIGHT, SCREENING, SECOND
from tests.reports.test_export import annotations, rows

NAMELESS = replace(SCREENING, recording=replace(SCREENING.recording, patient=Patient()))


@pytest.fixture
def review():
    store = ReviewStore(NAMELESS.recording, screening=NAMELESS)
    store.decide([FIRST, SECOND, RIGHT[0], RIGHT[2]], Choice.EPILEPTIFORM)
    store.set_span([FIRST], Span(25.0, 45.0))
    store.set_place(RIGHT, Place.at("F3"))
    store.call([Chosen(LEFT[0], Choice.REJECTED)], "vertex wave")
    store.mark(Mark(MarkKind.ARTIFACT, Span(98.0, 104.0), note="=chewing"))
    store.mark(Mark(MarkKind.SEIZURE, Span(80.0, 95.0), Place.at("T4").by_lobe()))
    store.mark(Mark(MarkKind.SLOWING, Span(1.0, 9.0), Place.generalized()))
    store.set_patient("Zelda Quimby", "MRN-77")
    return store.review


def test_the_json_keeps_its_values_and_adds_the_readers(review, tmp_path):
    bare, own = (
        json.loads(export(NAMELESS, r, tmp_path / "a.json", force=True).read_text())
        for r in (Review(), review)
    )
    screened = [[{k: v for k, v in e.items() if "review" not in k} for e in j["events"]] for j in (bare, own)]
    assert screened[0] == screened[1] and bare["clusters"] == own["clusters"] and bare["reader"] is None
    corrected = {event["time_s"]: event["review_corrected"] for event in own["events"]}
    assert (corrected[8]["called"], corrected[30]["span_s"], corrected[60]) == ("vertex wave", [25, 45], None)
    assert (corrected[100]["place"], corrected[100]["within"]) == ("left frontal", "artifact")
    assert [(m["mark"], m["span_s"], m["side"]) for m in own["reader"]["marks"]][:3] == [
        ("slowing", [1, 9], None), ("seizure", [25, 45], "left"), ("seizure", [80, 95], "right"),
    ]  # fmt: skip
    assert own["reader"]["conclusion"] == [*bare["conclusion"], "diffuse non-epileptiform"]
    [focus] = (finding for finding in own["reader"]["findings"] if finding["clusters"] == [1])
    assert (focus["place"], focus["count"], focus["confirmed"]) == ("left frontal", 2, 1)


def test_marks_get_a_table_of_their_own_that_is_never_left_stale(review, tmp_path):
    events = {float(row["onset"]): row for row in rows(export(NAMELESS, review, tmp_path / "a.tsv"))}
    assert [events[30][name] for name in ("duration", "review_onset", "review_duration")] == [
        "12.000",
        "25.000",
        "20.000",
    ]
    assert [(row["trial_type"], row["note"]) for row in rows(tmp_path / "a_marks.tsv")][-1] == (
        "artifact",
        "'=chewing",
    )
    (tmp_path / "a.tsv").unlink()
    with pytest.raises(OutputExists, match="a_marks"):
        export(NAMELESS, review, tmp_path / "a.tsv")
    assert not (tmp_path / "a.tsv").exists()
    export(NAMELESS, Review(), tmp_path / "a.tsv", force=True)
    assert rows(tmp_path / "a_marks.tsv") == []


def test_the_annotations_name_seizures_and_hold_the_readers_spans(review, tmp_path):
    read = annotations(export(NAMELESS, review, tmp_path / "a.edf"))
    texts = {
        time_s: (length_s, text)
        for time_s, length_s, text in zip(read.onset, read.duration, read.description, strict=True)
    }
    assert texts[60] == (12, "uncertain T3 seizure (reader: epileptiform)")
    assert texts[8] == (0, "IED T3 [reader's: vertex wave] (reader: rejected)")
    assert texts[80] == (15, "mark seizure, right temporal (reader: marked)")
    unreviewed = annotations(export(NAMELESS, Review(), tmp_path / "b.edf")).description
    assert "uncertain T3 possible seizure (SecondRead, unreviewed)" in unreviewed


@pytest.mark.parametrize("beside", [None, "study_events.tsv", "study_events.edf"])
def test_evaluate_reads_the_same_labels_from_the_store_and_from_each_export(review, tmp_path, beside):
    screening = replace(NAMELESS, recording=replace(NAMELESS.recording, path=tmp_path / "study.edf"))
    if beside:
        export(screening, review, tmp_path / beside)
    labels = LabelFinder().find(screening, Review() if beside else review)
    assert labels.source is Source.DECISIONS
    assert sorted(labels.marks, key=lambda mark: mark.time_s) == [
        ("ied", 5, 0), ("other", 8, 0), ("seizure", 25, 20), ("seizure", 60, 12), ("seizure", 80, 15),
        ("other", 98, 6),
    ]  # fmt: skip


@pytest.mark.parametrize(("name", "anonymize"), [("a.json", False), ("a.tsv", False), ("a.edf", True)])
def test_the_typed_name_stays_out(review, tmp_path, name, anonymize):
    (out := tmp_path / "out").mkdir()
    export(SCREENING, review, out / name, anonymize=anonymize)
    assert not any(word in path.read_bytes() for path in out.iterdir() for word in (b"Quimby", b"MRN-77"))
    assert export(NAMELESS, review, out / "named.edf").read_bytes()[8:29] == b"MRN-77 X X X typed_ID"


@pytest.mark.parametrize("force", [False, True])
def test_a_file_of_the_users_own_under_the_marks_name_is_left_alone(review, tmp_path, force):
    (own := tmp_path / "a_marks.tsv").write_text("onset\tduration\ttrial_type\n5\t0\tied\n")
    before = own.read_bytes()
    with pytest.raises(ExportError, match="where another file lies"):
        export(NAMELESS, review, tmp_path / "a.tsv", force=force)
    assert rows(export(NAMELESS, Review(), tmp_path / "a.tsv", force=force)) and own.read_bytes() == before


@pytest.mark.parametrize("beside", [None, "study_events.tsv"])
def test_evaluate_counts_a_mark_and_the_seizure_that_it_runs_into_once(tmp_path, beside):
    screening = replace(NAMELESS, recording=replace(NAMELESS.recording, path=tmp_path / "study.edf"))
    store = ReviewStore(screening.recording, screening=screening)
    store.decide([FIRST], Choice.EPILEPTIFORM)
    store.mark(Mark(MarkKind.SEIZURE, Span(22.0, 32.0), Place.generalized()))
    if beside:
        export(screening, store.review, tmp_path / beside)
    assert LabelFinder().find(screening, store.review).marks == (("seizure", 22, 20),)
