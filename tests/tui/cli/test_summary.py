from engine.events import Verdict
from engine.review.decisions import Choice, Review
from engine.wording.labels import NOTHING_FLAGGED
from tests.support.findings import make_seizure
from tests.support.screenings import USUAL_EVENTS, decide, make_burst, make_screening, make_wave
from tui.cli.console import Console
from tui.cli.summary import Standing, print_summary, ranking_lines


def summary(capsys, screening, decisions=(), everything=False):
    print_summary(Console(), "study.edf", screening, Review(decisions), everything=everything)
    return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]


def listed(lines):
    return [line for line in lines if line[2:3] == ":"]


def test_flagged_events_are_listed_strongest_first_beside_the_readers_word(capsys):
    screening = make_screening(warnings=("P3 is flat.",))
    lines = summary(capsys, screening, (decide(USUAL_EVENTS[0], Choice.REJECTED),))
    assert lines[:3] == ["study.edf", "2 min · 19 electrodes · 256 Hz · 100% screened", "! P3 is flat."]
    assert listed(lines) == [
        "00:31.7 IED F8 sharp wave 96 µV, 84 ms 0.97",
        "00:08.4 IED F8 sharp wave 96 µV, 84 ms 0.93 rejected",
        "00:48.0 spike-wave Fz burst 4 s at 3.0 Hz 0.90",
        "01:41.3 IED F8 sharp wave 96 µV, 84 ms 0.88",
        "01:19.1 uncertain C3 sharp wave 96 µV, 84 ms 0.60",
    ]


def test_nothing_flagged_is_not_called_normal(capsys):
    lines = summary(capsys, make_screening([]))
    assert NOTHING_FLAGGED in lines and "normal" not in " ".join(lines).lower()


def test_a_long_list_is_cut_unless_all_is_asked_for(capsys):
    waves = [make_wave(2.0 + n) for n in range(30)]
    screening = make_screening([*waves, make_wave(1.0, verdict=Verdict.BACKGROUND, cluster=None)])
    lines = summary(capsys, screening)
    assert len(listed(lines)) == 10 and "strongest of 30" in lines[-1]
    assert [line[:7] for line in listed(summary(capsys, screening, everything=True))] == [
        f"00:{second:02}.0" for second in range(1, 32)
    ]


def test_the_most_urgent_study_comes_first():
    studies = {
        "quiet": [make_wave(5.0, "T3", Verdict.WICKET)],
        "doubtful": [make_wave(5.0 + n, verdict=Verdict.UNCERTAIN, score=0.9) for n in range(9)],
        "absence": [make_burst(5.0, score=0.85)],
        "seizure": [make_seizure(2.0, 12.0, score=0.55)],
        "spikes": [make_wave(5.0, score=0.99)],
    }
    standings = [Standing.of(name, make_screening(events, duration_s=20)) for name, events in studies.items()]
    assert [line.split() for line in ranking_lines(standings, ["broken"])[1:]] == [
        ["1", "0", "0", "0", "0.55", "T3", "100%", "seizure"],
        ["1", "possible", "seizure", "(L", "temporal)"],
        ["0", "1", "0", "0", "0.99", "F8", "100%", "spikes"],
        ["1", "IED", "(R", "temporal)"],
        ["0", "0", "1", "0", "0.85", "Fz", "100%", "absence"],
        ["1", "spike-wave", "(gen)"],
        ["0", "0", "0", "9", "0.90", "F8", "100%", "doubtful"],
        ["9", "uncertain", "(R", "temporal)"],
        ["-", "-", "-", "-", "-", "refused", "broken"],
        ["0", "0", "0", "0", "-", "100%", "quiet"],
    ]


def test_a_decided_burst_fits_80_columns(capsys):
    burst = make_burst(20.0, 12.5, channel="Fp1")
    review = Review((decide(burst, Choice.EPILEPTIFORM),))
    print_summary(Console(), "study.edf", make_screening([burst]), review, everything=False)
    [row] = [line for line in capsys.readouterr().out.splitlines() if "00:20.0" in line]
    assert row.endswith("epileptiform") and len(row) <= 80
