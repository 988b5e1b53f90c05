import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import resample_poly

from engine import Kind, Settings, Verdict, open_recording, screen
from engine.pipeline.survey import survey
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.model import Segment
from engine.rhythms.seizures.finder import SeizureFinder
from engine.traces.chunks import plan_spans
from engine.traces.reading import read_chunk
from engine.wording.reasons.bursts import burst_reasons
from tests.support.bursts import add, background, burst, field, study
from tests.support.edf_files import Channel, edf_bytes
from tests.support.seizures import rhythm, seizures_of, with_seizure


def assert_is_the_usual_seizure(found):
    (seizure,) = found
    assert (seizure.time_s, seizure.end_s) == pytest.approx((40, 70), abs=4)
    assert seizure.place.name == "right temporal"


def flagged_bursts(recording):
    return [event for event in screen(recording, jobs=1).flagged if event.kind is Kind.BURST]


class Pieces:
    def __init__(self, pieces_uv):
        self._pieces_uv = pieces_uv

    def read_uv(self, segment, start, stop):
        return self._pieces_uv[segment][:, start:stop].astype(np.float32)


def with_gaps(*pieces_uv):
    """A piece starts every 100 s."""
    segments = tuple(Segment(100.0 * n, piece.shape[1] / 256) for n, piece in enumerate(pieces_uv))
    return replace(study(pieces_uv[0]), segments=segments, samples=Pieces(pieces_uv))


def test_a_gain_in_doubt_neither_makes_a_seizure_nor_hides_one(data):
    clean = open_recording(data / "formats/clean.edf")
    eeg_uv = 16 * clean.samples.read_uv(0, 0, clean.sample_count(0))[: len(clean.electrodes)]
    assert flagged_bursts(replace(study(eeg_uv, electrodes=clean.electrodes), gain_known=False)) == []
    for gain in (1 / 4, 16):
        assert len(flagged_bursts(replace(study(gain * with_seizure()), gain_known=False))) == 1


def test_a_seizure_is_one_uncertain_burst_and_its_waves_are_not_listed():
    (event,) = screen(study(with_seizure()), jobs=1).flagged
    assert (event.kind, event.verdict, event.pattern) == (Kind.BURST, Verdict.UNCERTAIN, "possible seizure")
    assert (event.time_s, event.duration_s) == pytest.approx((40, 30), abs=6)
    assert (event.channel, event.evidence.burst.distribution) == ("T4", "right temporal")


def test_a_published_detector_alone_reports_no_seizure():
    events = screen(study(with_seizure()), Settings(only="walsh"), jobs=1).events
    assert events and not any(event.possible_seizure for event in events)


def test_neither_chunks_nor_jobs_matter():
    recording = study(with_seizure(onset_s=230, seconds=400))
    whole = survey(recording, Settings(), jobs=1).bursts
    assert [found.pattern for found in whole] == ["possible seizure"]
    assert survey(recording, Settings(), jobs=2, chunk_s=36).bursts == whole


@pytest.mark.parametrize("rate_hz", [100, 128, 200, 512])
def test_the_sampling_rate_does_not_matter(rate_hz):
    found = seizures_of(study(resample_poly(with_seizure(), rate_hz, 256, axis=1), rate_hz))
    assert_is_the_usual_seizure(found)
    assert found[0].score == pytest.approx(seizures_of(study(with_seizure()))[0].score, abs=0.01)


@pytest.mark.parametrize("missing", ["O1 O2", "T4", "Fp1 Fp2 F3 F4 P3 P4 Fz Cz Pz O1 O2"])
def test_electrodes_may_be_missing(missing):
    kept = [row for row, name in enumerate(TEN_TWENTY) if name not in missing.split()]
    recording = study(with_seizure()[kept], electrodes=[TEN_TWENTY[row] for row in kept])
    assert_is_the_usual_seizure(seizures_of(recording))


def test_a_bipolar_export_gives_the_same_seizure(tmp_path):
    eeg_uv = dict(zip(TEN_TWENTY, with_seizure(rate_hz=128), strict=True))
    chains = ("Fp1 F7 T3 T5 O1", "Fp2 F8 T4 T6 O2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz")
    pairs = [pair for chain in chains for pair in zip(chain.split(), chain.split()[1:], strict=False)]
    channels = [Channel(f"{a}-{b}", eeg_uv[a] - eeg_uv[b]) for a, b in pairs]
    (tmp_path / "bipolar.edf").write_bytes(edf_bytes(channels, seconds=110))
    assert_is_the_usual_seizure(seizures_of(open_recording(tmp_path / "bipolar.edf")))


def test_a_clip_that_is_all_seizure_says_that_it_may_be_longer():
    (seizure,) = seizures_of(study(with_seizure(onset_s=0, seconds=30)))
    assert (seizure.time_s, seizure.end_s) == (0, 30)
    assert burst_reasons(seizure)[0].endswith("it may be longer, since the recording starts and stops there")


