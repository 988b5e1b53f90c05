import numpy as np
import pytest

from engine.recording.channels.others import role_of
from engine.recording.opening import ReadOptions, open_recording
from engine.traces.others import read_other
from tests.support.driving import reviewing
from tests.support.edf_files import SECONDS, Channel, channels, edf_bytes
from tests.support.screenings import make_screening, make_wave


def sine(rate_hz, hz):
    return np.sin(2 * np.pi * hz * np.arange(SECONDS * rate_hz) / rate_hz)


@pytest.fixture
def study(tmp_path):
    flashes = (np.arange(SECONDS * 1024) % 512 == 101) * 1.0
    others = [
        Channel("DC03", sine(16, 1), unit=b""),
        Channel("Resp Thor", 900 * sine(8, 0.25), unit=b""),
        Channel("Photic", flashes, unit=b""),
        Channel("EMG chin", 0.4 * sine(512, 35), unit=b"mV", physical=(-2, 2)),
        Channel("EEG LOC-Ref", 70 * sine(128, 2)),
    ]
    (tmp_path / "study.edf").write_bytes(edf_bytes([*channels(), *others]))
    return tmp_path / "study.edf"


@pytest.mark.parametrize(
    ("role", "labels"),
    [
        ("eye", ["LOC", "EEG ROC-REF", "EOG horizontal", "VEOG", "POL PG1", "EEG RUE-LE"]),
        ("muscle", ["EMG submental", "Chin1", "L_Delt", "LLeg"]),
        ("photic", ["PHOTIC-REF", "Photic PH", "IPS"]),
        ("breathing", ["Resp oro-nasal", "Airflow", "ABDO", "THOR RES"]),
        ("unknown", ["DC01", "SpO2", "CLOCK", "Status", "X1"]),
    ],
)
def test_a_label_gives_the_role(role, labels):
    assert {role_of(label) for label in labels} == {role}


def test_each_is_read_at_its_own_rate_and_no_flash_is_lost(study):
    recording = open_recording(study)
    _, breath, flashes, muscle, eye = (read_other(recording, c, 2, 14) for c in recording.others)
    recorded = slice(0, 10 * 256)
    assert np.isnan(breath[recorded.stop :]).all() and np.nanargmax(breath[:1024]) == 3 * 256
    assert np.flatnonzero(flashes[recorded] > 0.5).tolist() == list(range(25, 2560, 128))
    assert [np.ptp(row[:2048]) for row in (muscle, eye)] == pytest.approx([800, 140], rel=0.03)
    turned = open_recording(study, ReadOptions(invert=True))
    assert read_other(turned, turned.others[4], 2, 3) == pytest.approx(-eye[:256], abs=0.01)


def test_they_are_drawn_on_request_each_with_its_scale(study):
    with reviewing(make_screening([make_wave(5.0)], recording=open_recording(study))) as app:
        assert "LOC" not in app.text
        app.press("space", "K")
        assert "200 µV" in app.line_with("LOC ") and "1 mV" in app.line_with("EMG chin")
        assert "Photic" in app.text and "Resp Th" in app.text and "next of 1 more" in app.text
        app.press("K")
        assert "DC03" in app.text and "LOC" not in app.text
        app.press("K")
        assert "DC03" not in app.text


def test_a_study_without_them_says_so():
    with reviewing(make_screening()) as app:
        app.press("K")
        assert "no channels beside" in app.text
