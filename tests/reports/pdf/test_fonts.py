import shutil
import subprocess
import unicodedata

import pytest
from pypdf import PdfReader

from engine.recording.model import Patient
from engine.review.decisions import Choice, Review
from reports.export import export
from tests.support.pdfs import page_texts
from tests.support.screenings import decide, make_screening, make_wave, with_impression

NOTICE = "cannot print"


def report(tmp_path, name, review=None):
    screening = make_screening([], duration_s=2, patient=Patient(name, "7"))
    return export(screening, review or Review(), tmp_path / "report.pdf")


@pytest.mark.parametrize(
    "name",
    [
        "Jiří Dvořák-Łęcka Şahin Nguyễn Ðóra Ștefan",
        "Μαρία Παπαδοπούλου-Ψυχάρη Юлія Щербакова Ґалаґан Әлия Ђорђе",
        unicodedata.normalize("NFD", "Zoë Müller-Åström"),
    ],
)
def test_latin_greek_and_cyrillic_print_in_the_font_that_is_installed_with_the_product(tmp_path, name):
    path = report(tmp_path, name)
    assert all(unicodedata.normalize("NFC", name) in page for page in page_texts(path))
    fonts = PdfReader(path).pages[0]["/Resources"]["/Font"].values()
    assert all("Roboto" in font["/BaseFont"] for font in fonts)


def test_markup_prints_as_typed(tmp_path):
    typed = '<b>A & B</b> &amp; <img src="x"/> </para> 100% {0} \\(x)'
    wave = make_wave(1.0)
    screening = make_screening([wave], duration_s=2, patient=Patient(typed), warnings=(f"w {typed}",))
    review = with_impression(f"i {typed}", [decide(wave, Choice.UNSURE, f"n {typed}", reader="<i>dr")])
    everything = " ".join(page_texts(export(screening, review, tmp_path / "report.pdf")))
    assert all(f"{field} {typed}" in everything for field in ("Name", "w", "n", "i"))
    assert "recorded by <i>dr" in everything


def test_control_characters_print_as_spaces(tmp_path):
    page = page_texts(report(tmp_path, "Ann\x00\x1b\u202e\udce9Lee"))[0]
    assert "Name Ann Lee" in page
    assert NOTICE not in page


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("דן", "U+05D3 U+05DF"),
        ("علي", "U+0639 U+0644 U+064A"),
        ("रवि", "U+0930 U+0935 U+093F"),
        ("\u0378", "U+0378"),
    ],
)
def test_a_script_that_would_print_wrongly_is_replaced_and_announced(tmp_path, name, codes):
    page = page_texts(report(tmp_path, f"{name} Lee"))[0]
    assert f"Name [not printable: {codes}] Lee" in page
    assert NOTICE in page


def test_an_unprintable_impression_is_announced_too(tmp_path):
    page = page_texts(report(tmp_path, "Lee", with_impression("تخطيط الدماغ " * 10)))[0]
    assert "[not printable: 110 characters]" in page
    assert NOTICE in page


def test_another_script_prints_in_a_system_font(tmp_path):
    query = ["fc-list", ":charset=10d2:fontformat=TrueType"]
    if not shutil.which("fc-list") or not subprocess.run(query, capture_output=True).stdout:
        pytest.skip("install fontconfig and a font with Georgian, such as fonts-dejavu-core")
    page = page_texts(report(tmp_path, "გიორგი"))[0]
    assert "Name გიორგი" in page
    assert NOTICE not in page


def write_font(path, character):
    """A font of one triangular letter. All have the same inner name, as the Droid fallback fonts do."""
    builder = pytest.importorskip("fontTools.fontBuilder").FontBuilder(1000, isTTF=True)
    pen = pytest.importorskip("fontTools.pens.ttGlyphPen").TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((300, 700))
    pen.lineTo((600, 0))
    pen.closePath()
    glyphs = dict.fromkeys((".notdef", "letter"), pen.glyph())
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(character): "letter"})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (600, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Twin", "styleName": "Regular", "psName": "Twin"})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    builder.save(path)


@pytest.mark.skipif(not shutil.which("fc-list"), reason="install fontconfig")
def test_two_system_fonts_of_one_name_both_print(tmp_path, monkeypatch):
    for number, character in enumerate("山김"):
        write_font(tmp_path / f"{number}.ttf", character)
    settings = tmp_path / "fonts.conf"
    settings.write_text(
        f"<fontconfig><dir>{tmp_path}</dir><cachedir>{tmp_path}/cache</cachedir></fontconfig>"
    )
    monkeypatch.setenv("FONTCONFIG_FILE", str(settings))
    page = page_texts(report(tmp_path, "山 김"))[0]
    assert "Name 山 김" in page
    assert NOTICE not in page


def test_without_system_fonts_the_report_says_so(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    page = page_texts(report(tmp_path, "\U00020b9f"))[0]
    assert "[not printable: U+20B9F]" in page
    assert NOTICE in page
