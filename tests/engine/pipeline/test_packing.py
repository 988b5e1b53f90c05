from http import HTTPStatus

import numpy as np
import pytest

from engine.events import Cause, PosteriorRhythm, State
from tests.support.packing import as_cached


def test_values_come_back_with_their_types():
    value = {State.AWAKE: [Cause("size", 0.5), PosteriorRhythm(9.5, None)], "spans": ((0.0, 4.0),)}
    assert repr(as_cached(value)) == repr(value)
    table = np.ones(3, dtype=[("time_s", "f8"), ("field_uv", "f2", 2)])
    assert (as_cached((table,))[0] == table).all()


def test_only_the_engines_own_types_are_made():
    with pytest.raises(TypeError, match="none of the engine's values"):
        as_cached(HTTPStatus.OK)
