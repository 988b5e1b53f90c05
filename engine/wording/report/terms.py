"""The turns of phrase that the sections share."""

from collections import Counter
from collections.abc import Iterable, Sequence

from engine.places import Extent, Place
from engine.review.decisions import Choice
from engine.review.findings import ReviewedFinding
from engine.wording.counts import pattern_count
from engine.wording.terms import capital, series

_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_UNVIEWED = {Choice.EPILEPTIFORM: "confirmed", Choice.REJECTED: "dismissed", Choice.WICKET: "dismissed"}
_STANDING = {None: "[undecided]", Choice.UNSURE: "[unsure]"}


def marked(sentence: str, choice: Choice | None) -> str:
    """With what it lacks of the reader's confirmation, before its full stop."""
    if choice not in _STANDING:
        return sentence
    return f"{sentence.removesuffix('.')} {_STANDING[choice]}."


def located(what: str, place: Place) -> str:
    """'spikes in the left frontal region', or 'generalized spikes'."""
    return f"{what} {where(place)}" if where(place) else f"{place} {what}"


def where(place: Place) -> str:
    """'in the left frontal region'; empty for a place that is an adjective, as generalized is."""
    if place.extent is Extent.BILATERAL:
        return f"in both {place.region} regions" if place.region else ""
    if place.extent not in (Extent.FOCAL, Extent.REGIONAL):
        return ""
    return f"in the {place} region" if place.region else f"over the {place}"


def with_onset(place: Place) -> str:
    """'with onset in the left frontal region', or 'of generalized onset'."""
    return f"with onset {where(place)}" if where(place) else f"of {place} onset"


def plural(pattern: str) -> str:
    """'spikes', 'K-complexes', 'POSTS', 'rhythmic mid-temporal theta'."""
    if pattern.endswith(("theta", "hypersynchrony", "slowing", "activity")):
        return pattern
    return pattern_count(2, pattern).removeprefix("2 ")


def number(count: int) -> str:
    """In words up to nine, so that it does not run into the number of a list's item."""
    return _NUMBERS[count] if count < len(_NUMBERS) else f"{count:,}"


def so_many(count: int, noun: str) -> str:
    """'one burst', 'three bursts'."""
    return f"{number(count)} {noun if count == 1 else plural(noun)}"


def paragraph(sentences: Sequence[str]) -> str:
    return " ".join(filter(None, sentences))


def numbered(lines: Sequence[str]) -> list[str]:
    return [f"{at}. {line}" for at, line in enumerate(lines, start=1)]


def unviewed(findings: Iterable[ReviewedFinding], noun: str) -> str:
    """Owns up to the decisions that were made without the event on the screen; empty if there is none."""
    counts: Counter[str] = Counter()
    for finding in findings:
        for choice, count in finding.unseen.items():
            # A mimic that is dismissed unseen was never a finding.
            if choice in _UNVIEWED and (finding.verdict.flagged or choice is Choice.EPILEPTIFORM):
                counts[_UNVIEWED[choice]] += 1 if finding.kind.of_background else count
    parts = [f"{so_many(n, noun)} {'was' if n == 1 else 'were'} {verb}" for verb, n in counts.items()]
    return capital(f"{series(parts)} without being viewed.") if parts else ""
