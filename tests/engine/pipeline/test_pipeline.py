import subprocess
import sys
from dataclasses import replace

import pytest

from engine import (
    Cancelled,
    Detector,
    Kind,
    Settings,
    SettingsError,
    Verdict,
    demo_recording,
    explain,
    screen,
)
from engine.pipeline.concluding import conclude
from engine.pipeline.survey import survey
from engine.screening.learning import find_similar
from engine.simulation import demo
from tests.support.studies import Simulated, near


@pytest.fixture(scope="module")
def found():
    return screen(demo_recording())


def test_the_demo_shows_each_kind_of_event(found):
    def verdicts(times_s, reach_s):
        return [{event.verdict for event in near(found.events, time_s, reach_s)} for time_s in times_s]

    assert verdicts(demo.SPIKES_S, 0.3) == [{Verdict.IED}] * len(demo.SPIKES_S)
    assert all(Verdict.WICKET in v for v in verdicts(demo.WICKET_RUNS_S, 0.6))
    # A mimic is listed only where it could mislead, so not each one is.
    for pattern, times_s, reach_s in (
        ("wicket", demo.LONE_WICKETS_S, 0.4),
        ("blink", demo.BLINKS_S, 0.1),
        ("muscle spike", demo.MUSCLE_S, 1.3),
        ("vertex wave", demo.VERTEX_WAVES_S, 0.4),
        ("K-complex", demo.K_COMPLEXES_S, 0.4),
        ("sleep spindle", demo.SPINDLES_S, 1.0),
    ):
        named = [event for event in found.events if event.pattern == pattern]
        assert sum(bool(near(named, time_s, reach_s)) for time_s in times_s) >= len(times_s) / 2, pattern
    assert all(
        min(abs(e.time_s - t) for t in demo.BLINKS_S) < 0.1 for e in found.events if e.pattern == "blink"
    )
    burst, seizure = (event for event in found.flagged if event.kind is Kind.BURST)
    assert (burst.time_s, burst.time_s + burst.duration_s) == pytest.approx(demo.BURST_S, abs=0.4)
    assert (seizure.time_s, seizure.time_s + seizure.duration_s) == pytest.approx(demo.SEIZURE_S, abs=4)
    assert seizure.possible_seizure and len(found.flagged) == len(demo.SPIKES_S) + 2
    assert found.recording.synthetic and found.recording.has_ecg


def test_the_demo_wakes_dozes_and_sleeps(found):
    assert [state for *_, state in found.states] == ["awake", "drowsy", "asleep", "unknown", "awake"]
    turns_s = (demo.DROWSY_S[0], demo.ASLEEP_S[0], *demo.SEIZURE_S)
    assert [start_s for start_s, *_ in found.states[1:]] == pytest.approx(turns_s, abs=15)
    assert found.posterior_rhythm == pytest.approx((10, 10), abs=0.2)


def test_all_four_detectors_contribute(found):
    assert {detector for event in found.flagged for detector in event.detectors} == set(Detector)


def test_clusters_hold_every_event_once_with_the_flagged_first(found):
    assert sorted((e for c in found.clusters for e in c.events), key=lambda e: e.time_s) == list(found.events)
    assert all(event.cluster == cluster.number for cluster in found.clusters for event in cluster.events)
    assert found.clusters[0].events[0].possible_seizure
    assert {cluster.name for cluster in found.clusters[1:3]} == {
        "right anterior temporal, F8",
        "generalized, Fz",
    }
    assert (found.clusters[3].name, found.clusters[3].verdict) == ("left mid-temporal, T3", Verdict.WICKET)


@pytest.mark.parametrize(("chunk_s", "jobs"), [(20, 1), (52, 3), (1000, 1)])
def test_chunks_and_workers_change_nothing(found, chunk_s, jobs):
    other = conclude(found.recording, Settings(), survey(found.recording, Settings(), jobs, chunk_s=chunk_s))
    assert [replace(e, score=0) for e in other.events] == [replace(e, score=0) for e in found.events]
    assert [e.score for e in other.events] == pytest.approx([e.score for e in found.events], abs=1e-3)


def test_progress_ends_at_one_and_cancelling_stops(found):
    shares = []
    screen(found.recording, progress=shares.append)
    assert shares == sorted(shares) and shares[0] < shares[-1] == 1
    with pytest.raises(Cancelled):
        screen(found.recording, cancelled=lambda: True)


@pytest.mark.parametrize("detector", Detector)
def test_one_detector_alone_flags_whatever_it_finds(found, detector):
    alone = screen(found.recording, Settings(only=detector))
    assert alone.events == alone.flagged
    assert {event.detectors for event in alone.events} == {(detector,)}


def test_explain_gives_the_listed_event_or_judges_the_wave_there(found):
    assert explain(found, demo.SPIKES_S[0] + 0.1) in found.flagged
    assert explain(found, demo.BURST_S[0] + 2).kind is Kind.BURST
    quiet = explain(found, 30.0, "t7")
    assert (quiet.channel, quiet.verdict.flagged) == ("T3", False)
    assert quiet.time_s == pytest.approx(30, abs=0.2) and "background" in " ".join(quiet.reasons)
    assert explain(found, 0.0).time_s < 0.2 and explain(found, 419.99).time_s > 419.8


@pytest.mark.parametrize(
    ("time_s", "channel", "cause"), [(500, None, "Nothing was recorded"), (5, "A1", "no A1")]
)
def test_explain_refuses_what_was_not_recorded(found, time_s, channel, cause):
    with pytest.raises(SettingsError, match=cause):
        explain(found, time_s, channel)


def test_confirmed_waves_lead_to_their_faint_look_alikes_and_not_to_another_focus():
    faint_s = (22, 31, 44, 53)
    study = Simulated(60).spikes("F8", (5, 12)).spikes("F8", faint_s, 60).spikes("C3", (17, 38))
    found = screen(study.recording())
    similar = find_similar(found, near(found.flagged, 5) + near(found.flagged, 12))
    assert sorted(round(event.time_s) for event, _ in similar[:4]) == list(faint_s)
    assert find_similar(found, []) == ()


def test_screening_loads_no_slow_library():
    code = "import engine, sys; engine.screen(engine.demo_recording()); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"scipy.signal", "scipy.stats", "sklearn", "mne", "textual", "reportlab"} & set(loaded)
