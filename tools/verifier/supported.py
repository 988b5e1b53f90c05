"""Label the discharges that nobody marked: the waves that recur in a patient's strong focus."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.findings.deciding import NO_RUN, is_flagged, judge
from engine.findings.merging import shown_waves
from engine.models.networks import Networks
from engine.pipeline.survey import survey
from engine.recording.opening import open_recording
from engine.settings import Settings
from tools.corpus import Study

_FAINTEST_ODDS = -1.0
"""Under this, plots seldom show a discharge."""
_SAME_WAVE_S = 0.2


def with_supported_waves(study: Study, networks: Callable[[str], Networks]) -> Study:
    """With a mark on each flagged wave of a focus of IEDs, or of a run that the source calls periodic."""
    if study.without_discharges or study.label == "seizure":
        return study
    recording = open_recording(study.path)
    found = survey(recording, Settings(), jobs=1, networks=lambda name: networks(name).left_out(study.fold))
    context = found.context(recording)
    judged, _ = judge(found.waves, context)
    recurs = judged["focus_odds"] >= context.weights.ied_odds
    recurs |= (judged["run"] != NO_RUN) & (study.label == "periodic")
    chosen = recurs & is_flagged(judged) & shown_waves(found.waves, judged, context)
    times_s = found.waves["time_s"][chosen & (judged["terms"]["shape"] > _FAINTEST_ODDS)]
    new = np.abs(times_s[:, None] - study.marks_s).min(axis=1, initial=np.inf) > _SAME_WAVE_S
    return replace(study, marks_s=(*study.marks_s, *times_s[new].tolist()))
