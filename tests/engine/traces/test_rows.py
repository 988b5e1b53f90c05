import resource
import tempfile

import numpy as np
import pytest

from engine.traces import rows as module
from engine.traces.rows import Rows

TABLE = np.arange(3000, dtype=float).view([("time_s", "f8")])


@pytest.fixture(autouse=True)
def little_memory(monkeypatch, tmp_path):
    monkeypatch.setattr(module, "_MOST_IN_MEMORY_BYTES", 4000)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


def grown():
    rows = Rows(TABLE.dtype)
    for part in np.split(TABLE, 30):
        rows.add(part)
    return rows.table()


def test_a_large_table_leaves_the_memory_for_a_file_without_a_name(tmp_path):
    table = grown()
    assert (table == TABLE).all() and isinstance(table.base, np.memmap)
    assert list(tmp_path.iterdir()) == []


def test_without_a_folder_it_stays_in_memory(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    assert (grown() == TABLE).all()


def test_nothing_is_lost_when_the_disk_fills():
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10_001, limits[1]))
    try:
        table = grown()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (table == TABLE).all()
