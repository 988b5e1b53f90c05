from dataclasses import replace

from engine.recording.memory import recording_from_array
from engine.recording.writing import write_edf
from tests.support.driving import driving, reviewing
from tests.support.findings import with_evidence
from tests.support.screenings import make_recording, make_screening, make_wave


def peak_uv(app):
    app.enter("g", "5.0 F8")
    return app.app.screen.reading.viewport.signals.traces(5.0, 0.01, app.app.screen.viewport.filters).eeg_uv


def test_a_study_is_turned_over_and_back_and_its_decisions_stay(tmp_path):
    upright = make_recording([make_wave(5.0, amplitude_uv=200)], duration_s=20)
    upside_down = recording_from_array(-upright.samples.read_uv(0, 0, 5120)[:-1], 256, upright.electrodes)
    write_edf(upside_down, tmp_path / "study.edf")
    f8 = upright.electrodes.index("F8")
    with driving(tmp_path / "study.edf") as app:
        assert peak_uv(app)[f8, 0] > 100
        app.press("x", "I", "n")
        assert peak_uv(app)[f8, 0] > 100
        app.press("I", "y")
        assert "turned upside down" in app.text and peak_uv(app)[f8, 0] < -100
        assert app.stored == {5.0: "rejected"}
        app.press("I", "y")
        assert "turned upside down" not in app.text and peak_uv(app)[f8, 0] > 100


def test_a_study_that_is_no_file_cannot_be_turned_over():
    with reviewing(make_screening()) as app:
        app.press("I")
        assert "Only a file" in app.text


def test_a_study_whose_discharges_are_all_positive_opens_with_the_key_that_turns_it():
    waves = [make_wave(time_s) for time_s in (3.0, 6.0, 9.0)]
    turned = [with_evidence(wave, wave=replace(wave.evidence.wave, negative=False)) for wave in waves]
    for events in (waves, turned):
        with reviewing(make_screening(events, duration_s=12)) as app:
            assert ("may be upside down. I turns it over." in app.text) is (events is turned)
