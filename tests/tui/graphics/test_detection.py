from functools import reduce

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tools.pseudo_terminal import IDENTITY, KITTY, KONSOLE, NAME, PLAIN, XTERM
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
        (KONSOLE, "kitty"),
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
    assert abilities_of(answers).protocol(Graphics.SIXEL) == "sixel"


def test_kittys_protocol_can_be_insisted_on_except_in_tmux_which_swallows_it():
    assert abilities_of(PLAIN).protocol(Graphics.KITTY) == "kitty"
    assert abilities_of(TMUX_WITH_SIXEL).protocol(Graphics.KITTY) == "text"


def test_a_terminal_that_offers_sixel_is_asked_for_kittys_protocol_too():
    assert "\x1b_G" in abilities_of({IDENTITY: KONSOLE[IDENTITY]}).further_questions(Graphics.AUTO)


@pytest.mark.parametrize("identity", [b"\x1b[?1;2c", b"\x1b[?6c"])
def test_a_simple_terminal_is_asked_nothing_that_it_might_print(identity):
    assert abilities_of({IDENTITY: identity}).further_questions(Graphics.AUTO) == ""


@pytest.mark.parametrize(
    ("replies", "line_window", "wanted", "cell"),
    [
        (["\x1b[6;19;9t"], (740, 490), Graphics.AUTO, (9, 19)),
        (["\x1b[6;20;10t"], (640, 480), Graphics.AUTO, (10, 20)),
        pytest.param(["\x1b[4;408;560t"], (1120, 816), Graphics.AUTO, (14, 34), id="retina"),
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


@pytest.mark.parametrize("stall_s", [0.5, 5.0, 60.0])
@pytest.mark.parametrize("reply", [*REPLIES, "\x1b[?2026;2$y"])
def test_a_reply_that_stalls_at_any_byte_types_no_letter_that_decides(reply, stall_s):
    for cut in range(1, len(reply)):
        sieve = ReplySieve()
        steps = [(reply[:cut], 0.0), ("", stall_s), (reply[cut:] + "n", stall_s + 0.1)]
        (first, _), (meanwhile, _), (last, replies) = (sieve.sift(*step, reply_due=True) for step in steps)
        assert first == "" and meanwhile in ("", "\x1b", reply[:2] * (stall_s > 10))
        assert (last, replies) == (("n", [reply]) if reply in REPLIES else (reply + "n", []))


def test_keys_after_a_real_escape_arrive_once_though_a_reply_is_due():
    sieve = ReplySieve()
    steps = [
        ("\x1b", 0.0),
        ("", 0.5),
        ("", 0.6),
        ("P", 1.0),
        ("y", 2.0),
        ("\x1b", 3.0),
        ("", 4.0),
        ("x", 5.0),
    ]
    assert [sieve.sift(*step, reply_due=True)[0] for step in steps] == [
        "",
        "\x1b",
        "",
        "",
        "Py",
        "",
        "\x1b",
        "x",
    ]
