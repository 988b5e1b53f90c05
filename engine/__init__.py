"""SecondRead's engine. The names here are its public API, described in docs/api.md; all else may change."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from engine.version import __version__

if TYPE_CHECKING:
    from engine.errors import Cancelled, RecordingError, SecondReadError, SettingsError
    from engine.events import Cluster, Detector, Event, Kind, Verdict
    from engine.pipeline.concluding import screen
    from engine.recording.memory import recording_from_array
    from engine.recording.model import Recording
    from engine.recording.opening import ReadOptions, open_recording
    from engine.screening.explain import explain
    from engine.screening.result import Screening
    from engine.settings import Settings
    from engine.simulation.demo import demo_recording

__all__ = [
    "Cancelled", "Cluster", "Detector", "Event", "Kind", "ReadOptions", "Recording", "RecordingError",
    "Screening", "SecondReadError", "Settings", "SettingsError", "Verdict", "__version__", "demo_recording",
    "explain", "open_recording", "recording_from_array", "screen",
]  # fmt: skip

# Loaded on first use, lightest first, so that `secondread --help` need not wait for numpy.
_MODULES = (
    "errors", "events", "settings", "recording.memory", "recording.opening", "pipeline.concluding",
    "screening.explain", "simulation.demo",
)  # fmt: skip


def __getattr__(name: str) -> Any:
    if name in __all__:
        for module in (import_module(f"engine.{module}") for module in _MODULES):
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module 'engine' has no attribute {name!r}")
