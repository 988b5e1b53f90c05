from hypothesis import given
from hypothesis import strategies as st

from engine.recording.model import Annotation
from tui.traces.notes import draw_notes


def drawn(*notes, rows=1):
    return draw_notes([Annotation(time_s, 0, text) for time_s, text in notes], 0, 10, 70, rows).lines()


def test_a_note_stands_at_its_time_and_near_the_edge_ends_there():
    (line,) = drawn((2.0, "eyes open"), (9.5, "patient coughs"))
    assert line.index("▏eyes open") == 14 and line.endswith("patient coughs▕") and line.index("▕") == 66


def test_two_close_notes_are_both_read():
    notes = (2.0, "eyes open"), (2.3, "button pressed")
    assert drawn(*notes)[0].strip() == "▏eyes open +0.3 s: button pressed"
    assert [line.index("▏") for line in drawn(*notes, rows=2)] == [14, 16]


@given(st.lists(st.floats(0, 9.99), max_size=300), st.integers(1, 2))
def test_every_note_is_written_or_counted(times_s, rows):
    text = "".join(drawn(*((time_s, "Q note of some length") for time_s in sorted(times_s)), rows=rows))
    counted = int(text.rpartition("+")[2].split()[0]) if text.endswith("more") else 0
    assert text.count("Q") + counted == len(times_s)
