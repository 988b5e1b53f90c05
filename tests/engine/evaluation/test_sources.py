from dataclasses import replace
from datetime import date, time

import pytest

from engine.evaluation import table
from engine.evaluation.labels import LabelError, MarkKind, Source
from engine.evaluation.marks import kind_of
from engine.evaluation.sources import LabelFinder, person_of
from engine.notes.terms import Terms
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
    "MNE's text": b"# MNE-Annotations\n# orig_time : 2021-05-04 23:49:50\n# onset, duration, description\n"
    b"12.83,0.0,spike\n130.5,1.25,wicket\n1310.5,42.0,seizure, not responding\n",
    "MNE's CSV": b"onset,duration,description\n2021-05-04 23:50:02.830,0,ied\n"
    b"2021-05-04 23:52:00.500,1.25,wicket\n"
    b"2021-05-05 00:11:40.500,42,seizure",
    "MNE's CSV with no date": b"onset,duration,description\n1970-01-01 00:00:02.830,0,ied\n"
    b"1970-01-01 00:02:00.500,1.25,wicket\n1970-01-01 00:21:40.500,42,seizure",
    "EDFbrowser's": b"Onset,Duration,Annotation\n+2.8300000,,spike\n+120.5000000,1.25,wicket\n+1300.5,42,sz",
    "Temple's": b"# version = csv_v1.0.0\n#\nchannel,start_time,stop_time,label,confidence\n"
    b"F8-T4,2.83,2.83,spsw,1\n"
    b"F8-T4,120.5,121.75,wicket,1\nF8-T4,1300.5,1330,fnsz,1\nT4-T6,1305,1342.5,fnsz,1",
    "times of day": b"Time;End;Text\n23:50:02,83;;ied\n23:52:00.5;23:52:01.75;wicket\n"
    b"0:11:40.5;0:12:22.5;seizure",
    "with the day": b"Time\tDuration\tTitle\nd1 23:50:02.83\t\tied\nd1 11:52:00.5 PM\t1.25\twicket\n"
    b"d2 00:11:40.5\t42\tsz",
    "the label under value": b"onset,duration,trial_type,value\n2.83,0,n/a,ied\n120.5,1.25,n/a,wicket\n"
    b"1300.5,42,n/a,sz",
    "pasted twice": (CLEAN + CLEAN).encode(),
}


@pytest.fixture(scope="module")
def hour():
    return replace(make_recording(duration_s=4), segments=(Segment(0, 1400), Segment(2000, 1600)))


@pytest.fixture
def find(tmp_path, hour):
    def labels(
        content=None, name="sub-1_events.tsv", notes=(), start=(date(2021, 5, 4), time(23, 50)), **finder
    ):
        if content is not None:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        notes = tuple(Annotation(*note) for note in notes)
        recording = replace(hour, path=tmp_path / "sub-1_eeg.edf", annotations=notes)
        recording = replace(recording, start_date=start[0], start_time=start[1])
        return LabelFinder(**finder).find(make_screening([], recording=recording), Review())

    return labels


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_table_gives_the_same_marks_however_it_was_saved(find, content):
    assert [(kind, round(a, 6), round(b, 6)) for kind, a, b in find(content).marks] == list(MARKS)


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
        (HEADER + "0:40:00;0;ied", "may be a time of day or the time since the start"),
        (HEADER + "14:05:00;0;ied", "where nothing was recorded"),
        (HEADER + "3500;200;spike", "lasts 200 s from 3500 s"),
        (HEADER + "100;42000;seizure", "Give its duration in seconds"),
        ("onset;offset;label\n50;8;seizure", "offset lies before its start"),
        ("onset;end (ms);label\n50;58000;seizure", "Give duration, in seconds"),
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
    assert {text: kind_of(Terms().read(text)) for text in texts.split("|")} == dict.fromkeys(
        texts.split("|"), kind
    )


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


