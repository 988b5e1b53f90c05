"""The list of clusters and their events. Only the rows in sight are worded."""

from dataclasses import dataclass

from engine.events import FindingKind, Verdict
from engine.review.decisions import Review
from engine.review.reader_event import mark_of
from engine.text import clock
from engine.wording.background import background_name
from engine.wording.brief import short_place
from engine.wording.event import verdict_label
from engine.wording.labels import VERDICT_LABELS
from engine.wording.periodic import periodic_initials
from engine.wording.terms import capital
from tui.event_list.groups import Group, Part
from tui.event_list.queue import Queue
from tui.evidence.parts import CHOICE_MARKS
from tui.widgets.text import Ink, Line, first_that_fits, fitted, spread


@dataclass(frozen=True)
class Row:
    """A group's heading, one of its events, or, with neither, the heading of the mimics."""

    group_number: int | None = None
    place: int | None = None


def visible_rows(queue: Queue, height: int) -> list[Row]:
    """Every heading, and the events around the selected one; those of all flagged groups if they fit."""
    present, flagged = queue.group_number, len(queue.places(Part.FLAGGED))
    headings = len(queue.groups) + (flagged < len(queue.events))
    all_open = queue.part is Part.FLAGGED and flagged + headings <= height
    rows: list[Row] = []
    focus = 0
    for number, group in enumerate(queue.groups):
        members = queue.members(number)
        if members.start == flagged:
            rows.append(Row())
        rows.append(Row(number))
        if number == present and queue.at is not None:
            count = min(len(members), max(height - headings, height // 2))
            first = min(max(queue.at - count // 2, members.start), members.stop - count)
            focus = len(rows) - 1 + count // 2
            rows += [Row(number, place) for place in range(first, first + count)]
        elif all_open and group.part is Part.FLAGGED:
            rows += [Row(number, place) for place in members]
    top = min(max(focus - height // 2 + 1, 0), max(len(rows) - height, 0))
    return rows[top : top + height]


def row_line(row: Row, queue: Queue, review: Review, width: int, *, in_hand: bool) -> Line:
    """`in_hand` is False while a cursor is on another wave, which the keys then apply to."""
    if row.group_number is None:
        return [(f"─ Mimics (d) {'─' * width}"[:width], Ink.FAINT)]
    if row.place is None:
        return _heading(queue, row.group_number, width)
    event, selected = queue.events[row.place], row.place == queue.at
    decision = review.decision_on(event)
    mark = (CHOICE_MARKS[decision.choice] if decision.choice else "") if decision else ""
    mark += "*" if decision and decision.note else ""
    finding, label = queue.groups[row.group_number].finding, verdict_label(event)
    label = decision.called if decision and decision.called else label
    labels = [label, label.split()[0]]
    if own := mark_of(event):
        labels, mark = [own.kind.value, own.kind.split()[-1], own.kind[:10]], "*" * bool(own.note)
    elif finding is None:
        labels = [event.channel if event.verdict is Verdict.BACKGROUND else f"{event.channel} {label}"]
    elif event.channel != finding.channel:
        # The heading names the finding's electrode; the headline and the map name this wave's.
        labels = [f"{event.channel} {label}", event.channel]
    wordings = (
        f"{clock(event.time_s, tenths=tenths)} {words}" for words in labels for tenths in (True, False)
    )
    text = ("▸" if selected else " ") + first_that_fits(wordings, width - 1 - max(len(mark), 1))
    line = spread([(text, Ink.PLAIN)], [(mark, Ink.GOOD)], width)
    return [(text, Ink.SELECTED) for text, _ in line] if selected and in_hand else line


def group_titles(group: Group, periodic_hz: float | None) -> list[str]:
    """From the fullest to the shortest."""
    finding = group.finding
    if finding is None:
        return [group.title, group.title.split()[0]]
    if finding.kind is FindingKind.MIMIC and finding.corrects:
        return [capital(finding.pattern)]
    if group.part is Part.MIMICS:
        return [
            capital(f"{words} {finding.channel}")
            for words in (finding.pattern, VERDICT_LABELS[finding.verdict])
        ]
    short = short_place(finding.place)
    places = (finding.place.name, short, short.replace("temporal", "temp"))
    if group.of_seizures:
        titles = [
            f"possible seizure, {finding.place}",
            *(f"seizure? {p}" for p in places),
            f"seizure? {short.split()[0] if finding.place.on_both_sides else finding.channel}",
        ]
    elif finding.kind.of_background:
        kind, side = (
            finding.kind.value,
            short_place(finding.place).split()[0] if finding.place.one_sided else "",
        )
        titles = [
            background_name(finding),
            *(f"{kind}, {place}" for place in places if side),
            f"{kind} {side}",
        ]
    elif periodic_hz:
        named = f"{periodic_initials(finding.place)} {periodic_hz:.1f} Hz"
        titles = [*(f"{named}, {place} {finding.channel}" for place in places), f"{named} {finding.channel}"]
    elif finding.of_bursts:
        titles = [*(f"{place} bursts" for place in places), f"bursts {finding.channel}"]
    else:
        titles = [*(f"{place} {finding.place.electrode}".strip() for place in places), finding.channel]
    return [capital(title) for title in titles]


def _heading(queue: Queue, number: int, width: int) -> Line:
    group, members = queue.groups[number], queue.members(number)
    decided, outcome = queue.count_decided(members), queue.outcome(members)
    count = f" {len(members):,}" + (CHOICE_MARKS[outcome] if outcome else "")
    if 0 < decided < len(members) and width >= 28:
        count = f" {decided:,}/{len(members):,}"
    ink = Ink.STRONG if group.part is Part.FLAGGED or number == queue.group_number else Ink.PLAIN
    title = first_that_fits(group_titles(group, queue.periodic_hz(number)), width - len(count))
    return [*fitted([(title, ink)], width - len(count)), (count, Ink.FAINT)]
