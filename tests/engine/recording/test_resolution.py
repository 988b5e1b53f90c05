import numpy as np
import pytest

from engine.errors import RecordingError
from engine.pipeline.concluding import screen
from tests.support.edf_files import Channel, edf_bytes
from tests.support.scalp import SECONDS, bipolar_uv, scalp_edf, scalp_uv

SOUND = scalp_uv()


def stored_within(range_uv, rows=SOUND):
    signals = [Channel(name, row, physical=(-range_uv, range_uv)) for name, row in rows.items()]
    return edf_bytes(signals, seconds=SECONDS)


@pytest.mark.parametrize(
    ("content", "step_uv"),
    [
        (stored_within(2_000_000), 61),
        (stored_within(262_144), 8),
        (scalp_edf({name: 20 * np.round(row / 20) for name, row in SOUND.items()}), 20),
    ],
    ids=["volts", "a DC amplifier's range in 16 bits", "exported again"],
)
def test_coarse_steps_are_named_with_their_harm(opened, content, step_uv):
    warning = opened(content).warnings[0]
    assert f"the EEG is so wide that it is stored in steps of {step_uv} µV" in warning and "missed" in warning


def test_steps_that_leave_no_eeg_are_refused_with_that_cause(opened):
    with pytest.raises(RecordingError, match="steps of 275 µV"):
        screen(opened(stored_within(9_000_000)))


@pytest.mark.parametrize(
    "content",
    [
        stored_within(60),
        stored_within(60, bipolar_uv(SOUND)),
        scalp_edf({name: row.clip(-60, 60) + 900 for name, row in SOUND.items()}),
    ],
    ids=["by the header", "bipolar", "before the export"],
)
def test_clipped_peaks_are_named_with_their_harm(opened, content):
    [warning] = (warning for warning in opened(content).warnings if "chains" not in warning)
    assert "are clipped at about 6" in warning and "blunter" in warning


def test_a_range_that_just_fits_and_an_artifact_at_a_wide_limit_need_no_word(opened):
    assert opened(stored_within(int(max(abs(row).max() for row in SOUND.values())) + 1)).warnings == ()
    pops_uv = 5000 * (np.arange(len(SOUND["Cz"])) % 4000 < 20)
    assert opened(scalp_edf(SOUND | {"Cz": SOUND["Cz"] + pops_uv})).warnings == ()
