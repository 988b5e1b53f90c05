"""Say why a wave got its verdict: a sentence for each term that was summed, the weightiest first.

What was merely measured is worded in `engine.wording.wave`. A sentence that can lead fits 55 characters.
"""

from collections.abc import Iterator

from engine.events import Cause, Verdict
from engine.findings.deciding import VERDICTS
from engine.findings.mimics.kinds import BY_TIMING
from engine.findings.waves import Row
from engine.findings.weights import WEIGHTS
from engine.text import counted
from engine.waves.criteria import IFCN_NAMES, POINTED, SLOW_WAVE, STANDS_OUT_TIMES
from engine.wording.reasons.causes import causes_of
from engine.wording.reasons.mimics import mimic_reason

_NOTABLE_ODDS = 0.5
"""A smaller term gets no sentence, unless the flag hangs on it. It still stands among the causes."""


def wave_reasons(wave: Row, channel: str) -> tuple[tuple[str, ...], tuple[Cause, ...]]:
    causes = causes_of(wave)
    return reasons({**wave, "causes": causes}, channel), tuple(causes.values())


def reasons(wave: Row, channel: str) -> tuple[str, ...]:
    """Those that agree with the verdict, then those that do not."""
    verdict, mimic = VERDICTS[wave["verdict"]], wave["mimic"]
    agreeing, opposing = list(_terms(wave, pro=verdict.flagged)), list(_terms(wave, pro=not verdict.flagged))
    if not verdict.flagged:
        named = [mimic_reason(wave, channel)] if mimic else []
        return (*(named + agreeing or ["too little speaks for a discharge"]), *_but(opposing))
    if wave["odds"] < WEIGHTS.flag_odds:
        fits = [f"it fits a mimic, {mimic.pattern}: {mimic_reason(wave, channel)}"] if mimic else []
        return ("the one detector that was run found it", *agreeing, *_but(fits + opposing))
    if verdict is Verdict.IED:
        more = ", and its look-alikes more" * (sum(wave["ifcn"]) < min(WEIGHTS.ied_criteria))
        return (*agreeing, f"it meets {_criteria(wave)}{more}", *_but(opposing))
    # What keeps a flag uncertain must not scroll out of sight.
    return (*agreeing[:2], *_but([_short_of_ied(wave), *opposing]), *agreeing[2:])


def _but(sentences: list[str]) -> list[str]:
    return [f"but {sentence}" for sentence in sentences]


def _terms(wave: Row, *, pro: bool) -> Iterator[str]:
    for term, cause in wave["causes"].items():
        decisive = wave["odds"] - cause.weight < WEIGHTS.flag_odds <= wave["odds"]
        if (cause.weight > 0) != pro or (abs(cause.weight) < _NOTABLE_ODDS and not decisive):
            continue
        match term:
            case "shape":
                yield _shape(wave, cause.weight)
            case "look_alikes":
                yield f"{'flagged only because ' * decisive}it recurs: {cause.cause}"
            case "periodic":
                yield f"one of {len(wave['run'].peaks_s):,} cycles of {cause.cause}"
            case "wickets":
                yield f"the study has {counted(wave['wicket_runs'], 'wicket run')}"
            case "state":
                yield _state(wave, pro=pro)
            case "doubt":
                yield cause.cause
            case "timing" if wave["mimic"] in BY_TIMING:
                continue  # The mimic's own sentence says it.
            case "size" if wave["mimic"]:
                continue  # A blink is large and muscle is sharp, which tells a reader nothing.
            case _:
                yield f"{cause.cause} count {'for' if pro else 'against'} a discharge"


def _shape(wave: Row, odds: float) -> str:
    """The verifier's opinion of the wave alone."""
    if odds > 0:
        degree = "very" if odds >= WEIGHTS.ied_odds else "much" if odds >= WEIGHTS.flag_odds else "partly"
        return f"shape and field are {degree} like a discharge's"
    if VERDICTS[wave["verdict"]].flagged:
        return "seen alone, it would not have been picked out"
    if wave["times_background"] < STANDS_OUT_TIMES and not wave["mimic"]:
        return "it is more like the background than like a discharge"
    return "shape and field are unlike a discharge's"


def _state(wave: Row, *, pro: bool) -> str:
    if pro:
        return "the patient is awake, so a wave of sleep is unlikely"
    return f"the patient is {wave['state']}, when such waves can be normal"


def _criteria(wave: Row) -> str:
    return f"{sum(wave['ifcn'])} of the {len(IFCN_NAMES)} IFCN criteria"


def _short_of_ied(wave: Row) -> str:
    """The condition of an IED that an uncertain wave fails."""
    met = wave["ifcn"]
    if sum(met) < min(WEIGHTS.ied_criteria):
        return f"it meets only {_criteria(wave)}"
    own_odds = wave["odds"] - sum(wave["terms"][term] for term in ("look_alikes", "doubt", "periodic"))
    unlike = own_odds - wave["terms"]["size"] <= WEIGHTS.seed_odds
    if unlike or own_odds + wave["terms"]["look_alikes"] < WEIGHTS.ied_odds:
        return "the evidence falls short of an IED"
    if wave["focus_odds"] < WEIGHTS.ied_odds:
        return "too few strong waves share its focus to call it an IED"
    if not (met[POINTED] or met[SLOW_WAVE]):
        return "neither a pointed peak nor a slow wave stands out"
    return f"it meets {_criteria(wave)}, and without more like it an IED needs {WEIGHTS.ied_criteria[0]}"
