"""What a corpus says of seizures, and which people each network leaves out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from engine.models.networks import Networks
from engine.recording.model import Recording
from engine.recording.opening import open_recording
from engine.rhythms.seizures.windows import Windows, measure_windows
from engine.traces.chains import chains_of
from engine.traces.chunks import plan_spans
from engine.traces.reading import read_chunk
from tools.corpus import Study

FOLDS = 4
_VOTED_S = 10
"""The raters of an intensive-care clip longer than 30 s judged its middle 10 s."""
_UNLABELLED_GROUPS = ("absence", "one-channel", "simulated", "active")


@dataclass(frozen=True, eq=False)
class Case:
    study: Study
    fold: int

    @cached_property
    def recording(self) -> Recording:
        return open_recording(self.study.path)

    @cached_property
    def windows(self) -> list[Windows]:
        """Exactly as screening sees them."""
        chains = chains_of(self.recording)
        return [
            measure_windows(read_chunk(self.recording, span), chains) for span in plan_spans(self.recording)
        ]

    def unseen(self, model: Networks) -> Networks:
        return model.left_out(self.fold if self.study.trainable else None)

    @property
    def person(self) -> str:
        return _person(self.study)

    @property
    def complete(self) -> bool:
        """Whether its unmarked time is known to hold no seizure."""
        return self.study.label != "seizure"

    @property
    def seizures_s(self) -> tuple[tuple[float, float], ...]:
        if self.complete:
            return self.study.seizures_s
        seconds = self.study.seconds
        margin_s = (seconds - _VOTED_S) / 2 if seconds > 3 * _VOTED_S else 0
        return ((margin_s, seconds - margin_s),)

    @property
    def calm_hours(self) -> float:
        ictal_s = sum(end_s - start_s for start_s, end_s in self.seizures_s)
        return self.complete * (self.study.seconds - ictal_s) / 3600

    def ictal(self, time_s: float) -> bool:
        return any(start_s <= time_s <= end_s for start_s, end_s in self.seizures_s)


def _person(study: Study) -> str:
    return f"{study.source} {study.person}"


def cases_of(studies: Sequence[Study]) -> list[Case]:
    """People are dealt into the folds in turn, those with seizures first, since they are few."""
    known = [s for s in studies if s.label != "disputed" and s.group not in _UNLABELLED_GROUPS]
    in_turn = sorted(known, key=lambda s: (not s.trainable, not s.seizures_s, s.label or "", _person(s)))
    people = list(dict.fromkeys(map(_person, in_turn)))
    return [Case(study, people.index(_person(study)) % FOLDS) for study in known]
