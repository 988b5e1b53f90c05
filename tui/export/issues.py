"""What stands between a text and its acceptance, each with the ways to settle it."""

from collections.abc import Iterator
from typing import NamedTuple

from engine.review.passages import Section
from engine.text import plain
from engine.wording.report.disagreements import changes
from engine.wording.report.sections import heading_of
from tui.export.editing import Editing


class Issue(NamedTuple):
    section: Section
    lines: list[str]
    quoted: str
    """The words in the text that it is about."""
    ways: list[tuple[str, str, str | None]]
    """A key, its title, and the section's text that it gives; None for the draft."""


def issues(editing: Editing) -> Iterator[Issue]:
    sections = editing.sections
    for section in Section:
        own, name = sections.get(section, ""), heading_of(section) or "The opening"
        typed = editing.typed(section)
        keep = ("k", "Keep what is on this screen", own if typed else None)
        if rivals := editing.rivals(section):
            theirs = "\n".join(rival.text for rival in rivals)
            who = plain(rivals[-1].reader)
            both = [("b", "Keep both, to edit", f"{own}\n{theirs}")] * bool(typed)
            lines = [f"{name}: {who} saved another version, in another terminal:", f"“{theirs}”"]
            yield Issue(section, lines, own, [keep, ("t", "Take the other version", theirs), *both])
        elif typed and typed.unconfirmed:
            lines = [f"{name} was typed on another copy of this study, and is left out until confirmed."]
            yield Issue(
                section, lines, own, [("k", "It holds for this study", own), ("d", "Take the draft", None)]
            )
    for each in editing.text.disagreements:
        name = heading_of(each.section)
        lines = [
            f"{name} no longer agrees: “{' '.join(each.typed)}”" if each.typed else f"{name} lacks something."
        ]
        lines.append(
            f"The draft now says: “{' '.join(each.drafted)}”"
            if each.drafted
            else "The draft no longer says so."
        )
        own = sections.get(each.section, "")
        ways = [("k", "Keep my words", own), ("d", "Replace this section by the new draft", None)]
        added = [("b", "Add the new sentences to mine", " ".join([own, *each.drafted]).strip())] * bool(
            each.drafted
        )
        yield Issue(each.section, lines, next(iter(each.typed), ""), [*ways, *added])


def since_accepted(editing: Editing) -> list[str]:
    """How a text that needs accepting again differs from the one that was accepted."""
    if not (accepted := editing.review.accepted_text):
        return []
    gone, come = changes(accepted, editing.body)
    return [
        f"{label}: “{' '.join(said)}”"
        for label, said in (("You had accepted", gone), ("It now says", come))
        if said
    ]
