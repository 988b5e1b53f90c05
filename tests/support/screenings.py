"""Screenings built by hand, for tests that must not change when the verdict model is retrained.

make_screening()                                     the usual study, USUAL_EVENTS
make_screening([])                                   nothing found
make_screening([make_wave(5.0), make_burst(20.0)], duration_s=60, patient=Patient("Ng"))
Review((decide(event, Choice.REJECTED),))
"""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time
from pathlib import Path

import numpy as np

from engine.events import (
    POSSIBLE_SEIZURE,
    BurstMeasures,
    Criterion,
    Detector,
    Event,
    Evidence,
    FindingKind,
    Kind,
    SlowWave,
    Verdict,
    WaveMeasures,
    WicketFormula,
)
from engine.findings.finding import Finding
from engine.places import Extent, Place
from engine.recording.electrodes import TEN_TWENTY, Side, arc_deg
from engine.recording.memory import recording_from_array
from engine.recording.model import Patient
from engine.review.decisions import Decision, Review
from engine.review.passages import Passage, Section
from engine.screening.result import Screening
from engine.settings import Settings
from engine.traces.coverage import Coverage

RATE_HZ = 256
PATIENT = Patient("Alex Example", "MRN-004217", "F", date(1981, 3, 14))
_CRITERIA = (
    "pointed peak", "duration unlike the background", "asymmetry", "slow after-wave",
    "disturbed background", "plausible field",
)  # fmt: skip
# Each verdict's usual pattern, score, count of IFCN criteria and reason.
_USUAL = {
    Verdict.IED: ("sharp wave", 0.95, 5, "followed by a slow wave"),
    Verdict.UNCERTAIN: ("sharp wave", 0.6, 3, "no clear slow wave"),
    Verdict.WICKET: ("wicket", 0.2, 2, "part of a 9 Hz run of 6 like waves"),
    Verdict.BENIGN: ("sharp alpha wave", 0.15, 1, "like the waves around it"),
    Verdict.ARTIFACT: ("blink", 0.05, 1, "positive at both frontal poles"),
    Verdict.BACKGROUND: ("background wave", 0.3, 1, "no larger than the background"),
}


def _spread(channel, width_deg=45):
    return np.array([np.exp(-((arc_deg(channel, name) / width_deg) ** 2)) for name in TEN_TWENTY])


def _field_uv(spread, channel, peak_uv):
    field = spread - spread.mean()
    field *= peak_uv / field[TEN_TWENTY.index(channel)]
    return tuple(zip(TEN_TWENTY, field.round(1).tolist(), strict=True))


def make_wave(
    time_s, channel="F8", verdict=Verdict.IED, *, score=None, cluster=1, pattern=None, amplitude_uv=96.0
):
    """A transient at a 10-20 electrode."""
    usual_pattern, usual_score, met, reason = _USUAL[verdict]
    negative = (pattern or usual_pattern) != "blink"

    def describe():
        wave = WaveMeasures(
            negative=negative,
            peak_s=time_s,
            rise_ms=32.0,
            fall_ms=52.0,
            rise_uv=amplitude_uv * 0.8,
            fall_uv=amplitude_uv,
            spikes=1,
            times_background=4.2,
            slow_wave_s=SlowWave(time_s + 0.052, time_s + 0.2, time_s + 0.36) if met > 3 else None,
            slow_wave_share=0.6 if met > 3 else 0.1,
            slow_wave_area_uv_s=11.0 if met > 3 else 1.5,
            background_share_percent=2.0,
            neighbour_share=0.7,
            phase_reversal=True,
            ends_chain=False,
            rhythm_waves=6 if verdict is Verdict.WICKET else 0,
            rhythm_hz=8.0 if verdict is Verdict.WICKET else 0.0,
            look_alikes=2,
            wicket_runs=3 if verdict is Verdict.WICKET else 0,
            ifcn=tuple(Criterion(name, rank < met) for rank, name in enumerate(_CRITERIA)),
            bems_without_age=8 * met,
            wicket_formula=WicketFormula(*((2.4, "wicket") if met == 2 else (-1.2, "sharp wave"))),
        )
        field = _field_uv(_spread(channel), channel, -amplitude_uv if negative else amplitude_uv)
        return Evidence((reason, f"84 ms and {amplitude_uv:.0f} µV, largest at {channel}"), field, wave=wave)

    return Event(
        kind=Kind.TRANSIENT,
        time_s=time_s,
        duration_s=0.084,
        channel=channel,
        amplitude_uv=amplitude_uv,
        frequency_hz=None,
        score=usual_score if score is None else score,
        verdict=verdict,
        pattern=pattern or usual_pattern,
        detectors=(Detector.WALSH, Detector.CWT),
        cluster=None if verdict is Verdict.BACKGROUND else cluster,
        _describe=describe,
    )


