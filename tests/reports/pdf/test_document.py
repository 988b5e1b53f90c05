import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest
from pypdf import PdfReader

from engine.events import Span, State, Verdict
from engine.places import Place
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.memory import recording_from_array
from engine.recording.model import Annotation, Patient, Segment
from engine.review.decisions import Choice, Review
from engine.review.marks import Mark, MarkKind
from engine.review.store import ReviewStore
from engine.settings import Settings
from engine.traces.coverage import Coverage
from engine.version import __version__
from engine.wording.labels import LIMITS, NOTHING_FLAGGED, SCREENING_AID, SYNTHETIC, WHAT_DECIDES
from engine.wording.report.text import report_text
from reports.export import export
from tests.support.findings import make_seizure
from tests.support.pdfs import layout_faults, page_texts
from tests.support.screenings import (
    USUAL_EVENTS,
    decide,
    make_burst,
    make_recording,
    make_screening,
    make_wave,
    with_impression,
)

ONE_SPIKE = make_screening([make_wave(5.0)], duration_s=10)


@pytest.fixture(scope="module", params=["a4", "letter"])
def usual(request, tmp_path_factory):
    screening = make_screening(
        coverage=Coverage(108.0, 0.9, (("P3", "noisy"),), ((110.0, 120.0),)),
        warnings=("The header says mV, but the values were read as µV. If that is wrong, use --unit.",),
        settings=Settings().with_option("cwt.wavelet", "db2"),
    )
    decisions = (
        decide(USUAL_EVENTS[7], Choice.EPILEPTIFORM, "clear field"),
        decide(USUAL_EVENTS[6], Choice.REJECTED),
    )
    review = with_impression("Right temporal discharges.\nCorrelate clinically.", decisions)
    path = export(screening, review, tmp_path_factory.mktemp("usual") / "report.pdf", paper=request.param)
    return request.param, screening, path, page_texts(path)


def pages_of(tmp_path, screening, review=None):
    path = export(screening, review or Review(), tmp_path / "report.pdf", force=True, paper="letter")
    assert layout_faults(path) == []
    return page_texts(path)


def test_page_one_stands_alone(usual):
    *_, pages = usual
    expected = [
        "DRAFT: 3 flagged events not reviewed",
        "conclusion, after the reader's decisions: focal epileptiform",
        "Name Alex Example Identifier MRN-004217 Born 14 Mar 1981 Age, sex 43 years, F",
        "17 May 2024, 14:05:09",
        "the values were read as µV. Reader's impression",
        "Right temporal discharges. Correlate clinically.",
        "P3 (noisy)",
        "unreadable for 10 s (from 01:50 to 02:00), and 90% of it was screened",
        "at least one sharp wave in the right anterior temporal region, maximal at F8",
        "right anterior temporal, F8 sharp wave 3 1 per 36 s IED 1 epileptiform, 2 unreviewed",
        "left central, C3 sharp wave 1 once uncertain rejected",
        "Reader: epileptiform",
        "Name Date Signature",
        f"{SCREENING_AID} {LIMITS}",
    ]
    assert re.search(".*".join(map(re.escape, expected)), pages[0]), [
        e for e in expected if e not in pages[0]
    ]


def test_every_page_has_the_paper_size_the_identifier_and_its_number(usual):
    paper, _, path, pages = usual
    assert 2 <= len(pages) <= 6
    for number, page in enumerate(pages, start=1):
        assert all(mark in page for mark in ("ID MRN-004217", "DRAFT", f"page {number} of {len(pages)}"))
    sizes = {(round(page.mediabox.width), round(page.mediabox.height)) for page in PdfReader(path).pages}
    assert sizes == {{"a4": (595, 842), "letter": (612, 792)}[paper]}
    assert layout_faults(path) == []


def test_fonts_are_embedded_and_nothing_is_a_bitmap(usual):
    for page in PdfReader(usual[2]).pages:
        assert not page.images
        assert all("/FontFile2" in font["/FontDescriptor"] for font in page["/Resources"]["/Font"].values())


def test_the_table_points_to_each_clusters_evidence(usual):
    _, screening, _, pages = usual
    for cluster in screening.clusters:
        page = re.search(rf"{cluster.number} {cluster.name} .*?(?:reviewed|rejected|none) (\d)", pages[0])[1]
        evidence = pages[int(page) - 1].split(f"Cluster {cluster.number}:")[1].split("Cluster ")[0]
        assert all(
            part in evidence for part in ("Longitudinal bipolar", "1–70 Hz", "µV/mm", "Grey: negative")
        )
        assert cluster.events[0].reasons[0][1:] in evidence


