"""A seizure's spectrogram, left above right, with its onset and end."""

from functools import partial

import numpy as np
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from engine.arrays import Floats
from engine.rhythms.seizures.trend import RANGE_DB, Trend, height_of
from engine.text import clock
from engine.wording.terms import ROUND_TIMES_S
from reports.pdf.figure import Figure, pen, write
from reports.pdf.style import MM, SOFT

_PANEL, _BETWEEN, _LABELS, _ABOVE, _AXIS, _CAPTION = 15 * MM, 1.2 * MM, 17 * MM, 3.5 * MM, 4 * MM, 3.5 * MM
_ROWS, _COLUMNS = 72, 600
_LABELLED_HZ = (2, 3, 5, 10, 20)
_MOST_TICKS = 12


def _paint_side(canvas: Canvas, name: str, levels: Floats, width: float) -> None:
    # Squared, so that a printer's dots leave the background light.
    greys = np.rint(255 * (1 - levels**2)).astype(np.uint8)
    canvas.drawImage(ImageReader(Image.fromarray(greys)), 0, 0, width, _PANEL)
    pen(canvas, 0.3, SOFT)
    canvas.rect(0, 0, width, _PANEL)
    write(canvas, -_LABELS, _PANEL / 2 - 2, name.capitalize(), 7.2, bold=True)
    for hz in _LABELLED_HZ:
        y = height_of(hz) * _PANEL
        canvas.line(-1.5, y, 0, y)
        write(canvas, -2.5, y - 2, f"{hz} Hz", 5.4, align=1, colour=SOFT)


def _paint_edges(canvas: Canvas, trend: Trend, width: float, height: float) -> None:
    pen(canvas, 0.7)
    canvas.setDash(2, 1.5)
    for name, time_s, align in (("onset", trend.onset_s, 0), ("end", trend.end_s, 1)):
        x = min(trend.share_of(time_s), 1) * width
        shown = time_s <= trend.stop_s + 0.5
        if shown:
            canvas.line(x, 0, x, height + 2)
        words = f"{name if shown else 'goes on until'} {clock(time_s, tenths=False)}"
        # Outwards where there is room, so that a short seizure's two labels keep apart.
        outwards = (x if name == "onset" else width - x) > 20 * MM
        write(canvas, x, height + 3.5, words, align=1 - align if outwards else align, bold=True)


def _paint(trend: Trend, width: float, height: float, canvas: Canvas) -> None:
    caption = (
        "Spectrogram of each side's bipolar chains. Darker is more power per octave, "
        f"over {RANGE_DB} dB, on one scale for both sides. Onset and end are estimates."
    )
    write(canvas, _LABELS, 1.5, caption, colour=SOFT)
    canvas.translate(_LABELS, _CAPTION + _AXIS)
    tick_s = next(step for step in ROUND_TIMES_S if (trend.stop_s - trend.start_s) / step <= _MOST_TICKS)
    pen(canvas, 0.3, SOFT)
    for time_s in range(int(np.ceil(trend.start_s / tick_s)) * tick_s, int(trend.stop_s) + 1, tick_s):
        x = trend.share_of(time_s) * width
        canvas.line(x, -2, x, 0)
        write(canvas, x, -_AXIS + 2.5, clock(time_s, tenths=False), 6.4, align=0.5, colour=SOFT)
    for at, (side, levels) in enumerate(zip(trend.sides, trend.picture(_ROWS, _COLUMNS), strict=True)):
        canvas.saveState()
        canvas.translate(0, height - _PANEL - at * (_PANEL + _BETWEEN))
        _paint_side(canvas, side, levels, width)
        canvas.restoreState()
    _paint_edges(canvas, trend, width, height)


def trend_figure(trend: Trend, width: float) -> Figure:
    height = len(trend.sides) * (_PANEL + _BETWEEN) - _BETWEEN
    paint = partial(_paint, trend, width - _LABELS - 4 * MM, height)
    return Figure(width, _CAPTION + _AXIS + height + _ABOVE, paint)