@pytest.mark.parametrize(("column", "due_s"), [("clock", 3000), ("elapsed", 2400)])
def test_a_time_that_fits_either_way_is_read_by_its_columns_name(find, column, due_s):
    assert find(f"{column};label\n0:40:00;ied").marks[0].time_s == due_s


@pytest.mark.parametrize(
    ("rows", "due"),
    [
        ("0.5;0;ied\n7.2;0;ied\n21.3;0;ied", "very start of the study"),
        ("100;130;seizure\n700;745;seizure", "If those are end times"),
        ("3500;400;seizure", "outlasts the study"),
        ("100.2;80;spike", "Check that the durations are in seconds"),
        ("100.2;0;spike, artifact", "Unclear, and so neither right nor false: 'spike, artifact' (1)"),
    ],
)
def test_marks_that_fit_only_just_are_warned_of(find, rows, due):
    [warning] = find(HEADER + rows).warnings
    assert due in warning


def test_a_wave_marked_on_several_channels_is_one_and_its_neighbour_another(find):
    rows = "100.2;0;spike\n100.204;0;spike\n100.26;0;spike\n100.6;0;spike\n200.1;0.5;ied\n200.25;0.5;ied"
    assert [mark.time_s for mark in find(HEADER + rows).marks] == [100.2, 100.6, 200.1]


def test_whole_seconds_are_told_from_the_waves_marks(find):
    assert find(HEADER + "100;0;ied\n200;1;ied\n300.5;9;seizure").whole_seconds
    assert not find(HEADER + "100;0;ied\n200.3;0;ied").whole_seconds


@pytest.mark.parametrize("rows", ["0;3600;bckg", "0;100;bckg\n100;30;sz_foc_ia", "100;30;gnsz"])
def test_a_seizure_data_sets_table_says_nothing_of_discharges(find, rows):
    labels = find(HEADER + rows)
    assert labels.complete == {"seizure"} and "other" not in [mark.kind for mark in labels.marks]
    assert find(HEADER + rows + "\n500.5;0;spsw").complete == {"ied", "seizure"}
    assert find(HEADER + rows, complete=frozenset({MarkKind.IED})).complete == {"ied"}


def test_each_distinct_label_is_listed_with_its_reading(find):
    assert find(HEADER + "100.5;0;spike\n200;0;spike\n300;0;POSTS\n400;0;HV\n500;0;?").readings == (
        ("spike", "a discharge", "ied", 2),
        ("POSTS", "an artifact or a normal pattern", "other", 1),
        ("HV", "hyperventilation", None, 1),
        ("?", "", None, 1),
    )


@pytest.mark.parametrize("name", ["sub-1_eeg_annotations.txt", "sub-1_eeg-annot.csv", "sub-1_eeg.csv_bi"])
def test_a_table_is_found_under_the_name_that_another_program_gives_it(find, name):
    assert find(CLEAN, name).marks == MARKS


@pytest.mark.parametrize(
    ("column", "cell", "warned"),
    [("end", "58", False), ("end", "yes", False), ("end", "70", True), ("offset", "0", True)],
)
def test_a_duration_holds_whatever_another_column_says(find, column, cell, warned):
    labels = find(f"onset;duration;trial_type;{column}\n50;8;seizure;{cell}")
    assert labels.marks == (("seizure", 50, 8),)
    assert any("disagree, first on line 2" in warning for warning in labels.warnings) is warned


def test_a_run_of_waves_that_the_files_end_cuts_is_scored_with_a_warning(find):
    labels = find(HEADER + "3598.5;5;spike-and-wave")
    assert labels.marks == (("ied", 3598.5, 5),) and "outlasts the study" in labels.warnings[0]


def test_a_file_of_the_sites_own_is_not_read_as_exported_marks(find, tmp_path):
    (tmp_path / "sub-1_events_marks.tsv").write_text(HEADER + "5;9;seizure")
    assert (find(HEADER).source, find(HEADER).marks) == (Source.TABLE, ())
