#!/usr/bin/env bash
# Run the readers' tests, and start the app, with each dependency at the lowest version that pyproject.toml allows.
#     tools/test_oldest.sh [PYTHON [PYTEST ARGUMENTS]]
set -euo pipefail
cd "$(dirname "$0")/.."
python="${1:-python3}"
shift || true
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT

"$python" - >"$scratch/oldest.txt" <<'PYTHON'
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
for requirement in (*project["dependencies"], *project["optional-dependencies"]["vendors"]):
    assert ">=" in requirement, f"{requirement} declares no lowest version"
    print(requirement.replace(">=", "=="))
PYTHON
grep -E '^(hypothesis|pypdf|pytest|pytest-xdist)==' requirements.txt >>"$scratch/oldest.txt"

"$python" -m venv "$scratch/venv"
"$scratch/venv/bin/pip" install --quiet --no-compile --only-binary numpy,scipy -r "$scratch/oldest.txt"
[ $# -gt 0 ] || set -- -n auto tests/engine/recording tests/tui/test_walk.py tests/tui/graphics
"$scratch/venv/bin/pytest" -q "$@"
