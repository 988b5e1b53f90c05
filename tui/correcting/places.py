"""Asking for a place: first the side, then the region."""

from collections.abc import Callable
from functools import partial

from engine.places import Place
from engine.recording.electrodes import Side
from engine.review.regions import places_on
from tui.reading.screen import ReadingScreen
from tui.widgets.dialogs import Item, Menu

_KEYS = {"posterior temporal": "s", "frontopolar": "r", None: "h"}
"""The others go by their first letter."""


def ask_place(screen: ReadingScreen, title: str, chosen: Callable[[Place], object]) -> None:
    def ask_region(side: Side | None) -> None:
        items = [
            Item(_KEYS.get(place.region) or str(place.region)[0], place.name, partial(chosen, place))
            for place in places_on(side)
        ]
        screen.app.push_screen(Menu(f"{title}: region", items, screen.act))

    sides = [Item(side[0], side.value, partial(ask_region, side)) for side in Side]
    both = [
        Item("b", "bilateral", partial(ask_region, None)),
        Item("g", "generalized", partial(chosen, Place.generalized())),
    ]
    screen.app.push_screen(Menu(f"{title}: where?", [*sides, *both], screen.act))
