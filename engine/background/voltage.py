"""Low voltage, and suppression from discontinuous to none seen."""

import numpy as np

from engine.arrays import Bools, Floats, Table
from engine.background.derivations import FEWEST, Derivations
from engine.background.values import Abnormality, BackgroundMeasures, Basis, Grade
from engine.background.windows import best_examples, held, quantile_of_readable
from engine.events import FindingKind
from engine.places import Place
from engine.traces.chunks import Chunk
from engine.traces.series import in_blocks
from engine.traces.spectra import SLOW_RATE_HZ, STEP_S

SUPPRESSED_UV, LOW_UV = 10.0, 20.0
"""ACNS 2021, from peak to peak in the longitudinal bipolar chains."""
_DISCONTINUOUS_SHARE, _BURSTS_SHARE, _CONTINUOUS_SHARE = 0.1, 0.5, 0.99
"""ACNS 2021, of the time that is suppressed or attenuated."""
_MOST_DERIVATIONS = 0.8
"""Our reading of ACNS's "most or all" activity. The rest allows for one noisy electrode."""
_ATTENUATED_SHARE = 1 / 3
"""Of the bursts' voltage. ACNS allows a half, to which an ordinary EEG falls from second to second."""
_ATTENUATED_UV = 15.0
"""Our choice: any higher, and a low-voltage EEG between blinks and movements would count."""
_DEEP_TIMES = 3
"""Our choice: the rest over the pauses. A waking EEG of low voltage has under 2."""
_BURST_LEVEL = 0.9
"""The quantile of the seconds that stands for the bursts."""
_SWING_TIMES_MIDDLE = 1.7
"""A second of noise swings so much wider than its middle 80% of samples."""
_NO_ACTIVITY_UV = 5.0
"""Our choice: about the noise of an amplifier. It is not the 2 µV of a protocol for that."""


def measure_voltage_uv(chunk: Chunk, derivations: Derivations, disturbed: Bools) -> Floats:
    """(window, second), of the chunk's core. `disturbed` is by window and derivation."""
    weights = derivations.weights[derivations.clear_of_eyes]
    seconds = slice(chunk.core_windows.start * STEP_S, chunk.core_windows.stop * STEP_S)
    whole = chunk.spectra.thinned_uv.shape[1] // SLOW_RATE_HZ
    rows_uv = weights @ chunk.spectra.thinned_uv[:, : whole * SLOW_RATE_HZ]
    blocks_uv = in_blocks(rows_uv, SLOW_RATE_HZ)[:, seconds].transpose(1, 0, 2)
    readable = ~chunk.usable[:, :whole][:, seconds].T @ np.abs(weights).T == 0
    readable &= ~disturbed[:, derivations.clear_of_eyes].repeat(STEP_S, axis=0)[: len(readable)]
    swings_uv = quantile_of_readable(np.ptp(blocks_uv, axis=2), readable, _MOST_DERIVATIONS, FEWEST)
    if (low := swings_uv < SUPPRESSED_UV).any():
        swings_uv[low] = quantile_of_readable(
            _between_beats_uv(blocks_uv[low]), readable[low], _MOST_DERIVATIONS, FEWEST
        )
    voltage_uv = np.full(seconds.stop - seconds.start, np.nan)
    voltage_uv[: len(swings_uv)] = swings_uv
    return voltage_uv.reshape(-1, STEP_S)


def _between_beats_uv(blocks_uv: Floats) -> Floats:
    """The swing of each second without its QRS complexes, which are the most that a flat EEG holds."""
    lowest, low, high, highest = np.quantile(blocks_uv, [0, 0.1, 0.9, 1], axis=-1)
    return np.asarray(np.minimum(highest - lowest, _SWING_TIMES_MIDDLE * (high - low)))


def is_suppressed(windows: Table) -> Bools:
    return np.asarray((windows["voltage_uv"] < SUPPRESSED_UV).all(axis=1))


def _seconds_uv(windows: Table) -> Floats:
    seconds_uv: Floats = windows["voltage_uv"].astype(np.float32).ravel()
    return seconds_uv[~np.isnan(seconds_uv)]


def usual_voltage_uv(windows: Table) -> float:
    return float(np.median(_seconds_uv(windows)))


def _limit_uv(seconds_uv: Floats) -> float:
    """Under this a second is suppressed or attenuated."""
    return float(
        np.clip(_ATTENUATED_SHARE * np.quantile(seconds_uv, _BURST_LEVEL), SUPPRESSED_UV, _ATTENUATED_UV)
    )


