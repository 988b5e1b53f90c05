"""Hand-built seizures, states and look-alikes, to go with `screenings`."""

from dataclasses import replace

from engine.events import POSSIBLE_SEIZURE, Verdict
from tests.support.screenings import make_burst


def make_seizure(time_s, duration_s=30.0, *, score=0.6, cluster=9):
    """Left temporal, and by default in the last cluster, so that nothing but its nature makes it lead."""
    return make_burst(
        time_s, duration_s, frequency_hz=5.0, channel="T3", distribution="left temporal",
        verdict=Verdict.UNCERTAIN, pattern=POSSIBLE_SEIZURE, score=score, cluster=cluster,
    )  # fmt: skip


def with_evidence(event, **fields):
    return replace(event, _describe=lambda: replace(event.evidence, **fields))
