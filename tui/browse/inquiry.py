"""What is asked of a listed study, the quickest first: its header, its last result, a new one."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from engine.errors import StoreError
from engine.home import cache_folder
from engine.recording.opening import open_recording, read_source
from engine.screening.urgency import Urgency, urgency_of
from engine.text import plain
from tui.options import Options

if TYPE_CHECKING:
    from engine.review.decisions import Review
    from engine.screening.result import Screening


@dataclass(frozen=True)
class Header:
    name: str = ""
    identifier: str = ""
    started: str = ""
    """The date and the time of day, as far as they are known."""
    duration_s: float = 0.0


@dataclass(frozen=True)
class Result:
    urgency: Urgency
    found: tuple[tuple[str, str], ...] = ()
    flagged: int = 0
    undecided: int = 0
    confirmed: int = 0
    accepted: bool = False
    """The report's text, as it stands now."""
    problem: str = ""
    """Why the study was refused or, beside findings, why its review cannot be read."""

    @classmethod
    def refused(cls, problem: str) -> Result:
        return cls(urgency_of(None), problem=plain(problem))

    @classmethod
    def of(cls, screening: Screening, review: Review) -> Result:
        from engine.review.decisions import Choice
        from engine.review.findings import reviewed_findings
        from engine.wording.brief import in_brief
        from engine.wording.report.text import report_text_of

        screening = screening.at_age(review.age_years)
        findings = reviewed_findings(screening, review)
        # A finding of the background is decided once, whatever its number of examples.
        flagged = len(screening.flagged) + sum(finding.kind.of_background for finding in screening.findings)
        confirmed = [(f.choice_counts[Choice.EPILEPTIFORM], f.kind.of_background) for f in findings]
        return cls(
            urgency_of(screening),
            tuple(in_brief(screening)),
            flagged,
            sum(finding.undecided for finding in findings),
            sum(min(count, 1) if as_one else count for count, as_one in confirmed),
            bool(review.accepted_text) and report_text_of(findings, screening, review).accepted,
        )


def read_header(path: Path, options: Options) -> Header:
    """No samples are read."""
    source = read_source(path, options.read_options.encoding)
    started = f"{source.start_date or ''} {f'{source.start_time:%H:%M}' if source.start_time else ''}"
    duration_s = sum(segment.duration_s for segment in source.segments)
    patient = source.patient
    return Header(
        plain(patient.name), plain(patient.identifier), started if source.start_date else "", duration_s
    )


def look_up(path: Path, options: Options) -> Result | None:
    """From the cache. It screens nothing, and reads no file whole."""
    with suppress(OSError):
        # Tonight's studies are newer than all in the cache, and need not even be opened.
        if not cache_folder().exists() or path.stat().st_mtime > cache_folder().stat().st_mtime:
            return None
    from engine.pipeline.cache import cached_screening

    screening = cached_screening(open_recording(path, options.for_reading(path)), options.settings)
    return _with_review(screening) if screening else None


def screen_study(path: Path, options: Options, progress: Callable[[float], None]) -> Result:
    """One core is left to the reader."""
    from engine.pipeline.cache import screen_cached
    from engine.pipeline.workers import default_jobs

    recording, jobs = (
        open_recording(path, options.for_reading(path)),
        options.jobs or max(default_jobs() - 1, 1),
    )
    return _with_review(screen_cached(recording, options.settings, jobs=jobs, progress=progress))


def _with_review(screening: Screening) -> Result:
    from engine.review.decisions import Review
    from engine.review.store import load_review

    try:
        return Result.of(screening, load_review(screening.recording, screening))
    except StoreError as error:
        return replace(Result.of(screening, Review()), problem=plain(str(error)))
