"""The waveform's controls, by key presses."""

import re
from dataclasses import replace

import pytest

from engine.errors import RecordingError
from engine.recording.memory import recording_from_array
from engine.recording.model import Annotation, Segment
from tests.support.driving import reviewing
from tests.support.screenings import make_screening, make_wave
from tui.review.actions import KEYS

USUAL = make_screening(annotations=(Annotation(31.2, 0, "eyes open"), Annotation(40, 20, "photic")))


@pytest.fixture
def app():
    with reviewing(USUAL) as app:
        yield app


def labels(app):
    return re.findall(r"(?m)(?:^|│ )(\w+-\w+|ECG) +[\u2800-\u28ff]", app.text)


def scale_uv(app):
    return float(re.search(r"([\d.]+) µV ┴", app.text)[1])


def test_the_close_up_shows_the_events_chain_and_the_page_every_trace(app):
    assert labels(app) == ["Fp2-F8", "F8-T4", "T4-T6", "T6-O2"] and "eyes open" in app.text
    app.press("space")
    assert "eyes open" in app.lines[2] and labels(app)[::17] == ["Fp1-F7", "ECG"] and "17 of 18" in app.text
    app.press("pageup")
    assert len(labels(app)) == 19 and labels(app)[::18] == ["Fp1-F7", "ECG"] and "10 s" in app.text
    app.press("k")
    assert "ECG" not in labels(app) and "traces" not in app.text
    app.resize(80, 20)
    assert "15 of 18 traces" in app.text and {"F8-T4", "F7-T3"} < set(labels(app))


def test_a_generalized_burst_is_shown_on_both_sides(app):
    app.press("N")
    assert labels(app) == ["Fp1-F3", "F3-C3", "Fp2-F4", "F4-C4"]


def test_an_annotation_shows_for_as_long_as_it_lasts(app):
    app.press("N")
    assert "◂photic" in app.text
    app.press("N")
    assert "photic" not in app.text


def test_montages_cycle_and_one_that_lacks_its_electrodes_is_named(app):
    app.press("m")
    assert "transverse" in app.text and "F4-F8" in labels(app)
    app.press("m")
    assert "F8-Av" in labels(app)
    app.press("m")
    assert "Cz ref" in app.text and "F8-Cz" in labels(app)
    app.press("m")
    assert "lacks the electrodes for: ear reference" in app.text and "F8-T4" in labels(app)


def test_the_ear_reference_is_offered_where_there_are_ears():
    samples_uv = USUAL.recording.samples.read_uv(0, 0, 256 * 20)[:4]
    recording = recording_from_array(samples_uv, 256, ["F7", "F8", "A1", "A2"])
    with reviewing(make_screening([make_wave(8)], recording=recording)) as app:
        app.press("m", "m")
        assert labels(app) == ["F7-A1", "F8-A2"]


def test_gain_time_base_and_filters_stay_as_set_until_reset(app):
    fitted_uv, first = scale_uv(app), app.lines[3:17]
    app.press("+", "+", ">", "f", "right", "down", "left", "down", "left", "enter")
    chosen_uv = scale_uv(app)
    assert chosen_uv < fitted_uv and "1.6-50 Hz no notch" in app.text
    app.press("N")
    assert scale_uv(app) == chosen_uv
    app.press("P", "0")
    assert app.lines[3:17] == first


def test_gain_goes_by_the_usual_steps_and_the_bar_is_a_nominal_centimetre(app):
    app.press(*"+" * 12)
    steps = []
    for _ in range(8):
        steps.append(int(re.search(r"(\d+) µV/mm", app.text)[1]))
        assert scale_uv(app) == 10 * steps[-1]
        app.press("-")
    assert steps == [1, 2, 3, 5, 7, 10, 15, 20]


def test_scrolling_holds_the_gain_and_stops_at_the_ends(app):
    app.press("space")
    fitted_uv = scale_uv(app)
    app.press("pagedown", "pagedown", "left")
    assert "from 00:46.0" in app.text and scale_uv(app) == fitted_uv
    app.press(*["pagedown"] * 9)
    assert "from 01:50.0" in app.text
    app.press(*["pageup"] * 13)
    assert "from 00:00.0" in app.text
    app.press("escape")
    assert "00:31.7 (" in app.text
    app.press("<", "<", *["right"] * 3)
    assert "from 00:33.0" in app.text


def test_a_gap_is_labelled_and_paging_jumps_it():
    recording = replace(USUAL.recording, segments=(Segment(0, 34), Segment(4000, 60)))
    with reviewing(make_screening([make_wave(30.0)], recording=recording)) as app:
        app.press("space", "right", "right")
        assert "not recorded" in app.text
        app.press("pagedown")
        assert "from 1:06:40.0" in app.text


def test_the_overlay_draws_the_cluster_on_its_average(app):
    app.press("o")
    assert "Average of 3" in app.text and labels(app) == []
    peak = next(line for line in app.lines[3:] if re.search(r"[\u2801-\u28ff]", line))
    assert abs(re.search(r"[\u2801-\u28ff]", peak).start() - app.line_with("-0.2 s").rindex("▲")) <= 1


def test_a_study_that_vanishes_is_reported_in_place_of_its_traces(app, monkeypatch):
    def vanished(*_):
        raise RecordingError("The file has been cut short.")

    monkeypatch.setattr("tui.traces.signals.read_traces", vanished)
    app.press("N", "N", "o", "o")
    assert "cannot be read" in app.text
    app.press("y")
    assert app.stored == {} and app.app.is_running


def test_every_screen_is_pure_ascii_on_request():
    with reviewing(make_screening(warnings=["Dvořák 日本 µV"]), ascii_only=True, size=(120, 40)) as app:
        assert "Dvorak ???? uV" in app.text
        for keys in (["y"], ["space"], ["o"], ["?"], ["enter"], ["e"], ["g"], ["f"], ["ctrl+p"]):
            app.press(*keys)
            assert app.text.isascii() and {len(line) for line in app.lines} == {120}
            app.press("escape")


def test_no_colour_is_sent_under_no_color_and_the_selection_still_shows(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    with reviewing(USUAL) as app:
        app.press("y")
        styles = [segment.style for strip in app.strips for segment in strip if segment.style]
        assert all(c is None or c.is_default for style in styles for c in (style.color, style.bgcolor))
        assert app.selected == "00:08.4 IED" and "✓" in app.line_with("00:31.7 IED")


def test_it_survives_any_size_and_comes_back_as_it_was(app):
    first = app.lines
    for size in ((200, 60), (64, 20), (40, 12), (12, 4)):
        app.resize(*size)
        app.press("space", "space", "o", "o", "+", "0", "enter", "escape")
    app.resize(80, 24)
    assert app.lines == first


def test_no_key_is_bound_twice():
    names = [name for key in KEYS for name in key.keys.split()]
    assert len(names) == len(set(names))


def test_the_caption_claims_no_frequency_that_the_recording_cannot_hold():
    slow = recording_from_array(
        USUAL.recording.samples.read_uv(0, 0, 2560)[:19, ::2], 128, USUAL.recording.electrodes
    )
    with reviewing(make_screening([make_wave(5.0)], recording=slow)) as app:
        assert "1-64 Hz" in app.text
