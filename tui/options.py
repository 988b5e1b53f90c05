"""How the app reads, screens and draws its studies."""

from dataclasses import dataclass, field, replace
from pathlib import Path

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
    turned_over: set[Path] = field(default_factory=set)
    """The studies that the reader has turned over since the app started, by their absolute paths."""

    def for_reading(self, path: Path) -> ReadOptions:
        turned = path.absolute() in self.turned_over
        return replace(self.read_options, invert=self.read_options.invert != turned)