def make_burst(
    time_s, duration_s=4.0, *, frequency_hz=3.0, channel="Fz", distribution="generalized",
    verdict=Verdict.SPIKE_WAVE, pattern="spike-and-wave burst", score=0.9, cluster=2,
):  # fmt: skip
    side, _, lobe = distribution.partition(" ")
    extent = Extent.REGIONAL if side in tuple(Side) else Extent(side)
    place = Place(extent, Side(side) if side in tuple(Side) else None, lobe or None, channel)
    kind = FindingKind.SPIKE_WAVE if verdict.flagged else FindingKind.MIMIC

    def describe():
        nearest = tuple(sorted(TEN_TWENTY, key=lambda name: arc_deg(name, channel)))
        cycles = round(duration_s * frequency_hz)
        burst = BurstMeasures(place, nearest if distribution == "generalized" else nearest[:3], cycles)
        reasons = (f"{cycles} spike-and-wave cycles in a row at {frequency_hz:.1f} Hz",)
        return Evidence(reasons, _field_uv(_spread(channel, 80), channel, -180.0), burst=burst)

    detectors = (Detector.KENDALL, Detector.GGD)
    return Event(
        Kind.BURST, time_s, duration_s, channel, 180.0, frequency_hz, score, verdict, pattern, detectors,
        cluster, describe, finding_kind=FindingKind.SEIZURE if pattern == POSSIBLE_SEIZURE else kind,
    )  # fmt: skip


USUAL_EVENTS = (
    make_wave(8.43, score=0.93),
    make_wave(15.2, "T3", Verdict.WICKET, cluster=4),
    make_wave(22.0, "Fp1", Verdict.ARTIFACT, cluster=5),
    make_wave(31.75, score=0.97),
    make_burst(48.0),
    make_wave(66.5, "T3", Verdict.WICKET, score=0.18, cluster=4),
    make_wave(79.1, "C3", Verdict.UNCERTAIN, cluster=3),
    make_wave(101.3, score=0.88),
)
"""Three IEDs at F8, one burst, one uncertain wave at C3, two wickets at T3 and a blink, in 120 s."""


def _spike_and_wave(after_peak_s):
    spike = np.exp(-((after_peak_s / np.where(after_peak_s < 0, 0.016, 0.026)) ** 2))
    return -spike - 0.45 * np.exp(-(((after_peak_s - 0.18) / 0.06) ** 2))


def _draw(eeg_uv, event):
    start = max(0, round((event.time_s - 1) * RATE_HZ))
    stop = min(eeg_uv.shape[1], round((event.time_s + event.duration_s + 1) * RATE_HZ))
    t = np.arange(start, stop) / RATE_HZ - event.time_s
    if event.kind is Kind.BURST:
        shape = _spike_and_wave(t % (1 / event.frequency_hz) - 0.05) * ((t >= 0) & (t < event.duration_s))
    elif event.pattern == "blink":
        shape = np.exp(-((t / 0.12) ** 2))
    elif event.verdict is Verdict.WICKET:
        shape = (np.abs(np.sin(np.pi * 9 * t)) - 0.64) * 1.5 * np.exp(-((t / 0.35) ** 2))
    else:
        shape = _spike_and_wave(t)
    spread = _spread(event.channel, 80 if event.kind is Kind.BURST else 45)
    eeg_uv[:, start:stop] += event.amplitude_uv * np.outer(spread, shape)


