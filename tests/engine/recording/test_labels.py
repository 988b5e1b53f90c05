import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.errors import RecordingError, SettingsError
from engine.pipeline.concluding import screen
from engine.recording.channels.labels import EcgLabel, EegLabel, parse_label, parse_labels
from engine.recording.electrodes import CLASSIC_NAMES, TEN_TWENTY
from engine.recording.opening import ReadOptions, open_recording
from tests.support.edf_files import (
    EEG_UV,
    STEP_UV,
    Channel,
    background_uv,
    changing,
    channels,
    edf_bytes,
    read_all_uv,
)

MODERN = {old: new for new, old in CLASSIC_NAMES.items()}
EXTRA_UV = background_uv(4, seed=5)
BY_NAME = dict(zip((*TEN_TWENTY, "A1", "A2"), (*EEG_UV, *EXTRA_UV[:2]), strict=True))
BANANA = "Fp1 F7 T3 T5 O1, Fp2 F8 T4 T6 O2, Fp1 F3 C3 P3 O1, Fp2 F4 C4 P4 O2, Fz Cz Pz"
BANANA_PAIRS = [
    pair for chain in BANANA.split(",") for pair in zip(chain.split(), chain.split()[1:], strict=False)
]


def derived(pairs):
    return [Channel(f"{a}-{b}", BY_NAME[a] - BY_NAME[b]) for a, b in pairs]


def by_name(recording):
    return dict(zip(recording.electrodes, read_all_uv(recording), strict=False))


@pytest.mark.parametrize(
    "form",
    [
        "{}", "EEG {}-REF", "EEG {}-LE", "EEG {}-Ref1", "eeg {}", "EEG{}", "EEG_{}", "EEG-{}", "EEG:{}",
        "{}..",
        " {} ", "{}-G2", "{} - AVG", "{}_Av", "{}:Ref", "{}/REF", "{}Ref", "{}-A1A2", "{}-(A1+A2)", "{}-A1",
        "{}:M2", "{}A2", "POL {}", "Amp1 {}", "NK-{}", "Ch7 {}", "12 {}", "{} (uV)", "{}-0", "[{}]", "ЭЭГ {}",
    ],
)  # fmt: skip
@pytest.mark.parametrize("spelling", [str.upper, lambda name: MODERN.get(name, name).lower()])
def test_any_prefix_suffix_case_and_common_reference_give_the_same_electrodes(opened, form, spelling):
    recording = opened(edf_bytes(channels(lambda name: form.format(spelling(name)))))
    assert recording.electrodes == TEN_TWENTY
    assert recording.warnings == ()
    np.testing.assert_allclose(read_all_uv(recording), EEG_UV, atol=STEP_UV)


@pytest.mark.parametrize(
    ("label", "meaning"),
    [
        ("T7/T3", EegLabel("T3")), ("T4 (T8)-Ref", EegLabel("T4")), ("FT9", EegLabel("FT9")),
        ("SP1", EegLabel("Sp1")), ("Sph2", EegLabel("Sp2")), ("POL T1", EegLabel("T1")),
        ("m2", EegLabel("M2")),
        ("Т3", EegLabel("T3")), ("Ｆ８", EegLabel("F8")), ("T8-P8-1", EegLabel("T4", "T6")),
        ("EEG Fpz-Cz", EegLabel("Fpz", "Cz")), ("FP1F7", EegLabel("Fp1", "F7")),
        ("EEG EKG1-REF", EcgLabel()), ("ECG II", EcgLabel()), ("ECGR", EcgLabel(-1)), ("EKG-A1", EcgLabel()),
    ],
)  # fmt: skip
def test_label(label, meaning):
    assert parse_label(label) == meaning


