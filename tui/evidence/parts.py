"""The pieces that the brief and the full evidence share."""

from collections.abc import Sequence

from engine.events import Event, WaveMeasures
from engine.review.decisions import Choice, Decision
from engine.text import plain
from engine.wording.corrections import corrections_of
from engine.wording.event import choice_label, headlines, verdict_headline
from engine.wording.terms import capital
from tui.widgets.text import Ink, Line, first_that_fits, wrapped

CHOICE_MARKS = {Choice.EPILEPTIFORM: "✓", Choice.WICKET: "w", Choice.REJECTED: "✗", Choice.UNSURE: "?"}
CRITERIA_COLUMNS = 34


def headline(event: Event, width: int) -> Line:
    verdict = f"{verdict_headline(event)}: "
    ink = Ink.WAVE if event.verdict.flagged else Ink.STRONG
    return [(verdict, ink), (first_that_fits(headlines(event), width - len(verdict)), Ink.STRONG)]


def decision_lines(
    event: Event, decision: Decision | None, width: int, most: int | None = None
) -> list[Line]:
    if decision is None:
        return []
    word = choice_label(event, decision.choice) if decision.choice else "note" if decision.note else "added"
    if corrected := corrections_of(decision):
        word = ", ".join([word] * bool(decision.choice and not decision.called) + corrected)
    word += ", unseen" * decision.unseen
    by = f"({plain(decision.reader)}, {decision.decided_at:%Y-%m-%d %H:%M})"
    note = f"“{plain(decision.note)}” " if decision.note else ""
    return wrapped(f"Reader: {word} {note}{by}", width, Ink.GOOD, most=most)


def bullets(reasons: Sequence[str], width: int, most: int | None = None) -> list[Line]:
    """The weightiest that fit in `most` lines, and a count of the rest."""
    listed = [wrapped(capital(reason), width, lead="• ") for reason in reasons]
    if most is not None and sum(map(len, listed)) > most:
        while len(listed) > 1 and sum(map(len, listed)) > most - 1:
            listed.pop()
        listed.append([[("  Enter", Ink.KEY), (f" shows {len(reasons) - len(listed)} more", Ink.FAINT)]])
    return [line for bullet in listed for line in bullet][:most]


def ifcn_count(wave: WaveMeasures) -> str:
    return f"IFCN {sum(criterion.met for criterion in wave.ifcn)}/{len(wave.ifcn)}"


def criteria(wave: WaveMeasures) -> list[Line]:
    ticks: list[Line] = [
        [("✓ ", Ink.GOOD), (c.name, Ink.PLAIN)] if c.met else [(f"✗ {c.name}", Ink.FAINT)] for c in wave.ifcn
    ]
    return [[(f"{ifcn_count(wave)} criteria", Ink.STRONG)], *ticks]
