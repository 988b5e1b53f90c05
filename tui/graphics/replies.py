"""Take the terminal's replies out of what is typed.

Textual would hand them on as keys, and the letters of "xterm" or "kitty" are decisions.
"""

import re

_STRING = r"\x1b(?:P>\||\]11;|_G)[^\x07\x1b]*"
_REPLY = re.compile(rf"\x1b\[\?[\d;]*c|\x1b\[[46];[\d;]*t|{_STRING}(?:\x07|\x1b\\)")
_UNFINISHED = re.compile(rf"(?:{_STRING}\x1b?|\x1b(?:\[(?:[?46][\d;]*)?|P>?|\]1{{0,2}}|_)?)\Z")
_KEY_WAIT_S = 0.4
"""How long Esc, alone or with one more character, is held in case it begins a reply that is due."""
_REPLY_WAIT_S = 10.0


class ReplySieve:
    """A slow link may deliver a reply at any time, in pieces, and between keys."""

    def __init__(self) -> None:
        self._held, self._held_at_s = "", 0.0

    def sift(self, received: str, now_s: float, *, reply_due: bool) -> tuple[str, list[str]]:
        """The keys and the whole replies so far. Call it with nothing received too, as time passes."""
        text = self._held + received
        replies, keys = _REPLY.findall(text), _REPLY.sub("", text)
        if received:
            self._held_at_s = now_s
        unfinished = _UNFINISHED.search(keys)
        self._held = unfinished[0] if unfinished else ""
        keys, waited_s = keys.removesuffix(self._held), now_s - self._held_at_s
        if len(self._held) <= 2 and (waited_s >= _KEY_WAIT_S or not reply_due):
            keys, self._held = keys + self._held, ""
        elif waited_s >= _REPLY_WAIT_S:
            self._held = ""
        return keys, replies
