"""Faults that only the signal shows."""

import shlex
from itertools import pairwise

import numpy as np
import pytest
from scipy.signal import square

from engine.errors import RecordingError
from engine.pipeline.cache import screen_cached
from engine.pipeline.concluding import screen
from engine.recording.channels.samples import FileSamples
from engine.recording.checks.excerpts import EXCERPT_S, MAX_EXCERPTS
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.opening import ReadOptions, open_recording
from tests.support.edf_files import STEP_UV, read_all_uv
from tests.support.scalp import RATE_HZ, SECONDS, bipolar_uv, noise_uv, scalp_edf, scalp_uv

TIME_S = np.arange(SECONDS * RATE_HZ) / RATE_HZ
SOUND = scalp_uv()
SOUND_UV = np.array(list(SOUND.values()))


def advised(warning):
    """The labels that a warning says to give, read as a shell would."""
    words = shlex.split(warning[warning.index("--label") :].removesuffix("."))
    assert set(words[::2]) == {"--label"}
    return tuple(tuple(word.split("=")) for word in words[1::2])


def against(name, rows=SOUND):
    return {f"EEG {other}-{name}": row - rows[name] for other, row in rows.items() if other != name}


def idle(names, rms_uv=3, shared_uv=0):
    return {name: noise_uv(rms_uv, seed) + shared_uv for seed, name in enumerate(names.split())}


@pytest.mark.parametrize(
    "rows",
    [
        SOUND,
        against("Cz"),
        {name: row - SOUND_UV.mean(axis=0) for name, row in SOUND.items()},
        {name: row + noise_uv(150) for name, row in SOUND.items()},
        {name: row - SOUND["Cz"] + noise_uv(0.5, at) for at, (name, row) in enumerate(SOUND.items())},
        SOUND | {"T1": (SOUND["F7"] + SOUND["T3"]) / 2 + noise_uv(3), "A1": SOUND["T3"] + noise_uv(5, 1)},
    ],
    ids=["as it is", "against Cz", "average", "noisy reference", "unnamed Cz", "real ear and cheek"],
)
def test_sound_eeg_gets_no_warning_and_keeps_its_electrodes(opened, rows):
    recording = opened(scalp_edf(rows))
    assert (recording.warnings, recording.other_signals) == ((), ())


@pytest.mark.parametrize("name", ["Cz", "Pz", "T3"])
@pytest.mark.parametrize("dead", [(), ("F4",)])
def test_a_flat_reference_is_used_and_said_and_a_dead_input_beside_it_is_not(opened, name, dead):
    content = scalp_edf({other: (row - SOUND[name]) * (other not in dead) for other, row in SOUND.items()})
    recording = opened(content)
    [warning] = recording.warnings
    assert warning.startswith(f"{name} is flat, and")
    assert screen(recording).coverage.left_out_electrodes == dead
    assert name not in opened(content, labels=advised(warning)).electrodes


@pytest.mark.parametrize(
    "reference_uv", [SOUND_UV.mean(axis=0), (SOUND["T3"] + SOUND["T4"]) / 2, SOUND["Fp1"]]
)
@pytest.mark.parametrize("dead", ["Cz", "O1"])
def test_a_dead_input_is_not_taken_for_the_reference(opened, dead, reference_uv):
    recording = opened(
        scalp_edf({name: (row - reference_uv) * (name != dead) for name, row in SOUND.items()})
    )
    assert screen(recording).coverage.left_out == ((dead, "flat"),)


@pytest.mark.parametrize(
    "extra",
    [
        idle("A1 A2"),
        idle("T1 T2 Sp1 Sp2 A1 A2", 12),
        idle("Fpz Oz", 40),
        idle("A1 A2 T1 T2", 1, shared_uv=noise_uv(10, 9)),
        idle("A1 A2 Fpz", 0.5, shared_uv=SOUND_UV.mean(axis=0)),
        {"A1": (SOUND["T3"] - SOUND["T4"]) / 2, "A2": (SOUND["T4"] - SOUND["T3"]) / 2},
    ],
    ids=["ears", "six", "loud", "crosstalk", "showing the reference", "linked ears"],
)
def test_inputs_without_an_electrode_are_left_out_and_named(opened, extra):
    content = scalp_edf(SOUND | extra)
    recording = opened(content)
    [warning] = recording.warnings
    assert (recording.electrodes, set(recording.other_signals)) == (TEN_TWENTY, set(extra))
    assert all(name in warning.partition(" do not follow")[0] for name in extra)
    np.testing.assert_allclose(read_all_uv(recording), SOUND_UV, atol=STEP_UV)
    assert set(opened(content, labels=advised(warning)).electrodes) == {*TEN_TWENTY, *extra}


def test_an_idle_input_against_cz_does_not_reach_the_other_electrodes(opened):
    recording = opened(scalp_edf(against("Cz") | {"EEG A1-Cz": noise_uv(3)}))
    assert recording.warnings[0].startswith("A1 does not follow")
    assert np.array_equal(read_all_uv(recording), read_all_uv(opened(scalp_edf(against("Cz")))))


