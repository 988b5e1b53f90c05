"""Follow a seizure from where it is plain back to its onset and on to its end, by its own rhythm and field.

Beside a seizure far less is needed than to find one: its start may be faint, and muscle may hide its end.
"""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Bools, Floats
from engine.events import SHORTEST_SEIZURE_S
from engine.models.networks import Inputs, Networks
from engine.recording.model import Recording, Segment
from engine.rhythms.seizures import windows as w
from engine.rhythms.seizures.runs import Run, Scores
from engine.traces.chains import Chains
from engine.traces.reading import read_chunk, span_around
from engine.traces.spectra import STEP_S, WINDOW_S

ONSET, END = -1, 1
"""Directions in time. The model has an output for each, in this order."""
REACH_S = 120
"""From where it is plain. Our choice: longer than most whole seizures, so a bad lead cannot make status."""
_PLAIN_S = 40
"""So much of the plain part, at that edge, shows what the seizure is like."""
_SMEARED_S = 4
"""The seizure model looks to each side of a window, and so scores this far beyond an abrupt edge."""
_OVER = 4
"""In log-odds: this much against it in a row ends a seizure. Our choice, on the people left out."""
_TYPICAL = 0.5
"""A band's usual power over the background's, which is a quiet level; as a logarithm."""
_NO_RHYTHM = -5
"""Our choice, in log-odds: what the seizure model makes of an ordinary background."""
_MUSCLE = 2
"""Our choice: fast power over the background's, as a logarithm, that could hide a rhythm. Waking gives 1."""
_SUREST = 3
"""In log-odds: no one window decides."""
_BANDS = {"delta": slice(0, 3), "theta_alpha": slice(3, 7), "beta": slice(7, 10)}
_RHYTHM = (w.PEAK_SHARE, w.REPEAT, w.KURTOSIS)


@dataclass(frozen=True, eq=False)
class Edge:
    """The windows at one edge of a run, in order away from it."""

    middle_s: Floats
    measures: Floats
    log_odds: Floats
    plain: int
    """So many of the first are within the run."""
    shares: Floats
    """Of each derivation in showing the run."""
    background: Floats
    usual_log_odds: float
    """Of the EEG around. Where that is always suspect, a suspect window says less."""

    def inputs(self) -> Inputs:
        readable = ~np.isnan(self.measures[..., 0])
        risen = np.nan_to_num(self.measures[..., w.SIZES] - self.background)
        weights = {"lead": readable * (self.shares + 1e-4), "head": 1.0 * readable}
        features = {
            "log_odds": np.nan_to_num(self.log_odds).clip(-6, 4),
            "usual_log_odds": np.full(len(risen), np.clip(self.usual_log_odds, -7, -1)),
        }
        for name, weight in weights.items():
            weight = weight / np.maximum(weight.sum(axis=1, keepdims=True), 1e-9)
            sizes = (weight[:, None] @ risen)[:, 0]
            for band, columns in _BANDS.items():
                size = sizes[:, columns].mean(axis=1)
                features[f"{name}_{band}"] = size
                features[f"{name}_{band}_over_plain"] = size - np.median(size[: self.plain])
        for column in _RHYTHM:
            features[w.NAMES[column]] = np.nan_to_num(self.measures[..., column]) @ self.shares
        bands = risen[..., w.BANDS]
        features["unlike"] = self._distance(bands, self.shares + 1 / len(self.shares))
        features["unlike_field"] = self._distance(
            bands - bands.mean(axis=1, keepdims=True), 1 + 0 * self.shares
        )
        features["unlike_rhythm"] = self._distance(bands - bands.mean(axis=2, keepdims=True), self.shares)
        features |= self._likeness(bands)
        return Inputs.of(features)

    @property
    def merely_slow(self) -> Bools:
        """No rhythm shows, and no muscle could hide one. So is the slowing after a seizure, in its field."""
        fast = np.nan_to_num(self.measures[..., w.SIZES] - self.background)[..., _BANDS["beta"]].mean(axis=2)
        return np.asarray((self.log_odds < _NO_RHYTHM) & (fast @ self.shares < _MUSCLE))

    def _likeness(self, bands: Floats) -> dict[str, Floats]:
        """0 where a window is like the background and 1 where it is like the plain part, however faint."""
        points = (bands - _TYPICAL).reshape(len(bands), -1)
        plain = np.median(points[: self.plain], axis=0).clip(0)
        shown = plain**2
        return {
            "likeness": (points @ shown / (plain @ shown + 1e-6)).clip(-0.3, 1.1),
            "direction": points @ plain / (np.linalg.norm(points, axis=1) * np.linalg.norm(plain) + 1e-6),
            "unlike_background": np.log(np.abs(points).mean(axis=1) + 0.1),
        }

    def _distance(self, bands: Floats, weights: Floats) -> Floats:
        """To the most like of the plain windows that do not overlap it, in logarithms of power."""
        points = (bands * np.sqrt(weights / weights.sum() / bands.shape[2])[:, None]).reshape(len(bands), -1)
        squares, order = np.vecdot(points, points), np.arange(len(points))
        apart = squares[:, None] + squares[: self.plain] - 2 * points @ points[: self.plain].T
        apart[np.abs(order[:, None] - order[: self.plain]) < 2] = apart.max()
        return np.asarray(np.log(apart.min(axis=1).clip(0) + 0.3))


