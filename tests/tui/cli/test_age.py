import json

import pytest

from engine.recording.writing import write_edf
from tests.support.backgrounds import aged, slow


@pytest.fixture
def studies(tmp_path):
    write_edf(aged(slow(rms_uv=8), 50), tmp_path / "unknown.edf")
    content = (tmp_path / "unknown.edf").read_bytes()
    (tmp_path / "adult.edf").write_bytes(content[:8] + b"X X 01-JAN-1970 X".ljust(80) + content[88:])


def conclusions(run, *words):
    return [json.loads(line)["conclusion"] for line in run("screen", *words, "--json").out.splitlines()]


def test_an_age_judges_the_background_and_in_a_batch_serves_only_files_that_lack_one(run, studies):
    slowed = ["diffuse non-epileptiform"]
    assert conclusions(run, "unknown.edf") == [slowed]
    assert conclusions(run, "unknown.edf", "adult.edf", "--age", 4) == [[], slowed]
    assert conclusions(run, "adult.edf", "--age", 4) == [[]]
