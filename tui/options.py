"""What the command line tells the app."""

from dataclasses import dataclass, field

from engine.recording.opening import ReadOptions
from engine.settings import Settings
from tui.graphics.abilities import Graphics


@dataclass(frozen=True)
class Options:
    settings: Settings = field(default_factory=Settings)
    read_options: ReadOptions = field(default_factory=ReadOptions)
    ascii_only: bool = False
    jobs: int | None = None
    graphics: Graphics = Graphics.AUTO
