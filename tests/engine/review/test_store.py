import os
import sqlite3
import stat
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.errors import SettingsError, StoreError
from engine.recording.memory import recording_from_array
from engine.recording.opening import open_recording
from engine.review.decisions import Choice, Chosen, Review
from engine.review.storage import database
from engine.review.storage.log import Replay
from engine.review.store import ReviewStore, load_review
from tests.support.edf_files import background_uv, channels, edf_bytes
from tests.support.screenings import make_burst, make_wave, set_impression

SAMPLES_UV = np.random.default_rng(0).normal(0, 20, (3, 40 * 100))
WAVE, OTHER = make_wave(5.0), make_wave(9.0)


def study(seconds=20, samples_uv=SAMPLES_UV):
    return recording_from_array(samples_uv[:, : seconds * 100], 100, ["F8", "T4", "T6"])


def test_reading_creates_nothing(home):
    assert load_review(study()) == Review()
    assert not home.exists()


def test_a_decision_records_who_made_it_and_when(monkeypatch):
    monkeypatch.setenv("SECONDREAD_READER", "Dr Ř")
    ReviewStore(study()).decide([WAVE], Choice.WICKET)
    [decision] = load_review(study()).decisions
    assert (decision.choice, decision.time_s, decision.channel, decision.reader) == (
        "wicket",
        5,
        "F8",
        "Dr Ř",
    )
    assert abs(decision.decided_at - datetime.now(UTC)) < timedelta(minutes=5)


def test_decisions_follow_a_file_that_is_moved_renamed_and_grown(tmp_path):
    eeg_uv = background_uv(19, seconds=30)
    first, later = tmp_path / "a.edf", tmp_path / "archive" / "b.edf"
    first.write_bytes(content := edf_bytes(channels(eeg_uv=eeg_uv[:, : 12 * 128])))
    ReviewStore(open_recording(first)).decide([WAVE], Choice.REJECTED)
    assert first.read_bytes() == content
    later.parent.mkdir()
    later.write_bytes(edf_bytes(channels(eeg_uv=eeg_uv), seconds=30))
    ReviewStore(open_recording(later)).decide([make_wave(25.0)], Choice.UNSURE)
    assert [d.choice for d in load_review(open_recording(later)).decisions] == ["rejected", "unsure"]
    assert [d.choice for d in load_review(open_recording(first)).decisions] == ["rejected"]


def test_a_study_of_a_few_seconds_keeps_its_decisions_as_it_grows():
    ReviewStore(study(3)).decide([make_wave(1.0)], Choice.REJECTED)
    assert len(load_review(study(40)).decisions) == 1


def test_a_study_that_only_begins_alike_gets_none_of_the_decisions():
    ReviewStore(study()).decide([WAVE], Choice.EPILEPTIFORM)
    other_uv = SAMPLES_UV.copy()
    other_uv[:, 1000:] *= -1
    assert load_review(study(20, other_uv)) == load_review(study(40, other_uv)) == Review()


@pytest.mark.parametrize(("shift_s", "found"), [(0.06, True), (-0.09, True), (0.12, False)])
def test_a_decision_finds_its_wave_when_a_detector_moves_the_peak(shift_s, found):
    ReviewStore(study()).decide([WAVE], Choice.WICKET)
    assert bool(load_review(study()).decision_on(make_wave(5 + shift_s, "T4"))) is found


@pytest.mark.parametrize(
    ("decided", "listed", "same"),
    [("F8", "T6", True), ("F3", "F4", True), ("Fz", "F8", True), ("F8", "T3", False), ("C3", "C4", False)],
)
def test_waves_on_opposite_sides_keep_their_own_decisions(decided, listed, same):
    store = ReviewStore(study())
    store.decide([make_wave(5.0, decided)], Choice.EPILEPTIFORM)
    store.decide([make_wave(5.0, listed)], Choice.REJECTED)
    choice = load_review(study()).choice_on(make_wave(5.0, decided))
    assert choice is (Choice.REJECTED if same else Choice.EPILEPTIFORM)


@pytest.mark.parametrize(
    ("onset_s", "length_s", "found"), [(9, 6, True), (11.5, 4, True), (12.5, 4, False), (2, 20, False)]
)
def test_a_decision_finds_a_burst_that_shares_half_its_time(onset_s, length_s, found):
    ReviewStore(study()).decide([make_burst(10, 4)], Choice.EPILEPTIFORM)
    review = load_review(study())
    assert bool(review.decision_on(make_burst(onset_s, length_s))) is found
    assert review.decision_on(make_wave(10)) is None


