"""An electrode is read if its label can be, and named as missing if not."""

import re

import numpy as np
import pytest

from engine.errors import RecordingError
from engine.pipeline.concluding import screen
from engine.recording.channels.labels import EegLabel, parse_labels
from engine.recording.electrodes import TEN_TWENTY
from tests.support.edf_files import EEG_UV, STEP_UV, Channel, channels, edf_bytes, read_all_uv
from tests.support.scalp import PAIRS

BY_NAME = dict(zip(TEN_TWENTY, EEG_UV, strict=True))
CYRILLIC, GREEK = str.maketrans("TCPOp", "ТСРОр"), str.maketrans("TPO", "ΤΡΟ")
SPELLINGS = {
    "padded": lambda name: re.sub(r"(\d)", r"0\1", name),
    "padded twice, with a reference": lambda name: "EEG " + re.sub(r"(\d)", r"00\1", name) + "-A01",
    "one padded": lambda name: name.replace("T4", "T04"),
    "spaced": lambda name: f"EEG {name[:-1]} {name[-1]}-Ref",
    "spaced and padded": lambda name: re.sub(r"(\d)", r" 0\1", name),
    "every letter spaced": " ".join,
    "hyphen": lambda name: f"{name[:-1]}-{name[-1]}",
    "underscore": lambda name: f"{name[:-1]}_{name[-1]}",
    "a letter for 3": lambda name: name.replace("3", "З"),
    "cp1251": lambda name: name.translate(CYRILLIC).encode("cp1251"),
    "one in cp1251": lambda name: name.replace("T4", "Т4").encode("cp1251"),
    "cp866": lambda name: name.translate(CYRILLIC).encode("cp866"),
    "koi8": lambda name: name.translate(CYRILLIC).encode("koi8_r"),
    "cp1253": lambda name: name.translate(GREEK).encode("cp1253"),
    "full width in cp932": lambda name: "".join(chr(ord(c) + 0xFEE0) for c in name).encode("cp932"),
}


@pytest.mark.parametrize("spelling", SPELLINGS.values(), ids=SPELLINGS)
def test_padding_spacing_and_look_alikes_lose_no_electrode(opened, spelling):
    recording = opened(edf_bytes(channels(spelling)))
    assert recording.electrodes == TEN_TWENTY
    assert all("not UTF-8" in warning for warning in recording.warnings)
    np.testing.assert_allclose(read_all_uv(recording), EEG_UV, atol=STEP_UV)


def test_the_labels_tell_the_code_page_of_the_name(opened):
    recording = opened(edf_bytes(channels(SPELLINGS["cp1253"]), patient="X X X Νίκος".encode("cp1253")))
    assert recording.patient.name == "Νίκος" and "Greek (cp1253)" in recording.warnings[0]


@pytest.mark.parametrize("spelling", [str, SPELLINGS["padded"]])
@pytest.mark.parametrize("label", ["Sp02", "Sp 02", "C02", "Et C02", "DC 03"])
def test_a_zero_in_another_signals_name_makes_no_electrode(spelling, label):
    assert parse_labels([*map(spelling, TEN_TWENTY), label])[-1] is None


@pytest.mark.parametrize("form", ["{}{:02}", "{} {}"])
def test_padded_or_spaced_contacts_are_still_contacts(form):
    contacts = [form.format(row, number) for row in "GFT" for number in range(1, 9)]
    assert parse_labels([*contacts, "Fz"]) == [None] * 24 + [EegLabel("Fz")]


def test_missing_electrodes_and_unused_signals_are_named_with_the_remedy(opened):
    names = {"F8": "X1", "T4": "RT", "T6": ""}
    content = edf_bytes([Channel("EOG", EEG_UV[0]), *channels(lambda name: names.get(name, name))])
    [warning] = opened(content).warnings
    assert warning.startswith("No signal is labelled F8, T4 or T6")
    assert "Not used: 'X1', 'RT', '', 'EOG'." in warning and warning.endswith("--label '#14=F8'.")
    assert opened(content, labels=(("#14", "F8"), ("RT", "T4"), ("#16", "T6"))).warnings == ()


def test_a_missing_electrode_is_named_though_no_signal_is_left_over(opened):
    [warning] = opened(edf_bytes(channels()[:-1])).warnings
    assert warning == "No signal is labelled P4, so a discharge there is missed or misplaced."


def pairs(form):
    return [Channel(form.format(a, b)[:16], BY_NAME[a] - BY_NAME[b]) for a, b in PAIRS]


@pytest.mark.parametrize(
    ("form", "count"),
    [
        ("EEG {}-REF-EEG {}-REF", 18), ("EEG {}-REF-EEG {}-REF", 8), ("POL {}-Ref - POL {}", 18),
        ("EEG Bipolar {}-{}", 18), ("Bipolar EEG1 {}-{}", 18),
    ],
)  # fmt: skip
def test_pairs_that_lost_their_second_electrode_are_refused_until_named(opened, form, count):
    signals = pairs(form)[:count]
    with pytest.raises(RecordingError, match=r"Bipolar labels are cut off at 16 .*--label"):
        screen(opened(edf_bytes(signals)))
    labels = tuple((f"#{at}", f"{a}-{b}") for at, (a, b) in enumerate(PAIRS[:count], start=1))
    named, whole = opened(edf_bytes(signals), labels=labels), opened(edf_bytes(pairs("{}-{}")[:count]))
    assert not named.refusal and np.array_equal(read_all_uv(named), read_all_uv(whole))


def test_a_few_cut_pairs_are_left_out_and_the_whole_ones_read(opened):
    recording = opened(edf_bytes(pairs("EEG {}-LE-EEG {}-LE")))
    assert not recording.refusal and "cut off at 16" in recording.warnings[0]
    assert set(recording.other_signals) == {"EEG Fp1-LE-EEG F", "EEG Fp2-LE-EEG F"}


@pytest.mark.parametrize(
    "form", ["EEG {}-Reference", "EEG Channel {}-Ref", "EEG {}-REF-EEG AVG", "EEG {}-Common Ref"]
)
def test_a_common_reference_that_is_cut_off_is_no_pair(opened, form):
    recording = opened(edf_bytes(channels(lambda name: form.format(name)[:16])))
    assert (recording.electrodes, recording.warnings) == (TEN_TWENTY, ())
