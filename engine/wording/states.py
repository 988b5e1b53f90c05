"""Waking and sleep in words."""

from collections import Counter
from collections.abc import Sequence

from engine.events import Event, State
from engine.findings.mimics.kinds import Mimic
from engine.screening.result import Screening
from engine.wording.terms import length, rate

STATE_NAMES = {state: state.value for state in State} | {State.UNKNOWN: "state not known"}
SLEEP_PATTERNS = tuple(m.pattern for m in (Mimic.VERTEX, Mimic.SPINDLE, Mimic.K_COMPLEX, Mimic.POSTS))
"""They are normal sleep, and are told with it."""
_MOST_UNKNOWN_SHARE = 0.1
"""Our choice: with more than this unstaged, sleep may well lie in it."""


def seconds_in_states(screening: Screening) -> dict[State, float]:
    """From waking to sleep, without the states that never occur."""
    totals_s = dict.fromkeys(State, 0.0)
    for start_s, end_s, state in screening.states:
        totals_s[state] += end_s - start_s
    return {state: total_s for state, total_s in totals_s.items() if total_s}


def state_lengths(screening: Screening) -> str:
    """'awake 5 min 10 s, drowsy 50 s'."""
    totals_s = seconds_in_states(screening)
    if not totals_s.keys() - {State.UNKNOWN}:
        return "waking and sleep could not be told apart"
    return ", ".join(f"{STATE_NAMES[state]} {length(round(total_s))}" for state, total_s in totals_s.items())


def no_sleep_sentence(screening: Screening, *, quiet: bool) -> str:
    """Empty if the patient slept, or if no state was looked for."""
    totals_s = seconds_in_states(screening)
    if not totals_s or State.ASLEEP in totals_s:
        return ""
    staged = totals_s.get(State.UNKNOWN, 0) <= _MOST_UNKNOWN_SHARE * sum(totals_s.values())
    fact = f"No sleep was {'recorded' if staged else 'recognized'}"
    return f"{fact}, which weakens a quiet result: sleep brings out discharges." if quiet else f"{fact}."


def counts_by_state(events: Sequence[Event], screening: Screening) -> str:
    """'awake none, drowsy 1, asleep 12 (1 per 25 s)'; empty unless the study has two states to compare."""
    totals_s, counts = seconds_in_states(screening), Counter(event.state for event in events)
    if not events or len(totals_s.keys() - {State.UNKNOWN}) < 2:
        return ""
    parts = []
    for state, total_s in totals_s.items():
        count = counts[state]
        if count or state is not State.UNKNOWN:
            how_many = f"{count:,} ({rate(count, total_s)})" if count > 1 else str(count or "none")
            parts.append(f"{STATE_NAMES[state]} {how_many}")
    return ", ".join(parts)
