"""The kinds that a reader can call a wave or a burst, in place of SecondRead's."""

from engine.events import FindingKind, Kind
from engine.review.decisions import Choice

SEIZURE, SPIKE_WAVE, SLOWING, WICKET, ARTIFACT = (
    "seizure",
    "spike-and-wave burst",
    "slowing",
    "wicket",
    "artifact",
)
_FINDINGS = {
    "spike": FindingKind.DISCHARGES,
    "sharp wave": FindingKind.DISCHARGES,
    SEIZURE: FindingKind.SEIZURE,
    SPIKE_WAVE: FindingKind.SPIKE_WAVE,
}
NAMES = {
    Kind.TRANSIENT: (
        "spike", "sharp wave", ARTIFACT, "vertex wave", "K-complex", "POSTS", WICKET, "mu wave",
        "small sharp spike", "lambda wave",
    ),
    Kind.BURST: (
        SEIZURE, SPIKE_WAVE, SLOWING, ARTIFACT, "arousal", "hypnagogic hypersynchrony", "sleep spindle",
        "rhythmic mid-temporal theta", "14 and 6 Hz burst",
    ),
}  # fmt: skip
NAMES_OF_BACKGROUND = (ARTIFACT, "drowsiness", "sleep", "hyperventilation response", "breach rhythm")
"""All these are stored, so none may change."""


def kind_called(name: str) -> FindingKind:
    return _FINDINGS.get(name, FindingKind.MIMIC)


def choice_called(name: str) -> Choice:
    """What naming it so says of whether it is epileptiform."""
    if name == WICKET:
        return Choice.WICKET
    return Choice.EPILEPTIFORM if name in _FINDINGS else Choice.REJECTED
