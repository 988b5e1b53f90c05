"""What the training of every model shares: its command line, and the record of its origin."""

import argparse
import hashlib
import subprocess
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from sklearn.neural_network import MLPClassifier

from engine.arrays import Floats
from engine.models.files import FOLDER, Card
from engine.models.networks import Networks
from tools.corpus import read_corpus


def training_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path, help="a folder with a manifest.json; see docs/training.md")
    parser.add_argument("--output", type=Path, default=FOLDER, help="a folder; by default, the engine's own")
    return parser


def _commit() -> str:
    """Models that were just retrained do not make the code another."""

    def git(*words: str) -> str:
        return subprocess.check_output(["git", *words], cwd=FOLDER, text=True, stderr=subprocess.DEVNULL)

    try:
        changed = git("status", "--porcelain", "--", ":/engine", ":/tools", ":(top,exclude)*.npz")
        return git("rev-parse", "--short", "HEAD").strip() + " with changes" * bool(changed)
    except (OSError, subprocess.CalledProcessError):
        return "unknown"


def stamped(card: Card, corpus: Path) -> Card:
    """With the commit, and the studies that may be trained on: their sources, and a digest of their files."""
    studies, digest = [study for study in read_corpus(corpus) if study.trainable], hashlib.sha256()
    for study in studies:
        digest.update(repr(replace(study, path=study.path.relative_to(corpus))).encode())
        digest.update(study.path.read_bytes())
    sources = ", ".join(sorted({study.source for study in studies}))
    described = f"{len(studies)} studies of {sources}; {digest.hexdigest()[:12]}"
    return replace(card, commit=_commit(), corpus=described)


def from_scikit_learn(
    card: Card, fitted: Sequence[MLPClassifier], folds: int, mean: Floats, scale: Floats, limit_sd: float
) -> Networks:
    weights, biases = (
        tuple(np.array(layer, np.float32) for layer in zip(*(getattr(n, part) for n in fitted), strict=True))
        for part in ("coefs_", "intercepts_")
    )
    return Networks(card, folds, mean[None], scale[None], limit_sd, weights, biases)