def test_a_ten_twenty_input_can_be_idle_too(opened):
    assert "F8" not in opened(scalp_edf(SOUND | {"F8": noise_uv(15)})).electrodes


def test_an_electrode_that_comes_off_half_way_is_kept(opened):
    t1_uv = np.where(TIME_S < 20, SOUND["F7"] + noise_uv(3), noise_uv(10))
    assert "T1" in opened(scalp_edf(SOUND | {"T1": t1_uv})).electrodes


@pytest.mark.parametrize("pairs", ["T3 T4", "F7 F8", "F3 P3", "Fp1 O1", "T3 T4 Fz Pz"])
@pytest.mark.parametrize("label", ["{}", "EEG {}-LE", "{}.."])
def test_a_swap_is_named_with_the_labels_that_mend_it(opened, pairs, label):
    names = pairs.split()
    partner = dict(zip(names[::2] + names[1::2], names[1::2] + names[::2], strict=True))
    content = scalp_edf({label.format(name): SOUND[partner.get(name, name)] for name in SOUND})
    warnings = opened(content).warnings
    assert all("look swapped" in warning for warning in warnings)
    assert sorted(word for warning in warnings for word in warning.split()[:3:2]) == sorted(names)
    mended = opened(content, labels=sum(map(advised, warnings), ()))
    assert mended.warnings == ()
    np.testing.assert_allclose(read_all_uv(mended), SOUND_UV, atol=STEP_UV)


def test_a_swap_in_a_bipolar_export_is_mended_in_every_channel(opened):
    rows = SOUND | {"T3": SOUND["T4"], "T4": SOUND["T3"]}
    # Between chains that share no electrode, a swap is found only some of the time.
    chains = ("F7 F3 Fz F4 F8", "T3 C3 Cz C4 T4", "T5 P3 Pz P4 T6")
    transverse = {f"{a}-{b}": rows[a] - rows[b] for chain in chains for a, b in pairwise(chain.split())}
    content = scalp_edf(bipolar_uv(rows) | transverse)
    [warning] = (warning for warning in opened(content).warnings if "swapped" in warning)
    assert set(advised(warning)) == {
        ("F7-T3", "F7-T4"), ("T3-T5", "T4-T5"), ("F8-T4", "F8-T3"), ("T4-T6", "T3-T6"),
        ("T3-C3", "T4-C3"), ("C4-T4", "C4-T3"),
    }  # fmt: skip
    assert not any("swapped" in warning for warning in opened(content, labels=advised(warning)).warnings)


@pytest.mark.parametrize("other", ["F8", "T3"])
def test_a_bridge_is_named(opened, other):
    content = scalp_edf(SOUND | {"T4": SOUND[other] + noise_uv(0.3)})
    [warning] = opened(content).warnings
    assert warning.startswith(f"{other} and T4 carry almost the same signal")
    assert opened(content, labels=advised(warning)).warnings == ()


@pytest.mark.parametrize(
    ("stored_uv", "when"),
    [
        (np.array([noise_uv(20, seed) for seed in range(19)]), "The channels"),
        (SOUND_UV[np.random.default_rng(0).permutation(19)], "The channels"),
        (np.roll(SOUND_UV, 1, axis=0), "The channels"),
        (np.where(TIME_S < 32, SOUND_UV, np.roll(SOUND_UV, -1, axis=0)), "From about 00:32 on"),
    ],
    ids=["noise", "shuffled", "slipped", "slipped half way"],
)
def test_channels_that_are_no_scalps_get_the_leading_warning(opened, stored_uv, when):
    warning, *others = opened(scalp_edf(dict(zip(SOUND, stored_uv, strict=True)), records=-1)).warnings
    assert warning.startswith(when) and "do not look like the EEG of one scalp" in warning
    assert len(others) == 1


def test_a_passing_artifact_is_not_taken_for_damage(opened):
    rows = {n: r + (abs(TIME_S - 24) < 12) * noise_uv(100, at) for at, (n, r) in enumerate(SOUND.items())}
    assert opened(scalp_edf(rows)).warnings == ()


@pytest.mark.parametrize("montage", [dict, bipolar_uv])
def test_a_study_upside_down_is_told_by_its_blinks_and_can_be_inverted(opened, montage):
    blinks_uv = 150 * np.exp(-(((TIME_S % 7 - 3) / 0.1) ** 2))
    field = {"Fp1": 1, "Fp2": 1, "F3": 0.3, "F4": 0.3, "Fz": 0.3, "F7": 0.3, "F8": 0.3}
    rows = montage({name: row + field.get(name, 0) * blinks_uv for name, row in SOUND.items()})
    upright, upside_down = scalp_edf(rows), scalp_edf({label: -row for label, row in rows.items()})
    assert opened(upside_down).warnings[0].endswith("open it with --invert.")
    assert opened(upright, invert=True).warnings[0].endswith("open it without --invert.")
    mended = opened(upside_down, invert=True)
    assert mended.warnings == (
        *opened(upright).warnings,
        "Every signal was turned upside down, as the reader asked.",
    )
    np.testing.assert_allclose(read_all_uv(mended), read_all_uv(opened(upright)), atol=4 * STEP_UV)


