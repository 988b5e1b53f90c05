import numpy as np
import pytest

from engine import Settings, SettingsError, Verdict, open_recording
from engine.wording.reasons.bursts import burst_reasons
from tests.support.bursts import add, background, burst, find, flagged, study
from tests.support.packing import as_cached


@pytest.fixture(scope="module")
def busy():
    """Two bursts, each across the edges of short chunks."""
    rng = np.random.default_rng(1)
    eeg_uv = background(rng, 91.3)
    add(eeg_uv, 256, 5.3, burst(rng, 7, 3, 400))
    add(eeg_uv, 256, 22.9, burst(rng, 2, 4, centre="T3", width_deg=50))
    return study(eeg_uv)


@pytest.mark.parametrize(("only", "count"), [(None, 2), ("kendall", 2), ("ggd", 1)])
def test_chunks_do_not_matter(busy, only, count):
    whole = find(busy, Settings(only=only))
    assert len(whole) >= count
    assert find(busy, Settings(only=only), chunk_s=8) == whole


def test_a_burst_survives_json(busy):
    bursts = find(busy)
    assert as_cached(bursts) == bursts


@pytest.mark.parametrize("only", ["walsh", "cwt"])
def test_a_detector_of_single_waves_finds_no_burst(busy, only):
    assert find(busy, Settings(only=only)) == []


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("only", [None, "kendall", "ggd"])
@pytest.mark.parametrize("duration_s", [0.02, 0.5, 1.9, 2.1, 25])
def test_short_and_flat_recordings_have_no_bursts(only, duration_s):
    noise_uv = np.random.default_rng(0).normal(0, 3, (19, round(256 * duration_s)))
    for eeg_uv in (noise_uv, 0 * noise_uv):
        assert find(study(eeg_uv), Settings(only=only, patient_bursts_s=((0, 0.02),))) == []


def test_the_patients_own_slow_focal_burst_makes_its_like_bursts_too():
    rng = np.random.default_rng(1)
    slow_uv = burst(rng, 6, 2, 400, centre="T3", width_deg=50)
    recording = study(add(add(background(rng, 30), 256, 3, slow_uv), 256, 20, slow_uv))
    assert flagged(recording) == []
    _, later = flagged(recording, Settings(patient_bursts_s=((3, 9),)))
    assert (later.verdict, round(later.time_s)) == (Verdict.SPIKE_WAVE, 20)
    assert "Kendall also used 10 templates from this patient" in burst_reasons(later)
    assert "Morlet-GGD also used 10 patterns from this patient" in burst_reasons(later)


def test_a_patient_burst_outside_the_recording_is_refused(busy):
    with pytest.raises(SettingsError, match="Nothing was recorded from 200 to 205 s"):
        find(busy, Settings(patient_bursts_s=((200, 205),)))


def test_a_chosen_classifier_reports_its_leave_one_out_figures(busy):
    found = find(busy, Settings(only="kendall").with_option("kendall.classifier", "lda"))
    assert burst_reasons(found[0])[-1].startswith("LDA judged tau and p (leave-one-out")


@pytest.mark.parametrize("only", [None, "kendall", "ggd"])
def test_the_real_absence(data, only):
    found = flagged(open_recording(data / "eeg/absence/teaching-absence.edf"), Settings(only=only))[-1]
    assert (found.verdict, found.place.name) == (Verdict.SPIKE_WAVE, "generalized")
    assert (found.time_s, found.end_s) == pytest.approx((20, 26), abs=0.2)
    assert found.frequency_hz == pytest.approx(2.75, abs=0.15)


def test_the_real_absences_map_is_centred_on_its_maximum_and_its_loose_ear_is_named(data):
    shaking, absence = find(open_recording(data / "eeg/absence/teaching-absence.edf"))
    name, voltage_uv = min(absence.field_uv, key=lambda pair: pair[1])
    assert name == absence.channel == "Fz" and voltage_uv == pytest.approx(-absence.amplitude_uv, rel=0.15)
    assert (shaking.verdict, shaking.electrodes) == (Verdict.ARTIFACT, ("A2",))


@pytest.mark.parametrize("group", ["normal", "restless", "artifact", "delta"])
def test_no_burst_is_flagged_in_real_eeg_that_has_none(data, group):
    paths = sorted((data / "eeg" / group).glob("*.edf"))
    assert len(paths) >= 8
    assert [path.name for path in paths if flagged(open_recording(path))] == []


@pytest.mark.parametrize("count", [3, 6, 10, 12, 14, 17])
def test_the_real_absence_is_flagged_whichever_electrodes_are_missing(data, count):
    recording, rng = open_recording(data / "eeg/absence/teaching-absence.edf"), np.random.default_rng(0)
    stored_uv = recording.samples.read_uv(1, 0, recording.sample_count(1))
    for _ in range(10):
        rows = rng.choice(len(recording.electrodes), count, replace=False)
        names = [recording.electrodes[row] for row in rows]
        (found,) = flagged(study(stored_uv[rows], electrodes=names))
        assert found.duration_s == pytest.approx(6, abs=0.5), names


@pytest.mark.parametrize("names", ["Fp1 F7 A2", "Cz T6 A2", "F3 F4 A1", "Fp1 F3 A2"])
def test_a_loose_ear_does_not_spoil_the_real_absence_on_a_few_electrodes(data, names):
    recording = open_recording(data / "eeg/absence/teaching-absence.edf")
    rows = [recording.electrodes.index(name) for name in names.split()]
    stored_uv = recording.samples.read_uv(1, 0, recording.sample_count(1))
    (found,) = flagged(study(stored_uv[rows], electrodes=names.split()))
    assert found.duration_s == pytest.approx(6, abs=0.5)


def test_the_real_absence_is_whole_though_the_amplifier_clips_it(data):
    recording = open_recording(data / "eeg/absence/teaching-absence.edf")
    clipped_uv = recording.samples.read_uv(1, 0, recording.sample_count(1))[:-1].clip(-200, 200)
    (found,) = flagged(study(clipped_uv, electrodes=recording.electrodes))
    assert (found.verdict, found.duration_s) == (Verdict.SPIKE_WAVE, pytest.approx(6, abs=0.5))
