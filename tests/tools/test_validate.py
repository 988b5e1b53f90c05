import json

import pytest

from engine.recording.writing import write_edf
from tests.support.screenings import make_recording, make_wave
from tools.validate import main


def test_sources_trained_on_are_reported_apart(tmp_path, capsys):
    write_edf(make_recording([make_wave(8.4, amplitude_uv=200)], duration_s=20), tmp_path / "a.edf")
    entry = {"file": "a.edf", "group": "ours", "source": "clinic", "seconds": 20}
    manifest = [entry | {"marks_s": [8.4, 15]}, entry | {"marks_s": [3, 5, 15], "train": True}]
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    main([str(tmp_path)])
    never, trained = capsys.readouterr().out.split("## Sources trained on")
    assert "| ours | Discharges flagged | 50% | - | 1 of 2 | 1 |" in never
    assert "| ours | Discharges flagged | 0% | - | 0 of 3 | 1 |" in trained


@pytest.mark.parametrize(
    ("manifest", "message"),
    [
        (None, "Cannot read .*manifest.json"),
        ("[]", "no such studies"),
        ('[{"file": "gone.edf", "group": "normal", "source": "clinic", "seconds": 1}]', "gone.edf: "),
    ],
)
def test_a_missing_corpus_ends_in_one_sentence(tmp_path, manifest, message):
    if manifest:
        (tmp_path / "manifest.json").write_text(manifest)
    with pytest.raises(SystemExit, match=message):
        main([str(tmp_path)])
