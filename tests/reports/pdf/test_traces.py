"""Measure the drawn traces as a reader would, with a ruler."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from engine.recording.electrodes import TEN_TWENTY
from engine.recording.memory import recording_from_array
from engine.review.decisions import Review
from reports.export import export
from tests.support.pdfs import page_texts
from tests.support.screenings import make_screening, make_wave

MM = 25.4 / 72


def drawn_lines_mm(page):
    """Each line's points on the paper, in the order drawn."""
    lines = []

    def visit(operator, operands, matrix, _):
        if operator in (b"m", b"l"):
            x, y = map(float, operands)
            lines.extend([[]] * (operator == b"m"))
            lines[-1].append(((matrix[0] * x + matrix[4]) * MM, (matrix[3] * y + matrix[5]) * MM))

    page.extract_text(visitor_operand_before=visit)
    return [np.array(line) for line in lines]


def spike_study(amplitude_uv):
    t = np.arange(20 * 256) / 256
    eeg_uv = np.zeros((19, len(t)))
    eeg_uv[TEN_TWENTY.index("F8")] = -amplitude_uv * np.exp(-(((t - 10) / 0.015) ** 2))
    return make_screening([make_wave(10.0)], recording=recording_from_array(eeg_uv, 256, TEN_TWENTY))


@pytest.mark.parametrize("amplitude_uv", [30, 900])
def test_a_spike_is_drawn_to_scale_negative_up_and_under_its_pointer(tmp_path, amplitude_uv):
    path = export(spike_study(amplitude_uv), Review(), tmp_path / "report.pdf")
    lines, words = drawn_lines_mm(PdfReader(path).pages[1]), page_texts(path)[1]
    sensitivity = int(re.search(r"(\d+) µV/mm · 30 mm/s", words)[1])
    traces = [line for line in lines if len(line) > 500][:18]
    pointer = next(line for line in lines if len(line) == 3)

    assert traces[0][256, 0] - traces[0][0, 0] == pytest.approx(30, abs=0.1)
    # In the right temporal chain, Fp2-F8 goes down and F8-T4 goes up.
    for trace, sign in ((traces[4], -1), (traces[5], 1)):
        lift_mm = sign * (trace[:, 1] - trace[0, 1])
        assert lift_mm.max() * sensitivity == pytest.approx(amplitude_uv, rel=0.1)
        assert 5 < lift_mm.max() < 15, "it can be seen, and stays near its row"
        assert trace[lift_mm.argmax(), 0] == pytest.approx(pointer[0, 0], abs=0.2)
    assert np.ptp(traces[0][:, 1]) < 0.1

    bar_uv, bar_ms = map(int, re.search(r"(\d+) µV (\d+) ms", words).groups())
    after_traces = next(n for n, line in enumerate(lines) if line is traces[-1]) + 1
    upright, level = lines[after_traces : after_traces + 2]
    assert np.ptp(upright[:, 1]) * sensitivity == pytest.approx(bar_uv, rel=0.01)
    assert np.ptp(level[:, 0]) / 30 * 1000 == pytest.approx(bar_ms, rel=0.01)


def test_onset_peak_end_and_slow_wave_are_marked_where_they_were_measured(tmp_path):
    path = export(spike_study(100), Review(), tmp_path / "report.pdf")
    lines = drawn_lines_mm(PdfReader(path).pages[1])
    pointer_mm = next(line for line in lines if len(line) == 3)[0, 0]
    filled = next(n for n, line in enumerate(lines) if 50 < len(line) < 500)
    # A circle is one move, to its right edge, and then curves.
    middles_mm = [
        line[0, 0] - radius * MM for line, radius in zip(lines[filled + 1 :], (1.9, 1.9, 1.1), strict=False)
    ]
    after_peak_ms = (np.r_[middles_mm, lines[filled][[0, -1], 0]] - pointer_mm) / 30 * 1000
    assert after_peak_ms == pytest.approx([-32, 52, 0, 52, 360], abs=4)
    assert "rings: onset and end; dot: peak; filled: slow wave" in page_texts(path)[1]


def test_chains_that_share_no_electrode_get_no_voltage_map(tmp_path):
    screening = spike_study(100)
    recording = replace(
        screening.recording, linked_groups=(TEN_TWENTY[:8], TEN_TWENTY[8:11], TEN_TWENTY[11:])
    )
    page = page_texts(export(replace(screening, recording=recording), Review(), tmp_path / "report.pdf"))[1]
    assert "No voltage map" in page
    assert "F8-T4" in page
    assert "F8-Av" not in page
