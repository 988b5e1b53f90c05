import json
from dataclasses import replace

import numpy as np
import pytest

from engine.events import State
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.memory import recording_from_array
from engine.recording.opening import open_recording
from engine.rhythms.states.leads import Leads
from engine.rhythms.states.signs import read_signs
from engine.rhythms.states.staging import stage
from engine.simulation import artifacts, sleep_waves
from engine.simulation.background import add_pattern, waking_background
from engine.simulation.head import place_of, scalp_of, spot_field
from engine.simulation.shapes import Pattern
from engine.traces.chunks import CHUNK_S, plan_spans
from engine.traces.reading import read_chunk
from tests.support.packing import as_cached
from tools.simulation import variants

RATE_HZ, STRETCH_S, DEEP_UV = 256, 80, 18
SCALP = scalp_of(np.random.default_rng(0), TEN_TWENTY)
LEFT = np.array([name[-1] in "1357" for name in TEN_TWENTY])[:, None]
SPINDLES_S = np.arange(4, STRETCH_S - 3, 10)


def waking(alpha_hz=10.0, alpha_uv=25, seed=1):
    return waking_background(np.random.default_rng(seed), SCALP, RATE_HZ, STRETCH_S, alpha_hz, alpha_uv)


def slow(size_uv=6, spindles=False, k_complexes=False, blinks=False):
    rng = np.random.default_rng(2)
    eeg_uv = 0.5 * waking(alpha_uv=0, seed=3)
    add_pattern(eeg_uv, RATE_HZ, variants.sleeping_activity(rng, SCALP, RATE_HZ, STRETCH_S), 0, size_uv)
    eyes = spot_field(SCALP, place_of("Fpz"), 30)
    for time_s in SPINDLES_S:
        if spindles:
            add_pattern(eeg_uv, RATE_HZ, sleep_waves.spindle(rng, SCALP, RATE_HZ), time_s, 35)
        if k_complexes:
            add_pattern(eeg_uv, RATE_HZ, sleep_waves.k_complex(rng, SCALP, RATE_HZ), time_s, 130)
        if blinks:
            add_pattern(eeg_uv, RATE_HZ, artifacts.blink(rng, eyes, RATE_HZ), time_s, 200)
    return eeg_uv


def with_frontal_slow_waves(field=None):
    """Like K-complexes, with no spindle riding on them."""
    field = spot_field(SCALP, place_of("Fz"), 50) if field is None else field
    eeg_uv, wave = slow(), Pattern(np.outer(field, np.sin(np.linspace(0, 2 * np.pi, RATE_HZ))), ())
    for time_s in SPINDLES_S:
        add_pattern(eeg_uv, RATE_HZ, wave, time_s, -70)
    return eeg_uv


def study(*stretches_uv, electrodes=TEN_TWENTY):
    rows = [TEN_TWENTY.index(name) for name in electrodes]
    return recording_from_array(np.hstack(stretches_uv)[rows], RATE_HZ, electrodes)


def staged(recording, bursts_s=(), chunk_s=CHUNK_S):
    leads = Leads(recording.electrodes, recording.linked_groups)
    chunks = (read_chunk(recording, span) for span in plan_spans(recording, chunk_s))
    return stage([read_signs(chunk, leads) for chunk in chunks], bursts_s)


def by_stretch(states):
    """The state of each stretch, away from its ends; None if it has several."""
    starts_s = np.arange(0, states.spans[-1][1], STRETCH_S)
    inner_s = np.arange(20.0, STRETCH_S - 20)
    return [next((s for s in State if states.within(s, at + inner_s).all()), None) for at in starts_s]


@pytest.mark.parametrize("hallmark", ["spindles", "k_complexes"])
@pytest.mark.parametrize("sign", [1, -1], ids=["upright", "upside down"])
def test_either_hallmark_shows_sleep_and_deep_sleep_follows(hallmark, sign):
    states = staged(study(sign * waking(), sign * slow(**{hallmark: True}), *[sign * slow(DEEP_UV)] * 3))
    assert by_stretch(states) == [State.AWAKE, *[State.ASLEEP] * 4]


def test_drowsiness_is_the_loss_of_alpha_at_low_voltage():
    assert by_stretch(staged(study(waking(), slow(3.5)))) == [State.AWAKE, State.DROWSY]


def test_slowing_without_hallmarks_is_not_sleep():
    assert by_stretch(staged(study(waking(), slow(DEEP_UV)))) == [State.AWAKE, State.UNKNOWN]
    assert by_stretch(staged(study(slow(DEEP_UV)))) == [State.UNKNOWN]


def test_a_slow_child_who_blinks_is_awake():
    assert by_stretch(staged(study(slow(blinks=True)))) == [State.AWAKE]


@pytest.mark.parametrize(("place", "width_deg"), [("Fpz", 40), ("F3", 30)], ids=["eyes", "one side"])
def test_slow_waves_of_another_field_are_no_k_complexes(place, width_deg):
    states = staged(study(waking(), with_frontal_slow_waves(spot_field(SCALP, place_of(place), width_deg))))
    assert State.ASLEEP not in [state for *_, state in states.spans]


