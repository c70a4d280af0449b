"""The plots of a solver comparison."""

import math
import textwrap
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, cycle, pairwise
from statistics import median

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from fcrit.campaigns.benchmarking.identity import VIRTUAL_BEST
from fcrit.campaigns.benchmarking.judging import grouped
from fcrit.campaigns.benchmarking.scores import Study, in_natural_order
from fcrit.campaigns.trials.traces import primal_gaps, trace_of
from fcrit.drawing.canvas import BLUE, GREEN, GREY, INK, ORANGE, PINK, RED, SKY, Picture
from fcrit.errors import InputError, option, printable, warn
from fcrit.formats.records.results import Row

_QUICKEST = 0.001
_COLOURS = (BLUE, ORANGE, GREEN, RED, PINK, SKY)
_MARKERS = "os^Dv<>"
_TIME_LABELS = {"process": "time of the whole process (s)", "solving": "solving time, without start-up (s)"}
# With the margin that saving adds, this fits the text of LaTeX's article, which is 4.77 inches wide.
_WIDTH = 4.4
_TO_BEST = "time to best"


def cactus(study: Study) -> Figure:
    """Plot how many runs each solver solves within each time."""
    figure = _figure(3.3)
    goal = "solved, or at the best known size" if study.heuristics else "solved"
    axes = figure.add_subplot(xlabel=f"runs {goal} (count)", ylabel=_TIME_LABELS[study.time], yscale="log")
    curves = []
    for (solver, runs), marker, colour in zip(study.by_solver.items(), cycle(_MARKERS), cycle(_COLOURS)):
        times = sorted(filter(math.isfinite, _times(study, runs)))
        style = "--" if solver == VIRTUAL_BEST else f"-{marker}"
        curves += axes.plot(range(1, len(times) + 1), times, style, ms=3, color=INK if style == "--" else colour)
    low, limit = _span(study, study.rows)
    axes.set(xlim=(0, max(map(len, study.by_solver.values())) + 0.5), ylim=(low, 1.2 * limit))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    _plain_ticks(axes.yaxis, low, limit)
    axes.grid(alpha=0.3)
    _finish(figure, study, curves, [_label(study, solver) for solver in study.by_solver])
    return figure


def progress(study: Study) -> Figure:
    """Plot each solver's primal gap over time, as the mean over its runs without a budget."""
    runs = [row for row in study.minimizing(study.rows) if row.solver != VIRTUAL_BEST]
    if not runs:
        raise InputError("no run has a set for an instance without a budget, so there is no gap to plot")
    figure = _figure(3.3)
    axes = figure.add_subplot(xlabel=_TIME_LABELS["process"], ylabel="mean primal gap (%)", xscale="log")
    limit = max(row.time_limit for row in runs)
    low = 0.7 * max(min([limit / 2, *(seconds for row in runs for seconds, _ in trace_of(row))]), _QUICKEST)
    by_solver = grouped(runs, lambda row: row.solver)
    curves = []
    for own_runs, colour, style in zip(by_solver.values(), cycle(_COLOURS), cycle(("-", "--", "-.", ":"))):
        own = [primal_gaps(row, study.best[row.sha256]) for row in own_runs]
        changes = sorted((at, gap - before) for gaps in own for (_, before), (at, gap) in pairwise(gaps))
        percents = list(accumulate((100 * change / len(own) for _, change in changes), initial=100.0))
        times = [low, *(max(at, low) for at, _ in changes), limit]
        curves += axes.step(times, [*percents, percents[-1]], where="post", color=colour, ls=style)
    axes.set_yscale("symlog", linthresh=0.1, linscale=0.5)
    axes.set(xlim=(low, limit), ylim=(-0.01, 130))
    axes.set_yticks([0, 0.1, 1, 10, 100], ["0", "0.1", "1", "10", "100"])
    _plain_ticks(axes.xaxis, low, limit)
    axes.grid(alpha=0.3)
    _finish(figure, study, curves, list(by_solver))
    return figure


def scatter(study: Study, across: str, up: str) -> Figure:
    """Plot a point for each instance and seed. An unsolved run lies beyond the dashed line, which is the time limit."""
    low, limit = _span(study, study.by_solver[across] + study.by_solver[up])
    beyond = limit * (limit / low) ** 0.05

    def times_of(solver: str) -> list[float]:
        runs = sorted(study.by_solver[solver], key=lambda row: (row.instance, row.seed))
        return [min(seconds, beyond) for seconds in _times(study, runs)]

    figure = _figure(_WIDTH)
    edges = (low, beyond**2 / limit)
    axes = figure.add_subplot(xscale="log", yscale="log", xlim=edges, ylim=edges, aspect="equal")
    axes.plot(edges, edges, color=GREY, lw=1)
    axes.plot([low, limit, limit], [limit, limit, low], "--", color=GREY)
    axes.scatter(times_of(across), times_of(up), color=BLUE, alpha=0.6, zorder=3)
    axes.set_title(f"{study.conditions}\n{_TIME_LABELS[study.time]}; beyond the dashed line: never", fontsize=8)
    for axis, name in (axes.xaxis, across), (axes.yaxis, up):
        kind = _TO_BEST if name in study.heuristics else "time"
        axis.set_label_text(f"{kind} of {_short(name)} (s)", parse_math=False)
        _plain_ticks(axis, low, limit)
    return figure