def test_evidence_keeps_verdict_and_decision_apart(usual):
    *_, pages = usual
    everything = " ".join(pages)
    assert "What was measured at 01:41.3" in pages[1], (
        "the confirmed wave is the best example, though the weakest"
    )
    assert "IFCN criteria, 5 of 6" in pages[1] and "For an IED: it stands alone, " in pages[1]
    assert "C3 (dismissed by the reader; not a finding) SecondRead's verdict: uncertain" in everything
    assert "C3" not in everything.split("SecondRead's findings")[1].split("Reader's decisions")[0]
    assert "simulation" in next(page for page in pages if "Cluster 4: 2 wickets" in page)


def test_the_report_can_be_traced(usual):
    _, screening, _, pages = usual
    fingerprint = screening.recording.samples.fingerprint()
    for part in (f"SecondRead {__version__}, model test-model", fingerprint, "wavelet db2", "clear field"):
        assert part in " ".join(pages[1:])
    assert "tau" not in " ".join(pages)


def test_it_is_a_draft_until_the_reader_accepts_it_and_prints_the_same_text(tmp_path):
    review = Review((decide(ONE_SPIKE.events[0], Choice.EPILEPTIFORM),), accepted_by="reader1")
    assert "DRAFT: not yet accepted" in pages_of(tmp_path, ONE_SPIKE, review)[0]
    text = report_text(ONE_SPIKE, review)
    pages = pages_of(tmp_path, ONE_SPIKE, replace(review, accepted_text=text.body))
    assert "DRAFT" not in " ".join(pages) and "Decisions recorded by reader1" in " ".join(pages)
    assert all(words in pages[0] for words in ("Accepted by reader1", *text.sections.values()))


def test_many_seizures_stand_in_a_table_and_each_cluster_of_them_is_drawn(tmp_path):
    seizures = [make_seizure(2.0 + 14 * n, 11.0, cluster=n + 1) for n in range(5)]
    pages = pages_of(tmp_path, make_screening([*seizures, make_wave(80.0, cluster=6)], duration_s=90))
    assert "Seizure Onset Length Place 1 00:02 11 s left temporal" in pages[0] and "5 00:58 11 s" in pages[0]
    assert all(f"Cluster {n}: 1 possible seizure" in " ".join(pages) for n in range(1, 6))


def test_corrections_stand_beside_what_secondread_said_and_a_typed_name_beside_the_files(tmp_path):
    seizure = make_seizure(20.0)
    screening = make_screening([make_wave(5.0), make_wave(55.0), seizure], duration_s=60)
    store = ReviewStore(screening.recording, screening=screening)
    store.set_place(screening.findings[0].events, Place.at("F3"))
    store.set_span([seizure], Span(18.0, 40.0))
    store.mark(Mark(MarkKind.ARTIFACT, Span(53.0, 58.0)))
    store.mark(Mark(MarkKind.SLOWING, Span(41.0, 50.0), Place.generalized()))
    store.set_patient("Ada Ek", "mrn 004217")
    pages = pages_of(tmp_path, screening, store.review)
    assert (
        "Alex Example in the file, but Ada Ek as typed by the reader Identifier MRN-004217 Born" in pages[0]
    )
    for row in (
        "00:05.0 1 sharp wave, right anterior temporal left frontal",
        "00:18.0 to 00:40.0 possible seizure, left temporal, 00:20.0 to 00:50.0 moved onset or end, 22 s",
        "1 sharp wave marked artifact, 5 s; these are left out",
        "(IEDs): 1 sharp wave, right anterior temporal",
        "slowing, marked by the reader",
    ):
        assert row in " ".join(pages)


def test_a_quiet_study_is_never_called_normal(tmp_path):
    pages = pages_of(tmp_path, make_screening([], duration_s=10))
    assert len(pages) == 2
    assert NOTHING_FLAGGED in pages[0]
    assert not re.search(r"(?<!not make the EEG )\bnormal", " ".join(pages), re.IGNORECASE)


def test_a_synthetic_study_is_labelled_on_every_page(tmp_path):
    pages = pages_of(tmp_path, replace(ONE_SPIKE, recording=replace(ONE_SPIKE.recording, synthetic=True)))
    assert SYNTHETIC in pages[0]
    assert all("SYNTHETIC" in page for page in pages)


