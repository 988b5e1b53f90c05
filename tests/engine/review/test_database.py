import os
import re
import shutil
import sqlite3
import stat
import subprocess
from unittest import mock

import numpy as np
import pytest

from engine.errors import StoreError
from engine.review.decisions import Choice
from engine.review.storage import database
from engine.review.store import ReviewStore, load_review
from tests.engine.review.test_store import OTHER, SAMPLES_UV, WAVE, study
from tests.support.screenings import set_impression

SECTOR_BYTES = 512


@pytest.fixture
def store():
    store = ReviewStore(study())
    store.decide([WAVE, OTHER], Choice.WICKET)
    set_impression(store, "A long impression. " * 500)
    store.close()
    return store


@pytest.mark.parametrize("keep", [-100, -4096, 1, 0])
def test_a_store_that_is_cut_is_refused_left_alone_and_restored_as_the_message_says(store, keep):
    path = database.store_path()
    path.write_bytes(cut := path.read_bytes()[:keep])
    for use in (lambda: load_review(study()), lambda: store.add(WAVE)):
        with pytest.raises(StoreError, match=r"damaged.*backup of") as refusal:
            use()
    assert path.read_bytes() == cut
    subprocess.run(str(refusal.value).partition("run: ")[2], shell=True, check=True)
    assert load_review(study()) == store.review and len(store.review.decisions) == 2


def test_no_zeroed_sector_changes_what_is_read(store):
    path, refused = database.store_path(), 0
    whole = path.read_bytes()
    for at in range(0, len(whole), SECTOR_BYTES):
        path.write_bytes(whole[:at] + bytes(SECTOR_BYTES) + whole[at + SECTOR_BYTES :])
        try:
            assert load_review(study()) == store.review
        except StoreError as error:
            refused += "damaged" in str(error)
    assert refused >= np.frombuffer(whole, np.uint8).reshape(-1, SECTOR_BYTES).any(axis=1).sum()


def test_a_damaged_backup_is_not_offered(store):
    for path in (database.store_path(), database.backup_path()):
        os.truncate(path, path.stat().st_size - 100)
    with pytest.raises(StoreError, match="backup of your own"):
        load_review(study())


def test_starting_afresh_keeps_the_old_backup(store, home):
    backup = database.backup_path().read_bytes()
    database.store_path().unlink()
    ReviewStore(study()).add(WAVE)
    assert backup in [path.read_bytes() for path in home.iterdir()]


def test_erasing_reaches_the_backup(store, home):
    store.erase()
    assert not any(b"long impression" in path.read_bytes() for path in home.iterdir())


def test_a_commit_also_syncs_the_removal_of_the_journal():
    with database.writing() as connection:
        assert connection.execute("PRAGMA synchronous").fetchone() == (3,)


def test_a_home_that_we_did_not_make_keeps_its_mode(home):
    home.mkdir()
    home.chmod(0o2775)
    ReviewStore(study()).add(WAVE)
    assert stat.S_IMODE(home.stat().st_mode) == 0o2775
    assert {stat.S_IMODE(path.stat().st_mode) for path in home.iterdir()} == {0o600}


def test_a_missing_store_is_warned_of_and_restored_as_the_warning_says(store):
    database.store_path().unlink()
    [warning] = load_review(study()).warnings
    subprocess.run(warning.partition("run: ")[2], shell=True, check=True)
    assert "missing" in warning and load_review(study()) == store.review


def test_erasing_reaches_what_a_killed_backup_left_and_the_copies_that_were_set_aside(store, home):
    shutil.copy(database.store_path(), home / "decisions.damaged")
    database.store_path().unlink()
    ReviewStore(other := study(20, -SAMPLES_UV)).note(WAVE, "another patient")
    (home / "decisions.k1ll3d.part").write_bytes(b"half of a long impression")
    (home / "decisions.cut.sqlite3").write_bytes(b"SQLite format 3")
    assert ReviewStore(study()).erase() == [home / "decisions.cut.sqlite3"]
    assert not any(b"long impression" in path.read_bytes() for path in home.iterdir())
    assert load_review(other).decisions[0].note == "another patient"


def test_a_typed_name_can_be_erased_alone_with_its_history(store, home):
    store.set_patient("Ada Mistyped", "MRN-77")
    store.set_patient("Ada Ek", "")
    store.close()
    store.erase(only_patient=True)
    assert (store.review.patient_name, len(store.review.decisions)) == ("", 2)
    assert not any(re.search(b"Ada (Ek|Mis)|MRN-77", path.read_bytes()) for path in home.iterdir())


@pytest.mark.parametrize("code", [sqlite3.SQLITE_BUSY, sqlite3.SQLITE_IOERR_LOCK])
def test_a_lock_that_cannot_be_had_may_be_a_network_disks(store, monkeypatch, code):
    error = sqlite3.OperationalError()
    error.sqlite_errorcode = code
    monkeypatch.setattr(database, "_connect", mock.Mock(side_effect=error))
    with pytest.raises(StoreError, match=r"network disk without file locks.*SECONDREAD_HOME"):
        store.add(WAVE)
