"""The list, decisions and evidence, by key presses."""

from pathlib import Path

import pytest

from engine.errors import StoreError
from engine.events import Verdict
from engine.recording.model import Annotation, Patient
from engine.review.decisions import Choice
from engine.review.store import ReviewStore, load_review
from engine.wording.labels import FORMULA_CAVEAT
from tests.support.driving import reviewing
from tests.support.screenings import USUAL_EVENTS, make_recording, make_screening, make_wave
from tui.review.actions import KEYS

USUAL = make_screening()


@pytest.fixture
def app():
    with reviewing(USUAL) as app:
        yield app


def test_it_opens_on_the_strongest_event_with_patient_date_and_time_of_day(app):
    assert app.selected == "00:31.7 IED"
    assert all(part in app.lines[0] for part in ("Alex Example", "43 y", "2024-05-17", "[Review 1/5]"))
    assert all(
        part in app.text
        for part in ("00:31.7 (14:05:40)", "Likely IED", "IFCN 5/6", "BEMS 52", "4.2 × background")
    )
    assert "flags possible seizures, misses some, and is no alarm" in app.text


def test_stepping_goes_cluster_by_cluster_and_stops_short_of_the_mimics(app):
    seen = []
    for _ in range(5):
        app.press("n")
        seen.append(app.selected[:7])
    assert seen == ["00:08.4", "01:41.3", "00:48.0", "01:19.1", "01:19.1"]
    assert "This is the last" in app.text
    app.press("p", "d")
    assert (app.selected, "[Mimics 1/3]" in app.text) == ("00:15.2 wicket", True)
    app.press("d")
    assert app.selected == "00:48.0 spike-wave"


def test_each_decision_is_stored_and_moves_on_and_undo_comes_back(app):
    app.press("y", "w", "x", "s")
    assert app.stored == {31.8: "epileptiform", 8.4: "wicket", 101.3: "rejected", 48.0: "unsure"}
    assert app.selected == "01:19.1 uncertain"
    app.press("u", "u")
    assert app.stored == {31.8: "epileptiform", 8.4: "wicket"}
    assert app.selected == "01:41.3 IED"
    app.press("p")
    assert app.selected == "00:08.4 IED w"
    assert "Likely IED" in app.text and "Reader: wicket" in app.text


def test_one_key_decides_a_cluster_but_for_the_readers_exceptions(app):
    app.press("x", "Y")
    assert app.stored == {31.8: "rejected", 8.4: "epileptiform", 101.3: "epileptiform"}
    assert app.selected == "00:48.0 spike-wave"
    app.press("u")
    assert app.stored == {31.8: "rejected"}
    app.press("Y", "P", "W")
    assert set(app.stored.values()) == {"wicket"}


def test_a_wave_that_is_off_screen_is_brought_back_rather_than_decided(app):
    app.press("pagedown", "y")
    assert app.stored == {} and "off screen" in app.text
    app.press("y")
    assert app.stored == {31.8: "epileptiform"}


def test_a_note_typed_ahead_is_not_taken_for_decisions(app):
    app.press("t", *"yes, wix", "backspace", "c", "enter", "x")
    [decision] = load_review(USUAL.recording).decisions
    assert (decision.note, decision.choice) == ("yes, wic", "rejected")


def test_the_screen_stays_on_a_decision_that_could_not_be_saved(app, monkeypatch):
    def refuse():
        raise StoreError("Decisions cannot be saved: the disk is full.")

    monkeypatch.setattr("engine.review.storage.database.writing", refuse)
    app.press("y", "y")
    assert "the disk is full" in app.text
    app.press("escape")
    assert (app.selected, app.stored) == ("00:31.7 IED", {})


def test_another_terminals_decisions_show_at_the_next_key_and_are_stepped_over(app):
    ReviewStore(USUAL.recording, "colleague").decide([USUAL_EVENTS[0]], Choice.REJECTED)
    app.press("y")
    assert app.selected == "01:41.3 IED"
    app.press("p")
    assert "Reader: rejected (colleague" in app.text


def test_opening_again_resumes_with_every_decision():
    with reviewing(USUAL) as app:
        app.press("y", "x")
    with reviewing(USUAL) as app:
        assert app.selected == "00:31.7 IED ✓" and "2 decisions; j goes to the next of 3" in app.text
        app.press("j")
        assert app.selected == "01:41.3 IED"
        app.press("x", "x", "x")
    with reviewing(USUAL) as app:
        assert "Resumed with 5 decisions; E shows the report." in app.text


def test_sensitivity_changes_the_list_and_keeps_what_was_decided():
    weak = [make_wave(t, "P4", Verdict.BACKGROUND, score=s) for t, s in ((40, 0.4), (57, 0.2))]
    with reviewing(make_screening([*USUAL_EVENTS, *weak])) as app:
        for keys, position in (("]", "1/6 high]"), ("]", "1/7 higher]"), ("[[[", "1/4 low]")):
            app.press(*keys)
            assert position in app.lines[0]
        app.press("]", "N", "N", "s", "[")
        assert "/5 low]" in app.lines[0]