def test_an_inverted_study_has_its_own_cache_entry(tmp_path, home):
    # Flat at each place where the key samples the signal.
    flat = TIME_S % 7.5 < 0.3
    (tmp_path / "a.edf").write_bytes(scalp_edf({name: row * ~flat for name, row in SOUND.items()}))
    for invert in (False, True, True):
        screen_cached(open_recording(tmp_path / "a.edf", ReadOptions(invert=invert)), jobs=1)
    assert len(list(home.rglob("*.survey"))) == 2


@pytest.mark.parametrize("montage", [dict, bipolar_uv, lambda rows: against("Cz", rows)])
@pytest.mark.parametrize(
    "wave_uv",
    [50 * square(np.pi * TIME_S), 50 * np.sin(20 * np.pi * TIME_S), SOUND["Fp1"] - SOUND["O2"]],
    ids=["square", "sine", "biological"],
)
def test_a_calibration_signal_is_left_out_and_said(opened, montage, wave_uv):
    during = (TIME_S >= 26) & (TIME_S < 36)
    rows = {
        label: np.where(during, wave_uv * (1 + at % 3 / 100) + noise_uv(0.3, at), row)
        for at, (label, row) in enumerate(montage(SOUND).items())
    }
    screening = screen(opened(scalp_edf(rows)), jobs=1)
    [(start_s, end_s)] = screening.coverage.unreadable_s
    assert 24 <= start_s <= 26 and 36 <= end_s <= 38
    assert "as in a calibration, and were left out, first at 00:2" in screening.warnings[-1]
    assert not [event for event in screening.events if 26 <= event.time_s <= 36]


def test_a_noisy_reference_is_no_calibration_signal(opened):
    recording = opened(scalp_edf({name: row + noise_uv(300) for name, row in SOUND.items()}))
    assert screen(recording, jobs=1).coverage.share == 1


def test_a_study_of_calibration_alone_is_refused(opened):
    recording = opened(scalp_edf({label: 50 * np.sin(20 * np.pi * TIME_S) for label in bipolar_uv(SOUND)}))
    with pytest.raises(RecordingError, match="calibration signal throughout"):
        screen(recording, jobs=1)


def test_opening_reads_no_more_of_a_longer_study(opened, monkeypatch):
    read, counts = FileSamples.read_uv, []

    def counting(self, segment, start, stop):
        counts.append(stop - start)
        return read(self, segment, start, stop)

    monkeypatch.setattr(FileSamples, "read_uv", counting)
    opened(scalp_edf(scalp_uv(300)))
    assert sum(counts) == MAX_EXCERPTS * EXCERPT_S * RATE_HZ


def test_real_healthy_adults_open_without_a_warning(data):
    patterns = ("normal/adult-*-2.edf", "normal/motor-*.edf", "sleep/*.edf", "older/*.edf")
    paths = [path for pattern in patterns for path in (data / "eeg").glob(pattern)]
    assert len(paths) > 40
    assert {path.name: warnings for path in paths if (warnings := open_recording(path).warnings)} == {}


def test_real_blinks_and_real_idle_inputs(data):
    paths = sorted((data / "eeg").glob("normal/motor-*.edf"))
    inverted = [open_recording(path, ReadOptions(invert=True)).warnings[0] for path in paths]
    assert sum("blinks are negative" in warning for warning in inverted) > len(paths) / 2
    natus = open_recording(data / "eeg/artifact/mu-rhythm.edf")
    assert set(natus.electrodes) == {*TEN_TWENTY, "T1", "T2"}


def test_a_swap_within_one_side_of_a_double_banana_is_found(opened):
    def swaps(rows):
        return [w.partition(":")[0] for w in opened(scalp_edf(bipolar_uv(rows))).warnings if "swapped" in w]

    assert swaps(SOUND) == []
    assert swaps(SOUND | {"T3": SOUND["C3"], "C3": SOUND["T3"]}) == ["T3 and C3 look swapped"]


def test_blinks_on_a_wandering_gaze_still_tell_the_polarity(opened):
    eyes_uv = 150 * np.exp(-(((TIME_S % 4 - 2) / 0.1) ** 2)) + 120 * np.sin(2 * np.pi * 0.37 * TIME_S)
    field = {"Fp1": 1, "Fp2": 1, "F3": 0.3, "F4": 0.3, "Fz": 0.3, "F7": 0.3, "F8": 0.3}
    content = scalp_edf({name: row + field.get(name, 0) * eyes_uv for name, row in SOUND.items()})
    assert opened(content).warnings == () and "upside down" in opened(content, invert=True).warnings[0]


def test_no_healthy_child_is_called_swapped_or_upside_down(data):
    paths = sorted((data / "eeg").glob("restless/*.edf"))
    warnings = [warning for path in paths for warning in open_recording(path).warnings]
    assert paths and not [warning for warning in warnings if "swapped" in warning or "upside" in warning]