@pytest.mark.parametrize(
    "label",
    [
        "", "-", "EEG", "EEG ROC-REF", "LOC-A2", "E1:M2", "EOG Fp1", "EMG Chin-A1", "EEG PHOTIC-REF",
        "EEG 26-REF",
        "26-A1", "POL $A1", "POL DC03", "SpO2", "Sp O2", "SaO2", "Et CO2", "X1-Cz", "PG1-A1", "C3P", "Cz-Cz",
        "Ref-Fp1", "Status", "CQ_O1", "Imp Fp1",
    ],
)  # fmt: skip
def test_other_signals_are_not_taken_for_eeg(label):
    assert parse_labels([*TEN_TWENTY, label])[-1] is None


def test_a_blood_gas_is_not_the_electrode_of_the_same_name(opened):
    recording = opened(edf_bytes([*channels(), Channel("PO2", EXTRA_UV[0], unit=b"mmHg")]))
    assert (recording.electrodes, recording.other_signals) == (TEN_TWENTY, ("PO2",))


def test_numbered_contacts_are_not_scalp_electrodes():
    contacts = [f"{row}{number}" for row in "ACT" for number in range(1, 13)]
    assert parse_labels([*contacts, "Fz"]) == [None] * len(contacts) + [EegLabel("Fz")]


def test_a_row_of_eight_is_a_depth_electrode_unless_the_scalp_is_there_too():
    row = [f"T{number}" for number in range(1, 9)]
    assert parse_labels(row) == [None] * 8
    assert None not in parse_labels([*row, "Fp1", "Cz"])


def test_o1_typed_with_a_zero_is_told_from_an_input_number():
    assert parse_labels(["P3", "01", "P4-02"]) == [EegLabel("P3"), EegLabel("O1"), EegLabel("P4", "O2")]
    assert parse_labels(["P3", "01", "02", "03"]) == [EegLabel("P3"), None, None, None]


def rows_of(**counts):
    return [f"{row}{number}" for row, count in counts.items() for number in range(1, count + 1)]


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        (rows_of(G=32, F=6, T=6, P=4, O=4), "intracranial"),
        (rows_of(F=4, T=4), "intracranial"),
        ([*rows_of(LA=8, F=6, T=6), "Fz", "Cz", "Pz"], "intracranial"),
        ([f"{row}{n}-{row}{n + 1}" for row in "FT" for n in range(1, 6)], "intracranial"),
        ([f"SEEG {name}" for name in ("F3", "F4", "T3", "T4", "O1")], "intracranial"),
        ([*rows_of(E=32), "Cz"], "EGI net.*--label"),
        ([f"EEG {number:03}" for number in range(1, 33)], "numbered.*--label"),
    ],
)
def test_numbered_signals_can_be_described_but_are_not_screened(opened, labels, message):
    content = edf_bytes([Channel(label, EEG_UV[at % 19]) for at, label in enumerate(labels)])
    recording = opened(content)
    with pytest.raises(RecordingError, match=message) as refusal:
        screen(recording)
    assert recording.warnings[0] == str(refusal.value)
    assert screen(opened(content, labels=(("#1", "Fp1"), ("#2", "F7"), ("#3", "O2"))), jobs=1).coverage.share


@pytest.mark.parametrize(
    "labels",
    [
        [*TEN_TWENTY, "F1", "F2", "F5", "F6", "F9", "F10", "F11", "F12"],
        [*TEN_TWENTY, "T1", "T2", *rows_of(X=12, DC=8, G=32)],
        [*rows_of(T=6, X=8), "F7", "F8", "O1", "O2"],
        [*rows_of(C=6), "Cz"],
        [*rows_of(FC=4, C=6, CP=4), "Fz", "FCz", "Cz", "CPz", "Pz", *rows_of(AUX=4)],
    ],
)
def test_rows_of_a_cap_are_not_contacts(labels):
    assert parse_labels(labels) == [parse_label(label) for label in labels]


