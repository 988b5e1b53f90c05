"""What was found in a study, in the few words of a row in a list."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from engine.background.values import Grade
from engine.events import FindingKind, Verdict
from engine.findings.burden import seizure_burden
from engine.findings.finding import Finding
from engine.places import Place
from engine.screening.result import Screening
from engine.screening.urgency import Tier, barely_screened, by_urgency, tier_of
from engine.text import counted
from engine.wording.background import background_name
from engine.wording.periodic import periodic_initials
from engine.wording.terms import length, percent

_SHORT_WORDS = {
    "left": "L", "right": "R", "midline": "mid", "anterior": "ant", "posterior": "post", "generalized": "gen",
    "bilateral": "bilat",
}  # fmt: skip


def short_place(place: Place) -> str:
    return re.sub(r"\w+", lambda word: _SHORT_WORDS.get(word[0], word[0]), place.name)


def in_brief(screening: Screening) -> list[tuple[str, str]]:
    """What was found and where, the most urgent first: ('3 IEDs', 'R temporal'). The place may be empty."""
    findings = by_urgency(screening)
    burden = seizure_burden(findings, screening.recording.duration_s)
    said = [("possible status", length(burden.total_s))] if burden.status else []
    if burden.events and not any(finding.kind is FindingKind.SEIZURE for finding in findings):
        said.append((f"spike-wave for {length(round(burden.longest_s))}", ""))
    alike: dict[tuple[object, ...], list[Finding]] = {}
    for finding in findings:
        tier = tier_of(finding)
        doubtful = tier is Tier.SLOW_OR_UNCERTAIN and not finding.kind.of_background
        alike.setdefault((tier, None if doubtful else finding.kind), []).append(finding)
    if uncertain := alike.get((Tier.SLOW_OR_UNCERTAIN, None)):
        uncertain += _uncertain_parts(finding for finding in findings if finding not in uncertain)
    said += [(_what(group), _where(group)) for group in alike.values()]
    if barely_screened(screening):
        urgent = bool(burden.events) or any(tier_of(finding).urgent for finding in findings)
        said.insert(len(said) * urgent, (f"only {percent(screening.coverage.share)} screened", ""))
    return said or [("nothing flagged", "")]


def brief_line(said: Sequence[tuple[str, str]], columns: int) -> str:
    """As much as fits: places go before findings do, and what is left out is counted."""
    full = [f"{what} ({where})" if where else what for what, where in said]
    bare = [what for what, _ in said]
    wordings = ["; ".join(full[:placed] + bare[placed:]) for placed in range(len(said), -1, -1)]
    wordings += [f"{'; '.join(bare[:kept])} +{len(said) - kept}" for kept in range(len(said) - 1, 0, -1)]
    return next((words for words in wordings if len(words) <= columns), wordings[-1])


def _uncertain_parts(findings: Iterable[Finding]) -> list[Finding]:
    """A focus's weaker members, so that one count of the uncertain holds everywhere."""
    parts = (
        replace(finding, events=tuple(e for e in finding.events if e.verdict is Verdict.UNCERTAIN))
        for finding in findings
        if finding.kind.interictal
    )
    return [part for part in parts if part.events]


def _what(findings: Sequence[Finding]) -> str:
    first, events = findings[0], [event for finding in findings for event in finding.events]
    if first.measures and first.measures.grade is Grade.NO_ACTIVITY:
        return first.measures.grade.value
    if first.kind.of_background:
        return first.kind.value if first.place.one_sided else background_name(first).partition(" (")[0]
    if first.kind is FindingKind.SEIZURE:
        return counted(len(events), "possible seizure")
    if first.periodic_hz:
        return " and ".join(dict.fromkeys(periodic_initials(finding.place) for finding in findings))
    if first.verdict is Verdict.UNCERTAIN:
        return f"{len(events):,} uncertain"
    if first.kind is FindingKind.SPIKE_WAVE:
        return f"{sum(event.verdict is Verdict.SPIKE_WAVE for event in events):,} spike-wave"
    return counted(sum(event.verdict is Verdict.IED for event in events), "IED")


def _where(findings: Sequence[Finding]) -> str:
    places = list(dict.fromkeys(finding.place.by_lobe() for finding in findings))
    if len(places) > 1:
        sides = {place.side for place in places}
        return str(places[0].side) if len(sides) == 1 and places[0].one_sided else f"{len(places)} places"
    goes_without_saying = findings[0].kind.of_background or findings[0].periodic_hz
    return "" if goes_without_saying and not places[0].one_sided else short_place(places[0])
