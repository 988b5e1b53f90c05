"""The numbers that decide a transient's verdict, each with its unit and its origin.

Odds are natural log-odds on the verifier's scale. Those that are fitted stand in the verifier's file, since
they hold for no other networks. docs/training.md gives the procedure.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.models.networks import load_networks


@dataclass(frozen=True, kw_only=True)
class Weights:
    flag_odds: float
    """Fitted: people without discharges get 0.05 flags a minute."""
    ied_odds: float
    """Fitted: one in twenty of their routine studies has such a focus. Wave and focus must both reach it."""
    ied_criteria: tuple[int, ...] = (5, 4, 4, 3)
    """Of the six IFCN criteria: what one wave must meet by itself, or each of two, three or four of a focus.
    Five gave experts a specificity of 96% (Kural et al. 2020). That fewer do when it recurs is our choice."""
    pointed_share: float = 1 / 3
    """Of a focus's waves, so many need a pointed peak or a slow wave. Our choice: the background gives one to
    as many as a fifth of simulated blunt waves."""

    size_odds: Sequence[float]
    """Fitted: per e-fold of a wave's amplitude, of its apex's sharpness against the background's, and of its
    height against the background's. The verifier learns mostly from simulation; this adds how real discharges
    differ from the real waves that it mistakes for them."""

    odds_per_log_rate: float
    """Fitted: in people without discharges, waves get e times rarer with each such step in odds."""
    routine_study_s: float = 1200.0
    """ACNS guideline 1 asks for 20 minutes. More is asked of a focus in a longer study."""
    shortest_rate_s: float = 300.0
    """Our choice: artifacts come in bouts, so a rate is never taken over less."""
    seed_odds: float = 0.0
    """Even odds. A wave above them may found a focus, and counts towards one."""
    same_shape: float = 0.45
    """Likeness, -1 to 1. Our choice: about what a faint discharge reaches with its focus's average."""

    chance_likeness: float = 0.25
    """Our choice: any two sharp peaks in one region are about this alike, so it earns no support."""
    full_likeness: float = 0.65
    """From here a wave gets all that its focus can give. Of 0.4, 0.55, 0.65 and 0.8, this found the most
    discharges in the people left out."""
    most_support_odds: float
    """Fitted, as the next, and held at the fit's bound: what a certain focus gives to a wave just like it."""
    believed_focus_odds: float
    """A focus this strong lends half of the support that a certain one would."""
    full_size_share: float = 0.5
    """Our choice: a wave gets less support where it is under this share of its focus's usual size."""
    full_support_criteria: int = 3
    """Our choice, in IFCN criteria. With fewer a wave gets less, lest a focus flag a rhythm."""

    wicket_odds: float
    """Fitted: people without wickets get 0.03 a minute."""
    wicket_run_odds: float = 4.0
    """Our choice: a run counts as one of the study's wicket runs when the verifier is this sure."""
    wickets_elsewhere_odds: float = 2.0
    """Our choice: added to a wicket's odds in a study with two runs or more, as readers do."""
    no_arch_odds: float = 3.0
    """Our choice: taken from a wicket's odds by a slow wave, by being a lone spike, or by the next two."""
    fastest_wicket_hz: float = 13.0
    """Wickets run at 6-11 Hz; the rest allows for the error of measuring a short run."""
    largest_wicket_uv: float = 300.0
    """Those of Gunadharma et al. measure 60-210 µV; the rest allows for the background under them."""
    plain_slow_wave_times: float = 2.2
    """Of the slow background. Our choice: chance alone often gives the 1.5 that the IFCN criterion asks."""

    sleep_wave_odds: tuple[float, float, float] = (-2.0, 2.0, 3.0)
    """Added to the odds of a vertex wave or K-complex: awake, drowsy, asleep. Our choice, since no source
    that may be trained on has staged sleep."""
    small_sharp_spike_odds: float = 3.0
    """Our choice: taken from a wave that fits the definition of a small sharp spike, drowsy or asleep."""
    timing_odds: float = 5.0
    """Our choice: a wave that keeps time with the heart or a machine ends this far below even odds."""
    periodic_odds: float = 2.0
    """Our choice: a cycle of a certain periodic run ends at least this far above the flag."""
    mimic_odds: float = -1.0
    """Our choice: a wave that fits a mimic's rule at under these odds gets no support from a focus."""


WEIGHTS = Weights(**load_networks("verifier").card.thresholds)