def _low_share(seconds_uv: Floats) -> float:
    """A pause takes, on average, half of the second in which a burst starts or ends."""
    limit_uv = _limit_uv(seconds_uv)
    low, burst = seconds_uv < limit_uv, seconds_uv >= _DEEP_TIMES * limit_uv
    edges = (low[1:] & burst[:-1]).sum() + (low[:-1] & burst[1:]).sum()
    return float(min((low.sum() + edges / 2) / len(low), max(low.mean(), _CONTINUOUS_SHARE)))


def _grade(windows: Table) -> Grade | None:
    seconds_uv = _seconds_uv(windows)
    if seconds_uv.min() >= _ATTENUATED_UV:
        return None
    low = seconds_uv < _limit_uv(seconds_uv)
    if low.mean() < _DISCONTINUOUS_SHARE:
        return None
    if (seconds_uv < LOW_UV).mean() > _CONTINUOUS_SHARE:
        # What rises just over the limit is the heart or noise, and no burst.
        if low.mean() < _BURSTS_SHARE:
            return None
        return Grade.NO_ACTIVITY if np.median(seconds_uv) < _NO_ACTIVITY_UV else Grade.SUPPRESSED
    if _low_share(seconds_uv) < _BURSTS_SHARE:
        return Grade.DISCONTINUOUS if np.quantile(seconds_uv, _BURST_LEVEL) >= 2 * SUPPRESSED_UV else None
    return Grade.BURST_SUPPRESSION if np.median(seconds_uv[low]) < SUPPRESSED_UV else Grade.BURST_ATTENUATION


def _has_deep_pauses(windows: Table) -> bool:
    seconds_uv = _seconds_uv(windows)
    low = seconds_uv < SUPPRESSED_UV
    if not _DISCONTINUOUS_SHARE <= low.mean() < 1 or _grade(windows) is None:
        return False
    pauses_uv, rest_uv = float(np.median(seconds_uv[low])), float(np.median(seconds_uv[~low]))
    return rest_uv >= max(_DEEP_TIMES * pauses_uv, LOW_UV)


def find_suppression(readable: Table, doubtful: Table) -> Abnormality | None:
    """`doubtful` are those of the `readable` windows in which no waking or sleep shows.

    Bursts can pass for blinks, a rhythm or K-complexes, so deep pauses count in any state.
    """
    of_windows, all_of_it = len(readable), len(doubtful) == len(readable)
    found = held(doubtful, lambda windows: _grade(windows) is not None, of_whole_study=all_of_it)
    found = found or held(readable, _has_deep_pauses)
    if found is None:
        return None
    seconds_uv = _seconds_uv(found.windows)
    limit_uv = _limit_uv(seconds_uv)
    low = seconds_uv < limit_uv
    share = _low_share(seconds_uv) * len(found.windows) / of_windows
    grade = _grade(found.windows) or Grade.DISCONTINUOUS
    value_uv = float(np.median(seconds_uv[low]))
    measures = BackgroundMeasures(Basis.VOLTAGE, share, value_uv, limit_uv, grade, spans_s=found.spans_s)
    # An example should show both a burst and a pause, if there are both.
    shown = np.convolve((found.windows["voltage_uv"] < limit_uv).mean(axis=1), np.ones(3) / 3, "full")[1:-1]
    examples_s = best_examples(found.windows, -np.abs(shown - max(low.mean(), _BURSTS_SHARE)), clean=False)
    return Abnormality(FindingKind.SUPPRESSION, Place.generalized(), measures, examples_s)


def find_low_voltage(judged: Table, of_windows: int) -> Abnormality | None:
    found = held(
        judged, lambda windows: usual_voltage_uv(windows) < LOW_UV, of_whole_study=len(judged) == of_windows
    )
    if found is None:
        return None
    usual_uv = usual_voltage_uv(found.windows)
    share = float((_seconds_uv(found.windows) < LOW_UV).mean()) * len(found.windows) / of_windows
    measures = BackgroundMeasures(Basis.VOLTAGE, share, usual_uv, LOW_UV, spans_s=found.spans_s)
    typical = -np.abs(np.fmax.reduce(found.windows["voltage_uv"], axis=1) - usual_uv)
    return Abnormality(
        FindingKind.LOW_VOLTAGE, Place.generalized(), measures, best_examples(found.windows, typical)
    )
