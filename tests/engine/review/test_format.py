"""Stores as fa23488 and 4f9cbf0 wrote them. Later releases must open them whole: never edit the dumps."""

import errno
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

from engine.errors import StoreError
from engine.events import POSSIBLE_SEIZURE, FindingKind
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.opening import ReadOptions, open_recording
from engine.review.decisions import Choice, Decision, Review
from engine.review.storage.database import store_path, version_path
from engine.review.store import ReviewStore, load_review
from tests.support.edf_files import Channel, background_uv, channels, edf_bytes
from tests.support.screenings import Kind, make_burst, make_wave


def pinned_study(folder):
    """Whole counts from whole-number arithmetic, so that the samples are the same on any machine."""
    counts = np.arange(3 * 12 * 128).reshape(3, -1) ** 2 % 401 - 200
    signals = [
        Channel(n, row, physical=(-32768, 32767)) for n, row in zip(("F8", "T4", "T6"), counts, strict=True)
    ]
    (folder / "study.edf").write_bytes(edf_bytes(signals))
    return open_recording(folder / "study.edf")


AT = datetime.fromisoformat("2025-03-04T09:30:00+01:00")
SEIZURE = make_burst(6.0, pattern=POSSIBLE_SEIZURE)


def restore(home, version):
    home.mkdir()
    with closing(sqlite3.connect(store_path())) as connection:
        connection.executescript(
            Path(__file__).with_name(f"version_{version}.sql").read_text(encoding="utf-8")
        )


@pytest.fixture
def recording(home, tmp_path):
    restore(home, 1)
    return pinned_study(tmp_path)


def test_version_1_opens_whole(recording):
    review = load_review(recording)
    assert replace(review, passages=()) == Review(
        (
            Decision(Kind.TRANSIENT, 1.0, 0.084, "F8", Choice.EPILEPTIFORM, "zřetelný hrot", "one", AT, 96.0),
            Decision(Kind.TRANSIENT, 2.0, 0.084, "F8", Choice.WICKET, "", "one", AT, 96.0),
            Decision(Kind.TRANSIENT, 3.0, 0.084, "F8", Choice.REJECTED, "", "two", AT, 96.0),
            Decision(Kind.TRANSIENT, 4.0, 0.084, "T4", None, "", "two", AT, 96.0),
            Decision(
                Kind.BURST, 6.0, 4.0, "Fz", Choice.UNSURE, "", "two", AT, 180.0, 3.0,
                finding_kind=FindingKind.SPIKE_WAVE,
            ),
        ),
        age_years=54,
    )  # fmt: skip
    assert review.impression == "Two\nlines"


def test_version_1_decides_no_seizure(recording):
    review = load_review(recording)
    assert (review.choice_on(make_burst(6.0)), review.choice_on(SEIZURE)) == (Choice.UNSURE, None)
    assert [earlier.choice for earlier in review.earlier_words(SEIZURE)] == [Choice.UNSURE]


def test_version_2_opens_whole_and_its_bursts_apply_to_any_kind(home, tmp_path):
    restore(home, 2)
    old, store = store_path().read_bytes(), ReviewStore(pinned_study(tmp_path), "one")
    review = store.review
    assert replace(review, passages=()) == Review(
        (
            Decision(Kind.TRANSIENT, 1.0, 0.084, "F8", Choice.EPILEPTIFORM, "zřetelný hrot", "one", AT, 96.0),
            Decision(Kind.TRANSIENT, 2.0, 0.084, "F8", Choice.WICKET, "", "one", AT, 96.0),
            Decision(Kind.TRANSIENT, 3.0, 0.084, "F8", Choice.WICKET, "", "one", AT, 96.0, unseen=True),
            Decision(Kind.TRANSIENT, 4.0, 0.084, "T4", None, "", "two", AT, 96.0),
            Decision(Kind.BURST, 6.0, 4.0, "Fz", Choice.UNSURE, "", "two", AT, 180.0, 3.0),
        ),
        age_years=54,
    )
    assert [(passage.text, passage.reader) for passage in review.passages] == [("Two\nlines", "one")]
    assert review.choice_on(SEIZURE) is review.choice_on(make_burst(6.0)) is Choice.UNSURE
    assert version_path(2).read_bytes() == old != store_path().read_bytes()
    store.undo()
    assert len(store.review.decisions) == 3
    store.erase()
    assert not any(b"hrot" in path.read_bytes() for path in home.iterdir())


