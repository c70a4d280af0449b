"""The cactus plot and the scatter plot of a solver comparison."""

from collections.abc import Sequence
from itertools import cycle

from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from fcrit.campaigns.benchmarking.reports import TIMES, VIRTUAL_BEST, conditions
from fcrit.campaigns.benchmarking.scores import solvers_of
from fcrit.drawing.canvas import BLUE, GREEN, GREY, INK, ORANGE, PINK, RED, SKY
from fcrit.errors import printable
from fcrit.formats.records.results import Row

_QUICKEST = 0.001


def cactus(rows: Sequence[Row], time: str = "process") -> Figure:
    """Plot how many runs each solver solves within each time."""
    figure = Figure(figsize=(7, 4.5), facecolor="white")
    axes = figure.add_subplot(xlabel="runs solved", ylabel=TIMES[time], yscale="log")
    solvers = solvers_of(rows)
    curves = []
    for solver, marker, colour in zip(solvers, cycle("os^Dv<>"), cycle((BLUE, ORANGE, GREEN, RED, PINK, SKY))):
        times = sorted(max(row.seconds, _QUICKEST) for row in rows if row.solver == solver and row.solved)
        style = "--" if solver == VIRTUAL_BEST else f"-{marker}"
        curves += axes.plot(range(1, len(times) + 1), times, style, ms=4, color=INK if style == "--" else colour)
    low, limit = _span(rows)
    axes.set(xlim=(0, len({(row.instance, row.seed) for row in rows}) + 0.5), ylim=(low, 1.2 * limit))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    _plain_ticks(axes.yaxis, low, limit)
    axes.grid(alpha=0.3)
    axes.set_title(conditions(rows), fontsize=10)
    for text in axes.legend(curves, list(map(printable, solvers)), loc="best").get_texts():
        text.set_parse_math(False)
    return figure


def scatter(rows: Sequence[Row], across: str, up: str, time: str = "process") -> Figure:
    """Plot a point for each instance and seed. An unsolved run lies beyond the dashed line, which is the time limit."""
    low, limit = _span([row for row in rows if row.solver in (across, up)])
    beyond = limit * (limit / low) ** 0.05

    def times_of(solver: str) -> dict[tuple[str, int], float]:
        own = [row for row in rows if row.solver == solver]
        return {(row.instance, row.seed): max(row.seconds, _QUICKEST) if row.solved else beyond for row in own}

    xs = times_of(across)
    ys = times_of(up)
    figure = Figure(figsize=(5, 5), facecolor="white")
    edges = (low, beyond**2 / limit)
    axes = figure.add_subplot(xscale="log", yscale="log", xlim=edges, ylim=edges, aspect="equal")
    axes.plot(edges, edges, color=GREY, lw=1)
    axes.plot([low, limit, limit], [limit, limit, low], "--", color=GREY)
    axes.scatter(list(xs.values()), [ys[run] for run in xs], color=BLUE, alpha=0.6, zorder=3)
    axes.set_title(f"{conditions(rows)}\n{TIMES[time]}\nbeyond the dashed line: unsolved", fontsize=10)
    for axis, name in (axes.xaxis, across), (axes.yaxis, up):
        axis.set_label_text(printable(name), parse_math=False)
        _plain_ticks(axis, low, limit)
    return figure


def _span(rows: Sequence[Row]) -> tuple[float, float]:
    """Return where an axis of times starts, and the longest time limit."""
    limit = max(row.time_limit for row in rows)
    times = [max(row.seconds, _QUICKEST) for row in rows if row.solved]
    return 0.7 * min([limit / 2, *times]), limit


def _plain_ticks(axis: Axis, low: float, high: float) -> None:
    """Label a logarithmic axis with plain numbers, more of them the shorter its range is."""
    multiples: Sequence[float] = (1,)
    if high / low < 8:
        multiples = (1, 1.2, 1.5, 2, 3, 4, 5, 6, 8)
    elif high / low < 2000:
        multiples = (1, 2, 5)
    axis.set_major_locator(LogLocator(subs=multiples, numticks=99))
    axis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    axis.set_minor_formatter(NullFormatter())
