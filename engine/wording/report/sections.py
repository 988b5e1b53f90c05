"""The text as one piece for an editor, and back to its sections."""

import re
from collections.abc import Mapping

from engine.review.passages import Section
from engine.text import plain

_HEADED = "|".join(section for section in Section if section is not Section.OPENING)
# In capitals it may run on into its text. Otherwise "Background: ..." is a line of the reader's.
_HEADING = re.compile(rf"\s*(?:(?i:({_HEADED}))\s*:?\s*|({_HEADED.upper()}):\s*(.*))")


def heading_of(section: Section) -> str:
    return "" if section is Section.OPENING else section.upper()


def joined(sections: Mapping[Section, str]) -> str:
    """No paragraph is wrapped, so that it pastes cleanly."""
    parts = (f"{heading_of(section)}\n{text}".lstrip("\n") for section, text in sections.items())
    return "\n\n".join(filter(None, parts))


def parted(text: str) -> dict[Section, str]:
    """In the order typed. What stands under a heading of the reader's own belongs to the section above."""
    lines: dict[Section, list[str]] = {Section.OPENING: []}
    current = lines[Section.OPENING]
    for line in text.splitlines():
        match = _HEADING.fullmatch(line)
        if match and (section := Section((match[1] or match[2]).lower())) not in lines:
            current = lines[section] = [match[3] or ""]
        else:
            current.append(line)
    return {section: "\n".join(own).strip() for section, own in lines.items()}


def printable(text: str) -> str:
    """With its lines and tabs, and without a character that a terminal would act on."""
    return "\n".join("\t".join(map(plain, line.split("\t"))) for line in text.splitlines())
