from datetime import date

import pytest

from engine.errors import SettingsError
from engine.recording.formats import limits
from engine.recording.model import Annotation, Patient
from engine.recording.opening import ReadOptions
from tests.support.edf_files import channels, edf_bytes


@pytest.mark.parametrize(
    ("field", "patient"),
    [
        ("MRN-17 F 02-MAY-1951 Ada_van_Dijk", Patient("Ada van Dijk", "MRN-17", "F", date(1951, 5, 2))),
        ("X m 31-FEB-1951 Bo Ek", Patient("Bo Ek", "", "M")),
        ("X X X X", Patient()),
        ("X X X Ada_van_Dijk Neurology", Patient("Ada van Dijk")),
        ("X X X Dijk Ward 3", Patient("Dijk")),
        ("X X X Dijk,Ada weight=61", Patient("Dijk,Ada")),
        ("X X X Dijk inpatient", Patient("Dijk")),
        ("X X X X Neurology", Patient()),
        ("X X X Ada van Dijk", Patient("Ada van Dijk")),
        ("", Patient()),
        ("John F Doe, ward 3", Patient("John F Doe, ward 3")),
        (b"Bo Ek\0left in memory", Patient("Bo Ek")),
    ],
)
def test_patient(opened, field, patient):
    assert opened(edf_bytes(channels(), patient=field)).patient == patient


@pytest.mark.parametrize(
    ("text", "page"),
    [
        *((text, "utf-8") for text in ("Åsa Østergård", "Dvořák", "Παπάς", "Иванов", "山田 太郎")),
        ("Åsa Østergård", "latin-1"), ("René", "cp1252"), ("Œil – fermé", "cp1252"),
        ("Иванов Пётр", "cp1251"), ("やまだ", "cp932"),
    ],
)  # fmt: skip
def test_names_and_notes_in_any_code_page(opened, text, page):
    raw = text.encode(page)
    recording = opened(edf_bytes(channels(), patient=raw, notes={3: b"+3.5\x14" + raw + b"\x14\0"}))
    assert (recording.patient.name, recording.annotations) == (text, (Annotation(3.5, 0, text),))
    assert ["--encoding" in warning for warning in recording.warnings] == [True] * (page != "utf-8")


def test_the_user_can_name_the_code_page(opened):
    recording = opened(edf_bytes(channels(), patient="Dvořák".encode("cp1250")), encoding="cp1250")
    assert (recording.patient.name, recording.warnings) == ("Dvořák", ())


@pytest.mark.parametrize("name", ["klingon", "hex", "idna"])
def test_an_unknown_code_page_is_refused(name):
    with pytest.raises(SettingsError, match="such as cp1250"):
        ReadOptions(encoding=name)


def test_a_name_cut_in_the_middle_of_a_letter(opened):
    assert (
        opened(edf_bytes(channels(), patient=("A" + "Ж" * 40).encode()[:80])).patient.name == "A" + "Ж" * 39
    )


@pytest.mark.parametrize(
    ("stored", "notes"),
    [
        (b"+2\x14\x14\0+2.5\x151.25\x14One\x14Two\x14\0", [(2.5, 1.25, "One"), (2.5, 1.25, "Two")]),
        (b"+2\x14\x14On the onset\x14\0", [(2, 0, "On the onset")]),
        (b"+2\x14\x14+2.14\x14No NUL before\x14", [(2.14, 0, "No NUL before")]),
        (b"+2\x14\x14\0\0\0\0\0-0,5\x14Padded\x14\0   ", [(-0.5, 0, "Padded")]),
        (b"+2\x14\x14\0+2.5\x14+3\x14\0", [(2.5, 0, "+3")]),
        (b"+2\x14\x14\0garbage\x14Lost\x14\0+2.5\x15\x14Kept", [(2.5, 0, "Kept")]),
        (b"+2\x14\x14" + b" " * 90, []),
    ],
)
def test_annotation_lists(opened, stored, notes):
    recording = opened(edf_bytes(channels(), onsets=[0, 1, stored, *range(3, 12)]))
    assert recording.annotations == tuple(Annotation(*note) for note in notes)
    assert recording.gaps_s == ()


def test_too_many_notes_cost_neither_the_study_nor_its_gaps(opened, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ANNOTATIONS", 3)
    notes = dict.fromkeys(range(12), b"+1\x14a\x14b\x14\0")
    recording = opened(edf_bytes(channels(), onsets=[*range(11), 20], notes=notes))
    assert (len(recording.annotations), recording.gaps_s) == (3, ((11, 20),))
    assert recording.warnings == (limits.TOO_MANY_ANNOTATIONS,)
