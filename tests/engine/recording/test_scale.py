import numpy as np
import pytest

from engine.errors import SettingsError
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.opening import ReadOptions, open_recording
from tests.support.edf_files import EEG_UV, STEP_UV, Channel, changing, channels, edf_bytes, read_all_uv

RANGES = {1e-3: (-3e6, 3e6), 1: (-3000, 3000), 1e3: (-3, 3), 1e6: (-0.003, 0.003)}


def stored_in(uv_per_unit, unit, eeg_uv=EEG_UV):
    physical = RANGES[uv_per_unit]
    written = (*(f"{end:.7g}" for end in physical), -32768, 32767)
    return channels(eeg_uv=eeg_uv / uv_per_unit, unit=unit, physical=physical, written=written)


def assert_true_size(recording, eeg_uv=EEG_UV):
    np.testing.assert_allclose(read_all_uv(recording), eeg_uv, atol=STEP_UV)


@pytest.mark.parametrize(
    ("uv_per_unit", "unit"),
    [
        *((1, "µV".encode(page)) for page in ("utf-8", "latin-1", "cp437")),
        *((1, "μV".encode(page)) for page in ("utf-8", "cp932", "gbk", "cp1253")),
        *((1, "мкВ".encode(page)) for page in ("utf-8", "cp1251")),
        (1, "µV".encode().decode("latin-1").encode()),
        *((1, unit) for unit in (b"uv", b"UV", b"microV", b"uVolt", b"?V", b" uV", b"[uV]")),
        (1e3, b"mV"), (1e3, b"MV"), (1e3, b"millivol"), (1e6, b"V"), (1e6, b"Volts"), (1e-3, b"nV"),
    ],
)  # fmt: skip
def test_any_unit_in_any_encoding(opened, uv_per_unit, unit):
    recording = opened(edf_bytes(stored_in(uv_per_unit, unit)))
    assert_true_size(recording)
    assert recording.warnings == ()


@pytest.mark.parametrize(("uv_per_unit", "true"), [(1e-3, "nV"), (1, "µV"), (1e3, "mV"), (1e6, "V")])
@pytest.mark.parametrize("declared", ["", "a.u.", "nV", "µV", "mV", "V"])
def test_a_blank_or_wrong_unit_is_corrected_aloud(opened, uv_per_unit, true, declared):
    recording = opened(edf_bytes(stored_in(uv_per_unit, declared.encode())))
    assert_true_size(recording)
    assert [f"read as {true}. " in w and "--unit" in w for w in recording.warnings] == [True] * (
        declared != true
    )


@pytest.mark.parametrize("factor", [0.05, 20])
@pytest.mark.parametrize(("uv_per_unit", "unit"), [(1, b"uV"), (1e3, b"mV")])
def test_suppressed_and_very_large_eeg_keep_their_size(opened, factor, uv_per_unit, unit):
    recording = opened(edf_bytes(stored_in(uv_per_unit, unit, EEG_UV * factor)))
    assert_true_size(recording, EEG_UV * factor)
    assert recording.warnings == ()


def test_a_nearly_flat_record_is_not_magnified_into_eeg(opened):
    recording = opened(edf_bytes(channels(eeg_uv=EEG_UV / 100)))
    assert_true_size(recording, EEG_UV / 100)
    assert "unusual" in recording.warnings[0]


def test_a_calibration_signal_on_every_channel_does_not_change_the_unit(opened):
    same_uv = np.tile(EEG_UV[0], (len(TEN_TWENTY), 1))
    signals = [Channel(name, same_uv[0], physical=(-90 - n, 90 + n)) for n, name in enumerate(TEN_TWENTY)]
    assert_true_size(opened(edf_bytes(signals)), same_uv)


