import os
import threading
from pathlib import Path

from engine.findings.weights import WEIGHTS
from engine.recording.opening import open_recording
from engine.review.decisions import Choice
from engine.review.store import ReviewStore
from tests.support.pdfs import page_texts
from tests.support.screenings import make_wave
from tui.cli import batch, screening


def reports():
    return {path.name: path.stat().st_ino for path in Path("out").iterdir()}


def test_one_bad_file_does_not_stop_the_rest(run, save):
    names = [save("night/a.edf"), save("night/b.edf", b""), save("night/ward 2/Visit [1] é.EDF")]
    save("night/letter.pdf", b"%PDF")
    Path("empty").mkdir()
    outcome = run("screen", "night/", "empty", "--json")
    assert (outcome.code, [result["file"] for result in outcome.results]) == (1, [*names, "empty"])
    assert [result.keys() == {"schema", "file", "error"} for result in outcome.results] == [False, True] * 2
    table = run("screen", "night").out.partition("3 studies, the most urgent first")[2].splitlines()
    assert table[-1].endswith("refused  night/b.edf")


def test_a_fault_of_the_product_in_one_study_does_not_stop_the_rest(run, save, monkeypatch):
    real = screening.screen_cached
    monkeypatch.setattr(
        screening, "screen_cached", lambda r, *a, **k: 1 / 0 if r.path.name == "a.edf" else real(r, *a, **k)
    )
    outcome = run("screen", save("a.edf"), save("b.edf"), "--json")
    assert outcome.code == 1 and "ZeroDivisionError" in outcome.results[0]["error"]
    assert outcome.results[1]["events"]


def test_a_folder_that_cannot_be_read_is_reported(run, save, monkeypatch):
    def scandir(folder, real=os.scandir):
        """Permissions alone would not stop root."""
        if Path(folder).name == "closed":
            raise PermissionError(13, "Permission denied", folder)
        return real(folder)

    save("night/closed/a.edf"), save("night/b.edf")
    monkeypatch.setattr(os, "scandir", scandir)
    outcome = run("info", "night")
    assert outcome.code == 1 and "night/closed: This folder cannot be read" in outcome.err


def test_results_are_the_same_for_any_number_of_jobs(run, save):
    names = [save(f"{n}.edf") for n in range(4)]
    assert len({run("screen", *names, "--json", "--no-cache", "--jobs", jobs).out for jobs in (1, 3)}) == 1


def test_short_studies_share_the_cores_and_a_long_one_takes_them_all(run, save, study_bytes, monkeypatch):
    real, together, given = screening.screen_cached, threading.Barrier(2, timeout=20), {}

    def watched(recording, settings, *, jobs, **options):
        given[recording.path.stem] = jobs
        if jobs == 1:
            together.wait()
        return real(recording, settings, jobs=jobs, **options)

    monkeypatch.setattr(screening, "screen_cached", watched)
    monkeypatch.setattr(batch, "LONG_STUDY_BYTES", len(study_bytes) + 1)
    assert (
        run("screen", save("a.edf"), save("b.edf"), save("c.edf", study_bytes + b"\0"), "--jobs", 2).code == 0
    )
    assert given == {"a": 1, "b": 1, "c": 2}


def test_studies_of_one_name_get_a_report_each_and_a_second_run_skips_them(run, save, monkeypatch):
    save("night/bed 1/eeg.edf"), save("night/bed 2/eeg.edf")
    outcome = run("screen", "night", "--pdf", "out", "--json")
    first = reports()
    assert {result["report"] for result in outcome.results} == {f"out/{name}" for name in first}
    assert len(first) == 2 and all(name.startswith("eeg-") and page_texts(f"out/{name}") for name in first)
    with monkeypatch.context() as patched:
        patched.delattr("engine.pipeline.cache.survey")
        outcome = run("screen", "./night", "--pdf", "out")
    assert (outcome.code, reports()) == (0, first)
    assert outcome.err == "0 reports written to out; 2 skipped as up to date.\n"
    assert "2 reports written" in run("screen", "night", "--pdf", "out", "--force").err


def test_a_report_that_is_out_of_date_gets_a_successor_and_is_kept(run, study, save, study_bytes):
    run("screen", study, "--pdf", "out")
    first = reports()
    ReviewStore(open_recording(study)).decide([make_wave(8.4)], Choice.REJECTED)
    run("screen", study, "--pdf", "out")
    run("screen", study, "--pdf", "out", "--only", "cwt")
    run("screen", save(study, study_bytes[:-30_000]), "--pdf", "out")
    assert len(reports()) == 4 and first.items() <= reports().items()


def test_other_verdicts_under_the_same_version_get_a_new_report(run, study, monkeypatch):
    run("screen", study, "--pdf", "out")
    monkeypatch.setitem(vars(WEIGHTS), "ied_odds", 99.0)
    assert "1 report written" in run("screen", study, "--pdf", "out", "--no-cache").err


def test_an_anonymous_report_is_not_named_after_the_study(run, save):
    run("screen", save("Smith.edf"), "--pdf", "out", "--anonymize")
    [name] = reports()
    assert name.startswith("report-") and "Smith" not in " ".join(page_texts(f"out/{name}"))


def test_a_name_that_is_not_utf8(run, save):
    name = save(os.fsdecode(b"M\xfcller\n.edf"))
    assert run("screen", name, "--pdf", "out", "--json").results[0]["file"] == name
    assert run("screen", name, "--pdf", "out").out.startswith("M ller .edf\n")
    assert len(reports()) == 1


def test_a_folder_that_cannot_be_made_is_refused_before_screening(run, study):
    outcome = run("screen", study, "--pdf", f"{study}/out")
    assert (outcome.code, outcome.out) == (1, "") and "Cannot make the folder" in outcome.err