def test_a_header_without_a_patient_falls_back_on_the_file_name(tmp_path):
    patient = Patient(born=date(2024, 5, 17))
    pages = pages_of(
        tmp_path, make_screening([], duration_s=10, patient=patient, path=Path("/x/night 2.edf"))
    )
    assert all("No patient identifier · night 2.edf" in page for page in pages)
    assert "Born not known" in pages[0]


def test_bursts_get_their_burden_and_counts_per_region_without_the_rejected(tmp_path):
    focal = make_burst(50.0, 2.0, channel="T3", distribution="left temporal", cluster=3)
    bursts = [make_burst(5.0, 12.0), make_burst(25.0, 4.0), make_burst(35.0, 5.0), focal]
    pages = pages_of(
        tmp_path, make_screening(bursts, duration_s=60), Review((decide(bursts[2], Choice.REJECTED),))
    )
    assert "3 bursts; 3.0 Hz, 2 s to 12 s long, 18 s in all; prevalence frequent (30%" in " ".join(pages)
    assert "By region generalized 2, left temporal 1" in " ".join(pages)


def test_other_rhythms_are_counted_by_region_too_but_an_artifact_has_no_prevalence(tmp_path):
    at_t3 = {"channel": "T3", "distribution": "left temporal"}
    rhythm = make_burst(5.0, 12.0, verdict=Verdict.UNCERTAIN, pattern="sustained rhythm", cluster=1, **at_t3)
    artifact = make_burst(25.0, 30.0, verdict=Verdict.ARTIFACT, pattern="rhythmic artifact", **at_t3)
    report = " ".join(pages_of(tmp_path, make_screening([rhythm, artifact], duration_s=60)))
    assert "By region left temporal 1" in report
    assert "prevalence frequent" in report and "prevalence abundant" not in report


def test_a_long_burst_is_shown_from_its_onset_and_along_its_course_with_the_files_notes(tmp_path):
    notes = (
        Annotation(2.0, 30.0, "Hyperventilation"),
        Annotation(11.0, 0.0, "stares"),
        Annotation(55.0, 0, "coughs"),
    )
    pages = pages_of(tmp_path, make_screening([make_burst(10.0, 40.0)], duration_s=60, annotations=notes))
    assert "at 00:10, lasting 40 s, is long enough to be a seizure." in pages[0]
    assert "around 00:10.0: “Hyperventilation” and “stares”." in pages[1]
    assert re.search("15 mm/s.*00:18.0 early.*00:30.0 midway.*00:42.0 late", pages[1])


def test_a_confirmed_burst_that_screening_no_longer_finds_is_still_drawn(tmp_path):
    review = Review((decide(make_burst(3.0, channel="F3"), Choice.EPILEPTIFORM),))
    pages = pages_of(tmp_path, make_screening([], duration_s=10), review)
    assert "+1 left frontal, F3 burst 1 once not flagged epileptiform 2" in pages[0]
    assert all(part in pages[1] for part in ("F3-C3", "No voltage map", "Why it was not flagged"))


def test_gaps_are_stated_and_a_short_stretch_is_drawn_as_far_as_it_goes(tmp_path):
    recording = make_recording(duration_s=2, segments=(Segment(0, 2), Segment(300, 2)))
    pages = pages_of(tmp_path, make_screening([make_wave(0.05), make_wave(301.95)], recording=recording))
    assert "It pauses from 00:02 to 05:00, and spans 5 min 2 s." in pages[0]
    assert "not recorded" in pages[1]


@pytest.mark.parametrize(("electrodes", "label"), [(["F8"], "F8-Ref"), (["F8", "T4"], "F8-T4")])
def test_a_recording_of_one_trace_is_drawn(tmp_path, electrodes, label):
    rows_uv = ONE_SPIKE.recording.samples.read_uv(0, 0, 2560)[12 : 12 + len(electrodes)]
    pages = pages_of(
        tmp_path, make_screening(ONE_SPIKE.events, recording=recording_from_array(rows_uv, 256, electrodes))
    )
    assert label in pages[1]


