"""Drive the app by key presses, and read its screen as text.

with reviewing(make_screening()) as app:
    app.press("n", "y")
    assert "saved" in app.text
"""

import asyncio
from contextlib import contextmanager, suppress
from unittest import mock

from textual import events
from textual.keys import _character_to_key

from engine.review.store import load_review
from tui.app import SecondReadApp
from tui.options import Options


async def settle(pilot):
    """Wait for keys, workers and redraws, each of which can set off another."""
    app, calm = pilot.app, 0
    async with asyncio.timeout(120):
        while calm < 3 and app.is_running and not app._exit:
            await pilot.pause(0.004)
            drawing = any(screen._callbacks or screen._layout_required for screen in app.screen_stack[-1:])
            drawing = drawing or app._dropped
            calm = (
                0 if app.keys_pending or drawing or any(not w.is_finished for w in app.workers) else calm + 1
            )


class Driver:
    def __init__(self, runner, pilot):
        self._run, self._pilot, self.app = runner.run, pilot, pilot.app

    def settle(self):
        self._run(settle(self._pilot))

    def send(self, *keys):
        """All at once, as a slow link would deliver them."""

        async def post():
            for key in keys:
                event = events.Key(_character_to_key(key), key) if len(key) == 1 else events.Key(key, None)
                self.app.post_message(event)

        self._run(post())

    def press(self, *keys):
        self.send(*keys)
        self.settle()

    def paste(self, text):
        self.app.post_message(events.Paste(text))
        self.settle()

    def enter(self, key, text):
        """Open a prompt, replace what it holds, and accept."""
        self.press(key, "ctrl+u", *text, "enter")

    def wait_for(self, text):
        async def poll():
            with suppress(TimeoutError):
                async with asyncio.timeout(60):
                    while text not in self.text:
                        await self._pilot.pause(0.02)

        self._run(poll())
        assert text in self.text, self.text

    def click(self, x, y):
        self._run(self._pilot.click(offset=(x, y)))
        self.settle()

    def resize(self, width, height):
        self._run(self._pilot.resize_terminal(width, height))
        self.settle()

    @property
    def strips(self):
        with self.app._context():
            return self.app.screen._compositor.render_strips()

    @property
    def lines(self):
        return [strip.text for strip in self.strips]

    @property
    def text(self):
        return "\n".join(self.lines)

    def line_with(self, text):
        return next(line for line in self.lines if text in line)

    @property
    def selected(self):
        """The list's selected row."""
        return " ".join(self.line_with("▸").split("│")[0].lstrip("▸").split())

    @property
    def stored(self):
        """Each decision's time and choice, as another process would find them."""
        recording = next(s for s in self.app.screen_stack if hasattr(s, "reading")).reading.recording
        return {round(d.time_s, 1): d.choice for d in load_review(recording).decisions}


@contextmanager
def driving(target, *, size=(80, 24), settled=True, **options):
    with asyncio.Runner() as runner:
        test = SecondReadApp(target, Options(**options)).run_test(size=size)
        driver = Driver(runner, runner.run(test.__aenter__()))
        try:
            if settled:
                driver.settle()
            yield driver
        finally:
            runner.run(test.__aexit__(None, None, None))


def screened_as(screening):
    return mock.patch("engine.pipeline.cache.screen_cached", return_value=screening)


@contextmanager
def reviewing(screening, **options):
    """The app on a screening that was built by hand."""
    with screened_as(screening), driving(screening.recording, **options) as driver:
        yield driver
