"""A simulated minute of one scalp's EEG, with blinks and right temporal spikes, to spoil in tests."""

from functools import cache
from itertools import pairwise

import numpy as np

from engine.recording.electrodes import TEN_TWENTY
from engine.simulation.demo import demo_recording
from tests.support.edf_files import Channel, edf_bytes

RATE_HZ, SECONDS = 256, 60
CHAINS = ("Fp1 F7 T3 T5 O1", "Fp2 F8 T4 T6 O2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz")
PAIRS = [pair for chain in map(str.split, CHAINS) for pair in pairwise(chain)]


@cache
def _demo_uv():
    return demo_recording().samples.read_uv(0, 0, 300 * RATE_HZ)[:19].astype(float)


def scalp_uv(seconds=SECONDS):
    """By electrode."""
    return dict(zip(TEN_TWENTY, _demo_uv()[:, : seconds * RATE_HZ], strict=True))


def bipolar_uv(rows_uv):
    return {f"{a}-{b}": rows_uv[a] - rows_uv[b] for a, b in PAIRS}


def noise_uv(rms_uv, seed=0, seconds=SECONDS):
    """In the band of EEG."""
    row = np.convolve(np.random.default_rng(seed).normal(size=seconds * RATE_HZ), np.hanning(15), "same")
    return row * rms_uv / row.std()


def scalp_edf(rows_uv, **options):
    seconds = len(next(iter(rows_uv.values()))) // RATE_HZ
    return edf_bytes([Channel(label, row) for label, row in rows_uv.items()], seconds=seconds, **options)