def make_recording(events=(), duration_s=120.0, **fields):
    """Seeded 19-electrode EEG with an ECG, with the events drawn in. `fields` replace the Recording's."""
    rng = np.random.default_rng(7)
    t = np.arange(round(duration_s * RATE_HZ)) / RATE_HZ
    noise = rng.normal(0, 2.5, (len(TEN_TWENTY), len(t)))
    eeg_uv = sum(np.roll(noise, shift, axis=1) for shift in range(6))
    eeg_uv += np.outer(_spread("O1") + _spread("O2"), 12 * np.sin(2 * np.pi * 10 * t))
    for event in events:
        _draw(eeg_uv, event)
    ecg_uv = 600 * np.exp(-(((t % 0.9 - 0.45) / 0.015) ** 2))
    usual = {
        "path": Path("study.edf"),
        "format": "EDF+C",
        "patient": PATIENT,
        "start_date": date(2024, 5, 17),
        "start_time": time(14, 5, 9),
    }
    return replace(recording_from_array(eeg_uv, RATE_HZ, TEN_TWENTY, ecg_uv), **(usual | fields))


@dataclass(frozen=True)
class _Candidates:
    events: tuple

    def background(self, min_score):
        return tuple(event for event in self.events if event.score >= min_score)


def _finding(number, members, periodic_hz):
    members = sorted(members, key=lambda event: -event.score)
    best = members[0]
    kind = best.finding_kind if best.verdict.flagged else FindingKind.MIMIC
    return Finding(
        FindingKind.PERIODIC if periodic_hz else kind, best.place, tuple(members), number, periodic_hz
    )


def make_screening(
    events=USUAL_EVENTS, *, recording=None, coverage=None, warnings=(), settings=None, periodic_hz=None,
    **fields,
):  # fmt: skip
    """Clusters follow each event's `cluster`; events with the verdict background serve `background()`.

    Without a `recording`, `make_recording(events, **fields)` makes one. `periodic_hz` maps cluster numbers
    to rates. It holds no measured waves, so `explain` and `find_similar` need a real screening.
    """
    events = sorted(events, key=lambda event: event.time_s)
    recording = recording or make_recording(events, **fields)
    listed = tuple(event for event in events if event.verdict is not Verdict.BACKGROUND)
    members = {}
    for event in listed:
        members.setdefault(event.cluster, []).append(event)
    return Screening(
        recording=recording,
        settings=settings or Settings(),
        model_version="test-model",
        coverage=coverage or Coverage(recording.duration_s, 1.0),
        warnings=(*recording.warnings, *warnings),
        findings=tuple(_finding(n, members[n], (periodic_hz or {}).get(n)) for n in sorted(members)),
        _waves=_Candidates(tuple(event for event in events if event.verdict is Verdict.BACKGROUND)),
    )


def decide(event, choice, note="", reader="reader1"):
    decided_at = datetime(2024, 5, 18, 9, 30, tzinfo=UTC)
    return Decision(
        event.kind, event.time_s, event.duration_s, event.channel, choice, note, reader, decided_at
    )


def with_impression(text, decisions=(), **fields):
    return Review(tuple(decisions), passages=(Passage(Section.IMPRESSION, text),), **fields)


def make_example(time_s, kind=FindingKind.FOCAL_SLOWING, channel="T4", distribution="right temporal"):
    """An example of a finding of the background."""
    burst = make_burst(time_s, channel=channel, distribution=distribution, pattern=kind.value, cluster=None)
    return replace(burst, finding_kind=kind)


def set_impression(store, text):
    """In place of the versions that this store has taken in."""
    seen = [passage.number for passage in store.review.versions(Section.IMPRESSION)]
    store.set_text([Passage(Section.IMPRESSION, text)], {Section.IMPRESSION: seen})