def test_a_gap_is_no_onset_and_no_seizure_crosses_one():
    rng = np.random.default_rng(0)
    assert seizures_of(with_gaps(background(rng, 60), 3 * background(rng, 60), background(rng, 60))) == []
    ictal_uv = with_seizure(onset_s=0, seconds=30)
    found = seizures_of(with_gaps(background(rng, 60), ictal_uv, ictal_uv))
    assert [(seizure.time_s, seizure.end_s) for seizure in found] == [(100, 130), (200, 230)]


@pytest.mark.parametrize(
    "rows_uv",
    [
        pytest.param(70 * field("Oz", 55) * np.sin(2 * np.pi * 10 * np.arange(7680) / 256), id="alpha"),
        pytest.param(120 * field("Fz", 70) * np.sin(2 * np.pi * 2 * np.arange(7680) / 256), id="delta"),
        pytest.param(200 * field("T4", 1) * rhythm((5, 5), 30), id="one shaking lead"),
        pytest.param(60 * np.random.default_rng(0).normal(size=(19, 7680)), id="unshared noise"),
    ],
)
def test_other_lasting_activity_is_no_seizure(rows_uv):
    assert seizures_of(study(with_seizure(rows_uv))) == []


@pytest.mark.parametrize("spans_s", [[(30, 12)], [(30, 20)], [(20, 8), (48, 8), (76, 8)]])
def test_absences_are_spike_and_wave_and_nothing_else(spans_s):
    rng = np.random.default_rng(1)
    eeg_uv = background(rng, 110)
    for start_s, duration_s in spans_s:
        add(eeg_uv, 256, start_s, burst(rng, duration_s, 3, 400))
    assert seizures_of(study(eeg_uv)), "the model alone takes them for a seizure"
    found = [(e.verdict, round(e.time_s)) for e in flagged_bursts(study(eeg_uv))]
    assert found == [(Verdict.SPIKE_WAVE, start_s) for start_s, _ in spans_s]


def test_a_seizure_takes_in_the_spike_and_wave_that_ends_it():
    eeg_uv = add(with_seizure(), 256, 70, burst(np.random.default_rng(1), 5, 3, 400))
    (event,) = flagged_bursts(study(eeg_uv))
    assert event.possible_seizure and event.time_s + event.duration_s >= 74.5
    assert event.reasons[-1] == "5 s of it is spike-and-wave"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("names", ["T4", "T4 T6", "Fz Cz Pz", " ".join(TEN_TWENTY)])
@pytest.mark.parametrize("seconds", [0.5, 9, 40])
def test_few_electrodes_short_clips_and_flat_traces_do_no_harm(names, seconds):
    rows = [TEN_TWENTY.index(name) for name in names.split()]
    eeg_uv = with_seizure(onset_s=5)[rows, : round(256 * seconds)]
    found = seizures_of(study(eeg_uv, electrodes=names.split()))
    assert all(seizure.duration_s >= 10 and seizure.channel in names for seizure in found)
    assert seizures_of(study(0 * eeg_uv, electrodes=names.split())) == []


def test_an_hour_is_remembered_in_under_150_kb():
    recording = study(background(np.random.default_rng(0), 224))
    finder, held = SeizureFinder(recording), []
    windows = finder.measure(read_chunk(recording, plan_spans(recording)[0]))
    tracemalloc.start()
    for number in range(48):
        finder.add(replace(windows, start_s=windows.start_s + 224 * number))
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert max(held[32:]) - max(held[16:32]) < 150_000


@pytest.mark.parametrize(
    ("name", "place", "marked_s", "plain_s"),
    [
        ("abnormal/left-temporal-seizure", "left temporal", (7, 88), (25, 82)),
        ("abnormal/generalized-seizure", "generalized", (33, 56), (35, 55)),
        ("abnormal/myoclonus", "generalized", (35, 64), (43, 63)),
        ("seizure/right-temporal-seizure", "right temporal", (4, 112), (8, 50)),
        ("seizure/tonic-seizure", "generalized", (46, 59), (48, 59)),
    ],
)
def test_real_seizures_of_a_source_never_trained_on(data, name, place, marked_s, plain_s):
    """It covers the part with a plain rhythm (model-labelled), and none of its waves is interictal."""
    flagged = screen(open_recording(data / f"eeg/{name}.edf"), jobs=1).flagged
    (seizure,) = (event for event in flagged if event.possible_seizure)
    assert seizure.place.name == place
    assert marked_s[0] - 3 <= seizure.time_s <= plain_s[0]
    assert plain_s[1] <= seizure.time_s + seizure.duration_s <= marked_s[1] + 3
    assert [event for event in flagged if marked_s[0] <= event.time_s <= marked_s[1]] in ([], [seizure])


@pytest.mark.parametrize("group", ["sleep", "delta", "periodic"])
def test_real_sleep_slowing_and_periodic_discharges_never_trained_on_are_no_seizure(data, group):
    paths = sorted((data / "eeg" / group).glob("*.edf"))
    assert len(paths) >= 8
    assert [path.name for path in paths if seizures_of(open_recording(path))] == []