def test_offsets_drift_and_hum_do_not_change_the_unit(opened):
    time_s = np.arange(EEG_UV.shape[1]) / 128
    rows = np.arange(len(EEG_UV))[:, None]
    eeg_uv = EEG_UV + 9000 * (rows - 9) + 300 * rows * time_s + 400 * rows * np.sin(2 * np.pi * 50 * time_s)
    wide = {"physical": (-262144, 262143), "digital": (-8388608, 8388607)}
    recording = opened(edf_bytes(channels(eeg_uv=eeg_uv, **wide), bdf=True))
    assert_true_size(recording, eeg_uv)
    assert (recording.format, recording.warnings) == ("BDF+C", ())


def test_a_unit_of_odd_spaces_is_blank(opened):
    assert "gives no unit" in opened(edf_bytes(channels(unit=b"\xa0"))).warnings[0]


def test_each_channel_may_have_its_own_unit(opened):
    assert_true_size(opened(edf_bytes(stored_in(1e3, b"mV")[:7] + channels()[7:])))


@pytest.mark.parametrize(("uv_per_unit", "unit"), [(1e3, b"mV"), (1, b"mV"), (1e3, b""), (1, b"uV")])
def test_the_ecg_is_scaled_on_its_own(opened, uv_per_unit, unit):
    ecg = changing(stored_in(uv_per_unit, unit, 8 * EEG_UV), "Fp1", label="ECG")[0]
    assert_true_size(opened(edf_bytes([*stored_in(1, b"mV"), ecg])), np.vstack([EEG_UV, 8 * EEG_UV[0]]))


def test_the_users_unit_overrides_header_and_guess(opened):
    recording = opened(edf_bytes(channels()), unit="mv")
    np.testing.assert_allclose(read_all_uv(recording) / 1000, EEG_UV, atol=STEP_UV)
    assert recording.warnings == ("The EEG was read in the unit given with --unit, mV.",)
    with pytest.raises(SettingsError, match="Give uV, mV"):
        ReadOptions(unit="ohm")


@pytest.mark.parametrize(
    "fields",
    [
        {"written": ("-3276,8", "3276,7", "-32768,0", "32767")},
        {"written": ("-3276.8", "+3276.7", "-32768.", "3.2767e4")},
        {"written": (" -3276.8", "  3276.7", "- 32768", "   32767")},
        {"physical": (3276.7, -3276.8)},
        {"digital": (32767, -32768)},
        {"physical": (-200, 3000), "digital": (-100, 31900)},
        {"physical": (-204.8, 204.7), "digital": (0, 4095)},
        {"digital": (0, 65535)},
    ],
)
def test_ranges(opened, fields):
    recording = opened(edf_bytes(channels(**fields)))
    assert_true_size(recording)
    assert recording.warnings == ()


@pytest.mark.parametrize(
    "written",
    [(0, 0, 0, 0), (5, 5, -100, 100), (-1, 1, 7, 7), ("", "", "", ""), ("nan", 1, 0, 1), (0, "1e14", 0, 1)],
)
def test_an_electrode_with_an_empty_range_is_left_out_by_name(opened, written):
    recording = opened(
        edf_bytes([*changing(channels(), "Fp1", written=written), Channel("X1", EEG_UV[0], written=written)])
    )
    assert_true_size(recording, EEG_UV[1:])
    assert recording.warnings == ("Left out, because the header gives no usable range: 'Fp1'.",)


def test_without_any_range_the_counts_are_used_and_called_uncalibrated(opened):
    recording = opened(edf_bytes(channels(written=(0, 0, 0, 0))))
    np.testing.assert_allclose(read_all_uv(recording) * STEP_UV, EEG_UV, atol=STEP_UV)
    assert "uncalibrated" in recording.warnings[0]


def test_of_the_real_studies_only_the_mislabelled_one_is_rescaled(data):
    warnings = {path.name: open_recording(path).warnings for path in (data / "eeg").rglob("*.edf")}
    about_units = {name for name, said in warnings.items() if any("--unit" in warning for warning in said)}
    assert about_units == {"temporal-spikes.edf"}
