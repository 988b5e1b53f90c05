"""The end of the report: what page one had no room for, what was left out, and how it was made."""

from collections import Counter
from collections.abc import Mapping
from datetime import datetime

from reportlab.platypus import Flowable, KeepTogether

from engine.events import Detector, FindingKind, Verdict
from engine.review.findings import ReviewedFinding
from engine.settings import Settings
from engine.text import clock, counted, shortened
from engine.version import __version__
from engine.wording.counts import burst_summary
from engine.wording.labels import CONFIDENCE_NOTE, DETECTOR_NAMES, SCORE_NOTE, WHAT_DECIDES
from engine.wording.terms import capital, series
from engine.wording.wave import BEMS_RULE
from reports.particulars import day
from reports.pdf.cluster_table import cluster_table
from reports.pdf.first_page import LONGEST_CAUTION, Room
from reports.pdf.opinions import opinions
from reports.pdf.particulars import cautions
from reports.pdf.study import Study
from reports.pdf.style import CAPTION, MM, SMALL, bullets, heading, labelled, text
from reports.pdf.timeline import timeline

_MOST_CLUSTERS, _MOST_CAUTIONS, _MOST_NOTES, _LONGEST_NOTE = 30, 30, 25, 600
_LABEL_WIDTH = 24 * MM
_TERMS = (
    (
        "Flagged",
        "Worth a second look: IED (a likely interictal epileptiform discharge), spike-wave, a possible "
        "seizure, or uncertain. Mimics are wickets, other benign waves and artifacts. A cluster has one "
        f"shape and field. {CONFIDENCE_NOTE}",
    ),
    ("Score", f"From 0 to 1. {SCORE_NOTE} The weights beside it were summed; a negative one speaks against."),
    ("Unseen", "Decided without that wave having been on the screen, as with one key for a whole cluster."),
    (
        "States",
        "Judged from the EEG alone. Asleep is stage N2 or deeper. This is no sleep staging for diagnosis.",
    ),
    (
        "How often",
        "SCORE's terms, on the time screened. Single discharges: rare, under 1 an hour; uncommon, under 1 in "
        "5 min; occasional, under 1 a minute; frequent, under 1 in 10 s; abundant, more. Bursts: rare, under "
        "1% of the time; occasional, under 10%; frequent, under 50%; abundant, under 90%; continuous, more.",
    ),
    (
        "IFCN criteria",
        "Six features of an epileptiform discharge (Kural et al. 2020); five or more favour one.",
    ),
    (
        "BEMS",
        f"Bergen Epileptiform Morphology Score, at most 86 (Aanestad et al.). {BEMS_RULE}",
    ),
)


def _section(title: str, study: Study, parts: list[Flowable]) -> list[Flowable]:
    return [heading(title, study.width), *parts] if parts else []


def _continued(study: Study, room: Room, pages: Mapping[ReviewedFinding, int]) -> list[Flowable]:
    warnings = cautions(study)
    cut = len(warnings) > room.cautions or any(len(warning) > LONGEST_CAUTION for warning in warnings)
    listed = [shortened(warning, 3 * LONGEST_CAUTION) for warning in warnings[:_MOST_CAUTIONS]] if cut else []
    rest = study.findings[room.clusters :][:_MOST_CLUSTERS]
    return [
        *_section("Warnings, in full", study, bullets(listed, SMALL)),
        *_section(
            "Further clusters" if room.clusters else "Findings and their evidence",
            study,
            [cluster_table(study, rest, pages)] if rest else [],
        ),
        *_section(
            "Timeline",
            study,
            [] if room.timeline else [timeline(study.screening, study.findings, study.width)],
        ),
    ]


def _burden(study: Study) -> list[Flowable]:
    standing = [
        event
        for cluster in study.as_screened
        if cluster.kind is FindingKind.SPIKE_WAVE
        for event in cluster.standing
    ]
    rows = []
    for verdict, label in ((Verdict.SPIKE_WAVE, "Spike-and-wave"), (Verdict.UNCERTAIN, "Other rhythms")):
        if bursts := [event for event in standing if event.verdict is verdict]:
            summary = burst_summary(bursts, study.screening.coverage.screened_s)
            by_region = Counter(burst.place.name for burst in bursts)
            regions = ", ".join(f"{region} {count:,}" for region, count in by_region.most_common())
            rows += [(label, f"{counted(len(bursts), 'burst')}; {summary}."), ("By region", regions)]
    return _section(
        "Burden of bursts (automatic)",
        study,
        [labelled(rows, _LABEL_WIDTH, study.width, SMALL)] if rows else [],
    )