def test_version_1_takes_new_decisions(recording):
    ReviewStore(recording).decide([make_wave(11.0)], Choice.REJECTED)
    assert len(load_review(recording).decisions) == 6


def test_the_migration_keeps_the_old_file_until_the_study_is_erased_from_it_too(recording):
    old = store_path().read_bytes()
    store = ReviewStore(recording)
    assert version_path(1).read_bytes() == old != store_path().read_bytes()
    store.erase()
    assert b"hrot" in old and not any(b"hrot" in path.read_bytes() for path in store_path().parent.iterdir())


def test_a_store_that_cannot_be_migrated_is_still_read(recording, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    old = store_path().read_bytes()
    monkeypatch.setattr("shutil.copyfileobj", full)
    store = ReviewStore(recording)
    with pytest.raises(StoreError, match="No space"):
        store.set_age(3)
    assert (len(store.review.decisions), store.review.age_years, store_path().read_bytes()) == (5, 54, old)


def test_a_damaged_store_is_not_migrated(recording):
    store_path().write_bytes(cut := store_path().read_bytes()[:-100])
    with pytest.raises(StoreError, match="damaged"):
        load_review(recording)
    assert store_path().read_bytes() == cut


def as_version_1(folder, signals, waves=(), **fields):
    """Point the dump's rows at a study of these signals, with these waves confirmed."""
    recording = written(folder, signals, **fields)
    with closing(sqlite3.connect(store_path())) as connection, connection:
        digests = (recording.samples.digest(8), recording.samples.digest(recording.duration_s))
        connection.execute(
            "UPDATE studies SET head_digest = ?, digest = ?, length_s = ?", (*digests, recording.duration_s)
        )
        connection.execute("DELETE FROM entries WHERE kind IS NOT NULL")
        connection.executemany(
            "INSERT INTO entries VALUES "
            "(NULL, 1, 'choice', 'epileptiform', 'transient', ?, 0.08, 'F8', 150, NULL)",
            [(time_s,) for time_s in waves],
        )
    return recording


def written(folder, signals, labels=(), **fields):
    (path := folder / f"{len(list(folder.iterdir()))}.edf").write_bytes(edf_bytes(signals, **fields))
    return open_recording(path, ReadOptions(labels=labels))


def spiking():
    """64 s, with a spike at F8 after 19 s of samples."""
    eeg_uv = background_uv(19, seconds=64)
    eeg_uv[TEN_TWENTY.index("F8")] -= 200 * np.exp(-(((np.arange(64 * 128) - 19 * 128) / 3) ** 2))
    return channels(eeg_uv=eeg_uv)


@pytest.mark.usefixtures("recording")
@pytest.mark.parametrize(
    "signals",
    [
        [*channels(), *(Channel(f"DC{n}", np.zeros(120)) for n in range(24))],
        channels(eeg_uv=np.tile(np.repeat([50, -50], 64), (19, 12))),
    ],
    ids=["idle inputs", "calibration"],
)
def test_a_digest_that_covered_no_varying_eeg_is_not_believed(tmp_path, signals):
    review = load_review(as_version_1(tmp_path, signals))
    assert (review.age_years, review.impression) == (None, "") and "could not tell" in review.warnings[0]


@pytest.mark.usefixtures("recording")
@pytest.mark.parametrize("change", ["sides swapped", "pause closed"])
def test_old_decisions_are_held_back_until_the_study_has_been_opened_as_it_was_reviewed(tmp_path, change):
    paused = {"seconds": 64, "onsets": [*range(10), *range(12, 66)]}
    reviewed = as_version_1(tmp_path, spiking(), [21.0], **paused)
    if change == "sides swapped":
        other, place = written(tmp_path, spiking(), (("F8", "F7"), ("F7", "F8")), **paused), (21, "F7")
    else:
        other, place = written(tmp_path, spiking(), seconds=64), (19, "F8")
    held = load_review(other)
    assert not held.decisions and not held.impression and "held back" in held.warnings[0]
    assert [(d.time_s, d.channel) for d in load_review(reviewed).decisions] == [(21, "F8")]
    assert [(d.time_s, d.channel) for d in load_review(other).decisions] == [place]
