"""What the flashes and the opening of the eyes did to the EEG."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.events import Kind, Span
from engine.findings.driving import LATENCY_S, MOST_TRAINS
from engine.notes.noted import Note
from engine.notes.vocabulary import Topic
from engine.places import Extent, Place
from engine.recording.model import Recording
from engine.screening.marked import Listed
from engine.screening.noted import EyeOpening, PhoticResponse, Reactivity
from engine.screening.result import Screening
from engine.traces.reading import read_chunk, span_around
from engine.traces.spectra import SLOW_RATE_HZ, squared, tapered_spectra

_BEHIND = ("occipital", "parietal", "posterior temporal")
_LEADS = ((("O1", "C3"), ("T5", "T3"), ("P3", "F3")), (("O2", "C4"), ("T6", "T4"), ("P4", "F4")))
"""For each side; the first that the study has is used."""
_MOST_TRIALS = 12
_NOTE_ERROR_S, _WINDOW_S = 1.0, 3
_HZ = np.arange(_WINDOW_S * SLOW_RATE_HZ // 2 + 1) / _WINDOW_S
_RHYTHM_HZ, _AROUND_HZ, _PEAK_REACH_HZ = (5.0, 13.0), (2.0, 20.0), 1.0
_RHYTHM_SHARE = 0.35
_REACTS_UNDER, _FAILS_OVER = 0.7, 0.9
"""Our choice: it reacts if its power halves. A rhythm waxes and wanes, so between these nothing is said."""


def is_posterior(place: Place) -> bool:
    return place.region in _BEHIND


def photic_responses(
    screening: Screening, listed: Listed, trains: Sequence[Note]
) -> tuple[PhoticResponse, ...]:
    """Bursts that begin in a train, and single discharges there that are generalized or posterior."""
    places = {finding.number: finding.place for finding in screening.findings}
    found = []
    for train in trains[:MOST_TRAINS]:
        for event in listed.within(train.time_s, train.end_s + LATENCY_S):
            burst = event.kind is Kind.BURST
            place = event.place if burst else places[event.cluster or 0]
            typical = burst or place.extent is Extent.GENERALIZED or is_posterior(place)
            if event.verdict.flagged and typical and event.time_s >= train.time_s - LATENCY_S:
                outlasts = Span.of(event).end_s > train.end_s + LATENCY_S
                found.append(PhoticResponse(event, place, train, None if train.assumed_length else outlasts))
    return tuple({id(response.event): response for response in found}.values())


def _spectra_uv2(recording: Recording, leads: Sequence[tuple[str, str]], time_s: float) -> Floats | None:
    """(before and after, lead, `_HZ`); None unless all of it can be read."""
    starts_s = (time_s - _NOTE_ERROR_S - _WINDOW_S, time_s + _NOTE_ERROR_S)
    span = span_around(recording, starts_s[0], starts_s[1] + _WINDOW_S)
    if span is None or starts_s[1] + _WINDOW_S > recording.segments[span.segment].end_s:
        return None
    chunk = read_chunk(recording, span)
    rows = np.array([[chunk.electrodes.index(name) for name in lead] for lead in leads])
    seconds = slice(int(starts_s[0] - chunk.start_s), int(starts_s[1] + _WINDOW_S - chunk.start_s) + 1)
    if not chunk.usable[rows.ravel(), seconds].all():
        return None
    traces_uv = chunk.spectra.thinned_uv[rows[:, 0]] - chunk.spectra.thinned_uv[rows[:, 1]]
    firsts = [int((start_s - chunk.start_s) * SLOW_RATE_HZ) for start_s in starts_s]
    windows_uv = np.array([traces_uv[:, first : first + _WINDOW_S * SLOW_RATE_HZ] for first in firsts])
    return squared(tapered_spectra(windows_uv))


def _share_left_open(closed_uv2: Floats, open_uv2: Floats) -> Floats | None:
    """Of the rhythm's amplitude, for each lead. None if it does not show while the eyes are closed."""
    centres_hz = _HZ[(_RHYTHM_HZ[0] <= _HZ) & (_RHYTHM_HZ[1] >= _HZ)]
    near = np.abs(_HZ[:, None] - centres_hz) <= _PEAK_REACH_HZ + 1e-6
    # Power falls with frequency, so the peak is sought against that slope.
    sloped = closed_uv2.sum(axis=0) * _HZ
    peak = near[:, (sloped @ near).argmax()]
    if sloped[peak].sum() < _RHYTHM_SHARE * sloped[(_AROUND_HZ[0] <= _HZ) & (_AROUND_HZ[1] >= _HZ)].sum():
        return None
    return np.asarray(np.sqrt(open_uv2[:, peak].sum(axis=1) / (closed_uv2[:, peak].sum(axis=1) + 1e-9)))


def eye_opening(recording: Recording, eyes: Sequence[Note]) -> EyeOpening | None:
    """From the seconds before and after each opening and closing."""
    if not any(note.topic is Topic.EYES_OPEN for note in eyes):
        return None
    sides = [next((lead for lead in side if set(lead) <= set(recording.electrodes)), None) for side in _LEADS]
    leads, shares = [lead for lead in sides if lead], []
    # A note that repeats the last marks no change, and two close together spoil each other's windows.
    changes = [
        note
        for before, note, after in zip((None, *eyes), eyes, (*eyes[1:], None), strict=False)
        if (note.topic is not before.topic if before else note.topic is Topic.EYES_OPEN)
        and all(abs(other.time_s - note.time_s) >= _WINDOW_S for other in (before, after) if other)
    ]
    for note in changes[:_MOST_TRIALS] if leads else ():
        if (spectra := _spectra_uv2(recording, leads, note.time_s)) is not None:
            share = _share_left_open(*(spectra if note.topic is Topic.EYES_OPEN else spectra[::-1]))
            shares += [] if share is None else [share]
    if not shares:
        return EyeOpening(Reactivity.UNCLEAR, 0)
    usual = np.median(shares, axis=0)
    reacts, fails = usual < _REACTS_UNDER, usual > _FAILS_OVER
    # To fail on one side is a sign of a lesion, and to fail at all of illness, so one trial shows neither.
    reactivity = Reactivity.REACTS if reacts.any() and not fails.any() else Reactivity.UNCLEAR
    if len(shares) > 1 and (reacts | fails).all() and fails.any():
        reactivity = Reactivity.ONE_SIDE if reacts.any() else Reactivity.FAILS
    by_side = iter(usual.round(2).tolist())
    return EyeOpening(reactivity, len(shares), *(next(by_side) if lead else None for lead in sides))
