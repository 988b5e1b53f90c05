import pytest

from engine import ReadOptions, Settings, open_recording
from engine.home import cache_folder
from engine.pipeline import cache
from engine.recording.writing import write_edf
from engine.review.decisions import Choice
from engine.review.store import ReviewStore, load_review
from tests.support.studies import Simulated


@pytest.fixture
def path(tmp_path):
    write_edf(Simulated(20).spikes("T4", (5, 14)).recording(), tmp_path / "study.edf")
    return tmp_path / "study.edf"


def test_a_study_is_found_again_by_its_content(path):
    first = cache.screen_cached(open_recording(path))
    again = cache.cached_screening(open_recording(path.rename(path.with_name("moved.edf"))), Settings())
    assert len(first.flagged) == 2
    assert (again.events, again.clusters, again.coverage) == (first.events, first.clusters, first.coverage)
    assert again.flagged[0].evidence == first.flagged[0].evidence


def test_other_settings_options_model_or_content_are_screened_anew(path, monkeypatch):
    cache.screen_cached(open_recording(path))
    assert cache.cached_screening(open_recording(path), Settings(only="cwt")) is None
    assert cache.cached_screening(open_recording(path, ReadOptions(unit="mV")), Settings()) is None
    with monkeypatch.context() as patch:
        patch.setattr(cache, "model_version", lambda: "newer")
        assert cache.cached_screening(open_recording(path), Settings()) is None
    content = bytearray(path.read_bytes())
    content[len(content) // 3] ^= 1
    path.write_bytes(content)
    shares = []
    cache.screen_cached(open_recording(path), progress=shares.append)
    assert shares == [1]
    cache.screen_cached(open_recording(path), progress=shares.append)
    assert shares == [1]


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-99], lambda b: b[:1000] + b"?!" + b[1002:]])
def test_a_damaged_entry_is_rebuilt(path, damage):
    first = cache.screen_cached(open_recording(path))
    (entry,) = cache_folder().iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert cache.cached_screening(open_recording(path), Settings()) is None
    assert cache.screen_cached(open_recording(path)).events == first.events
    assert cache.cached_screening(open_recording(path), Settings()) is not None


def test_it_is_private_and_bounded(path, monkeypatch):
    recording = open_recording(path)
    cache.screen_cached(recording)
    (entry,) = cache_folder().iterdir()
    assert (cache_folder().stat().st_mode & 0o777, entry.stat().st_mode & 0o777) == (0o700, 0o600)
    monkeypatch.setattr(cache, "LIMIT_BYTES", cache.cache_size_bytes() + 10)
    cache.screen_cached(recording, Settings(only="kendall"))
    assert not entry.exists() and 0 < cache.cache_size_bytes() <= cache.LIMIT_BYTES


def test_clearing_keeps_decisions(path):
    recording = open_recording(path)
    ReviewStore(recording).decide(cache.screen_cached(recording).flagged, Choice.EPILEPTIFORM)
    assert cache.clear_cache() > 0 == cache.cache_size_bytes()
    assert len(load_review(recording).decisions) == 2


def test_a_folder_that_cannot_be_written_costs_only_speed(path, home):
    home.write_text("a file where the folder should be")
    assert len(cache.screen_cached(open_recording(path)).flagged) == 2
