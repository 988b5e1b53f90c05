import numpy as np
import pytest

from engine.recording.electrodes import TEN_TWENTY
from engine.traces.fields import Field, place_of
from engine.traces.neighbours import layout_of
from tests.support.bursts import field

SIDE = layout_of(TEN_TWENTY).side[:, None]


def named(gains, reference=None):
    gains = gains - (gains.mean() if reference is None else gains[TEN_TWENTY.index(reference)])
    return place_of(Field.of(gains @ gains.T, TEN_TWENTY))


@pytest.mark.parametrize(
    ("gains", "name"),
    [
        (field("F8", 35), "right anterior temporal"),
        (field("O1", 30), "left occipital"),
        (field("Cz", 25), "midline central"),
        (field("O1", 25) + field("O2", 25), "bilateral occipital"),
        (field("Fz", 80), "generalized"),
        (field("F4", 30) + 0.5 * field("F3", 30), "right frontal"),
    ],
)
def test_a_field_gets_a_readers_name(gains, name):
    assert named(gains).name == name


@pytest.mark.parametrize("reference", ["Cz", "T3", "O2"])
def test_the_side_is_the_same_in_any_reference(reference):
    assert named(field("T4", 35), reference).side == "right"
    assert not named(field("Fz", 80), reference).one_sided


@pytest.mark.parametrize(("ratio", "extent"), [(1.1, "generalized"), (1.6, "bilateral"), (2.3, "focal")])
def test_a_wide_field_is_generalized_only_if_symmetric_and_one_sided_only_if_markedly_so(ratio, extent):
    sizes = (field("Fz", 80) * ratio ** (SIDE / 2))[:, 0]
    assert place_of(Field(TEN_TWENTY, sizes, np.log(ratio), wide=True)).extent == extent