def test_one_occipital_electrode_typed_with_a_zero():
    assert parse_labels(["EEG 01-Ref", "EEG O2-Ref", "0z"]) == [
        EegLabel("O1"),
        EegLabel("O2"),
        EegLabel("Oz"),
    ]
    assert parse_labels(["O2", "01", "02"]) == [EegLabel("O2"), None, None]


@pytest.mark.parametrize(
    ("label", "rms"), [("EEG 26-Cz", 0), ("EEG 26-Cz", 1), ("Ch31-Cz", 1), ("EEG Cz", 0)]
)
def test_a_spare_input_does_not_take_the_references_place(opened, label, rms):
    against_cz = [Channel(f"EEG {n}-Cz", BY_NAME[n] - BY_NAME["Cz"]) for n in TEN_TWENTY if n != "Cz"]
    recording = opened(edf_bytes([*against_cz, Channel(label, rms * EXTRA_UV[0])]))
    assert (recording.other_signals, recording.warnings) == ((label,), ())
    np.testing.assert_allclose(read_all_uv(recording), EEG_UV - EEG_UV.mean(axis=0), atol=2 * STEP_UV)


def test_channel_order_changes_nothing(opened):
    assert np.array_equal(*(read_all_uv(opened(edf_bytes(channels()[::step]))) for step in (1, -1)))


def test_a_reduced_set(opened):
    recording = opened(edf_bytes([Channel(name, BY_NAME[name]) for name in ("O2", "A1", "Fp1")]))
    assert recording.electrodes == ("Fp1", "O2", "A1")
    np.testing.assert_allclose(by_name(recording)["O2"], BY_NAME["O2"], atol=STEP_UV)


def test_a_copy_of_a_channel_is_passed_over(opened):
    recording = opened(edf_bytes([*channels(), Channel("T8", BY_NAME["T4"])]))
    assert (recording.electrodes, recording.warnings) == (TEN_TWENTY, ())


def test_of_two_channels_with_one_label_the_live_one_is_used(opened):
    recording = opened(edf_bytes([Channel("T4", 0 * EEG_UV[0]), *channels()]))
    np.testing.assert_allclose(read_all_uv(recording), EEG_UV, atol=STEP_UV)


def test_two_different_channels_with_one_label_are_reported_and_can_be_chosen(opened):
    content = edf_bytes([*channels(), Channel("T4", EXTRA_UV[0])])
    [warning] = opened(content).warnings
    assert "#14, #20" in warning and "T4" in warning and "--label" in warning
    chosen = opened(content, labels=(("#20", "T4"),))
    assert chosen.warnings == ()
    np.testing.assert_allclose(by_name(chosen)["T4"], EXTRA_UV[0], atol=STEP_UV)


def test_labels_can_be_mapped_and_withdrawn(opened):
    content = edf_bytes([*changing(channels(), "F8", label="Input 7"), Channel("X1", 20 * EXTRA_UV[0])])
    recording = opened(content, labels=(("input  7", "f8"), ("X1", "ECG"), ("Cz", "none"), ("X9", "T1")))
    assert set(TEN_TWENTY) - set(recording.electrodes) == {"Cz"}
    assert recording.has_ecg
    np.testing.assert_allclose(by_name(recording)["F8"], BY_NAME["F8"], atol=STEP_UV)
    assert recording.warnings == ("No signal is labelled 'X9', so its --label had no effect.",)


def test_a_mapping_to_no_electrode_is_refused():
    with pytest.raises(SettingsError, match="'Q9' is no known electrode"):
        ReadOptions(labels=(("X1", "Q9"),))


def test_the_ecg_is_left_less_right(opened):
    leads = [Channel("ECGR", 10 * EXTRA_UV[0]), Channel("ECGL", 10 * EXTRA_UV[1])]
    ecg_uv = read_all_uv(opened(edf_bytes([*leads, *channels()])))[-1]
    np.testing.assert_allclose(ecg_uv, 10 * (EXTRA_UV[1] - EXTRA_UV[0]), atol=2 * STEP_UV)


