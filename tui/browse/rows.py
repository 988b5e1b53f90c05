"""A list of studies as lines: the columns that fit, and the whole of the selected study."""

from collections.abc import Sequence

from engine.text import clock
from engine.wording.brief import brief_line
from engine.wording.terms import capital
from tui.browse.folder import Step, Study
from tui.browse.order import is_urgent, needs_reader
from tui.widgets.text import Ink, Line, cut, fitted, wrapped

_HEADINGS = ("Study", "Patient", "Date", "Length", "Found", "Review")


def column_widths(width: int, longest_label: int, longest_name: int) -> tuple[int, ...]:
    """The date and the length go first, since the details give them; names take no more than they need."""
    date, length, review = 17 * (width >= 110), 9 * (width >= 130), 17 if width >= 100 else 14
    spare = max(width - 2 - date - length - review, 12)
    label = min(max(longest_label, 5) + 2, max(spare * 3 // 10, 6))
    name = min(longest_name + 2, spare // 4) if longest_name else 0
    name = name and max(name, 8)
    return label, name, date, length, min(spare - label - name, 70), review


def heading_line(widths: Sequence[int]) -> Line:
    return [("  " + _cells(_HEADINGS, widths), Ink.FAINT)]


def study_line(study: Study, widths: Sequence[int], width: int, *, selected: bool) -> Line:
    label, header = study.entry.label, study.header
    if len(label) >= widths[0]:
        # A bed's folder or a number at the end tells studies apart; the format's ending does not.
        label = label.rpartition(".")[0] or label
        half = (widths[0] - 2) // 2
        label = label if len(label) < widths[0] else f"{label[: widths[0] - 2 - half]}…{label[-half:]}"
    known = (
        (header.name or header.identifier, header.started, clock(header.duration_s, tenths=False))
        if header
        else ("",) * 3
    )
    text = _cells((label, *known, _found(study, widths[4] - 1), _review(study, widths[5])), widths)
    urgent = is_urgent(study)
    ink = Ink.WAVE if urgent else Ink.STRONG if study.result and needs_reader(study) else Ink.PLAIN
    line = [(f"{'▸' if selected else ' '}{'!' if urgent else ' '}{text}", ink)]
    return [(part, Ink.SELECTED) for part, _ in fitted(line, width)] if selected else line


def detail_lines(study: Study, width: int, height: int) -> list[Line]:
    facts = [study.entry.label]
    if header := study.header:
        facts += [header.name, header.identifier, header.started, clock(header.duration_s, tenths=False)]
    said = _found(study, 10 * width)
    if (result := study.result) and result.found:
        said = f"{capital(said)}. {_review(study, width)}".rstrip(". ") + f". {result.problem}"
    return [[(" · ".join(filter(None, facts)), Ink.STRONG)], *wrapped(said, width, most=height - 1)]


def alert_words(study: Study, others: int, width: int) -> str:
    """For a reader who is in another study."""
    rest = f" (+{others})" * bool(others) + " · J opens · Esc"
    lead = f"Urgent in {cut(study.entry.label, width // 4)}: "
    return lead + _found(study, width - len(lead) - len(rest)) + rest


def _cells(texts: Sequence[str], widths: Sequence[int]) -> str:
    cells = (fitted([(cut(text, n - 1), Ink.PLAIN)], n) for text, n in zip(texts, widths, strict=True) if n)
    return "".join(part for cell in cells for part, _ in cell)


def _found(study: Study, columns: int) -> str:
    if study.share is not None:
        return f"screening {study.share:.0%}"
    if study.result is None:
        return "…" if study.step < Step.SCREEN else "waiting" if study.step is Step.SCREEN else "not screened"
    return (
        brief_line(study.result.found, columns) if study.result.found else f"refused: {study.result.problem}"
    )


def _review(study: Study, columns: int) -> str:
    result = study.result
    if result is None or not (result.flagged or result.confirmed or result.accepted):
        return ""
    if result.problem:
        wordings = ["unknown"]
    elif result.accepted:
        wordings = [f"✓ accepted, with {result.confirmed:,} confirmed", "✓ accepted"]
    elif not result.undecided:
        wordings = [f"✓ {result.confirmed:,} confirmed", f"✓ {result.confirmed:,} conf."]
    elif result.undecided == result.flagged:
        wordings = [f"{result.flagged:,} to review", f"{result.flagged:,} left"]
    else:
        wordings = [f"{result.undecided:,} of {result.flagged:,} left", f"{result.undecided:,} left"]
    return next((words for words in wordings if len(words) < columns), wordings[-1])
