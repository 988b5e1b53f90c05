from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from engine.events import Verdict
from engine.review.decisions import Choice, Review
from engine.review.findings import reviewed_findings
from reports.pdf.evidence import best_examples
from reports.pdf.plan import by_importance, plan_evidence
from tests.support.screenings import decide, make_recording, make_screening, make_wave

RECORDING = make_recording(duration_s=1)
VERDICTS = (Verdict.IED, Verdict.UNCERTAIN, Verdict.WICKET, Verdict.BENIGN, Verdict.ARTIFACT)


def groups_of(events, *decisions):
    return by_importance(reviewed_findings(make_screening(events, recording=RECORDING), Review(decisions)))


@given(st.lists(st.sampled_from(VERDICTS), max_size=14), st.integers(4, 29))
def test_pages_are_full_in_order_and_within_the_budget(verdicts, half_pages):
    clusters = groups_of(
        [make_wave(n, verdict=verdict, cluster=n) for n, verdict in enumerate(verdicts, start=1)]
    )
    slots = plan_evidence(clusters, half_pages)
    halves = Counter()
    for slot in slots:
        halves[slot.page] += 1 + slot.whole_page
    assert list(halves) == list(range(2, 2 + len(halves)))
    assert list(halves.values())[:-1] == [2] * (len(halves) - 1)
    assert halves.total() <= half_pages
    drawn = {slot.finding for slot in slots}
    assert len(drawn) == len(slots)
    assert len(drawn) == len(clusters) or halves.total() == half_pages
    if any(cluster.verdict.flagged and cluster not in drawn for cluster in clusters):
        assert not any(cluster.verdict in (Verdict.BENIGN, Verdict.ARTIFACT) for cluster in drawn)


def test_what_the_reader_confirmed_outranks_what_they_rejected():
    spike, doubtful = make_wave(1.0), make_wave(2.0, verdict=Verdict.UNCERTAIN, cluster=2)
    wicket = make_wave(3.0, verdict=Verdict.WICKET, cluster=3)
    clusters = groups_of(
        [spike, doubtful, wicket], decide(spike, Choice.REJECTED), decide(wicket, Choice.EPILEPTIFORM)
    )
    assert [cluster.label for cluster in clusters] == ["3", "2", "1"]


def test_scarce_room_goes_to_every_confirmed_cluster_before_any_other():
    events = [make_wave(n, verdict=VERDICTS[n % 5], cluster=n) for n in range(1, 11)]
    clusters = groups_of(events, *(decide(events[n], Choice.EPILEPTIFORM) for n in (2, 5, 8)))
    assert {slot.finding.label for slot in plan_evidence(clusters, 4)} == {"3", "6", "9"}


def test_a_mimic_is_shown_by_its_largest_examples_at_the_clusters_electrode():
    sizes = [("T3", 40, 0.3), ("T4", 200, 0.2), ("T3", 90, 0.1)]
    events = [
        make_wave(n, channel, Verdict.ARTIFACT, amplitude_uv=size_uv, score=score)
        for n, (channel, size_uv, score) in enumerate(sizes)
    ]
    assert [event.amplitude_uv for event in best_examples(groups_of(events)[0], 3)] == [90, 40, 200]