def scaling(study: Study, column: str) -> Figure:
    """Plot time against size, in a panel for each family. Each solver's timeouts are in a row above the limit."""
    real_runs = [row for row in study.rows if row.solver != VIRTUAL_BEST]
    runs = [row for row in real_runs if getattr(row, column) is not None]
    if not runs:
        is_old = all(row.vertices is None for row in real_runs)
        remedy = "run bench with " + option("rerun", "all") if is_old else "plot against the vertices or the edges"
        raise InputError(f"no run has a value for {column}; " + remedy)
    if len(runs) < len(real_runs):
        warn(f"the plot leaves out the runs that have no value for {column}")
    by_family = grouped(runs, lambda row: row.family)
    columns = min(len(by_family), 2)
    lines = math.ceil(len(by_family) / columns)
    figure = _figure(min(0.8 + 2.2 * lines, 7))
    figure.supylabel(_TIME_LABELS[study.time], fontsize=9)
    low, limit = _span(study, runs)
    solvers = dict.fromkeys(row.solver for row in runs)
    styles = dict(zip(solvers, zip(cycle(_MARKERS), cycle(_COLOURS)), strict=False))
    row_height = (limit / low) ** 0.07
    unit = "budget (vertices)" if column == "budget" else f"size ({column})"
    for place, family in enumerate(sorted(by_family, key=in_natural_order), 1):
        axes = figure.add_subplot(lines, columns, place, xlabel=unit, yscale="log")
        axes.set_ylim(low, limit * row_height ** (len(styles) + 0.8))
        axes.set_title(_short(family) or "no family", fontsize=9, parse_math=False)
        axes.axhline(limit, color=GREY, ls="--", lw=1)
        axes.xaxis.set_major_locator(MaxNLocator(3, integer=True))
        _plain_ticks(axes.yaxis, low, limit)
        for rank, (solver, (marker, colour)) in enumerate(styles.items(), 1):
            own = [row for row in by_family[family] if row.solver == solver]
            points = list(zip((getattr(row, column) for row in own), _times(study, own), strict=True))
            _growth(axes, points, marker, colour)
            _misses(axes, [size for size, seconds in points if seconds == math.inf], limit * row_height**rank, colour)
    keys = [Line2D([], [], marker=marker, color=colour, ms=3) for marker, colour in styles.values()]
    names = [_label(study, solver) for solver in styles]
    if math.inf in _times(study, runs):
        keys.append(Line2D([], [], marker="x", color=INK, ls=""))
        names.append("timeout or failure")
    _finish(figure, study, keys, names)
    return figure


def _figure(height: float) -> Figure:
    return Picture(figsize=(_WIDTH, height), facecolor="white", layout="constrained")


def _times(study: Study, runs: Sequence[Row]) -> list[float]:
    return [max(study.time_to_goal(run), _QUICKEST) for run in runs]


def _label(study: Study, solver: str) -> str:
    return f"{_short(solver)} ({_TO_BEST})" if solver in study.heuristics else _short(solver)


def _short(name: str) -> str:
    """Shorten a name so that a plot keeps its width. The middle goes, since a solver's settings stand at the end."""
    text = printable(name)
    return text if len(text) <= 28 else f"{text[:12]}…{text[-15:]}"


def _finish(figure: Figure, study: Study, keys: list[Line2D], names: list[str]) -> None:
    """Add the legend, and the title if there is one panel."""
    if not figure.axes[0].get_title():
        figure.axes[0].set_title(textwrap.fill(study.conditions, 60), fontsize=8)
    columns = 1 if max(map(len, names)) > 30 else 2
    for text in figure.legend(keys, names, loc="outside lower center", ncols=columns, frameon=False, fontsize=8).texts:
        text.set_parse_math(False)


def _growth(axes: Axes, points: list[tuple[int, float]], marker: str, colour: str) -> None:
    """Draw one solver's runs, and a line through the median of each size at which it has solved most of them."""
    axes.plot([size for size, _ in points], [seconds for _, seconds in points], marker, ms=3, color=colour)
    by_size = sorted(grouped(points, lambda point: point[0]).items())
    medians = [median(seconds for _, seconds in own) for _, own in by_size]
    axes.plot([size for size, _ in by_size], medians, lw=1, color=colour)


def _misses(axes: Axes, sizes: list[int], height: float, colour: str) -> None:
    """Draw a cross for each size at which runs missed their goal, with their number if there are several."""
    misses = Counter(sizes)
    axes.plot(list(misses), [height] * len(misses), "x", color=colour, ms=4)
    for size, number in misses.items():
        if number > 1:
            axes.annotate(str(number), (size, height), (4, 0), textcoords="offset points", va="center", fontsize=6)


def _span(study: Study, runs: Sequence[Row]) -> tuple[float, float]:
    """Return where an axis of times starts, and the longest time limit."""
    limit = max(run.time_limit for run in runs)
    return 0.7 * min([limit / 2, *_times(study, runs)]), limit


def _plain_ticks(axis: Axis, low: float, high: float) -> None:
    """Label a logarithmic axis with plain numbers, more of them the shorter its range is."""
    multiples: Sequence[float] = (1,)
    if high / low < 8:
        multiples = (1, 1.2, 1.5, 2, 3, 4, 5, 6, 8)
    elif high / low < 200:
        multiples = (1, 2, 5)
    axis.set_major_locator(LogLocator(subs=multiples, numticks=99))
    axis.set_major_formatter(lambda value, _: f"{value:,.10g}" if value < 1.001 * high else "")
    axis.set_minor_formatter(NullFormatter())
    axis.axes.tick_params(labelsize=8)
