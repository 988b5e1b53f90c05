import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.errors import SettingsError
from engine.notes.noted import noted
from engine.notes.site import site_terms
from engine.notes.terms import Terms
from engine.recording.model import Annotation
from engine.wording.notes import read_as

READ = {
    "a discharge": """sharp wave, normal sleep|spike at the end of HV|S&W|
        IED|Sharp wave T4|spike_and_wave|inter-ictal discharge|interictal spike|polyspikes|
        LPDs|spsw|polyspike-wave with some artifact|spike during HV|HV: spike-wave|
        spike, no clinical signs|spike in sleep|sharp wave, not artifact|spikes obscured by muscle|
        benign rolandic spikes|4-6 Hz spike-wave|spike, normal background|spike at the vertex|Spike&Wave|
        sharp-and-slow-wave|postictal spikes|PPR|spike after eye blink|spike (F8)|
        3 Hz GSW with eyes closed|spike w/ EMG|not a wicket, spike|spike with possible artifact""",
    "a seizure": """seizure with normal ECG|seizure at end of HV|
        Seizure #2|sz_foc_ia|ictal onset|non-convulsive seizure|seizure, not responding|SZ1|
        cpsz|seizure, no movement, muscle artifact|seizure not responding|absence|ictal spikes|
        no response during seizure|seizure with chewing artifact|seizure, stops talking|
        spike-wave seizure|focal non-motor seizure|seizure, onset unclear|
        seizure, possibly left temporal|seizure missed by Persyst|seizure, automatic behaviour|
        sz_gen_nm_typical|Seizure - Ativan given""",
    "the end of a seizure": "sz end|Seizure offset|seizure over|End of seizure",
    "the end of a discharge": "GSW end",
    "a wicket": "wicket spike|Wickets T3|sharp wave (wicket)|not a spike, wicket|benign variant: wickets",
    "an artifact or a normal pattern": """vertex sharp wave|small sharp spike|lateral rectus spike|
        muscle spikes|14 and 6 Hz positive spikes|14&6 positive bursts|
        positive occipital sharp transient of sleep|POSTS|SREDA|
        subclinical rhythmic EEG discharge of adults|6 Hz spike and slow wave|phantom spike-wave|
        K-complex|benign epileptiform transients of sleep|needle-like occipital spikes of the blind|RMTD|
        spike artifact|rhythmic mid-temporal discharge|artifact mimicking a seizure|
        spike due to electrode pop|spike-like artifact|
        sharp wave, not epileptiform|photic driving|seizure-like artifact|sharp transient, benign|
        artifact during HV|ECG artifact, not a spike""",
    "a discharge, in doubt": """sharp wave (wicket?)|
        spike?|?sharp|uncertain|spike vs artifact|wicket or spike|
        sharp transient|poss. spike""",
    "a seizure, in doubt": "possible seizure|seizure (probable)|sz?|seizure, no EEG change|r/o seizure",
    "unclear": """spike, artifact|artifact with spikes|muscle artifact obscuring seizure|
        sharp wave, spindles nearby""",
    "no discharge": """no spikes|non-epileptiform|absence of spikes|no spikes or seizures|
        no epileptiform discharges""",
    "no seizure": """No seizure|bckg|not a seizure|seizure: none|no clear electrographic seizure|
        seizure not seen""",
    "another detector's discharge": "@Spike|Persyst spike|XLSpike|@Spike t3 p=0.93",
    "another detector's seizure": "Seizure detected|@SeizureDetected(P14) p=0.949|XLEvent",
    "a patient's event": """psychogenic seizure|non-epileptic seizure|
        Patient Event|Event button pressed|push button|seizure button|typical spell|
        aura|Event|pt event, no seizure|left arm jerking|event with muscle artifact""",
    "hyperventilation": """HV|eyes closed, HV|Hyperventilation Start|HVT 01:30|
        HV good effort|HV, no spikes|hv begin|
        HV normal""",
    "the end of hyperventilation": "HVT END|Stop HV|HV off|Hyperventilation stopped|HV done",
    "after hyperventilation": "POST HVT 00:30|Post HV 1 min|post-hyperventilation",
    "no hyperventilation": "no HV|HV not performed|HV contraindicated|Hyperventilation: omitted",
    "flashes at 10 Hz": "PHOTO 10Hz|Photic 10.0 Hz|IPS 10|Photic Stim: 10 Hz|Flash 10Hz eyes closed|PS 10",
    "eyes open": "Eyes Open|EO|instructed_toOpenEyes|Augen geöffnet|opens eyes|安静開眼",
    "eyes closed": "eyes closed|Awake, eyes closed|EC|Eye closure|Augen zu|close eyes",
    "sleep": "asleep|Sleep stage 2|N2|Sleep stage R",
    "medication": "Ativan 2 mg given|midazolam|anti-seizure medication|propofol off|seizure meds given",
    "": """post-ictal|size|Event 254|Stimulus S255|A1+A2 OFF|REC START ALLE EEG|history of seizures|
        Clip Note|@SeizuresProcessed(P14) v=2026.05.07|seizure precautions|Photo/HV mark|
        event button test|pre HV|patient discharged|absence of alpha|Sleep stage ?|sleep deprived""",
}


