"""The reader marks and corrects by keys, and can undo each step."""

from dataclasses import replace

from engine.events import POSSIBLE_SEIZURE, Verdict
from engine.recording.model import Patient, Segment
from engine.review.decisions import Choice
from engine.review.findings import reviewed_findings
from engine.review.store import ReviewStore, load_review
from tests.engine.review.test_corrections import SCREENING as WITH_SEIZURES
from tests.support.driving import reviewing
from tests.support.screenings import make_burst, make_screening

USUAL = make_screening()


def stored(screening=USUAL):
    return load_review(screening.recording, screening)


def test_a_span_is_marked_by_keys_listed_changed_removed_and_brought_back():
    with reviewing(USUAL) as app:
        app.press("B", "left", "enter", "pagedown", "right", ".", "enter", "l", "r", "t")
        [mark] = stored().marks
        assert (mark.kind, mark.place.name, mark.span) == ("slowing", "right temporal", (31.7, 33.9))
        assert "Marked by you" in app.text and "Slowing, right temporal: 00:31.7 to 00:33.9" in app.text
        app.press("C", "k", "c", *"staring", "enter")
        assert [(m.kind, m.note, m.place) for m in stored().marks] == [("clinical event", "staring", None)]
        app.press("y")
        assert "your own mark" in app.text
        app.press("x")
        assert stored().marks == ()
        app.press("u")
        assert app.selected.startswith("00:31.7 event") and len(stored().marks) == 1


def test_an_artifact_takes_its_flags_off_the_list_until_it_is_undone():
    with reviewing(USUAL) as app:
        app.press("B", "g", *"5 to 0:35", "enter", "enter", "a")
        assert "leaves out 2 flagged events" in app.text and "00:08.4" not in app.text
        app.press("u")
        assert "00:08.4" in app.text


def test_an_impossible_span_is_refused_and_its_ends_are_kept():
    paused = make_screening(recording=replace(USUAL.recording, segments=(Segment(0, 40), Segment(45, 70))))
    with reviewing(paused) as app:
        app.press("B", "enter", "left", "left", "enter")
        assert "runs backwards" in app.text and "A 00:31.8" in app.text
        app.press("g", *"42", "enter", "enter")
        assert "in a gap" in app.text
        app.press("g", *"50", "enter", "enter", "s")
        assert "crosses a gap" in app.text and "B 00:50.0" in app.text
        app.press("enter", "a")
    assert [mark.span for mark in stored(paused).marks] == [(31.8, 50)]


def test_a_seizure_is_moved_joined_and_called_an_artifact():
    def seizures():
        findings = reviewed_findings(WITH_SEIZURES, stored(WITH_SEIZURES))
        return sorted((e.time_s, e.duration_s) for f in findings for e in f.kept if e.possible_seizure)

    with reviewing(WITH_SEIZURES) as app:
        app.press("C", "e", ",", ",", "enter", ".", "enter")
        assert seizures()[0] == (29.8, 42.1 - 29.8) and "Now 00:29.8 to 00:42.1" in app.text
        app.press("C", "j")
        assert seizures() == [(29.8, 72 - 29.8)] and "00:29.8 to 01:12.0" in app.text
        app.press("C", "k", "4")
        assert seizures() == [] and "Reader: artifact" in app.text
        app.press("u", "u", "u")
        assert seizures() == [(30, 12), (60, 12)] and "Undone: span on 00:30.0" in app.text


def test_a_focus_is_placed_and_merged():
    with reviewing(USUAL) as app:
        app.press("C", "p", "l", "f")
        assert "Left frontal" in app.text and "Right ant" not in app.text
        app.press("C", "m", "enter")
        assert "Merged: 4 events, left central" in app.text
        app.press("C", "P")
        assert "ant temp" in app.text


def test_a_typed_name_heads_the_screen_and_one_that_differs_is_warned_of():
    nameless = make_screening(patient=Patient(identifier="MRN-1"))
    with reviewing(nameless) as app:
        app.press("U", *"Ada Ek", "enter", *"mrn 1", "enter")
        assert app.lines[0].startswith("Ada Ek") and "identifier saved" in app.text
        app.press("U", "enter", "2", "enter", "n")
        assert "identifier that the reader typed is not the file's" in app.text
        app.press("u", "u")
        assert "Ada" not in app.text


def test_keys_that_arrive_at_once_decide_only_the_first_as_seen():
    with reviewing(USUAL) as app:
        app.press("y", "y", "y")
        app.press("y")
    unseen = {round(d.time_s): d.unseen for d in stored().decisions}
    assert unseen == {32: False, 8: True, 101: True, 48: False}


def test_a_pasted_note_keeps_all_its_lines_also_when_sent_ahead():
    with reviewing(USUAL) as app:
        app.send("t")
        app.paste("\nfirst line\r\nsecond line\n")
        app.press("enter")
    assert stored().decisions[0].note == "first line second line"


def test_a_word_on_another_kind_of_finding_is_shown_and_decides_nothing():
    seizure = make_burst(48.0, 12.0, pattern=POSSIBLE_SEIZURE, verdict=Verdict.UNCERTAIN)
    screening = make_screening([seizure])
    ReviewStore(screening.recording, screening=screening).decide([make_burst(48.0, 12.0)], Choice.REJECTED)
    with reviewing(screening) as app:
        app.press("escape")
        assert "Earlier: rejected when shown as a burst" in app.text and "Reader:" not in app.text


def test_marked_seizures_that_overlap_are_one():
    with reviewing(USUAL) as app:
        for span in ("10 to 20", "18 to 29"):
            app.press("B", "g", *span, "enter", "enter", "s", "g")
        assert "Joined" in app.text and [mark.span for mark in stored().marks] == [(10, 29)]
        app.press("u")
    assert [mark.span for mark in stored().marks] == [(10, 20)]
