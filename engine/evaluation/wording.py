"""Figures as rows of text, for `secondread evaluate` and for the tools that validate a model."""

from engine.evaluation.intervals import Figure

HEADINGS = ("Result", "95% interval", "Counted", "People")


def figure_cells(key: str, figure: Figure) -> tuple[str, str, str, str]:
    """Under `HEADINGS`. A key that ends in a unit of time is a rate."""
    unit = "min" if key.endswith("_per_min") else "h" if key.endswith("_per_hour") else None

    def shown(value: float) -> str:
        return f"{value:,.2f}" if unit else f"{value:.0%}"

    return (
        shown(figure.value or 0),
        " to ".join(map(shown, figure.interval)) if figure.interval else "-",
        f"{figure.count:,} in {round(figure.out_of, 1 if figure.out_of >= 1 else 2):,g} {unit}"
        if unit
        else f"{figure.count:,} of {figure.out_of:,.0f}",
        f"{figure.people:,}",
    )