class Follower:
    def __init__(self, recording: Recording, chains: Chains, scores: Scores) -> None:
        self._recording, self._chains, self._scores = recording, chains, scores

    def edge(self, run: Run, direction: int, limit_s: float) -> Edge:
        """Up to the limit, a gap or `REACH_S`, whichever is nearest."""
        scores, whole = self._scores, self._scores.within(run.start_s + 1, run.end_s - 1)
        segment = self._segment(run)
        if direction == ONSET:
            span_s = (
                max(run.start_s - REACH_S, limit_s, segment.start_s),
                min(run.start_s + _PLAIN_S, run.end_s - 1),
            )
        else:
            span_s = (
                max(run.end_s - _PLAIN_S, run.start_s + 1),
                min(run.end_s + REACH_S, limit_s, segment.end_s),
            )
        numbers = np.array(scores.within(*span_s))[::direction]
        span = span_around(self._recording, *np.sort(scores.start_s[numbers[[0, -1]]]))
        assert span is not None
        read = w.measure_windows(read_chunk(self._recording, span), self._chains)
        plain = numbers[(numbers >= whole.start) & (numbers < whole.stop)]
        votes = scores.leading[plain].sum(axis=0) + 1e-3
        return Edge(
            middle_s=scores.start_s[numbers] + WINDOW_S / 2,
            measures=read.measures[read.start_s.searchsorted(scores.start_s[numbers] - 0.1)],
            log_odds=scores.log_odds[numbers],
            plain=len(plain),
            shares=votes / votes.sum(),
            background=scores.background_at(whole[0]),
            usual_log_odds=scores.usual_log_odds(whole[0], whole[-1]),
        )

    def followed(self, run: Run, before_s: float, after_s: float, networks: Networks) -> Run:
        """A seizure evolves, so where its end has moved far, the new part is followed once more."""
        start_s, end_s = (
            self._edge_s(run, ONSET, before_s, networks),
            self._edge_s(run, END, after_s, networks),
        )
        if end_s - run.end_s >= SHORTEST_SEIZURE_S:
            later = replace(run, start_s=run.end_s, end_s=end_s)
            end_s = max(end_s, self._edge_s(later, END, after_s, networks))
        segment = self._segment(run)
        short_s = max(SHORTEST_SEIZURE_S - (end_s - start_s), 0)
        start_s = max(min(start_s - short_s / 2, segment.end_s - SHORTEST_SEIZURE_S), segment.start_s)
        return replace(run, start_s=start_s, end_s=max(end_s, start_s + SHORTEST_SEIZURE_S))

    def _segment(self, run: Run) -> Segment:
        return next(segment for segment in self._recording.segments if run.start_s < segment.end_s)

    def _edge_s(self, run: Run, direction: int, limit_s: float, networks: Networks) -> float:
        segment = self._segment(run)
        bound_s = segment.end_s if direction == END else segment.start_s
        # A clip that is plain throughout has nothing to tell it from.
        if run.end_s - run.start_s > segment.duration_s - WINDOW_S:
            return bound_s
        edge = self.edge(run, direction, limit_s)
        # A window is no likelier to be seizure than the run that it would belong to.
        ictal = run.score / (
            1 + np.exp(-networks.logits(edge.inputs())[:, int(direction == END)].clip(-9, 9))
        )
        evidence = np.log(ictal / (1 - ictal)).clip(-_SUREST, _SUREST) * ~np.isnan(edge.log_odds)
        if direction == END:
            evidence[edge.merely_slow] = np.minimum(evidence[edge.merely_slow], -_OVER / 2)
        kept = edge.plain - int(min((run.end_s - run.start_s - SHORTEST_SEIZURE_S) / 2, _SMEARED_S) // STEP_S)
        last_s = float(edge.middle_s[kept - 1 + _furthest(evidence[kept:])])
        # No whole window has its middle nearer to a gap than this.
        return bound_s if abs(bound_s - last_s) < WINDOW_S else last_s + direction * STEP_S / 2


def _furthest(evidence: Floats) -> int:
    """How many windows give the greatest sum, so that a lull is bridged only if what follows outweighs it."""
    sums = np.r_[0, evidence.cumsum()]
    over = np.r_[np.maximum.accumulate(sums) - sums > _OVER, True]
    return int(sums[: over.argmax()].argmax())
