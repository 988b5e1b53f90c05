"""Find the stored studies that are this recording, whatever its name, length, labels or export."""

import hashlib
import json
import math
import sqlite3
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

import numpy as np

from engine.recording.model import Recording
from engine.review.patient import comparable
from engine.review.storage import legacy, schema
from engine.review.storage.placement import Clock, Placement, renamed_electrodes
from engine.review.storage.schema import StudyRow
from engine.review.storage.sketch import STEPS, Sketcher, begin_alike, compare

_RATE_TOLERANCE = 0.01
_TAG_DIGITS = 4
"""Enough to tell two patients apart, and too few to give a name back."""
_HELD = "Decisions are held back: they were saved"
_OTHER_PATIENT = (
    f"{_HELD} on a file with this EEG whose header names another patient. Check whose study this is."
)
_NOT_QUITE = (
    f"{_HELD} on a file whose EEG is much like this one but not the same. Open that file to see them."
)
_NO_EEG = (
    f"{_HELD} by an earlier release, which could not tell this study from another patient's. "
    "Review the study again."
)
_RENAMED_PATIENT = (
    "Decisions were saved when this file's header named another patient. Check whose study this is."
)


@dataclass
class Found:
    """What the store holds of this recording."""

    placements: dict[int, Placement] = field(default_factory=dict)
    warnings: dict[int, str] = field(default_factory=dict)
    """Both by the stored study's number. One with a warning alone is held back."""
    unsketched: list[StudyRow] = field(default_factory=list)
    """From version 1, and surely this recording as it is read now."""


