"""Take the terminal's replies out of what is typed.

Textual would hand them on as keys, and the letters of "xterm" or "kitty" are decisions.
"""

import re
from dataclasses import dataclass

from textual.message import Message

_STRING = r"\x1b(?:P>\||\]11;|_G)[^\x07\x1b]*"
_REPLY = re.compile(rf"\x1b\[\?[\d;]*c|\x1b\[[46];[\d;]*t|{_STRING}(?:\x07|\x1b\\)")
_ANY_REPLY = re.compile(rf"{_REPLY.pattern}|\x1b\[\?[\d;]*\$y|\x1b\[48;[\d;]*t")
"""With those to Textual's own questions, which it must get in one piece: one of them ends in a y."""
_UNFINISHED = re.compile(rf"(?:{_STRING}\x1b?|\x1b(?:\[(?:[?46][\d;]*\$?)?|P>?|\]1{{0,2}}|_)?)\Z")
_KEY_WAIT_S = 0.4
"""How long Esc is held in case it begins a reply that is due."""
_REPLY_WAIT_S = 10.0
_LONGEST_TYPED = 2
"""No key that a reader types is a longer beginning of a reply."""


@dataclass
class Replied(Message):
    reply: str


class ReplySieve:
    """A slow link may deliver a reply at any time, in pieces, and between keys.

    A beginning that has waited too long is let go but remembered, so that its end is still known for a reply.
    """

    def __init__(self) -> None:
        self._held, self._held_at_s = "", 0.0
        self._let_go = 0
        """How many of the held characters have been handed on, or given up."""

    def sift(self, received: str, now_s: float, *, reply_due: bool) -> tuple[str, list[str]]:
        """The keys and the whole replies so far. Call it with nothing received too, as time passes."""
        text = self._held + received
        if received:
            self._held_at_s = now_s
            if _ANY_REPLY.match(text):
                self._let_go = 0
            elif self._let_go > _LONGEST_TYPED or not _UNFINISHED.match(text):
                text, self._let_go = text[self._let_go :], 0
        replies, keys = _REPLY.findall(text), _REPLY.sub("", text)
        unfinished = _UNFINISHED.search(keys)
        self._held = unfinished[0] if unfinished else ""
        return keys.removesuffix(self._held) + self._overdue(now_s, reply_due=reply_due), replies

    def _overdue(self, now_s: float, *, reply_due: bool) -> str:
        typed = self._held[self._let_go :] if len(self._held) <= _LONGEST_TYPED else ""
        if typed and not reply_due:
            self._held, self._let_go = "", 0
        elif now_s - self._held_at_s >= (_KEY_WAIT_S if len(self._held) == 1 else _REPLY_WAIT_S):
            self._let_go = len(self._held)
        else:
            return ""
        return typed
