"""Join the flagged foci that a reader would report as one: one place, however the shape varies."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.findings.deciding import NO_RUN, is_flagged
from engine.findings.foci import NO_FOCUS
from engine.findings.places import place_of, sides_of, usual_channel
from engine.findings.waves import Waves
from engine.recording.electrodes import ELECTRODES, Side
from engine.rhythms.periodic.measures import steady_share
from engine.rhythms.periodic.runs import FEWEST_CYCLES
from engine.rhythms.regions import GENERALIZED
from engine.traces.neighbours import layout_of
from engine.waves.signatures import common_field

_SAME_FIELD, _SAME_FIELD_BESIDE = 0.65, 0.35
"""Our choice: the likeness of two fields that makes them one, anywhere and at neighbouring electrodes."""
_AMID_S = 2.0
_STEADY_SHARE, _LONGEST_INTERVAL_S = 0.75, 3.0
"""Our choice, and stricter than ACNS 2021, since the times alone must show it."""
_STRAYS, _STRAY_SHARE = 2, 0.1


@dataclass
class Site:
    place: str
    channel: str
    rows: Ints
    field: Floats
    side: int
    """-1 for left and 1 for right; 0 for both, and for the midline."""
    periodic_hz: float | None = None


def sites_of(waves: Waves) -> list[Site]:
    """Periodic runs and the weightiest foci each take in the lesser foci that lie where they do."""
    rows = np.flatnonzero(waves.shown & is_flagged(waves.judged))
    sites = list(_periodic(waves, rows))
    rest = np.setdiff1d(rows, np.concatenate([rows[:0], *(site.rows for site in sites)]))
    for focus in sorted(_foci(waves, rest), key=lambda site: -waves.judged["odds"][site.rows].sum()):
        hosts = [host for host in sites if _takes_in(waves, host, focus)]
        if host := max(hosts, key=lambda host: host.field @ focus.field, default=None):
            host.rows = np.r_[host.rows, focus.rows]
        else:
            sites.append(focus)
    for site in sites:
        site.periodic_hz = site.periodic_hz or _steady_hz(waves.times_s[site.rows])
    return sites


def _steady_hz(times_s: Floats) -> float | None:
    """The rate of flagged waves that are periodic from first to last, yet were not found as a run."""
    times_s = np.sort(times_s)
    if len(times_s) < FEWEST_CYCLES or steady_share(times_s) < _STEADY_SHARE:
        return None
    intervals_s = np.diff(times_s)
    return round(1 / float(np.median(intervals_s)), 2) if intervals_s.max() <= _LONGEST_INTERVAL_S else None


def _site(waves: Waves, rows: Ints, named: tuple[str, str] | None = None) -> Site:
    typical = waves.typical(rows)
    channel = usual_channel(typical, waves.context.electrodes)
    place, channel = named or (place_of(typical, channel), channel)
    side = {Side.LEFT: -1, Side.RIGHT: 1}.get(ELECTRODES[channel].side, 0) * place.startswith(
        ("left", "right")
    )
    return Site(place, channel, rows, common_field(typical), side)


def _periodic(waves: Waves, rows: Ints) -> Iterator[Site]:
    run_of, runs = waves.judged["run"][rows], waves.context.periodic
    by_place: dict[str, list[int]] = defaultdict(list)
    for number, cycles in zip(*np.unique(run_of[run_of != NO_RUN], return_counts=True), strict=True):
        # A run may have lost its cycles to a seizure or to the heartbeat.
        if cycles >= FEWEST_CYCLES:
            by_place[runs[number].place].append(number)
    for place, numbers in by_place.items():
        cycles = np.isin(run_of, numbers)
        site = _site(waves, rows[cycles], (place, runs[int(np.bincount(run_of[cycles]).argmax())].channel))
        site.periodic_hz = float(np.median([runs[number].rate_hz for number in numbers]))
        yield site


def _foci(waves: Waves, rows: Ints) -> Iterator[Site]:
    """Those of one name are joined at once. Waves of no focus go by their electrode."""
    electrodes, focus = waves.context.electrodes, waves.judged["focus"][rows]
    keys = np.where(focus == NO_FOCUS, -1 - waves.measured["channel"][rows].astype(int), focus)
    keys = 2 * keys + (sides_of(waves.measured, electrodes)[rows] == 0)
    by_place: dict[str, list[Ints]] = defaultdict(list)
    for key in np.unique(keys):
        typical = waves.typical(rows[keys == key])
        by_place[place_of(typical, usual_channel(typical, electrodes))].append(rows[keys == key])
    for place, parts in by_place.items():
        yield replace(_site(waves, np.concatenate(parts)), place=place)


def _takes_in(waves: Waves, host: Site, focus: Site) -> bool:
    if host.place == focus.place:
        return True
    if host.periodic_hz and host.place == GENERALIZED and _amid(waves, focus.rows, host.rows):
        return True
    if host.side != focus.side:
        # Among many waves of one focus, the background makes a few look wider or narrower than they are.
        few = min(len(host.rows) / 2, _STRAYS + _STRAY_SHARE * len(host.rows))
        stray = host.side * focus.side == 0 and len(focus.rows) <= few
        return bool(stray and host.field @ focus.field >= _SAME_FIELD)
    electrodes = waves.context.electrodes
    at, other = electrodes.index(host.channel), electrodes.index(focus.channel)
    beside = at == other or layout_of(electrodes).neighbours[at, other]
    return bool(host.field @ focus.field >= (_SAME_FIELD_BESIDE if beside else _SAME_FIELD))


def _amid(waves: Waves, few: Ints, many: Ints) -> bool:
    """The complexes of a generalized run peak now here and now there."""
    first, last = (
        np.sort(waves.times_s[many]).searchsorted(waves.times_s[few] + s) for s in (-_AMID_S, _AMID_S)
    )
    return bool((last > first).mean() >= 0.5)
