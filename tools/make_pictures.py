"""Make the pictures for the docs from the synthetic demo. Needs pdftoppm and DejaVu Sans Mono.

python -m tools.make_pictures [FOLDER]
"""

import argparse
import asyncio
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from textual.pilot import Pilot

from engine.pipeline.cache import screen_cached
from engine.review.store import load_review
from engine.simulation.demo import demo_recording
from engine.wording.report.text import report_text
from reports.export import export
from tools.terminal_picture import CELL_HEIGHT, CELL_WIDTH, DARK, terminal_picture
from tui.app import SecondReadApp
from tui.graphics.abilities import Abilities
from tui.options import Options

_COLUMNS, _ROWS = 124, 38
_REPORT_DPI = 80


async def _press(pilot: Pilot[str], *keys: str) -> None:
    for key in keys:
        await pilot.press(key)
        await pilot.pause(0.5)
        await pilot.app.workers.wait_for_complete()
    await pilot.pause(0.5)


def screen_picture(app: SecondReadApp) -> Image.Image:
    """The app's text, and on it the very pixels that it would send."""
    screen = terminal_picture(app.screen._compositor.render_strips(), _COLUMNS)
    if app.paper:
        for region, pixels in app.visible_pictures().items():
            picture = Image.fromarray(np.array(app.paper.palette, dtype=np.uint8)[pixels])
            screen.paste(picture, ((region.x + 1) * CELL_WIDTH, region.y * CELL_HEIGHT + CELL_HEIGHT // 2))
    return screen


async def review_pictures() -> dict[str, Image.Image]:
    """The first IED, after the seizure and the disputed wicket, both ways; its gallery; the trends.

    The rest are then decided, and the text accepted, for the report.
    """
    app = SecondReadApp(demo_recording(), Options())
    async with app.run_test(size=(_COLUMNS, _ROWS)) as pilot:
        app.abilities = Abilities(
            sixel=True, cell=(CELL_WIDTH, CELL_HEIGHT), background=DARK.background_color
        )
        app.take_stock()
        while not app.screen.has_class("review"):
            await pilot.pause(0.1)
        # A key that runs ahead of the screen would count as unseen.
        await _press(pilot, "0")
        pictures = {}
        for name, keys in (("review.png", "yw0"), ("review-text.png", "v0"), ("gallery.png", "vG")):
            await _press(pilot, *keys)
            pictures[name] = screen_picture(app)
        await _press(pilot, "Y", "escape", "j", "y", "y", "E", "a", "y", "escape", "T")
        pictures["trends.png"] = screen_picture(app)
    return pictures


def report_picture(scratch: Path) -> Image.Image:
    """The first two pages, side by side."""
    recording = demo_recording()
    screening, review = screen_cached(recording), load_review(recording)
    if why_draft := report_text(screening, review).why_draft:
        raise SystemExit(f"The keys in review_pictures no longer finish the demo's review: {why_draft}.")
    pdf = export(screening, review, scratch / "demo.pdf")
    subprocess.run(["pdftoppm", "-png", "-r", str(_REPORT_DPI), "-l", "2", pdf, scratch / "page"], check=True)
    pages = [Image.open(path) for path in sorted(scratch.glob("page-*.png"))]
    gap = 12
    sheet = Image.new("RGB", (gap + sum(p.width + gap for p in pages), pages[0].height + 2 * gap), "gray")
    for number, page in enumerate(pages):
        sheet.paste(page, (gap + number * (page.width + gap), gap))
    return sheet


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path(__file__).parents[1] / "docs" / "images")
    folder = parser.parse_args().folder
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(SECONDREAD_HOME=scratch, SECONDREAD_READER="demo")
        os.environ.pop("NO_COLOR", None)
        pictures = asyncio.run(review_pictures()) | {"report.png": report_picture(Path(scratch))}
    for name, picture in pictures.items():
        picture.quantize(128, Image.Quantize.FASTOCTREE).save(folder / name, optimize=True)
        print(folder / name)


if __name__ == "__main__":
    main()
