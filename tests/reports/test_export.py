import csv
import getpass
import json
import re
import shlex
from dataclasses import replace
from datetime import date, datetime, time
from pathlib import Path

import pyedflib
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pypdf import PdfReader

import reports
from engine.errors import ExportError
from engine.recording.model import Patient
from engine.recording.opening import open_recording
from engine.review.decisions import Choice, Review
from reports.export import FORMATS, OutputExists, export, scp_line
from reports.tsv_report import write_tsv
from tests.support.pdfs import page_texts
from tests.support.screenings import USUAL_EVENTS, decide, make_screening, make_wave, with_impression

SCREENING = make_screening()
REVIEW = Review(
    (decide(USUAL_EVENTS[0], Choice.EPILEPTIFORM, "clear field"), decide(USUAL_EVENTS[4], Choice.REJECTED))
)


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def annotations(path):
    return pytest.importorskip("mne").read_annotations(path)


@pytest.mark.parametrize("extension", FORMATS)
def test_an_output_is_private_and_replaces_a_file_only_by_agreement(tmp_path, extension):
    path = tmp_path / f"Dvořák 2 [copy]{extension.upper()}"
    path.write_text("old")
    with pytest.raises(OutputExists):
        export(make_screening([]), Review(), path)
    assert path.read_text() == "old"
    assert export(make_screening([]), Review(), path, force=True) == path
    assert path.read_bytes() != b"old"
    assert [p.stat().st_mode & 0o777 for p in tmp_path.iterdir()] == [0o600]


@pytest.mark.parametrize("name", ["study.edf", "folder/../study.edf", "soft.edf", "hard.edf"])
@pytest.mark.parametrize("anonymize", [False, True])
def test_the_study_is_never_overwritten_under_any_of_its_names(tmp_path, name, anonymize):
    study = tmp_path / "study.edf"
    study.write_text("samples")
    (tmp_path / "folder").mkdir()
    (tmp_path / "soft.edf").symlink_to(study)
    (tmp_path / "hard.edf").hardlink_to(study)
    screening = replace(SCREENING, recording=replace(SCREENING.recording, path=study))
    with pytest.raises(ExportError, match="the study itself"):
        export(screening, Review(), tmp_path / name, force=True, anonymize=anonymize)
    assert (tmp_path / name).read_text() == "samples"


def test_an_unknown_format_or_paper_is_refused_with_the_choices(tmp_path):
    with pytest.raises(ExportError, match=r"\.pdf, \.txt, \.json, \.tsv, \.edf"):
        export(SCREENING, Review(), tmp_path / "report.docx")
    with pytest.raises(ExportError, match="a4 or letter"):
        export(SCREENING, Review(), tmp_path / "report.pdf", paper="legal")
    assert not list(tmp_path.iterdir())


def test_the_public_function_takes_a_name_under_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    assert reports.write_report(SCREENING, "~/result.json") == tmp_path / "result.json"
    assert len(json.loads((tmp_path / "result.json").read_text())["events"]) == len(USUAL_EVENTS)


def test_the_table_has_bids_columns_and_a_row_for_each_event(tmp_path):
    table = rows(export(SCREENING, REVIEW, tmp_path / "events.tsv"))
    assert [float(row["onset"]) for row in table] == [event.time_s for event in USUAL_EVENTS]
    assert list(table[0].items()) == [
        ("onset", "8.430"),
        ("duration", "0.084"),
        ("trial_type", "ied"),
        ("kind", "transient"),
        ("channel", "F8"),
        ("pattern", "sharp wave"),
        ("amplitude_uv", "96.0"),
        ("frequency_hz", "n/a"),
        ("score", "0.93"),
        ("detectors", "walsh|cwt"),
        ("cluster", "1"),
        ("review", "epileptiform"),
        ("note", "clear field"),
        ("state", "unknown"),
        ("ifcn", "n/a"),
        ("review_unseen", "false"),
        *((f"review_{name}", "n/a") for name in ("called", "place", "onset", "duration", "within")),
    ]
    assert [table[4][name] for name in ("frequency_hz", "review", "note")] == ["3.00", "rejected", "n/a"]


@given(st.text(alphabet="=+-@＝\"',; \t\r\n\x00\u2028\u200b\xa0aé1", max_size=8))
@example("=1+1")
@example("\t@SUM(A1)")
@example('see,"=1+1')
def test_no_note_can_start_a_formula_or_break_a_row(tmp_path_factory, note):
    path = tmp_path_factory.getbasetemp() / "notes.tsv"
    write_tsv(SCREENING, Review((decide(USUAL_EVENTS[0], Choice.UNSURE, note),)), path)
    lines = path.read_text(encoding="utf-8").splitlines()
    assert [line.count("\t") for line in lines] == [20] * (len(USUAL_EVENTS) + 1)
    cell = rows(path)[0]["note"]
    assert not cell.lstrip().startswith(tuple("=+-@＝"))
    assert not any(part.lstrip('"').startswith(tuple("=+-@＝")) for part in re.split("[\t,;]", lines[1]))
    assert re.findall("[aé1=]", cell.removesuffix("n/a")) == re.findall("[aé1=]", note)


