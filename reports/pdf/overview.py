"""A long study on one page: its trends over its seizures, states and notes."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PIL import Image
from reportlab.lib.colors import black
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, PageBreak

from engine.arrays import Bools, Floats
from engine.events import State
from engine.text import clock
from engine.wording.labels import time_of_day
from engine.wording.terms import capital, length
from reports.drawing.overview import ASYMMETRY_DB, BANDS_HZ, RANGE_DB, Columns, Overview, aeeg_height
from reports.pdf.figure import Figure, pen, shade, write
from reports.pdf.plan import ROUTINE_S
from reports.pdf.study import Study
from reports.pdf.style import CAPTION, MM, RULE, SOFT, grey, heading, text

_COLUMNS, _SPECTROGRAM_ROWS = 720, 80
_LABELS, _BETWEEN, _AXIS, _STRIPE = 27 * MM, 3 * MM, 8 * MM, 3 * MM
_LEGEND = (
    "Spectrograms: the mean of each side's bipolar chains; darker is more power per octave, over {range_db} "
    "dB, on one scale for both sides. aEEG: amplitude-integrated EEG of C3-P3 and C4-P4, or the nearest that "
    "can be read. Asymmetry: of the activity faster than delta. Suppressed: the share of seconds under "
    "10 µV. Discharges and seizures: those flagged, uncertain ones included, or added by the reader, without "
    "those that the reader dismissed. A column is {step}; it is blank where nothing was recorded or could be "
    "read. Artifacts show in every trend, so check what stands out against the traces."
)

_Paint = Callable[[Canvas, float, float], None]
_Panel = tuple[str, float, dict[float, str], _Paint]
"""Its name, its height, the labels at shares of that height, and what fills it."""


def _image(levels: Floats, canvas: Canvas, width: float, height: float) -> None:
    # Squared, so that a printer's dots leave the background light.
    greys = np.rint(255 * (1 - np.nan_to_num(levels) ** 2)).astype(np.uint8)
    canvas.drawImage(ImageReader(Image.fromarray(greys)), 0, 0, width, height)


def _band(low: Floats, high: Floats, canvas: Canvas, width: float, height: float) -> None:
    step = width / len(low)
    for at in np.flatnonzero(high > low).tolist():
        shade(
            canvas,
            at * step,
            low[at] * height,
            step + 0.05,
            max((high[at] - low[at]) * height, 0.4),
            grey(0.2),
        )


def _stripes(marked: Bools, canvas: Canvas, width: float, height: float) -> None:
    step = width / len(marked)
    for first, last in np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2).tolist():
        shade(canvas, first * step, 0, (last - first) * step, height, black)


def _panels(columns: Columns) -> list[_Panel]:
    zero, busiest = np.zeros(columns.count), columns.busiest_per_min or 1.0
    leftward = (0.5 - columns.rightward_db / ASYMMETRY_DB / 2).clip(0, 1)
    in_hz = {at / 4: f"{hz:g} Hz" for at, hz in enumerate(BANDS_HZ)}
    in_uv = {float(aeeg_height(np.array(uv))): f"{uv} µV" for uv in (0, 5, 10, 25, 100)}
    in_db = {0.0: f"R +{ASYMMETRY_DB} dB", 0.5: "0", 1.0: f"L +{ASYMMETRY_DB} dB"}
    spectrograms = zip(("Left", "Right"), columns.spectrogram(_SPECTROGRAM_ROWS), strict=True)
    aeegs = zip(("aEEG left", "aEEG right"), aeeg_height(columns.aeeg_uv), strict=True)
    stripes = {"Seizure?": columns.in_seizure}
    for state in (State.AWAKE, State.DROWSY, State.ASLEEP):
        stripes[capital(state)] = np.array([found is state for found in columns.states])
    if len(columns.overview.notes_s):
        stripes["Annotations"] = columns.note_counts > 0
    return [
        *((name, 30 * MM, in_hz, partial(_image, levels)) for name, levels in spectrograms),
        *((name, 20 * MM, in_uv, partial(_band, *margins)) for name, margins in aeegs),
        ("Asymmetry", 18 * MM, in_db, partial(_band, np.minimum(leftward, 0.5), np.maximum(leftward, 0.5))),
        ("Suppressed", 13 * MM, {0: "0", 1: "100%"}, partial(_band, zero, columns.suppressed_share)),
        (
            "Discharges",
            13 * MM,
            {0: "0", 1: f"{busiest:.3g}/min"},
            partial(_band, zero, columns.discharges_per_min / busiest),
        ),
        *((name, _STRIPE, {}, partial(_stripes, marked)) for name, marked in stripes.items()),
    ]


def _paint(columns: Columns, panels: list[_Panel], width: float, canvas: Canvas) -> None:
    canvas.translate(_LABELS, _AXIS)
    recording, ticks_s = columns.overview.screening.recording, columns.ticks_s(9)
    write(canvas, -_LABELS, -3 * MM, "From the start", 6.4, colour=SOFT)
    write(canvas, -_LABELS, -6 * MM, "By the clock" if recording.start_time else "", 6.4, colour=SOFT)
    for time_s in ticks_s:
        x = time_s / columns.stop_s * width
        write(canvas, x, -3 * MM, clock(time_s, tenths=False), 6.4, align=0.5, colour=SOFT)
        write(canvas, x, -6 * MM, (time_of_day(recording, time_s) or "")[:5], 6.4, align=0.5, colour=SOFT)
    for name, height, labels, fill in reversed(panels):
        pen(canvas, 0.3, RULE)
        canvas.lines([(t / columns.stop_s * width, -2, t / columns.stop_s * width, height) for t in ticks_s])
        for share, label in labels.items():
            canvas.line(-1.5, share * height, width, share * height)
            write(canvas, -2.5, share * height - 2, label, 5.4, align=1, colour=SOFT)
        fill(canvas, width, height)
        canvas.rect(0, 0, width, height)
        write(canvas, -_LABELS, height / 2 - 2.5, name, 7.2, bold=True)
        canvas.translate(0, height + _BETWEEN)


def whole_study(study: Study) -> list[Flowable]:
    """Nothing for a short study."""
    screening = study.screening
    if screening.trends is None or screening.recording.duration_s <= ROUTINE_S:
        return []
    overview = Overview(screening, screening.trends, study.findings)
    columns = Columns(overview, 0.0, overview.end_s, _COLUMNS)
    panels = _panels(columns)
    height = _AXIS + sum(panel[1] + _BETWEEN for panel in panels)
    return [
        PageBreak(),
        heading("The whole study", study.width),
        Figure(study.width, height, partial(_paint, columns, panels, study.width - _LABELS - 5 * MM)),
        text(_LEGEND.format(range_db=RANGE_DB, step=length(columns.step_s)), CAPTION),
    ]