def test_an_unplugged_ecg_is_no_ecg(opened):
    assert not opened(edf_bytes([*channels(), Channel("ECG", 0 * EEG_UV[0])])).has_ecg


def test_a_bipolar_file_gives_back_its_channels_and_names_its_chains(opened):
    recording = opened(edf_bytes(derived(BANANA_PAIRS)))
    assert recording.electrodes == TEN_TWENTY
    assert recording.linked_groups == (TEN_TWENTY[:8], ("Fz", "Cz", "Pz"), TEN_TWENTY[11:])
    found = by_name(recording)
    for a, b in BANANA_PAIRS:
        np.testing.assert_allclose(found[a] - found[b], BY_NAME[a] - BY_NAME[b], atol=2 * STEP_UV)


def test_an_electrode_that_serves_as_the_reference_is_recovered(opened):
    recording = opened(edf_bytes(derived((name, "Cz") for name in TEN_TWENTY)))
    assert (recording.electrodes, recording.linked_groups, recording.warnings) == (TEN_TWENTY, (), ())
    np.testing.assert_allclose(read_all_uv(recording), EEG_UV - EEG_UV.mean(axis=0), atol=STEP_UV)


def test_each_side_against_its_own_ear_is_read_as_recorded(opened):
    recording = opened(edf_bytes(channels(lambda n: f"{n}-{'A2' if n[-1] in '2468' else 'A1'}")))
    np.testing.assert_allclose(read_all_uv(recording), EEG_UV, atol=STEP_UV)
    assert "different references (A1, A2)" in recording.warnings[0]


def test_bipolar_copies_beside_the_electrodes_are_not_used(opened):
    recording = opened(edf_bytes([*derived(BANANA_PAIRS), *channels()]))
    np.testing.assert_allclose(read_all_uv(recording), EEG_UV, atol=STEP_UV)
    assert len(recording.other_signals) == len(BANANA_PAIRS)


def test_one_derivation_is_a_recording(opened):
    found = by_name(opened(edf_bytes(derived([("F8", "T4")]))))
    np.testing.assert_allclose(found["F8"] - found["T4"], BY_NAME["F8"] - BY_NAME["T4"], atol=STEP_UV)


@given(st.lists(st.permutations(TEN_TWENTY).map(lambda names: tuple(names[:2])), min_size=1, max_size=25))
def test_any_montage_keeps_every_voltage_within_a_group(tmp_path_factory, pairs):
    path = tmp_path_factory.getbasetemp() / "montage.edf"
    path.write_bytes(edf_bytes(derived(pairs)))
    recording = open_recording(path)
    found = by_name(recording)
    assert set(found) == {name for pair in pairs for name in pair}
    for first, *rest in recording.linked_groups or [recording.electrodes]:
        for name in rest:
            np.testing.assert_allclose(found[name] - found[first], BY_NAME[name] - BY_NAME[first], atol=1)


def test_a_dead_bipolar_channel_does_not_distort_its_neighbours(opened):
    recording = opened(edf_bytes(changing(derived(BANANA_PAIRS), "F8-T4", values=0 * EEG_UV[0])))
    found = by_name(recording)
    np.testing.assert_allclose(found["F8"] - found["T4"], BY_NAME["F8"] - BY_NAME["T4"], atol=5 * STEP_UV)
    assert recording.warnings[0] == "Left out, because the channel is flat: 'F8-T4'."


def test_a_loose_electrode_in_a_bipolar_file_keeps_its_noise_to_itself(opened):
    noise_uv = np.random.default_rng(0).normal(0, 400, EEG_UV.shape[1])
    noisy = BY_NAME | {"P3": noise_uv}
    found = by_name(opened(edf_bytes([Channel(f"{a}-{b}", noisy[a] - noisy[b]) for a, b in BANANA_PAIRS])))
    assert [name for name, row in found.items() if abs(np.corrcoef(row, noise_uv)[0, 1]) > 0.2] == ["P3"]
