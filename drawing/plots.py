"""The cactus plot of a solver comparison."""

from collections.abc import Sequence
from itertools import cycle

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fcrit.formats.records.results import Row


def cactus(rows: Sequence[Row]) -> Figure:
    """For each solver, how many instances it solves within each time."""
    figure = Figure(figsize=(7, 4.5), facecolor="white")
    axes = figure.add_subplot(xlabel="instances solved", ylabel="seconds for each", yscale="log")
    solvers = list(dict.fromkeys(row.solver for row in rows))
    curves = []
    for solver, marker in zip(solvers, cycle("os^Dv<>"), strict=False):
        times = sorted(max(row.seconds, 0.01) for row in rows if row.solver == solver and row.solved)
        curves += axes.plot(range(1, len(times) + 1), times, marker=marker, markersize=4)
    quickest = min((max(row.seconds, 0.01) for row in rows if row.solved), default=1)
    axes.set_xlim(0, len({row.instance for row in rows}) + 0.5)
    axes.set_ylim(0.7 * min(quickest, rows[0].time_limit), 1.2 * rows[0].time_limit)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    for text in axes.legend(curves, solvers, loc="lower right").get_texts():
        text.set_parse_math(False)
    return figure