def test_two_terminals_keep_each_others_work():
    one, two = ReviewStore(study(), "one"), ReviewStore(study(), "two")
    one.decide([WAVE], Choice.EPILEPTIFORM)
    two.decide([OTHER], Choice.REJECTED)
    two.note(WAVE, "agreed")
    set_impression(one, "Right temporal.")
    two.set_age(61)
    review = load_review(study())
    assert [(d.choice, d.note, d.reader) for d in review.decisions] == [
        ("epileptiform", "agreed", "one"),
        ("rejected", "", "two"),
    ]
    assert (review.impression, review.age_years) == ("Right temporal.", 61)


def test_undo_takes_back_only_this_terminals_action_and_uncovers_the_earlier_choice():
    one, two = ReviewStore(study(), "same"), ReviewStore(study(), "same")
    one.decide([WAVE], Choice.WICKET)
    two.decide([WAVE, OTHER], Choice.REJECTED)
    one.note(OTHER, "mine")
    set_impression(two, "kept")
    two.undo()
    assert two.undo() is None
    assert [(d.choice, d.note) for d in two.review.decisions] == [("wicket", ""), (None, "mine")]
    assert two.review.impression == "kept"


def test_after_reopening_a_reader_can_undo_their_own_work_but_not_a_colleagues():
    ReviewStore(study(), "one").decide([WAVE], Choice.WICKET)
    assert ReviewStore(study(), "two").undo() is None
    assert ReviewStore(study(), "one").undo() is not None
    assert load_review(study()) == Review()


