"""An action's entries as the JSON that the store holds. See docs/privacy.md."""

import json
from collections.abc import Iterable
from typing import Any

from engine.events import FindingKind, Kind, Span
from engine.places import Extent, Place
from engine.recording.electrodes import Side
from engine.review.decisions import Wave
from engine.review.storage.log import Entry, Subject

_SUBJECTS = {subject.value: subject for subject in Subject}
_KINDS = {kind.value: kind for kind in Kind}
_MEASURES = 6
"""The first fields of a wave, which every version has stored."""


def as_json(entries: Iterable[Entry]) -> str:
    return json.dumps(list(map(_row, entries)), ensure_ascii=False)


def from_json(text: str, screened_by: str) -> tuple[Entry, ...]:
    # Only version 1 did not say who had screened, and it knew no seizures.
    burst_shown_as = None if screened_by else FindingKind.SPIKE_WAVE
    return tuple(_entry(row, burst_shown_as) for row in json.loads(text))


def _row(entry: Entry) -> list[object]:
    wave, place = entry.wave, entry.place
    # One key can decide tens of thousands of transients, which have no details.
    if wave and wave.kind is Kind.TRANSIENT and not place:
        return [entry.subject, entry.value, entry.unseen, *wave[:_MEASURES]]
    details: dict[str, object] = {
        "shown": wave and wave.finding_kind,
        "side": wave and wave.side,
        "place": place and (place.extent, place.side, place.region, place.electrode),
        "span_s": entry.span,
        "key": entry.key or None,
        "text": entry.text or None,
        "replaces": entry.replaces,
    }
    details = {name: value for name, value in details.items() if value is not None}
    measures = wave[:_MEASURES] if wave else ()
    return [entry.subject, entry.value, entry.unseen, *measures, *([details] if details else [])]


def _entry(row: list[Any], burst_shown_as: FindingKind | None) -> Entry:
    details = row.pop() if isinstance(row[-1], dict) else {}
    wave = Wave(_KINDS[row[3]], *row[4:]) if len(row) > 3 else None
    if wave and wave.kind is Kind.BURST:
        shown = FindingKind(details["shown"]) if "shown" in details else burst_shown_as
        wave = wave._replace(finding_kind=shown, side=_side(details.get("side")))
    if not details:
        return Entry(_SUBJECTS[row[0]], row[1], wave, row[2])
    return Entry(
        _SUBJECTS[row[0]],
        row[1],
        wave,
        row[2],
        place=_place(*details["place"]) if "place" in details else None,
        span=Span(*details["span_s"]) if "span_s" in details else None,
        key=details.get("key", ""),
        text=details.get("text", ""),
        replaces=tuple(details["replaces"]) if "replaces" in details else None,
    )


def _side(name: str | None) -> Side | None:
    return Side(name) if name else None


def _place(extent: str, side: str | None, region: str | None, electrode: str) -> Place:
    return Place(Extent(extent), _side(side), region, electrode)
