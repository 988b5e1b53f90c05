"""The few lines under the traces: the verdict on a wave, why it got it, and the reader's own word."""

from collections.abc import Sequence

from engine.events import Event
from engine.review.decisions import Decision
from engine.text import clock, counted
from engine.wording.event import rated_wave, share_of, why_heading
from engine.wording.seizures import onset_and_spread
from engine.wording.terms import capital, series
from engine.wording.wave import bems_of
from engine.wording.wicket_points import wicket_points
from tui.evidence import wicket
from tui.evidence.parts import CRITERIA_COLUMNS, bullets, criteria, decision_lines, headline, ifcn_count
from tui.widgets.text import Ink, Line, first_that_fits, fitted, side_by_side, spread, wrapped

_ROWS_FOR_POINTS, _ROWS_FOR_COLUMNS = 5, 7
_LEAST_REASON_COLUMNS = 56
_ELECTRODES_NAMED = 4


def evidence_lines(
    event: Event, decision: Decision | None, age: int | None, width: int, height: int
) -> list[Line]:
    """As much as fits. What is cut short is in `full_evidence`."""
    if height < 3:
        own = decision_lines(event, decision, width // 3, most=1)
        room = width * 2 // 3 - 1
        return [
            [*fitted(headline(event, room), room), (" ", Ink.PLAIN), *own[0]]
            if own
            else headline(event, width)
        ]
    return (_stacked if height < _ROWS_FOR_COLUMNS else _in_columns)(event, decision, age, width, height)


def _stacked(event: Event, decision: Decision | None, age: int | None, width: int, height: int) -> list[Line]:
    points = wicket_points(event) if height >= _ROWS_FOR_POINTS else ()
    sides = wicket.in_two_rows(points, width) if points else []
    below = [*sides, _measured(event, age, width), *decision_lines(event, decision, width, most=1)]
    if len(below) > height - 2 and decision:
        del below[-2]
    why = _paragraph(event.reasons, width, height - 1 - len(below))
    return [*_padded([headline(event, width), *why], height - len(below)), *below]


def _in_columns(
    event: Event, decision: Decision | None, age: int | None, width: int, height: int
) -> list[Line]:
    """Beside the reasons stand the points for wicket and IED, and the criteria if there is room for both."""
    wave, points = rated_wave(event), wicket_points(event)
    beside, beside_width = (criteria(wave), CRITERIA_COLUMNS) if wave else ([], 0)
    if points and width - 2 * wicket.COLUMN - CRITERIA_COLUMNS < _LEAST_REASON_COLUMNS:
        beside, beside_width = [], 0
    if points:
        beside = side_by_side(wicket.in_two_columns(points), 2 * wicket.COLUMN, beside)
        beside_width += 2 * wicket.COLUMN
    left_width = width - beside_width - 2 * bool(beside)
    below = [_measured(event, age, left_width), *decision_lines(event, decision, left_width, most=2)]
    why = [[(why_heading(event), Ink.FAINT)], *bullets(event.reasons, left_width, height - 2 - len(below))]
    left = [*_padded([headline(event, left_width), *why], height - len(below)), *below]
    return side_by_side(left, width - beside_width, beside)


def _paragraph(reasons: Sequence[str], width: int, most: int) -> list[Line]:
    lines = wrapped(f"Why: {'; '.join(reasons)}.", width)
    if len(lines) > most > 0:
        lines[most - 1] = spread([*lines[most - 1], (" …", Ink.PLAIN)], [(" Enter", Ink.KEY)], width)
    return lines[:most]


def _padded(lines: list[Line], height: int) -> list[Line]:
    return lines + [[]] * (height - len(lines))


def _measured(event: Event, age: int | None, width: int) -> Line:
    """The chief measures on one line, and the key that steps to the wave's look-alikes."""
    evidence, parts = event.evidence, []
    if wave := evidence.wave:
        size = f"{wave.times_background:.1f} × background"
        parts = (
            [ifcn_count(wave), f"BEMS {bems_of(wave, age, to='-')}", size] if rated_wave(event) else [size]
        )
    elif event.finding_kind.of_background:
        parts = ["One key decides the whole finding"]
        parts += [share_of(evidence.example)] if evidence.example else []
    elif burst := evidence.burst:
        until = f"until {clock(event.time_s + event.duration_s, tenths=False)}"
        parts = [
            capital(onset_and_spread(event)),
            until if event.possible_seizure else counted(burst.cycles, "cycle"),
            series(burst.electrodes[:_ELECTRODES_NAMED], len(burst.electrodes)),
        ]
    count = len(evidence.look_alikes_s)
    key: Line = [(" r", Ink.KEY), (f" {counted(count, 'look-alike')}", Ink.PLAIN)] if count else []
    wordings = (" · ".join(parts[:most]) for most in (3, 2, 1))
    return spread(
        [(first_that_fits(wordings, width - sum(len(text) for text, _ in key)), Ink.PLAIN)], key, width
    )
