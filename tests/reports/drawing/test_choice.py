from dataclasses import replace

import pytest

from engine.recording.electrodes import TEN_TWENTY
from engine.traces.montage import Montage, derivations
from reports.drawing.choice import nearest_traces, usable_montage
from tests.support.screenings import make_recording

RECORDING = make_recording(duration_s=1)


@pytest.mark.parametrize(
    ("montage", "electrode", "count", "expected"),
    [
        (Montage.BIPOLAR, "T3", 2, "F7-T3 T3-T5"),
        (Montage.BIPOLAR, "C4", 6, "F3-C3 C3-P3 Fp2-F4 F4-C4 C4-P4 P4-O2"),
        (Montage.BIPOLAR, "F8", 8, "Fp1-F7 F7-T3 T3-T5 T5-O1 Fp2-F8 F8-T4 T4-T6 T6-O2"),
        (Montage.AVERAGE, "T4", 3, "F8-Av T4-Av T6-Av"),
        (Montage.AVERAGE, "F8", 4, "F8-Av T4-Av Fp2-Av F4-Av"),
    ],
)
def test_the_close_up_takes_the_traces_around_the_electrode(montage, electrode, count, expected):
    assert [
        d.label for d in nearest_traces(derivations(RECORDING, montage), electrode, count)
    ] == expected.split()


def test_a_montage_that_cannot_show_the_electrode_gives_way_to_one_that_can():
    apart = replace(RECORDING, linked_groups=(("F8",), tuple(n for n in TEN_TWENTY if n != "F8")))
    assert usable_montage(apart, Montage.BIPOLAR, (), "T3")[0] is Montage.BIPOLAR
    assert any(d.shows("F8") for d in usable_montage(apart, Montage.BIPOLAR, (), "F8")[1])


def test_an_electrode_that_was_left_out_is_shown_only_for_its_own_event():
    for electrode, shown in (("F8", True), ("T4", False)):
        traces = usable_montage(RECORDING, Montage.BIPOLAR, ["F8"], electrode)[1]
        assert any(d.shows("F8") for d in traces) is shown