def test_age_is_asked_for_where_the_birth_date_is_the_recording_date():
    recording = make_recording(USUAL_EVENTS, patient=Patient("Ng", born=USUAL.recording.start_date))
    with reviewing(make_screening(recording=recording)) as app:
        assert "0 y" not in app.lines[0] and "BEMS 40-65" in app.text
        app.enter("b", "sixty")
        assert "whole years" in app.line_with("0 to 120")
        app.press("ctrl+u", *"64", "enter")
        assert "64 y" in app.lines[0] and "BEMS 65" in app.text
    assert load_review(recording).age_years == 64


def test_the_full_evidence_names_each_criterion_and_where_the_formula_does_not_apply(app):
    app.press("N", "N", "enter")
    assert all(
        text in app.text for text in ("✓ asymmetry", "✗ slow after-wave", "Wicket formula  −1.2 (sharp wave)")
    )
    app.press("end")
    app.wait_for("derived on")
    prose = " ".join(app.text.replace("│", " ").split())
    assert FORMULA_CAVEAT in prose and "temporal waves only" in prose


def test_warnings_stand_in_full_at_first_and_stay_within_reach():
    warnings = ["P3 is noisy throughout and was left out.", "The header says mV; the values were read as µV."]
    with reviewing(make_screening(warnings=warnings)) as app:
        assert all(warning in app.text for warning in warnings)
        app.press("n")
        assert warnings[0] in app.text and "all 2" in app.text
        app.press("i")
        assert all(warning in app.text for warning in warnings)


def test_a_study_with_nothing_flagged_says_so_and_offers_its_mimics_and_traces():
    with reviewing(make_screening([e for e in USUAL_EVENTS if not e.verdict.flagged])) as app:
        assert "Nothing was flagged. This does not exclude epilepsy." in app.text and "Fp1-F7" in app.text
        app.press("n", "y", "Y", "u", "o", "o", "j", "t", "enter")
        assert app.stored == {}
        app.press("d", "w")
        assert app.stored == {15.2: "wicket"}


def test_text_from_the_file_and_the_reader_stays_text():
    hostile = "[bold]a[/] \x1b[2J\x07\u202e"
    fields = {"patient": Patient(hostile), "annotations": (Annotation(31.0, 0, hostile),)}
    with reviewing(make_screening(warnings=[hostile], **fields), size=(120, 40)) as app:
        app.enter("t", "[red]b[/]")
        app.press("0")
        assert app.text.count("[bold]a[/]") == 3 and "[red]b[/]" in app.text
        for key in ("0", "i", "A"):
            app.press(key)
            assert "[bold]a[/]" in app.text and not set("\x1b\x07\u202e") & set(app.text)
            app.press("escape")


def test_help_lists_every_key_and_the_palette_runs_every_action():
    with reviewing(USUAL, size=(160, 50)) as app:
        app.press("?")
        assert all(f"{key.shown:<6}{key.title}" in app.text for key in KEYS if key.keys)
        app.press("escape")
        offered = [command.title for command in app.app.get_system_commands(app.app.screen)]
        assert len(set(offered)) == len(KEYS)
        app.press("y", "ctrl+p")
        app.wait_for("Add this wave")
        app.press(*"erase this")
        app.wait_for("Erase this study")
        assert any(s.style.underline for strip in app.strips for s in strip if "decisions" in s.text)
        app.press("enter")
        app.wait_for("cannot be undone")
        assert app.stored
        app.press("y")
        assert app.stored == {}


def test_a_click_selects_in_the_list_and_on_the_timeline(app):
    app.click(5, app.lines.index(app.line_with("01:19.1")))
    assert app.selected == "01:19.1 uncertain"
    app.click(app.lines[-2].index("▄"), 22)
    assert app.selected == "00:08.4 IED"


def test_thousands_of_events_are_listed_a_screenful_at_a_time():
    events = [make_wave(1 + n * 0.11, cluster=1 + n % 40, score=1 - n / 1e4) for n in range(1000)]
    with reviewing(make_screening(events, recording=USUAL.recording)) as app:
        app.press(*"N" * 30, "n")
        assert "[Review 752/1,000]" in app.lines[0] and app.selected == "00:08.7 IED"
        app.press("X")
        assert len(load_review(USUAL.recording).decisions) == 25


def test_the_guide_names_every_key():
    guide = (
        (Path(__file__).parents[3] / "docs" / "guide.md").read_text(encoding="utf-8").partition("## Keys")[2]
    )
    assert [key.shown for key in KEYS if key.keys and f"`{key.shown}`" not in guide] == []
