"""Sensitivity against false flags, charted by plotext."""

import math
from collections.abc import Sequence

from engine.evaluation.figures import Point

_ROWS, _MAX_COLUMNS = 14, 78
_PERCENTS = (0, 50, 100)


def chart_lines(points: Sequence[Point], verdicts: tuple[float, float] | None, width: int) -> list[str]:
    """`verdicts` is where the flags lie: their false ones a minute, and the share that they find."""
    import plotext

    plotext.terminal.limit(False, False)
    figure = plotext.figure
    figure.clear()
    figure.plot_size(min(width, _MAX_COLUMNS), _ROWS)
    places = [math.log10(point.false_per_min) for point in points]
    percents = [100 * (point.found.value or 0) for point in points]
    figure.draw(figure.signal(places, percents, marker=".").lines())
    figure.draw(figure.signal(places, percents, marker="o"))
    if verdicts:
        place = min(math.log10(max(verdicts[0], points[0].false_per_min)), places[-1])
        figure.draw(figure.signal([place], [100 * verdicts[1]], marker="X"))
    figure.ruler("x").lim(places[0], places[-1])
    figure.ruler("x").ticks(places, [f"{point.false_per_min:g}" for point in points])
    figure.ruler("y").lim(0, 100)
    figure.ruler("y").ticks(_PERCENTS, [f"{percent}%" for percent in _PERCENTS])
    return [line.rstrip() for line in figure.build().string(colorless=True).splitlines()]
