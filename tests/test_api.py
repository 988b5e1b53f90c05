"""The public API is what docs/api.md says it is."""

import re
from pathlib import Path

import pytest

import engine

PAGE = (Path(__file__).parents[1] / "docs/api.md").read_text()


@pytest.fixture(scope="module")
def screening():
    return engine.screen(engine.demo_recording())


def test_the_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], {})
    printed = capsys.readouterr().out
    assert "F8  ied" in printed and "\nwicket " in printed
    assert (tmp_path / "demo.pdf").read_bytes().startswith(b"%PDF")


def test_every_public_name_exists_and_is_documented():
    for name in set(engine.__all__) - {"__version__"}:
        assert getattr(engine, name).__name__ == name
        assert re.search(rf"`{name}\b", PAGE), name


def test_every_documented_attribute_exists(screening):
    first = {event.kind: event for event in reversed(screening.flagged)}
    objects = {
        "Recording": screening.recording,
        "Screening": screening,
        "Event": first["transient"],
        "evidence.wave": first["transient"].evidence.wave,
        "evidence.burst": first["burst"].evidence.burst,
        "Cluster": screening.clusters[0],
    }
    for label, owner in objects.items():
        row = re.sub(r" \(.*?\)", "", re.search(rf"^\| `{label}` \|(.*)", PAGE, re.MULTILINE)[1])
        names = re.findall(r"`(\w+)", row)
        assert names and [name for name in names if not hasattr(owner, name)] == []


def test_results_serve_as_keys(screening):
    results = (screening, screening.recording, screening.settings, screening.events[0], screening.clusters[0])
    assert len(set(results)) == len(results)


def test_the_backgrounds_examples_are_no_events(screening):
    assert any(finding.kind.of_background for finding in screening.findings)
    listed = (*screening.events, *(event for cluster in screening.clusters for event in cluster.events))
    assert listed and not any(event.finding_kind.of_background for event in listed)
