import gc
from dataclasses import FrozenInstanceError, dataclass
from itertools import repeat

import pytest

from engine.bulk import collector_paused, from_columns


@dataclass(frozen=True, slots=True)
class Mark:
    time_s: float
    channel: str = "T4"


def test_records_from_columns_are_like_any_others():
    marks = from_columns(Mark, 2, time_s=[1.5, 2.5], channel=repeat("F8"))
    assert marks == [Mark(1.5, "F8"), Mark(2.5, "F8")]
    with pytest.raises(FrozenInstanceError):
        marks[0].time_s = 0


def test_no_field_may_be_left_out():
    with pytest.raises(KeyError, match="channel"):
        from_columns(Mark, 1, time_s=[1.5])


@pytest.mark.parametrize("frozen", [False, True])
def test_the_collector_is_left_as_the_caller_had_it(frozen):
    if frozen:
        gc.freeze()
    try:
        with collector_paused():
            assert not gc.isenabled()
        assert gc.isenabled()
        assert (gc.get_freeze_count() > 0) == frozen
    finally:
        gc.unfreeze()
