import json
import re
from pathlib import Path

import numpy as np
import pytest

from engine.models.networks import load_networks
from engine.recording.electrodes import TEN_TWENTY
from tests.support.edf_files import Channel, edf_bytes
from tests.support.seizures import with_seizure
from tools.corpus import Study
from tools.seizures import edges, figures
from tools.seizures.labels import FOLDS, cases_of
from tools.seizures.train import main


def corpus(folder, trainable):
    """Five people with a seizure each. The last may never be trained on."""
    entries = []
    for person in range(5):
        eeg_uv = with_seizure(seconds=80 + person, rate_hz=128)
        channels = [Channel(name, row) for name, row in zip(TEN_TWENTY, eeg_uv, strict=True)]
        (folder / f"p{person}.edf").write_bytes(edf_bytes(channels, seconds=80 + person))
        entry = {"file": f"p{person}.edf", "group": "seizure", "source": "ours" if person < 4 else "theirs"}
        entries.append(
            entry | {"seconds": 80 + person, "seizures_s": [[40, 70]], "train": trainable and person < 4}
        )
    (folder / "manifest.json").write_text(json.dumps(entries))
    return [str(folder), "--scenes", "40", "--networks-per-fold", "1", "--output", str(folder)]


def test_a_study_that_may_not_be_trained_on_changes_neither_model(tmp_path):
    arguments, models = corpus(tmp_path, trainable=True), []
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    for entries in (manifest[:4], manifest):
        (tmp_path / "manifest.json").write_text(json.dumps(entries))
        main(arguments)
        edges.main([str(tmp_path), "--output", str(tmp_path)])
        models.append([load_networks.__wrapped__(name, tmp_path) for name in ("seizures", "seizure-edges")])
    for without, with_it in zip(*models, strict=True):
        assert without.card == with_it.card and all(map(np.array_equal, without.weights, with_it.weights))


def test_the_figures_give_the_errors_of_onset_and_end(tmp_path, capsys):
    corpus(tmp_path, trainable=False)
    entry = json.loads((tmp_path / "manifest.json").read_text())[0]
    (tmp_path / "manifest.json").write_text(json.dumps([entry | {"seizures_s": [[20, 70]]}]))
    figures.main([str(tmp_path)])
    said = capsys.readouterr().out
    onset_s, end_s = map(int, re.findall(r"\(([+-]\d+) to", said))
    assert "found 1 of 1" in said and (onset_s, end_s) == pytest.approx((20, 0), abs=3)


def test_a_corpus_with_nothing_to_train_on_is_refused(tmp_path):
    with pytest.raises(SystemExit, match="both seizures and time without one"):
        main(corpus(tmp_path, trainable=False))


def test_a_person_has_one_fold_and_those_with_seizures_are_shared_out_evenly():
    studies = [
        Study(
            Path(),
            "seizure",
            "ours",
            60,
            str(person),
            True,
            seizures_s=((5, 30),) * (person % 3 == visit == 0),
        )
        for person in range(24)
        for visit in range(2)
    ]
    cases = cases_of(studies)
    assert len({(case.person, case.fold) for case in cases}) == 24
    assert np.bincount([case.fold for case in cases if case.seizures_s]).tolist() == [8 // FOLDS] * FOLDS