def test_without_waking_to_compare_with_only_spindles_show_sleep():
    assert by_stretch(staged(study(with_frontal_slow_waves()))) == [State.UNKNOWN]
    assert by_stretch(staged(study(waking(), with_frontal_slow_waves())))[1] is State.ASLEEP
    assert by_stretch(staged(study(slow(spindles=True)))) == [State.ASLEEP]


def test_slowing_after_a_seizure_is_not_deep_sleep():
    recording = study(waking(), slow(spindles=True), *[slow(DEEP_UV)] * 4)
    assert by_stretch(staged(recording))[-1] is State.ASLEEP
    assert by_stretch(staged(recording, [(160, 180)]))[-1] is State.UNKNOWN


def test_slowing_straight_out_of_waking_is_not_sleep_even_in_one_who_sleeps_later():
    states = staged(study(waking(), slow(DEEP_UV), waking(), slow(spindles=True)))
    assert by_stretch(states) == [State.AWAKE, State.UNKNOWN, State.AWAKE, State.ASLEEP]


def test_a_seizure_has_no_state_but_the_one_that_it_arose_from():
    states = staged(study(waking()), [(10, 14), (41, 55)])
    assert states.spans == ((0, 44, State.AWAKE), (44, 56, State.UNKNOWN), (56, 80, State.AWAKE))


def test_spindles_are_listed_where_they_were_put():
    starts_s = np.array(staged(study(waking(), slow(spindles=True))).spindles_s)[:, 0] - STRETCH_S
    assert len(starts_s) >= 5
    assert (np.abs(starts_s[:, None] - SPINDLES_S - 0.4).min(axis=1) < 0.6).all()


def test_a_bipolar_export_whose_sides_do_not_compare_gives_the_same_states():
    eeg_uv = np.hstack([waking(), slow(spindles=True)])
    groups = tuple(tuple(n for n in TEN_TWENTY if n[-1] in ends) for ends in ("1357", "2468", "z"))
    apart_uv = eeg_uv - LEFT * eeg_uv[TEN_TWENTY.index("Pz")]
    states = staged(replace(study(apart_uv), linked_groups=groups))
    assert states == staged(study(eeg_uv))
    assert by_stretch(states) == [State.AWAKE, State.ASLEEP]


@pytest.mark.parametrize(
    ("electrodes", "due"),
    [
        ("Fp1 Fp2 C3 C4 T3 T4 O1 O2", [State.AWAKE, State.ASLEEP]),
        ("F3 C3 O1", [State.AWAKE, State.UNKNOWN]),
        ("F7 F8 T3 T4", [State.UNKNOWN] * 2),
    ],
)
def test_few_electrodes_give_the_state_or_say_unknown(electrodes, due):
    assert by_stretch(staged(study(waking(), slow(spindles=True), electrodes=electrodes.split()))) == due


def test_states_cover_the_study_wherever_it_is_cut_and_survive_the_cache():
    recording = study(waking(), slow(spindles=True, k_complexes=True)[:, :-300])
    states = staged(recording)
    starts_s, ends_s, _ = zip(*states.spans, strict=True)
    assert (*starts_s, recording.segments[0].end_s) == (0, *ends_s)
    assert staged(recording, chunk_s=20) == states == as_cached(states)


@pytest.mark.parametrize(("left_hz", "right_hz"), [(10, 10), (6.5, 6.5), (12, 12), (8.5, 10.5)])
def test_each_side_has_its_own_posterior_rhythm(left_hz, right_hz):
    states = staged(study(np.where(LEFT, waking(left_hz), waking(right_hz))))
    assert states.posterior_rhythm == pytest.approx((left_hz, right_hz), abs=0.25)


def test_a_side_has_no_rhythm_only_if_it_plainly_lacks_one():
    one_sided = staged(study(np.where(LEFT, waking(alpha_uv=0), waking()))).posterior_rhythm
    assert one_sided == (None, pytest.approx(10, abs=0.25))
    assert staged(study(waking(alpha_uv=0))).posterior_rhythm is None


def test_real_sleep_is_told_from_waking_and_dementia_is_not_sleep(data):
    entries = json.loads((data / "eeg/manifest.json").read_text())
    asleep = {"W": [], "N2": [], "N3": [], "N1": []}
    for entry in (entry for entry in entries if entry["group"] == "sleep"):
        states = staged(open_recording(data / "eeg" / entry["file"]))
        for start_s, end_s, name in entry["stages"]:
            asleep[name] += states.within(State.ASLEEP, np.arange(start_s, end_s)).tolist()
    assert min(np.mean(asleep["N2"]), np.mean(asleep["N3"])) > 0.85
    assert np.mean(asleep["W"]) < 0.05
    ill = [staged(open_recording(path)) for path in sorted((data / "eeg/dementia").glob("*.edf"))[::3]]
    spans = [(end_s - start_s, state) for states in ill for start_s, end_s, state in states.spans]
    assert sum(s for s, state in spans if state is State.ASLEEP) < 0.05 * sum(s for s, _ in spans)
