"""What a caller may change about screening. The defaults are the papers' own, where they give one."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, asdict, dataclass, field, fields, replace
from typing import Any, ClassVar

from engine.errors import SettingsError
from engine.events import Detector


def _number(default: float | None, low: float, high: float) -> Any:
    return field(default=default, metadata={"range": (low, high)})


def _choice(*choices: str | int) -> Any:
    return field(default=choices[0], metadata={"choices": choices})


def _checked(name: str, value: object, default: object, rule: Mapping[str, Any]) -> object:
    """The value in its proper type. Text, as typed on a command line, is converted."""
    text = str(value).strip().lower()
    if "choices" in rule:
        for choice in rule["choices"]:
            if text == str(choice) or value == choice:
                return choice
        raise SettingsError(f"{name} cannot be {value!r}; choose {', '.join(map(str, rule['choices']))}.")
    if default is None and text in ("none", "auto"):
        return None
    low, high = rule["range"]
    whole = isinstance(default, int)
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    if not low <= number <= high or (whole and not number.is_integer()):
        wanted = f"a {'whole ' * whole}number from {low:g} to {high:g}{', or auto' * (default is None)}"
        raise SettingsError(f"{name} cannot be {value!r}; give {wanted}.")
    return int(number) if whole else number


@dataclass(frozen=True)
class _DetectorSettings:
    detector: ClassVar[Detector]

    def __post_init__(self) -> None:
        for f in fields(self):
            value = _checked(f"{self.detector}.{f.name}", getattr(self, f.name), f.default, f.metadata)
            object.__setattr__(self, f.name, value)


@dataclass(frozen=True)
class WalshSettings(_DetectorSettings):
    detector = Detector.WALSH
    threshold_sd: float = _number(2.0, 0, 10)
    """Both dynamic thresholds lie this many standard deviations above the mean."""
    min_amplitude_uv: float = _number(20.0, 0, 1000)
    background_ratio: float = _number(1.6, 0, 20)


@dataclass(frozen=True)
class CwtSettings(_DetectorSettings):
    detector = Detector.CWT
    wavelet: str = _choice("mexh", "db2", "sym3")
    scale: float | None = _number(None, 2, 64)
    """In samples, as in the paper. None takes the automatic scale of its eq. 4."""
    threshold: float = _number(3.5, 0.5, 1000)
    """On the energy of eq. 5, as a multiple of that of a steady wave at the wavelet's own frequency."""
    epoch_s: int = _choice(4, 2, 1)


@dataclass(frozen=True)
class KendallSettings(_DetectorSettings):
    detector = Detector.KENDALL
    min_tau: float = _number(0.5, 0, 1)
    max_p: float = _number(0.05, 0, 1)
    classifier: str = _choice("threshold", "lda", "qda", "svm")
    """What decides on [tau, p]: the two thresholds above, or a trained classifier."""


@dataclass(frozen=True)
class GgdSettings(_DetectorSettings):
    detector = Detector.GGD
    neighbours: int = _number(10, 1, 50)


@dataclass(frozen=True)
class Settings:
    """Raises SettingsError on a value that cannot be used."""

    only: Detector | None = None
    """Run one published detector alone, and flag whatever it finds."""
    patient_bursts_s: tuple[tuple[float, float], ...] = ()
    """Start and end of known spike-and-wave in this study, for the papers' patient-specific steps."""
    _: KW_ONLY
    walsh: WalshSettings = WalshSettings()
    cwt: CwtSettings = CwtSettings()
    kendall: KendallSettings = KendallSettings()
    ggd: GgdSettings = GgdSettings()

    def __post_init__(self) -> None:
        if self.only is not None:
            object.__setattr__(self, "only", _checked("only", self.only, None, {"choices": tuple(Detector)}))
        bursts_s = tuple(sorted({(float(start), float(end)) for start, end in self.patient_bursts_s}))
        for start_s, end_s in bursts_s:
            if not 0 <= start_s < end_s < math.inf:
                raise SettingsError(
                    f"A burst cannot run from {start_s:g} to {end_s:g} s; give its start, then a later end."
                )
        object.__setattr__(self, "patient_bursts_s", bursts_s)

    def as_dict(self) -> dict[str, Any]:
        """Every setting, ready for JSON."""
        return {
            "only": self.only and self.only.value,
            **{detector.value: asdict(getattr(self, detector)) for detector in Detector},
            "patient_bursts_s": [list(burst) for burst in self.patient_bursts_s],
        }

    def with_option(self, name: str, value: str | float | None) -> "Settings":
        """A copy with one detector's setting changed, such as `with_option("cwt.wavelet", "db2")`."""
        known = [f"{detector}.{f.name}" for detector in Detector for f in fields(getattr(self, detector))]
        wanted = name.strip().lower().replace("-", "_")
        if wanted not in known:
            raise SettingsError(f"There is no setting {name!r}; choose {', '.join(known)}.")
        detector, option = wanted.split(".")
        return replace(self, **{detector: replace(getattr(self, detector), **{option: value})})
