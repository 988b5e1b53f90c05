import threading
from contextlib import contextmanager
from unittest import mock

from engine.recording.model import Annotation
from tests.support.driving import driving
from tests.support.screenings import make_screening

SCREENING = make_screening(annotations=(Annotation(75.0, 0, "button pressed"),))


@contextmanager
def being_screened():
    """The app, and an event that lets screening end."""
    done = threading.Event()

    def screen(*_, progress, **__):
        while not done.wait(0.05):
            progress(0.4)
        return SCREENING

    with (
        mock.patch("engine.pipeline.cache.screen_cached", screen),
        driving(SCREENING.recording, settled=False) as app,
    ):
        try:
            app.wait_for("40%")
            yield app, done
        finally:
            done.set()


def test_traces_and_notes_can_be_read_meanwhile_and_the_end_takes_nothing_away():
    with being_screened() as (app, done):
        app.send("space", "pagedown", "m")
        app.wait_for("transverse")
        assert "from 00:10.0" in app.text and "Screening  40%" in app.text
        app.send("A", "enter", "y")
        app.wait_for("Nothing is decided here")
        assert "▏button pressed" in app.text
        app.send("right")
        done.set()
        app.settle()
        assert "▏button pressed" in app.text and "Screened: " in app.text
        app.press("escape")
        assert "[Review 1/5]" in app.text and "transverse" in app.text and app.stored == {}


def test_leaving_the_traces_early_does_not_cancel_the_screening():
    with being_screened() as (app, done):
        app.send("space")
        app.wait_for("Fp1-F7")
        app.send("escape")
        app.wait_for("Electrodes")
        done.set()
        app.settle()
        assert "[Review 1/5]" in app.text
