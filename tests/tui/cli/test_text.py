from tests.support.edf_files import channels, edf_bytes
from tui.cli import main


def test_the_text_is_printed_as_it_is_written_with_unwrapped_paragraphs(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study.edf").write_bytes(edf_bytes(channels()))
    assert main(["report", "study.edf", "-o", "a.txt"]) == 0
    assert "marked as a draft" in capsys.readouterr().err
    assert main(["report", "study.edf", "-o", "-"]) == 0
    printed = capsys.readouterr().out
    assert printed == (tmp_path / "a.txt").read_text(encoding="utf-8") and not (tmp_path / "-").exists()
    sections = [block.splitlines() for block in printed.split("\n\n")[1:-1]]
    assert [heading for heading, _ in sections] == [
        "HISTORY", "TECHNICAL CONDITIONS", "BACKGROUND", "STATES AND SLEEP", "ACTIVATION",
        "INTERICTAL FINDINGS", "SEIZURES AND EVENTS", "ECG", "IMPRESSION", "CLINICAL CORRELATION",
    ]  # fmt: skip