def test_processes_that_write_at_once_lose_nothing(tmp_path):
    path = tmp_path / "study.edf"
    path.write_bytes(edf_bytes(channels()))
    script = """
import sys
from engine.recording.opening import open_recording
from engine.review.store import Choice, ReviewStore
from tests.support.screenings import make_wave
store = ReviewStore(open_recording(sys.argv[1]))
print(flush=True); input()
for n in range(15):
    store.decide([make_wave(n * 0.75 + float(sys.argv[2]))], Choice.REJECTED)
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    writers = [subprocess.Popen([sys.executable, "-c", script, path, at], **pipes) for at in ("0.1", "0.5")]
    for step in (lambda w: w.stdout.readline(), lambda w: w.stdin.write(b"\n"), lambda w: w.communicate()):
        for writer in writers:
            step(writer)
    assert [writer.returncode for writer in writers] == [0, 0]
    assert len(load_review(open_recording(path)).decisions) == 30


ACTIONS = st.one_of(
    st.tuples(st.just("decide"), st.integers(1, 3), st.sampled_from(Choice)),
    st.tuples(st.just("note"), st.integers(1, 3), st.sampled_from(["", "a", "b"])),
    st.tuples(st.just("add"), st.integers(1, 3), st.just(True)),
    st.just(("undo", 0, None)),
)


@given(st.lists(ACTIONS, max_size=6))
def test_any_sequence_of_actions_reads_back_as_a_stack_of_states_would(actions):
    store, states = ReviewStore(study(), "one"), [{}]
    store.erase()
    for name, time_s, value in actions:
        if name == "undo":
            store.undo()
            states = states[:-1] or [{}]
            continue
        states.append(states[-1] | {(time_s, name): value})
        wave = make_wave(time_s)
        getattr(store, name)(*{"decide": ([wave], value), "note": (wave, value), "add": (wave,)}[name])
    facts = states[-1]
    kept = sorted({time_s for (time_s, _), value in facts.items() if value})
    expected = [(t, facts.get((t, "decide")), facts.get((t, "note"), "")) for t in kept]
    assert [(d.time_s, d.choice, d.note) for d in store.review.decisions] == expected
    assert load_review(study()) == store.review


def test_the_store_is_private_whatever_the_umask(home):
    before = os.umask(0)
    try:
        ReviewStore(study()).add(WAVE)
    finally:
        os.umask(before)
    assert stat.S_IMODE(home.stat().st_mode) == 0o700
    assert [stat.S_IMODE(path.stat().st_mode) for path in home.iterdir()] == [0o600, 0o600]


@pytest.mark.parametrize(
    ("pragma", "words"), [("max_page_count = 1", "is full"), ("query_only = ON", "read-only")]
)
def test_a_full_or_read_only_disk_is_named_and_nothing_is_lost(monkeypatch, pragma, words):
    store, connect = ReviewStore(study()), database._connect
    store.decide([WAVE], Choice.WICKET)

    def limited(path):
        connection = connect(path)
        connection.execute(f"PRAGMA {pragma}")
        return connection

    monkeypatch.setattr(database, "_connect", limited)
    with pytest.raises(StoreError, match=f"cannot be saved.*{words}.*SECONDREAD_HOME"):
        store.decide([make_wave(n / 4) for n in range(4000)], Choice.REJECTED)
    assert [d.choice for d in store.review.decisions] == ["wicket"]
    assert load_review(study()) == store.review


def test_a_home_that_cannot_be_made_is_named(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SECONDREAD_HOME", str(tmp_path / "file" / "home"))
    with pytest.raises(StoreError, match=r"cannot be saved.*SECONDREAD_HOME"):
        ReviewStore(study()).add(WAVE)


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("PRAGMA user_version = 4", "newer SecondRead"),
        ("PRAGMA application_id = 7", "not a store"),
        ("UPDATE actions SET entries = replace(entries, 'wicket', 'unsure')", "damaged"),
        ("DELETE FROM studies", "damaged"),
        (None, "damaged"),
    ],
)
def test_a_store_that_cannot_be_understood_is_refused_and_left_as_it_is(statement, words):
    ReviewStore(study()).decide([WAVE], Choice.WICKET)
    path = database.store_path()
    if statement:
        with closing(sqlite3.connect(path)) as connection, connection:
            connection.execute(statement)
    else:
        path.write_bytes(b"not a database" * 100)
    before = path.read_bytes()
    with pytest.raises(StoreError, match=words):
        load_review(study())
    assert path.read_bytes() == before


def test_erasing_leaves_no_trace_of_one_study_and_all_of_another():
    other = study(20, -SAMPLES_UV)
    ReviewStore(other).note(WAVE, "another patient")
    store = ReviewStore(study())
    store.note(WAVE, "something private")
    store.erase()
    assert store.review == load_review(study()) == Review()
    assert b"something private" not in database.store_path().read_bytes()
    assert load_review(other).decisions[0].note == "another patient"


def test_a_terminal_notices_that_another_has_erased_the_study():
    one, two = ReviewStore(study()), ReviewStore(study())
    one.decide([WAVE], Choice.WICKET)
    two.erase()
    one.decide([OTHER], Choice.REJECTED)
    assert [d.time_s for d in one.review.decisions] == [9]


def test_text_is_stored_as_typed():
    text = "Ω'); DROP TABLE entries; --\n日本語"
    ReviewStore(study()).note(replace(WAVE, time_s=np.float32(5)), text)
    assert load_review(study()).decisions[0].note == text


def test_an_impossible_age_is_refused():
    with pytest.raises(SettingsError, match="0 to 120"):
        ReviewStore(study()).set_age(300)


def test_several_choices_are_one_step_and_say_which_waves_were_not_shown():
    store = ReviewStore(study())
    store.decide_each([Chosen(WAVE, Choice.WICKET), Chosen(OTHER, Choice.REJECTED, unseen=True)])
    assert [(d.choice, d.unseen) for d in load_review(study()).decisions] == [
        ("wicket", False),
        ("rejected", True),
    ]
    store.decide([OTHER], Choice.REJECTED)
    assert not store.review.decision_on(OTHER).unseen
    store.undo(), store.undo()
    assert store.review.decisions == ()


def test_a_whole_cluster_at_once_reads_back_as_its_members_one_by_one_would():
    times_s = np.random.default_rng(1).uniform(0, 20, 80)
    waves = [make_wave(t, ("F8", "T3")[n % 2]) for n, t in enumerate(times_s)] + [make_burst(3.0)]
    chosen = [Chosen(wave, list(Choice)[n % 3], n % 5 == 0) for n, wave in enumerate(waves)]
    store = ReviewStore(study())
    store.note(waves[0], "kept")
    store.decide_each(chosen)
    note, cluster = store._standing
    singly = Replay([note, *(replace(cluster, entries=(entry,)) for entry in cluster.entries)]).review()
    assert store.review == singly and 40 < len(singly.decisions) < 81
