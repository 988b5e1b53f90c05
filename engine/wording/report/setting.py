"""Technical conditions, states and sleep, and the ECG."""

from collections import Counter
from collections.abc import Sequence

from engine.events import FindingKind, State
from engine.findings.mimics.kinds import Mimic
from engine.recording.electrodes import TEN_TWENTY
from engine.review.decisions import Choice, Review
from engine.review.findings import ReviewedFinding
from engine.review.marks import MarkKind
from engine.screening.result import Screening
from engine.text import clock, counted
from engine.wording.background import held_when
from engine.wording.corrections import taken_in
from engine.wording.labels import DETECTOR_NAMES
from engine.wording.report.terms import number, paragraph, plural, so_many
from engine.wording.states import SLEEP_PATTERNS, no_sleep_sentence, seconds_in_states
from engine.wording.terms import capital, length, percent, series

TURNED_OVER = "It was read with its polarity reversed."
_NAMED = 3
_STATES = {State.AWAKE: "awake", State.DROWSY: "drowsy", State.ASLEEP: "asleep (stage N2 or deeper)"}
_MOST_READ = 0.8


def technical_conditions(screening: Screening, review: Review) -> str:
    recording, coverage = screening.recording, screening.coverage
    signals = counted(len(recording.electrodes), "electrode") + " and an ECG lead" * recording.has_ecg
    lasts = length(round(recording.duration_s))
    sentences = [f"The recording lasts {lasts}, with {signals}, sampled at {recording.rate_hz:,.0f} Hz."]
    if gaps_s := recording.gaps_s:
        pauses = held_when(gaps_s) if len(gaps_s) <= _NAMED else f"{number(len(gaps_s))} times"
        sentences.append(f"It pauses {pauses}, and spans {length(round(recording.end_s))}.")
    sentences += [TURNED_OVER] * recording.inverted
    missing = [name for name in TEN_TWENTY if name not in recording.electrodes]
    if len(missing) > len(recording.electrodes):
        sentences.append(f"The montage is limited to {series(recording.electrodes)}.")
    elif missing:
        sentences.append(f"The montage lacks {series(missing)}.")
    if left_out := [f"{name} ({cause})" for name, cause in coverage.left_out]:
        sentences.append(f"{series(left_out)} could not be used.")
    if coverage.unreadable_s:
        lost = length(round(sum(end_s - start_s for start_s, end_s in coverage.unreadable_s)))
        sentences.append(
            f"The EEG is unreadable for {lost} ({held_when(coverage.unreadable_s)}), "
            f"and {percent(coverage.share)} of it was screened."
        )
    if artifacts := [mark.span for mark in review.marks if mark.kind is MarkKind.ARTIFACT]:
        within = taken_in(screening, review).items()
        count = sum(len(events) for cover, events in within if cover.kind is MarkKind.ARTIFACT)
        sentences.append(f"There is artifact {held_when(artifacts)}.")
        sentences += [f"The findings leave out {so_many(count, 'flagged event')} within it."] * bool(count)
    if only := screening.settings.only:
        sentences.append(f"Only the {DETECTOR_NAMES[only]} detector ran, and it does not set mimics aside.")
    return paragraph(sentences)


def states_and_sleep(findings: Sequence[ReviewedFinding], screening: Screening) -> str:
    totals_s = {state: round(total_s) for state, total_s in seconds_in_states(screening).items()}
    known = [state for state in _STATES if totals_s.get(state)]
    if not known:
        sentences = ["Waking and sleep could not be told apart."]
    elif totals_s.keys() == {known[0]}:
        sentences = [f"The patient is {_STATES[known[0]]} throughout."]
    else:
        parts = [f"{_STATES[state]} for {length(totals_s[state])}" for state in known]
        sentences, unknown_s = [f"The patient is {series(parts)}."], totals_s.get(State.UNKNOWN, 0)
        if 2 * unknown_s > sum(totals_s.values()):
            sentences = [f"The state could mostly not be told; the patient appears {series(parts)}."]
        elif unknown_s:
            sentences.append(f"For {length(unknown_s)} the state could not be told.")
    mimics = (finding for finding in findings if finding.kind is FindingKind.MIMIC)
    seen = Counter(event.pattern for f in mimics for event in f.decided((None, Choice.REJECTED)))
    seen[Mimic.SPINDLE.pattern] += len(screening.spindles_s) * (State.ASLEEP in known)
    if waves := [plural(pattern) for pattern in SLEEP_PATTERNS if seen[pattern]]:
        sentences.append(f"{capital(series(waves))} are seen.")
    return paragraph([*sentences, no_sleep_sentence(screening, quiet=False) if known else ""])


def ecg(screening: Screening) -> str:
    if not screening.recording.has_ecg:
        return "No ECG was recorded."
    if (heart := screening.heart_rate) is None:
        return "The ECG lead is not usable, so no heart rate is given."
    low, high = round(heart.lowest_bpm), round(heart.highest_bpm)
    words = f"The heart rate is about {heart.bpm:.0f} beats a minute"
    words += f" (range {low} to {high})" * (high > low)
    words += f", in the {heart.share:.0%} of the ECG that is usable" * (heart.share < _MOST_READ)
    sentences = [f"{words}."]
    if heart.pauses_s:
        longest = sorted(sorted(heart.pauses_s, key=lambda span_s: span_s[0] - span_s[1])[:_NAMED])
        pauses = [
            f"for {length(end_s - start_s)} from {clock(start_s, tenths=False)}" for start_s, end_s in longest
        ]
        sentences.append(f"No beat is seen {series(pauses, len(heart.pauses_s))}: look at the ECG there.")
    return paragraph([*sentences, "This count of beats is no reading of the ECG."])