class StudyIdentity:
    def __init__(self, recording: Recording) -> None:
        self._recording, self._sketcher = recording, Sketcher(recording)
        self._digest = cache(recording.samples.digest)
        # Whole seconds, since the last record of a file that is still being written may change.
        self.length_s = float(math.floor(recording.duration_s)) or recording.duration_s
        self._clock = tuple((segment.start_s, segment.duration_s) for segment in recording.segments)
        self._found = Found()
        self._searched: dict[int, str] = {}

    def find(self, connection: sqlite3.Connection) -> Found:
        """Only the studies stored since the last call are examined."""
        stored = dict(connection.execute("SELECT id, digest FROM studies").fetchall())
        # After an erasure or a restored backup, a number may stand for another study.
        if not self._searched.items() <= stored.items():
            self._found, self._searched = Found(), {}
        for number in self._candidates(connection) if len(stored) > len(self._searched) else ():
            row = schema.read_study(connection, number)
            if row.head_digest:
                self._examine_legacy(connection, row)
            elif row.layout:
                self._examine(row, json.loads(row.layout))
            elif row.digest == self._file_key:
                self._found.placements[number] = Placement(row.length_s)
        self._searched = stored
        return self._found

    def register(self, connection: sqlite3.Connection) -> int:
        """The stored study that is this very copy, read this way; made if need be."""
        row = self._own_row
        query = "SELECT id FROM studies WHERE digest = ? AND length_s = ? AND layout IS ? AND sketch IS ?"
        known = connection.execute(query, (row.digest, row.length_s, row.layout, row.sketch)).fetchone()
        return int(known[0]) if known else schema.write_study(connection, row)

    def sketch_legacy(self, connection: sqlite3.Connection) -> None:
        """Let the decisions from version 1 follow this EEG as later ones do."""
        for old in self._found.unsketched:
            still_there = connection.execute("SELECT 1 FROM studies WHERE id = ?", (old.id,)).fetchone()
            if still_there and (row := self._sketched(old.length_s)):
                schema.write_study(connection, row._replace(id=old.id))
        self._found.unsketched = []

    @cached_property
    def _own_row(self) -> StudyRow:
        return self._sketched(self.length_s) or StudyRow(None, self.length_s, self._file_key)

    @cached_property
    def _file_key(self) -> str:
        """Without EEG that varies, a study is only ever this file, in this place, at this length."""
        study = self._recording
        facts = (study.samples.fingerprint(), study.path.absolute(), study.patient, study.start_date)
        return hashlib.sha256(ascii((*facts, study.start_time, study.electrodes)).encode()).hexdigest()

    def _sketched(self, length_s: float) -> StudyRow | None:
        rate_hz = float(self._recording.rate_hz)
        places, shapes = self._sketcher.sketch(round(length_s * rate_hz))
        if not places:
            return None
        layout = {
            "places": places,
            "derivations": self._sketcher.derivations,
            "segments": self._clock,
            "patient": self._patient_tags(shapes.tobytes()),
        }
        return StudyRow(
            None, length_s, self._digest(length_s), rate_hz=rate_hz, first_place=places[0],
            first_sketch=shapes[0].tobytes(), layout=json.dumps(layout), sketch=shapes.tobytes(),
        )  # fmt: skip

    def _patient_tags(self, salt: bytes) -> dict[str, str]:
        patient = self._recording.patient
        stated = {"name": patient.name, "identifier": patient.identifier, "born": str(patient.born or "")}
        words = {key: comparable(text, any_order=key == "name") for key, text in stated.items()}
        return {
            key: hashlib.sha256(salt + ascii(text).encode()).hexdigest()[:_TAG_DIGITS]
            for key, text in words.items()
            if text
        }

    def _candidates(self, connection: sqlite3.Connection) -> list[int]:
        """Narrowed by how each study begins, which takes few reads however many are stored."""
        numbers: list[int] = []
        by_place: dict[int, dict[int, bytes]] = {}
        for number, length_s, head_s, head_digest, rate_hz, place, first in connection.execute(
            "SELECT id, length_s, head_s, head_digest, rate_hz, first_place, first_sketch FROM studies "
            "WHERE id > ?",
            (max(self._searched, default=0),),
        ):
            if head_digest:
                numbers += (
                    [number] if length_s <= self.length_s and head_digest == self._digest(head_s) else []
                )
            elif not first:
                numbers += [number] if length_s == self.length_s else []
            elif abs(self._recording.rate_hz / rate_hz - 1) < _RATE_TOLERANCE and self._sketcher.holds(place):
                by_place.setdefault(place, {})[number] = first
        for place, firsts in by_place.items():
            owners = np.repeat(list(firsts), [len(first) // STEPS for first in firsts.values()])
            signals = np.frombuffer(b"".join(firsts.values()), np.int8).reshape(-1, STEPS)
            numbers += set(owners[begin_alike(signals, self._sketcher.at(place))].tolist())
        return numbers

    def _examine(self, row: StudyRow, layout: dict[str, Any]) -> None:
        assert row.id and row.sketch and row.rate_hz
        places, derivations = layout["places"], [(a, b) for a, b in layout["derivations"]]
        shapes = np.frombuffer(row.sketch, np.int8).reshape(len(places), len(derivations), STEPS)
        if (likeness := compare(places, shapes, derivations, self._sketcher)) is None:
            return
        exact = self._has_digest(row)
        if likeness.inverted and not exact:
            return
        tags = self._patient_tags(row.sketch)
        other_patient = any(tags.get(key, tag) != tag for key, tag in layout["patient"].items())
        if other_patient and not (exact and row.length_s == self.length_s):
            self._found.warnings[row.id] = _OTHER_PATIENT
        elif not likeness.close and not exact:
            self._found.warnings[row.id] = _NOT_QUITE
        else:
            renamed = renamed_electrodes(derivations, self._sketcher.derivations, likeness.partners)
            clock = tuple((start_s, duration_s) for start_s, duration_s in layout["segments"])
            clocks = None if self._continues(clock) else (clock, self._clock)
            pace = row.rate_hz / self._recording.rate_hz
            self._found.placements[row.id] = Placement(row.length_s, clocks, pace, renamed)
            if other_patient:
                self._found.warnings[row.id] = _RENAMED_PATIENT

    def _examine_legacy(self, connection: sqlite3.Connection, row: StudyRow) -> None:
        assert row.id
        if row.digest != self._digest(row.length_s):
            return
        if not legacy.covers_eeg(self._recording, self._sketcher, row.length_s):
            if row.length_s == self.length_s:
                self._found.warnings[row.id] = _NO_EEG
            return
        actions = schema.read_actions(connection, [row.id])
        waves = [entry.wave for action in actions for entry in action.entries if entry.wave]
        in_place = legacy.waves_in_place(self._recording, waves)
        self._found.placements[row.id] = Placement(row.length_s, waves_known=in_place)
        if in_place and not (self._recording.stored and self._recording.stored.relabelled):
            self._found.unsketched.append(row)

    def _has_digest(self, row: StudyRow) -> bool:
        """Whether it holds the very same stored values, and these include EEG."""
        return (
            row.length_s <= self.length_s
            and row.digest == self._digest(row.length_s)
            and legacy.covers_eeg(self._recording, self._sketcher, row.length_s)
        )

    def _continues(self, clock: Clock) -> bool:
        """Whether this recording has that clock, or has only grown since."""
        if len(clock) > len(self._clock) or clock[:-1] != self._clock[: len(clock) - 1]:
            return False
        (start_s, duration_s), (now_start_s, now_s) = clock[-1], self._clock[len(clock) - 1]
        return start_s == now_start_s and duration_s <= now_s