@pytest.mark.parametrize("microsecond", [0, 394_500])
def test_mne_reads_the_annotations_back_at_the_right_times(tmp_path, microsecond):
    screening = replace(
        SCREENING, recording=replace(SCREENING.recording, start_time=time(14, 5, 9, microsecond))
    )
    path = export(screening, REVIEW, tmp_path / "marks.edf")
    marks = annotations(path)
    assert marks.onset == pytest.approx([event.time_s for event in USUAL_EVENTS], abs=1e-4)
    assert marks.duration == pytest.approx([0, 0, 0, 0, 4, 0, 0, 0], abs=1e-4)
    assert list(marks.description[[0, 1, 4]]) == [
        "IED F8 (reader: epileptiform)",
        "wicket T3 (SecondRead, unreviewed)",
        "spike-wave Fz (reader: rejected)",
    ]
    with pyedflib.EdfReader(str(path)) as reader:
        assert reader.getStartdatetime().replace(microsecond=0) == datetime(2024, 5, 17, 14, 5, 9)
        assert (reader.starttime_subsecond, reader.getPatientCode()) == (microsecond * 10, "MRN-004217")


def test_thousands_of_annotations_are_all_kept(tmp_path):
    events = [make_wave(0.5 + n * 13.7) for n in range(5000)]
    path = export(make_screening(events, recording=SCREENING.recording), Review(), tmp_path / "marks.edf")
    assert annotations(path).onset == pytest.approx([event.time_s for event in events], abs=1e-4)
    with pyedflib.EdfReader(str(path)) as reader:
        assert (len(reader.readAnnotations()[0]), reader.datarecord_duration) == (5000, 0)
        assert 1 < reader.datarecords_in_file >= (path.stat().st_size - 512) / 61440
    assert len(open_recording(path).annotations) == 5000


@pytest.mark.parametrize("start_date", [None, date(1900, 1, 1), date(2150, 1, 1)])
def test_a_study_without_events_or_a_usable_date_gives_a_valid_file(tmp_path, start_date):
    screening = make_screening(
        [], duration_s=1, start_date=start_date, patient=Patient(identifier="Ж 1" * 40)
    )
    path = export(screening, Review(), tmp_path / "marks.edf")
    assert len(annotations(path)) == 0
    with pyedflib.EdfReader(str(path)) as reader:
        assert reader.getStartdatetime().date() == date(1985, 1, 1)
    assert path.read_bytes()[88:100] == b"Startdate X "


@pytest.mark.parametrize("extension", FORMATS)
def test_anonymize_leaves_out_names_identifiers_dates_and_free_text(tmp_path, extension):
    screening = make_screening(
        USUAL_EVENTS[:2],
        duration_s=20,
        path=Path("/ward7/Quimby_visit.edf"),
        patient=Patient("Zelda Quimby", "MRN-004217", "F", date(1931, 3, 14)),
        other_signals=("Yolanda EMG",),
        warnings=(
            "Left out: Yolanda EMG.",
            "The unit 'Xanadu' of 17.05.2024 is odd.",
            "Quimby_visit.vmrk is gone.",
        ),
    )
    review = with_impression(
        "Lives in Uruguay.", [decide(USUAL_EVENTS[0], Choice.EPILEPTIFORM, "told Wanda", "drvance")]
    )
    private = (
        "zelda|quimby|ward7|004217|yolanda|xanadu|wanda|drvance|uruguay|14[:.]05|93 years|\\bmay\\b|\\bmar\\b"
    )
    private += rf"|(?<![\d.])\b(2024|1931|{date.today().year})\b|D:{date.today():%Y}"

    def everything_in(path):
        if extension != ".pdf":
            return path.read_bytes().decode("latin-1")
        return " ".join([*page_texts(path), str(PdfReader(path).metadata), str(PdfReader(path).outline)])

    named = export(screening, review, tmp_path / f"named{extension}", file="Quimby_visit.edf")
    assert re.search(private, everything_in(named), re.IGNORECASE)
    hidden = export(
        screening, review, tmp_path / f"hidden{extension}", anonymize=True, file="Quimby_visit.edf"
    )
    assert not re.search(private, everything_in(hidden), re.IGNORECASE)
    assert ("abnormal because of" if extension == ".txt" else "epileptiform") in everything_in(hidden)


@pytest.mark.parametrize(
    ("connection", "arguments"),
    [
        ("192.0.2.9 51234 192.0.2.1 22", ["reader@192.0.2.1:/data/a.pdf"]),
        ("2001:db8::9 51234 2001:db8::1 2222", ["-P", "2222", "reader@[2001:db8::1]:/data/a.pdf"]),
    ],
)
def test_the_scp_line_uses_the_address_that_the_reader_reached(monkeypatch, connection, arguments):
    monkeypatch.setenv("SSH_CONNECTION", connection)
    monkeypatch.setattr(getpass, "getuser", lambda: "reader")
    assert shlex.split(scp_line(Path("/data/a.pdf"))) == ["scp", *arguments, "."]


def test_an_odd_name_in_the_scp_line_survives_both_shells():
    path = Path("/data/O'Neil $HOME [2]; é.pdf")
    remote = shlex.split(scp_line(path))[-2].split(":/", 1)[1]
    assert shlex.split(f"/{remote}") == [str(path)]
    assert "\\$" in remote
