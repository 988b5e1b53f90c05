"""Turn what was typed into the engine's own terms. A value that cannot be used raises SettingsError."""

import os
import re
from argparse import Namespace
from pathlib import Path

from engine.errors import SettingsError
from engine.notes.site import site_terms
from engine.notes.terms import own_meaning
from engine.recording.opening import ReadOptions
from engine.recording.typed import parse_time_s
from engine.settings import Settings


def typed_path(text: str) -> Path:
    """The shell leaves ~ alone in quotes and after =."""
    return Path(text if os.path.lexists(text) else os.path.expanduser(text))  # noqa: PTH111 (never raises)


def read_options(arguments: Namespace) -> ReadOptions:
    terms = (*site_terms(), *arguments.term)
    for _, kind in terms:
        own_meaning(kind)
    return ReadOptions(
        arguments.unit, tuple(arguments.label), arguments.encoding, arguments.invert, terms=terms
    )


def _span_s(text: str) -> tuple[float, float]:
    ends = re.split(r"[-–—]", text)
    if len(ends) != 2:
        raise SettingsError(f"{text!r} is not a span. Give its start and end, such as 65-72 or 1:05-1:12.")
    return parse_time_s(ends[0]), parse_time_s(ends[1])


def screening_settings(arguments: Namespace) -> Settings:
    settings = Settings(only=arguments.only, patient_bursts_s=tuple(map(_span_s, arguments.patient_burst)))
    for name, value in arguments.set:
        settings = settings.with_option(name, value)
    return settings
