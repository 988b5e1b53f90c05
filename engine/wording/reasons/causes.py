"""Name the terms that were summed to give a wave's score."""

from engine.events import Cause
from engine.findings.foci import MOST_MEMBERS
from engine.findings.mimics.kinds import Mimic
from engine.findings.waves import Row
from engine.text import counted

_SMALLEST_ODDS = 0.05
"""A smaller term would print as 0.0, so it is counted with the wave's own."""
_PACEMAKERS = {Mimic.STIMULATOR: "a machine", Mimic.FLASH: "the flashes"}


def causes_of(wave: Row) -> dict[str, Cause]:
    """By the name of the term, the largest in size first. Their weights sum to the wave's odds."""
    terms = {name: odds for name, odds in wave["terms"].items() if abs(odds) >= _SMALLEST_ODDS}
    terms["shape"] = wave["odds"] - sum(odds for name, odds in terms.items() if name != "shape")
    ordered = sorted(terms, key=lambda name: -abs(terms[name]))
    return {name: Cause(_words(name, wave), terms[name]) for name in ordered}


def _words(term: str, wave: Row) -> str:
    match term:
        case "shape":
            return "its own shape and field"
        case "size":
            return "its size and sharpness"
        case "wickets":
            return f"{counted(wave['wicket_runs'], 'wicket run')} in the study"
        case "state":
            return f"being {wave['state']}"
        case "timing":
            return f"keeping time with {_PACEMAKERS.get(wave['mimic'], 'the heart')}"
        case "look_alikes":
            count = int(wave["look_alikes"])
            return "at least " * (count >= MOST_MEMBERS - 1) + counted(count, "look-alike")
        case "doubt":
            return "a close call between wicket and discharge"
        case _:
            return f"a periodic run at {wave['run'].rate_hz:.1f} Hz"
