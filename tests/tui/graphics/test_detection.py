from functools import reduce

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tools.pseudo_terminal import IDENTITY, KITTY, NAME, PLAIN, XTERM
from tui.graphics.abilities import Abilities, Graphics
from tui.graphics.replies import ReplySieve

REPLIES = [reply.decode() for reply in (*XTERM.values(), *KITTY.values())]
KEYS = [
    "y",
    "x",
    "é",
    "\x1b",
    "\x1b[A",
    "\x1b[6~",
    "\x1b[<0;4;5M",
    "\x1b[?2026;2$y",
    "\x1b[48;24;80;480;800t",
]
TMUX_WITH_SIXEL = XTERM | {IDENTITY: b"\x1b[?1;2;4c", NAME: b"\x1bP>|tmux 3.4\x1b\\"}


def abilities_of(answers):
    return reduce(Abilities.told, (reply.decode() for reply in answers.values()), Abilities())


@pytest.mark.parametrize(
    ("answers", "protocol"),
    [
        (XTERM, "sixel"),
        (KITTY, "kitty"),
        (PLAIN, "text"),
        ({}, "text"),
        (TMUX_WITH_SIXEL, "text"),
        ({IDENTITY: b"\x1b[?64;1;2;14;22c"}, "text"),
        ({IDENTITY: b"\x1b[?4;6c"}, "text"),
        ({IDENTITY: b"\x1b[?62;c", "refusal": b"\x1b_Gi=1;ENOTSUPPORTED:no\x1b\\"}, "text"),
    ],
)
def test_pictures_go_only_to_a_terminal_that_says_it_draws_them(answers, protocol):
    assert abilities_of(answers).protocol(Graphics.AUTO) == protocol
    assert abilities_of(answers).protocol(Graphics.KITTY) == "kitty"


@pytest.mark.parametrize("identity", [b"\x1b[?1;2c", b"\x1b[?6c"])
def test_a_simple_terminal_is_asked_nothing_that_it_might_print(identity):
    assert abilities_of({IDENTITY: identity}).further_questions(Graphics.AUTO) == ""


@pytest.mark.parametrize(
    ("replies", "line_window", "wanted", "cell"),
    [
        (["\x1b[6;19;9t"], (1600, 960), Graphics.AUTO, (9, 19)),
        (["\x1b[4;408;640t"], (0, 0), Graphics.AUTO, (8, 17)),
        (["\x1b[6;0;0t"], (724, 460), Graphics.AUTO, (9, 19)),
        (["\x1b[6;9000;9000t"], (0, 0), Graphics.AUTO, None),
        ([], (0, 0), Graphics.SIXEL, (10, 20)),
    ],
)
def test_the_cell_size_is_guessed_only_when_the_reader_insists(replies, line_window, wanted, cell):
    assert reduce(Abilities.told, replies, Abilities()).cell_size(wanted, (80, 24), line_window) == cell


@pytest.mark.parametrize("colour", ["rgb:ffff/8080/0000\x1b\\", "rgb:ff/80/00\x07"])
def test_the_background_is_read_at_any_depth(colour):
    assert Abilities().told(f"\x1b]11;{colour}").background == (255, 128, 0)


@given(st.lists(st.sampled_from(REPLIES + KEYS), max_size=8), st.integers(1, 40))
def test_replies_never_become_keys_however_a_link_cuts_them(sent, packet):
    stream, sieve, keys, replies = "".join(sent), ReplySieve(), "", []
    for at in range(0, len(stream) + 10 * packet, packet):
        typed, answered = sieve.sift(stream[at : at + packet], at / packet * 0.1, reply_due=True)
        keys, replies = keys + typed, replies + answered
    assert replies == [part for part in sent if part in REPLIES]
    assert keys == "".join(part for part in sent if part in KEYS)


def test_escape_is_not_held_back_when_no_reply_is_due():
    assert ReplySieve().sift("\x1b", 0.0, reply_due=False) == ("\x1b", [])


def test_a_reply_that_never_ends_is_dropped_and_keys_work_again():
    sieve = ReplySieve()
    assert sieve.sift("\x1bP>|xte", 0.0, reply_due=True) == ("", [])
    assert sieve.sift("", 11.0, reply_due=True) == ("", [])
    assert sieve.sift("n", 12.0, reply_due=True) == ("n", [])