def test_thousands_of_events_stay_under_twenty_pages_and_the_rest_is_named(tmp_path):
    verdicts = (Verdict.IED, Verdict.UNCERTAIN, Verdict.ARTIFACT)
    events = [
        make_wave(n * 0.02, TEN_TWENTY[n % 19], verdicts[n % 57 // 19], cluster=n % 57 + 1)
        for n in range(5700)
    ]
    events.append(make_wave(118.0, "T3", Verdict.WICKET, cluster=58))
    review = Review(tuple(decide(event, None, "word " * 200) for event in events[:4000:40]))
    pages = pages_of(tmp_path, make_screening(events, recording=make_recording()), review)
    everything = " ".join(pages)
    assert 6 < len(pages) < 20
    assert "Signature" in pages[0]
    assert "Cluster 58: 1 wicket" in everything, "a wicket is explained however many clusters outrank it"
    assert f"the traces of {58 - len(re.findall(r'Cluster [0-9]+:', everything))} clusters" in everything
    assert "75 of the reader's notes" in everything


def test_a_long_text_runs_on_to_its_signature_and_loses_no_words(tmp_path):
    events = [make_wave(2.0 + n, name, cluster=n + 1) for n, name in enumerate(TEN_TWENTY)]
    warnings = tuple(f"Warning {n} is long. " * 12 for n in range(12))
    patient = Patient("Wolfeschlegelsteinhausenbergerdorff" * 9, "W" * 80)
    impression = "\n".join(f"Line {n} of the impression." for n in range(60))
    screening = make_screening(events, duration_s=30, warnings=warnings, patient=patient)
    pages = pages_of(tmp_path, screening, with_impression(impression))
    assert len(pages) <= 6
    assert "more warnings" in pages[0] and "Signature" in pages[1]
    assert all(line.strip()[:30] in " ".join(pages) for line in (*impression.splitlines(), *warnings))
    number, page = re.search(r"(\d+) \w+ frontopolar, Fp1 .*?unreviewed (\d)", " ".join(pages)).groups()
    assert f"Cluster {number}:" in pages[int(page) - 1]


def test_reports_written_at_once_do_not_disturb_each_other(tmp_path):
    names = ["Dvořák", "Παπαδοπούλου", "Щербакова", "Nguyễn"]

    def write(name):
        screening = make_screening([], duration_s=2, patient=Patient(name))
        return page_texts(export(screening, Review(), tmp_path / f"{name}.pdf"))[0]

    with ThreadPoolExecutor(4) as pool:
        assert [[n for n in names if n in page] for page in pool.map(write, names)] == [[n] for n in names]


def test_a_possible_seizure_leads_page_one_and_the_evidence(tmp_path):
    spike, seizure = make_wave(5.0), make_seizure(20.0)
    states = ((0.0, 40.0, State.AWAKE), (40.0, 60.0, State.ASLEEP))
    screening = replace(make_screening([spike, seizure], duration_s=60), states=states)
    pages = pages_of(
        tmp_path, screening, Review(tuple(decide(e, Choice.EPILEPTIFORM) for e in (spike, seizure)))
    )
    parts = (
        "The reader confirmed 1 seizure.",
        "Patient and recording",
        "1. An electrographic seizure with onset in the left temporal region.",
        "awake for 40 s and asleep",
        "at 00:20, lasting 30 s",
        "9 left temporal, T3",
        "1 right anterior temporal, F8",
        "Asleep Awake",
        "Reader: seizure",
    )
    places = [pages[0].index(part) for part in parts]
    assert places == sorted(places)
    assert "Cluster 9: 1 possible seizure" in pages[1]
    assert "Burden of bursts" not in " ".join(pages)


def test_decisions_made_on_a_whole_cluster_unseen_are_named(tmp_path):
    waves = [make_wave(time_s) for time_s in (2.0, 5.0, 8.0)]
    decisions = tuple(replace(decide(wave, Choice.EPILEPTIFORM), unseen=wave.time_s > 2) for wave in waves)
    pages = pages_of(tmp_path, make_screening(waves, duration_s=10), Review(decisions))
    assert "without having been on the screen: 2 of 3 epileptiform in cluster 1." in " ".join(pages)
    assert "Two events were confirmed without being viewed." in pages[0]
    assert "epileptiform (2 unseen)" in pages[0]


def test_the_report_says_what_decides(usual):
    *_, pages = usual
    assert "neural network" in pages[0]
    assert WHAT_DECIDES in pages[-1]
    assert "without having been on the screen" not in pages[0]


def test_long_captions_of_examples_side_by_side_do_not_run_into_each_other(tmp_path):
    waves = [make_wave(3.0 + 2 * n, "Fp2", Verdict.UNCERTAIN, cluster=1 + n // 3) for n in range(24)]
    review = Review(tuple(replace(decide(wave, Choice.EPILEPTIFORM), unseen=True) for wave in waves))
    pages = pages_of(tmp_path, make_screening(waves, duration_s=60), review)
    assert any(page.count("reader: epileptiform, unseen") == 6 for page in pages), "two clusters to a page"
