"""The PDF and the exports. `write_report` is the public API; the modules are internal."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from os import PathLike
    from pathlib import Path

    from engine.screening.result import Screening

__all__ = ["write_report"]


def write_report(
    screening: Screening,
    path: str | PathLike[str],
    *,
    force: bool = False,
    anonymize: bool = False,
    paper: str = "a4",
) -> Path:
    """Write a .pdf, .txt, .json, .tsv or .edf with the reader's decisions, and return its absolute path.

    The options are those of `secondread report`. Raises a SecondReadError that names cause and remedy.
    """
    from engine.review.store import load_review
    from reports.export import export

    review = load_review(screening.recording, screening)
    return export(screening, review, path, force=force, anonymize=anonymize, paper=paper)