@pytest.mark.parametrize("due", READ)
def test_a_note_is_read_by_its_head_term_and_what_qualifies_it(due):
    texts, terms = [text.strip() for text in READ[due].split("|")], Terms()
    assert {text: read_as(terms.read(text)) for text in texts} == dict.fromkeys(texts, due)


def test_a_sites_words_are_qualified_like_any_other_and_a_code_only_counts_whole():
    terms = Terms(
        [("Pointe-onde", "ied"), ("1", "wicket"), ("crise", "seizure"), ("spike, artifact", "other")]
    )
    texts = ("pointe onde", "Pointe-onde gauche?", "no crise", "crise fin", "1", "Clip 1", "Spike; artifact")
    assert [read_as(terms.read(text)) for text in texts] == [
        "a discharge", "a discharge, in doubt", "no seizure", "the end of a seizure", "a wicket", "",
        "an artifact or a normal pattern",
    ]  # fmt: skip


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_sites_words_are_kept_in_a_file(home, encoding):
    assert site_terms() == ()
    home.mkdir(exist_ok=True)
    (home / "terms.txt").write_bytes("# ours\r\n\r\nYeux fermés = eyes closed\r\n".encode(encoding))
    assert site_terms() == (("Yeux fermés", "eyes closed"),)
    (home / "terms.txt").write_text("\npointe = spike")
    with pytest.raises(SettingsError, match=r"Line 2 of .* Give one of ied"):
        site_terms()


def spans(*notes):
    terms = Terms()
    annotations = [Annotation(*note) if len(note) == 3 else Annotation(note[0], 0, note[1]) for note in notes]
    found = noted((annotation, terms.read(annotation.text)) for annotation in annotations)
    return [(note.time_s, note.duration_s, note.assumed_length) for note in found]


@pytest.mark.parametrize(
    ("notes", "due"),
    [
        ([(100, "HV start"), (300, "HV end"), (330, "Post HV 30 sec")], [(100, 200, False)]),
        ([(100, "HV")], [(100, 180, True)]),
        ([(100, 240, "HV"), (160, "HV 1 min"), (400, "post HV 1 min")], [(100, 240, False)]),
        ([(100, "HVT START"), (220, "HVT 02:00"), (340, "HVT 04:00"), (430, "POST HVT 00:30")],
         [(100, 300, False)]),
        ([(100, "HV"), (340, "HV 240 s")], [(100, 240, True)]),
        ([(400, "sz end"), (410, "clinical seizure ends")], [(340, 60, True)]),
        ([(400, "HV end")], [(220, 180, True)]),
        ([(100, "HV"), (2000, "HV"), (2150, "HV stop")], [(100, 180, True), (2000, 150, False)]),
        ([(100, "Photic on"), (200, "Photic off")], [(100, 100, False)]),
        ([(100, "PHOTO 3Hz"), (106, "PHOTO 6Hz"), (111, "PHOTO END")], [(100, 6, True), (106, 5, False)]),
        ([(50, "10 Hz"), (100, "Photic start"), (102, "8 Hz"), (122, 5, "12 Hz")],
         [(102, 10, True), (122, 5, False)]),
        ([(100, "Seizure onset"), (120, "sz"), (250, "sz end"), (900, "Sz")],
         [(100, 150, False), (900, 60, True)]),
        ([(100, "event start"), (130, "event over"), (500, "button")], [(100, 30, False), (500, 0, False)]),
    ],
)  # fmt: skip
def test_starts_are_joined_to_their_ends(notes, due):
    assert spans(*notes) == due


@given(st.lists(st.text() | st.sampled_from("|".join(READ.values()).split("|")), max_size=8))
def test_any_notes_give_spans_that_run_forward(texts):
    assert all(length_s >= 0 for _, length_s, _ in spans(*((50 * at, text) for at, text in enumerate(texts))))
