"""Screen one study as the call's options ask."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, replace

from engine.errors import StoreError
from engine.events import Kind, Span
from engine.pipeline.cache import screen_cached
from engine.pipeline.concluding import screen
from engine.recording.opening import ReadOptions
from engine.review.decisions import Choice, Review
from engine.review.merge import with_warnings
from engine.review.store import check_store, load_review
from engine.screening.result import Screening
from engine.settings import Settings
from tui.cli.console import Console
from tui.cli.options import read_options, screening_settings
from tui.cli.studies import Study


@dataclass(frozen=True)
class Screened:
    screening: Screening
    review: Review


@dataclass(frozen=True)
class Screener:
    options: ReadOptions
    settings: Settings
    jobs: int | None
    use_cache: bool
    learn_from_confirmed: bool
    needs_review: bool
    """A report without the reader's decisions would mislead, while a summary can warn of their absence."""
    age_years: int | None = None
    several: bool = False
    """Then `age_years` is only for the studies that have no age of their own."""

    @classmethod
    def of(cls, arguments: Namespace, *, needs_review: bool = False) -> "Screener":
        return cls(
            read_options(arguments),
            screening_settings(arguments),
            arguments.jobs,
            not arguments.no_cache,
            arguments.confirmed_bursts,
            needs_review or arguments.confirmed_bursts,
            getattr(arguments, "age", None),
        )

    def screen(
        self, study: Study, progress: Callable[[float], None], cancelled: Callable[[], bool] | None = None
    ) -> Screened:
        recording, settings, warnings = study.open(self.options), self.settings, []
        if self.needs_review:
            check_store()
        if self.learn_from_confirmed:
            confirmed_s = tuple(
                Span.of(decision)
                for decision in load_review(recording).decisions
                if decision.kind is Kind.BURST and decision.choice is Choice.EPILEPTIFORM
            )
            settings = replace(settings, patient_bursts_s=settings.patient_bursts_s + confirmed_s)
            warnings += (
                [] if confirmed_s else ["No burst of this study has been confirmed, so none was learned."]
            )
        run = screen_cached if self.use_cache else screen
        screening = run(recording, settings, jobs=self.jobs, progress=progress, cancelled=cancelled)
        # Only now, so that what a colleague decided during the screening is in it.
        try:
            review = load_review(recording, screening)
        except StoreError as error:
            if self.needs_review:
                raise
            review = Review()
            warnings.append(f"The reader's decisions are not shown. {error}")
        has_age = recording.age_years is not None or review.age_years is not None
        if self.age_years is not None and not (self.several and has_age):
            review = replace(review, age_years=self.age_years)
        screening = replace(screening, warnings=(*screening.warnings, *warnings))
        return Screened(with_warnings(screening, review), review)

    def screen_with_bar(self, study: Study, console: Console) -> Screened:
        try:
            return self.screen(study, lambda share: console.progress(share, study.path.name))
        finally:
            console.clear_progress()
