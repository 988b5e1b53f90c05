from dataclasses import replace

import pytest

from engine.evaluation import table
from engine.evaluation.labels import LabelError, MarkKind, Source
from engine.evaluation.sources import LabelFinder, person_of
from engine.evaluation.terms import Terms
from engine.recording.model import Annotation, Patient, Segment
from engine.review.decisions import Review
from tests.support.screenings import make_recording, make_screening

CLEAN = "onset\tduration\ttrial_type\n2.83\t0\tied\n120.5\t1.25\twicket\n1300.5\t42\tseizure\n"
MARKS = (("ied", 2.83, 0), ("wicket", 120.5, 1.25), ("seizure", 1300.5, 42))
HEADER = "onset;duration;trial_type\n"
SAVED = {
    "clean": CLEAN.encode(),
    "Excel's Unicode text": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "old Mac": CLEAN.replace("\n", "\r").encode(),
    "CSV with a mark": CLEAN.replace("\t", ",").encode("utf-8-sig"),
    "quoted": "\n".join('"' + '","'.join(row.split()) + '"' for row in CLEAN.splitlines()).encode(),
    "German": ("sep=;\nÜbersicht;;\n\n" + CLEAN.replace("\t", ";").replace(".", ",") + ";;\n").encode(
        "cp1252"
    ),
    "thousands": CLEAN.replace(".", ",").replace("1300", "1.300").encode(),
    "a comma in one column only": CLEAN.replace("2.83", "2,83").replace("0.5", "0,5").encode(),
    "typed": b"Trial Type, Onset (s), Duration\n,s,s\nSpike, 2.83 s, n/a\nWICKETS,2:00.5,1.25\nSz,1300.5,42,",
    "pasted twice": (CLEAN + CLEAN).encode(),
}


@pytest.fixture(scope="module")
def hour():
    return replace(make_recording(duration_s=4), segments=(Segment(0, 1400), Segment(2000, 1600)))


@pytest.fixture
def find(tmp_path, hour):
    def labels(content=None, name="sub-1_events.tsv", notes=(), **finder):
        if content is not None:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        notes = tuple(Annotation(*note) for note in notes)
        recording = replace(hour, path=tmp_path / "sub-1_eeg.edf", annotations=notes)
        return LabelFinder(**finder).find(make_screening([], recording=recording), Review())

    return labels


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_table_gives_the_same_marks_however_it_was_saved(find, content):
    assert find(content).marks == MARKS


@pytest.mark.parametrize(
    ("onsets", "due_s"),
    [("8,402", 8.402), ("1.300", 1.3), ("1,300 2,5", 1.3), ("1,300 2.5", 1300), ("1.300 2,5", 1300)],
)
def test_a_comma_is_read_by_the_other_times_and_the_studys_length(find, onsets, due_s):
    labels = find(HEADER + "".join(f"{onset};0;ied\n" for onset in onsets.split()))
    assert due_s in [mark.time_s for mark in labels.marks]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + "1,300;0;ied", "Line 2 .* may mean 1300 or 1.3"),
        (HEADER + "\n#DIV/0!;0;ied", "Line 3 .* onset '#DIV/0!' is not a time"),
        (HEADER + "inf;0;ied", "is not a time"),
        (HEADER + "5;-1;ied", "duration '-1' is negative"),
        (HEADER + "508400;0;ied", "marks 508400 s, where nothing was recorded"),
        (HEADER + "1700;0;ied", "gaps included"),
        (HEADER + '5;0;"ied\n6;0;ied', "Check its quotes"),
        ("onset,duration,trial_type\n5,5,0,ied", "more cells than the header"),
        ("onset (ms);trial_type\n5;ied", "no header with the columns onset and trial_type"),
        ("onset;duration (ms);trial_type\n5;80;ied", "Give duration, in seconds"),
        ("onset;onset;trial_type\n5;6;ied", "two columns for onset"),
        (b"PK\x03\x04", "is a workbook"),
        (bytes(range(256)), "no header"),
    ],
)
def test_a_table_that_could_be_misread_is_refused_with_its_cause(find, content, message):
    with pytest.raises(LabelError, match=message):
        find(content)


def test_a_table_past_the_limit_and_two_rival_tables_are_refused(find, monkeypatch):
    assert find(CLEAN, "sub-1_events.csv").marks == MARKS
    with monkeypatch.context() as patch, pytest.raises(LabelError, match="is over"):
        patch.setattr(table, "MAX_TABLE_BYTES", 20)
        find()
    with pytest.raises(LabelError, match="Keep one of them"):
        find(CLEAN)


def test_an_empty_table_means_none_and_no_table_means_unknown(find):
    with pytest.raises(LabelError, match=r"Put its marks in sub-1_events\.tsv"):
        find(notes=[(3, 0, "Eyes closed"), (9, 0, "Movement artifact")])
    assert (find(HEADER).marks, find(HEADER).warnings) == ((), ())
    assert find("").marks == () and "not even a header" in find("").warnings[0]


def test_unknown_labels_are_named_and_can_be_given_a_meaning(find):
    content = HEADER + "5;0;Pointe-onde\n6;0;1\n"
    assert find(content).marks == () and "'Pointe-onde' (1) and '1' (1)" in find(content).warnings[0]
    terms = Terms([("pointe onde", MarkKind.IED), ("1", MarkKind.WICKET)])
    assert find(content, terms=terms).marks == (("ied", 5, 0), ("wicket", 6, 0))


@pytest.mark.parametrize(
    ("kind", "texts"),
    [
        ("ied", "IED|Sharp wave T4|spike_and_wave|inter-ictal discharge|interictal spike|polyspikes|LPDs"),
        ("wicket", "wicket spike|Wickets T3"),
        (
            "seizure",
            "Seizure #2|sz_foc_ia|ictal onset|non-convulsive seizure|seizure, no movement, muscle artifact",
        ),
        ("other", "no spikes|non-epileptiform|psychogenic seizure|absence of spikes"),
        ("other", "vertex sharp wave|small sharp spike|lateral rectus spike"),
        ("unsure", "spike?|possible seizure|uncertain"),
        (None, "eyes closed|post-ictal|@Spike|Persyst spike|Seizure detected|size"),
    ],
)
def test_what_labels_mean(kind, texts):
    assert {text: Terms().kind_of(text) for text in texts.split("|")} == dict.fromkeys(texts.split("|"), kind)


def test_annotations_pair_a_seizures_onset_with_its_end_and_yield_to_a_table(find):
    notes = [(5, 0, "Spike"), (100, 0, "Seizure onset"), (250, 0, "sz end"), (900, 0, "Sz over T3")]
    assert find(notes=notes).marks == (("ied", 5, 0), ("seizure", 100, 150), ("seizure", 900, 60))
    assert find(CLEAN, notes=notes).marks == MARKS
    assert find(notes=notes, source=Source.ANNOTATIONS).source is Source.ANNOTATIONS
    assert find(source=Source.ANNOTATIONS).marks == ()


def test_studies_are_one_persons_by_subject_or_by_number(hour, tmp_path):
    def person(name, number=""):
        return person_of(replace(hour, path=tmp_path / name, patient=Patient(identifier=number)))

    assert person("sub-1_run-1_eeg.edf", "a") == person("sub-1_run-2_eeg.edf") != person("sub-12_eeg.edf")
    assert person("a.edf", "77") == person("b.edf", "77")
    assert person("a.edf") != person("b.edf")