def _notes(study: Study) -> list[tuple[str, str]]:
    review = study.review
    notes = [
        (d.time_s, f"{clock(d.time_s)} {d.channel}", (f"({d.choice}) " if d.choice else "") + d.note)
        for d in review.decisions
        if d.note.strip()
    ]
    notes += [(d.time_s, capital(str(d.finding_kind)), d.note) for d in review.background if d.note.strip()]
    notes += [
        (m.span.start_s, clock(m.span.start_s), f"({m.kind}) {m.note}")
        for m in review.marks
        if m.note.strip()
    ]
    return [(when, note) for _, when, note in sorted(notes)]


def _left_out(study: Study, room: Room, pages: Mapping[ReviewedFinding, int]) -> list[Flowable]:
    undrawn = [cluster for cluster in study.findings if cluster not in pages]
    flagged = sum(cluster.verdict.flagged for cluster in undrawn)
    notes = _notes(study)
    unlisted, unwarned = (
        len(study.findings) - room.clusters - _MOST_CLUSTERS,
        len(cautions(study)) - _MOST_CAUTIONS,
    )
    omissions = {
        f"the traces of {counted(len(undrawn), 'cluster')} ({flagged or 'none'} of them flagged) with "
        f"{counted(sum(len(cluster.events) for cluster in undrawn), 'event')}": len(undrawn),
        f"{counted(unlisted, 'row')} of the table": unlisted,
        counted(unwarned, "warning"): unwarned,
        f"{len(notes) - _MOST_NOTES:,} of the reader's notes": len(notes) - _MOST_NOTES,
        "the ends of long notes": sum(len(note) > _LONGEST_NOTE for _, note in notes),
    }
    words = "Only each cluster's best examples are drawn. "
    if omitted := [what for what, count in omissions.items() if count > 0]:
        words += f"Left out for length: {series(omitted)}. "
    words += "The TSV export lists every event and note, and the JSON export every reason and warning."
    return _section(
        "What this report leaves out", study, [text(words, SMALL)] if study.findings or omitted else []
    )


def _settings(study: Study) -> str:
    """Only those that were changed, since the usual ones mean nothing in a patient's file."""
    settings, usual = study.screening.settings.as_dict(), Settings().as_dict()
    parts = []
    for detector in Detector:
        changed = [
            (name, value) for name, value in settings[detector].items() if value != usual[detector][name]
        ]
        if values := ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in changed):
            parts.append(f"{DETECTOR_NAMES[detector]}: {values}.")
    if bursts_s := study.screening.settings.patient_bursts_s:
        spans = ", ".join(f"{start_s:g}–{end_s:g}" for start_s, end_s in bursts_s)
        parts.append(f"The patient's own bursts as templates, in s: {shortened(spans, 400)}.")
    return " ".join(parts)


def _provenance(study: Study) -> list[Flowable]:
    recording, now = study.screening.recording, datetime.now().astimezone()
    only = study.screening.settings.only
    made = "" if study.anonymized else f"; report made on {day(now)} at {now:%H:%M %Z}"
    rows = [
        ("What decides", f"Only the {DETECTOR_NAMES[only]} detector ran." if only else WHAT_DECIDES),
        ("Software", f"SecondRead {__version__}, model {study.screening.model_version}{made}"),
        ("File SHA-256", study.fingerprint),
        ("Electrodes", " ".join(recording.electrodes)),
    ]
    rows += [("Changed settings", changed)] if (changed := _settings(study)) else []
    return [
        KeepTogether(
            _section("How this report was made", study, [labelled(rows, _LABEL_WIDTH, study.width, SMALL)])
        ),
        KeepTogether(_section("Terms", study, [labelled(_TERMS, _LABEL_WIDTH, study.width, CAPTION)])),
    ]


def appendix(study: Study, room: Room, pages: Mapping[ReviewedFinding, int]) -> list[Flowable]:
    notes = [(when, shortened(note, _LONGEST_NOTE)) for when, note in _notes(study)[:_MOST_NOTES]]
    return [
        *opinions(study),
        *_continued(study, room, pages),
        *_burden(study),
        *_section(
            "Reader's notes", study, [labelled(notes, _LABEL_WIDTH, study.width, SMALL)] if notes else []
        ),
        *_left_out(study, room, pages),
        *_provenance(study),
    ]
