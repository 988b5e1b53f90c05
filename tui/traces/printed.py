"""One event's waveform as plain lines of text, for printing outside the app."""

from engine.events import Event
from engine.recording.model import Recording
from engine.traces.filtering import STANDARD_FILTERS, read_traces
from engine.traces.montage import Montage, derive_uv
from reports.drawing.choice import nearest_traces, needs_both_sides, usable_montage
from tui.charset import to_ascii
from tui.traces import framing
from tui.traces.captions import trace_caption
from tui.traces.page import IN_HAND, LABEL_COLUMNS, Layout, Mark, Page, draw_page
from tui.widgets.text import Ink


def wave_lines(recording: Recording, event: Event, *, width: int, height: int, ascii_only: bool) -> list[str]:
    """`height` lines of at most `width` cells: a caption, the traces that show the event, and a time axis."""
    montage, everything = usable_montage(recording, Montage.BIPOLAR, (), event.channel)
    count = framing.close_trace_count(height - 2, ascii_only=ascii_only)
    shown = nearest_traces(everything, event.channel, count, both_sides=needs_both_sides(event))
    span_s = framing.close_span_s(width - LABEL_COLUMNS - 1, event.kind, ascii_only=ascii_only)
    start_s = event.time_s - framing.lead_share(event.kind) * span_s
    traces = read_traces(recording, start_s, start_s + span_s)
    layout = Layout.of(width, height - 1, Page(traces, shown, 1.0))
    gain = framing.fitting_gain(
        derive_uv(traces, shown), layout.lane_rows, framing.samples_of(event, start_s), ascii_only=ascii_only
    )
    pointer = Mark(event.time_s, IN_HAND, Ink.WAVE)
    page = Page(traces, shown, gain, electrode=event.channel, wave=event, pointers=[pointer])
    caption = trace_caption([], montage, STANDARD_FILTERS, recording.rate_hz, span_s, width)
    lines = [caption, *draw_page(page, width, height - 1, ascii_only=ascii_only).lines()]
    return [to_ascii(line) for line in lines] if ascii_only else lines
