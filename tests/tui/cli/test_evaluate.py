import shlex
from dataclasses import replace
from pathlib import Path

import pytest

from engine import open_recording, screen
from engine.recording.model import Annotation
from engine.recording.writing import write_edf
from engine.review.decisions import Choice
from engine.review.store import ReviewStore

HEADER = "onset\tduration\ttrial_type\n"


def counts(result):
    return result["marks"], result["found"], result["false_flags"]


@pytest.fixture
def site(save):
    """One study whose spike and burst are marked, with a mark on nothing; one said to hold nothing."""
    for subject, rows in (("1", "8.4\t0\tied\n20\t6\tspike-wave\n33\t0\tied\n"), ("2", "")):
        save(f"my site/sub-{subject}_eeg.edf")
        save(f"my site/sub-{subject}_events.tsv", (HEADER + rows).encode())
    return "my site"


@pytest.fixture
def reviewed(study):
    """The spike is confirmed and the burst rejected."""
    recording = open_recording(study)
    (spike, burst), store = screen(recording).flagged, ReviewStore(recording)
    store.decide([spike], Choice.EPILEPTIFORM)
    store.decide([burst], Choice.REJECTED)
    return study


def test_a_folder_gives_one_object_with_totals_and_each_study(run, site):
    outcome = run("evaluate", site, f"{site}/sub-1_eeg.edf", "--json")
    (result,) = outcome.results
    assert (outcome.code, counts(result), result["people"]) == (0, (3, 2, 2), 2)
    assert [(counts(s), s["right"]) for s in result["studies"]] == [((3, 2, 0), True), ((0, 0, 2), False)]
    assert [miss["time_s"] for miss in result["studies"][0]["misses"]] == [33]
    assert result["figures"]["false_flags_per_min"]["value"] == pytest.approx(1.5)
    assert result["curve"] and "sub-1" not in str(result["studies"][0]["person"])


def test_every_printed_call_opens_its_wave_with_the_same_options(run, site):
    outcome = run("evaluate", site, "--unit", "uV", "--ascii")
    assert "Discharges flagged 67%" in outcome.text and "against false flags a minute" in outcome.text
    assert outcome.out.isascii()
    lines = [line for line in outcome.out.splitlines() if line.startswith("secondread explain")]
    assert len(lines) == 3 and all("--unit=uV" in line for line in lines)
    opened = [run(*shlex.split(line, comments=True)[1:], "--json").results[0]["events"][0] for line in lines]
    assert sorted(event["time_s"] for event in opened) == pytest.approx([8.4, 20, 33], abs=0.4)


def test_one_detector_alone_is_scored_on_its_own_flags(run, site):
    flagged = run("screen", f"{site}/sub-2_eeg.edf", "--only", "cwt", "--json").results[0]["events"]
    result = run("evaluate", f"{site}/sub-2_eeg.edf", "--only", "cwt", "--json").results[0]
    assert result["false_flags"] == len(flagged) != 2


def test_a_study_without_labels_is_refused_and_the_rest_are_scored(run, site, save):
    outcome = run("evaluate", site, save("other.edf"), "--json")
    assert (outcome.code, counts(outcome.results[0])) == (1, (3, 2, 2))
    assert "other_events.tsv" in outcome.err and outcome.results[0]["refused"][0]["file"] == "other.edf"


@pytest.mark.parametrize("export", [None, "study_events.tsv", "study_events.edf"])
def test_decisions_count_from_the_store_or_an_export_and_say_that_they_hide_misses(
    run, reviewed, export, monkeypatch, tmp_path
):
    if export:
        assert run("report", reviewed, "-o", export).code == 0
        monkeypatch.setenv("SECONDREAD_HOME", str(tmp_path / ".elsewhere"))
    outcome = run("evaluate", ".", "--json")
    (result,) = outcome.results
    assert (outcome.code, counts(result), result["studies"][0]["labels"]) == (0, (1, 1, 1), "decisions")
    assert list(result["figures"]) == ["flags_right"]
    assert "cannot show misses" in run("evaluate", reviewed).text


def test_a_row_added_to_a_reviewed_export_is_a_mark(run, reviewed):
    run("report", reviewed, "-o", "study_events.tsv")
    Path("study_events.tsv").write_text(Path("study_events.tsv").read_text() + "33\t0\tied\n")
    assert counts(run("evaluate", reviewed, "--json").results[0]) == (2, 1, 1)


def test_an_export_that_nobody_reviewed_is_called_circular(run, study):
    run("report", study, "-o", "study_events.tsv")
    result = run("evaluate", study, "--json").results[0]
    assert counts(result) == (2, 2, 0) and "compares SecondRead with itself" in result["warnings"][0]


def test_a_studys_own_annotations_are_labels_and_stay_text(run, study):
    notes = (Annotation(8.4, 0, "Pointe"), Annotation(15, 0, "\x1b[2Jred"))
    write_edf(replace(open_recording(study), annotations=notes), "noted.edf")
    call = ("evaluate", "noted.edf", "--term", "pointe=ied")
    assert counts(run(*call, "--json").results[0]) == (1, 1, 1)
    assert counts(run(*call, "--complete", "none", "--json").results[0]) == (1, 1, 0)
    assert "red" in run(*call).out and "\x1b" not in run(*call).out


@pytest.mark.parametrize("option", ["--term=pointe=spike", "--complete=all"])
def test_an_unknown_kind_is_a_wrong_call(run, study, option):
    outcome = run("evaluate", study, option)
    assert outcome.code == 2 and "Give one of ied, wicket, seizure" in outcome.err


@pytest.mark.parametrize(
    ("rows", "due"), [("8\t0\tspike\n20\t6\tspike\n", (2, 2, 0)), ("0\t40\tbckg\n", (0, 0, 0))]
)
def test_rounded_marks_are_no_misses_and_bckg_makes_no_flag_false(run, study, save, rows, due):
    save("study_events.tsv", (HEADER + rows).encode())
    result = run("evaluate", study, "--json").results[0]
    assert counts(result) == due and sum(
        read["count"] for read in result["studies"][0]["read"]
    ) == rows.count("\n")
    assert "How each label was read" in run("evaluate", study).text
