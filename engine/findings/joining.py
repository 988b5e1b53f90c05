"""Join the flagged foci that a reader would report as one: one place, however the shape varies."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.findings.deciding import NO_RUN, is_flagged
from engine.findings.foci import NO_FOCUS
from engine.findings.mimics.kinds import Mimic
from engine.findings.places import field_of, sides_of
from engine.findings.waves import Waves
from engine.places import Extent, Place
from engine.rhythms.periodic.measures import steady_share
from engine.rhythms.periodic.runs import FEWEST_CYCLES
from engine.traces.fields import place_of
from engine.traces.neighbours import layout_of
from engine.waves.signatures import common_field

_SAME_FIELD, _SAME_FIELD_BESIDE = 0.65, 0.35
"""Our choice: the likeness of two fields that makes them one, anywhere and at neighbouring electrodes."""
_AMID_S = 2.0
_STEADY_SHARE, _LONGEST_INTERVAL_S = 0.75, 3.0
"""Our choice, and stricter than ACNS 2021, since the times alone must show it."""
_STRAYS, _STRAY_SHARE = 2, 0.1


@dataclass
class WaveGroup:
    """The waves of one finding, before they are made events."""

    place: Place
    rows: Ints
    periodic_hz: float | None = None
    mimic: Mimic = Mimic.NONE


def flagged_groups(waves: Waves) -> list[WaveGroup]:
    """Periodic runs and the weightiest foci each take in the lesser foci that lie where they do."""
    rows = np.flatnonzero(waves.shown & is_flagged(waves.judged))
    groups = list(_periodic(waves, rows))
    fields = [common_field(waves.typical(group.rows)) for group in groups]
    rest = np.setdiff1d(rows, np.concatenate([rows[:0], *(group.rows for group in groups)]))
    for focus in sorted(_foci(waves, rest), key=lambda group: -waves.judged["odds"][group.rows].sum()):
        field = common_field(waves.typical(focus.rows))
        alike = sorted(((float(own @ field), n) for n, own in enumerate(fields)), key=lambda pair: -pair[0])
        hosts = (groups[n] for likeness, n in alike if _takes_in(waves, groups[n], focus, likeness))
        if host := next(hosts, None):
            host.rows = np.r_[host.rows, focus.rows]
        else:
            groups.append(focus)
            fields.append(field)
    for group in groups:
        group.periodic_hz = group.periodic_hz or _steady_hz(waves.times_s[group.rows])
    return groups


def _steady_hz(times_s: Floats) -> float | None:
    """The rate of flagged waves that are periodic from first to last, yet were not found as a run."""
    times_s = np.sort(times_s)
    if len(times_s) < FEWEST_CYCLES or steady_share(times_s) < _STEADY_SHARE:
        return None
    intervals_s = np.diff(times_s)
    return round(1 / float(np.median(intervals_s)), 2) if intervals_s.max() <= _LONGEST_INTERVAL_S else None


def _periodic(waves: Waves, rows: Ints) -> Iterator[WaveGroup]:
    run_of, runs = waves.judged["run"][rows], waves.context.periodic
    by_place: dict[Place, list[int]] = defaultdict(list)
    for number, cycles in zip(*np.unique(run_of[run_of != NO_RUN], return_counts=True), strict=True):
        # A run may have lost its cycles to a seizure or to the heartbeat.
        if cycles >= FEWEST_CYCLES:
            by_place[runs[number].place].append(number)
    for numbers in by_place.values():
        cycles = np.isin(run_of, numbers)
        place = runs[int(np.bincount(run_of[cycles]).argmax())].place
        yield WaveGroup(place, rows[cycles], float(np.median([runs[number].rate_hz for number in numbers])))


def _foci(waves: Waves, rows: Ints) -> Iterator[WaveGroup]:
    """Those of one name are joined at once. Waves of no focus go by their electrode."""
    electrodes, focus = waves.context.electrodes, waves.judged["focus"][rows]
    keys = np.where(focus == NO_FOCUS, -1 - waves.measured["channel"][rows].astype(int), focus)
    keys = 2 * keys + (sides_of(waves.measured, electrodes)[rows] == 0)
    by_place: dict[Place, list[Ints]] = defaultdict(list)
    for key in np.unique(keys):
        by_place[place_of(field_of(waves.typical(rows[keys == key]), electrodes))].append(rows[keys == key])
    for place, parts in by_place.items():
        members = np.concatenate(parts)
        electrode = place_of(field_of(waves.typical(members), electrodes)).electrode
        # Together they may peak in another region than any of the parts.
        same_region = Place.at(electrode) == Place.at(place.electrode)
        yield WaveGroup(replace(place, electrode=electrode) if same_region else place, members)


def _takes_in(waves: Waves, host: WaveGroup, focus: WaveGroup, likeness: float) -> bool:
    """`likeness` is that of their fields."""
    if host.place.name == focus.place.name:
        return True
    if host.periodic_hz and host.place.extent is Extent.GENERALIZED and _amid(waves, focus.rows, host.rows):
        return True
    # Some discharges of a one-sided focus spread to the other side.
    spread = (
        focus.place.extent is Extent.BILATERAL and Place.at(focus.place.electrode).side is host.place.side
    )
    if host.place.one_sided != focus.place.one_sided and not spread:
        # Among many waves of one focus, the background makes a few look wider or narrower than they are.
        few = min(len(host.rows) / 2, _STRAYS + _STRAY_SHARE * len(host.rows))
        return len(focus.rows) <= few and likeness >= _SAME_FIELD
    if focus.place.one_sided and host.place.side is not focus.place.side:
        return False
    electrodes = waves.context.electrodes
    at, other = electrodes.index(host.place.electrode), electrodes.index(focus.place.electrode)
    beside = at == other or layout_of(electrodes).neighbours[at, other]
    return likeness >= (_SAME_FIELD_BESIDE if beside else _SAME_FIELD)


def _amid(waves: Waves, few: Ints, many: Ints) -> bool:
    """The complexes of a generalized run peak now here and now there."""
    first, last = (
        np.sort(waves.times_s[many]).searchsorted(waves.times_s[few] + s) for s in (-_AMID_S, _AMID_S)
    )
    return bool((last > first).mean() >= 0.5)
