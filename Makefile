PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-oldest lint wheel try-wheel pins

demo: .venv/.ready
	$(BIN)/secondread demo

test: .venv/.ready
	$(BIN)/pytest -n auto

test-oldest:
	tools/test_oldest.sh $(PYTHON)

lint: .venv/.ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel: .venv/.ready
	rm -rf dist
	$(BIN)/python -m pip wheel --quiet --no-deps --wheel-dir dist .

try-wheel: wheel
	tools/try_wheel.sh dist/*.whl $(PYTHON)

# Rewrites the pinned versions. The file names no index, so it also serves behind a mirror.
pins:
	uv pip compile --universal --python-version 3.11 --all-extras --no-header --no-annotate \
		pyproject.toml -o requirements.txt

.venv/.ready: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps -e .
	touch $@
