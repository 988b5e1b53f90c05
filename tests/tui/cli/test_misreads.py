"""What opening a study noticed reaches every command and the report."""

import gzip
from pathlib import Path

import pytest

from tests.support.edf_files import Channel, edf_bytes
from tests.support.pdfs import page_texts
from tests.support.scalp import SECONDS, noise_uv, scalp_edf, scalp_uv


@pytest.mark.parametrize("command", [["screen"], ["explain", "--at", "21"]])
def test_invert_gives_the_upright_studys_events(run, command):
    Path("up.edf").write_bytes(scalp_edf(scalp_uv()))
    Path("down.edf").write_bytes(scalp_edf({name: -row for name, row in scalp_uv().items()}))
    [upright], [as_stored], [inverted] = (
        run(*command, "--json", *words).results
        for words in (["up.edf"], ["down.edf"], ["down.edf", "--invert"])
    )
    assert upright["events"] and inverted["events"] == upright["events"] != as_stored["events"]
    assert "turned upside down" in run("info", "down.edf", "--invert").text


@pytest.mark.parametrize("options", [[], ["--anonymize"]])
def test_the_report_has_the_warnings_without_their_options(run, options):
    rows = scalp_uv() | {"A1": noise_uv(3)}
    rows["T3"], rows["T4"] = rows["T4"], rows["T3"]
    signals = [Channel(name, -row, filters="LP:15Hz") for name, row in rows.items()]
    Path("a.edf").write_bytes(edf_bytes(signals, seconds=SECONDS))
    assert run("report", "a.edf", "-o", "a.pdf", "--invert", *options).code == 0
    text = " ".join(page_texts("a.pdf"))
    for words in (
        "low-pass filter of 15 Hz",
        "T3 and T4 look swapped",
        "A1 does not follow",
        "turned upside down",
    ):
        assert words in text
    assert "--label" not in text


def test_a_folders_unread_studies_are_named_and_its_exports_are_not(run):
    night = Path("night")
    night.mkdir()
    (night / "bed-1.edf").write_bytes(scalp_edf(scalp_uv(20)))
    assert run("report", night / "bed-1.edf", "-o", night / "events.edf").code == 0
    assert run("screen", night).code == 0
    (night / "bed-2.edf.gz").write_bytes(gzip.compress(b"0"))
    outcome = run("screen", night, "--json")
    assert outcome.code == 1
    assert [(study["file"], study.get("error")) for study in outcome.results] == [
        ("night/bed-1.edf", None),
        ("night/bed-2.edf.gz", "The file is compressed. Unpack it first."),
    ]
