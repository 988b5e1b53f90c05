import pytest
from textual import _compositor
from textual.screen import Screen

from tests.support.driving import reviewing
from tests.support.screenings import make_screening
from tui.graphics.abilities import Graphics
from tui.graphics.hooks import missing_hooks


def test_this_textual_has_all_that_pictures_need():
    assert missing_hooks() == []


@pytest.mark.parametrize(("owner", "name"), [(_compositor, "ChopsUpdate"), (Screen, "_compositor_refresh")])
def test_a_name_that_has_gone_is_noticed(monkeypatch, owner, name):
    monkeypatch.delattr(owner, name)
    assert missing_hooks() and all(name in missing for missing in missing_hooks())


def test_without_a_private_name_the_review_is_text_and_still_knows_what_was_seen(monkeypatch):
    monkeypatch.setattr("tui.graphics.app.missing_hooks", lambda: ["textual.app.App._display"])
    with reviewing(make_screening(), graphics=Graphics.SIXEL) as app:
        assert "Fp2-F8" in app.text and app.app.screen.reading.shown
        app.press("v")
        assert "this release of Textual" in app.text
