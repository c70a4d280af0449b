"""`draw`: the picture that suits each kind of subject."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fcrit.drawing import canvas, chains, clique_blocks, cover_paths, instances, layout, schemes
from fcrit.errors import InputError, option, printable, shown
from fcrit.formats.files.source import FilePath
from fcrit.graph import AnyGraph, Graph
from fcrit.instance import Instance
from fcrit.reductions.framework.construction import Construction, OwnReduction
from fcrit.reductions.framework.interface import Reduction
from fcrit.reductions.gadgets import Scheme
from fcrit.reductions.gadgets.reduction import GadgetReduction


def draw(
    subject: Instance | Construction | Scheme | AnyGraph,
    path: FilePath | None = None,
    solution: Iterable[Hashable] | None = None,
    *,
    steps: bool = False,
    title: str | None = None,
    size: float | tuple[float, float] | None = None,
    ax: Axes | None = None,
    pos: Mapping[Any, Sequence[float]] | None = None,
) -> Figure | None:
    """Draw an instance, a graph, a reduction or a run of the process.

    Parameters
    ----------
    subject : Instance, reduction, Scheme or graph
        What to draw. A reduction is shown beside its source, unless `ax` or `pos` is given.
    path : path, optional
        The file to write: .svg, .png, .pdf, or .tikz or .tex for TikZ.
    solution : iterable, optional
        The vertices to mark.
    steps : bool, default False
        Start the process from `solution`, and draw a panel for each step.
    title : str, optional
        In place of the picture's own title.
    size : float or pair of float, optional
        The width in inches, or the width and height to fit into.
    ax : matplotlib Axes, optional
        Draw into these axes. That leaves no room for `steps`, and no say for `size`.
    pos : mapping, optional
        Each vertex's two coordinates, as networkx's layouts give them.

    Returns
    -------
    matplotlib Figure or None
        The figure, if there is no `path` to write it to.

    Raises
    ------
    InputError
        If the options do not go together, or `pos` lacks a vertex.
    TooLargeError
        If the graph is too large to draw legibly.
    """
    if path is not None:
        canvas.picture_format(path)
    if ax is not None and (steps or size is not None):
        raise InputError(
            "with "
            + option("ax")
            + " there is one panel of a given size; leave out "
            + option("steps")
            + " and "
            + option("size")
        )
    width, height = size if isinstance(size, tuple | list) else (size, None)
    if not all(side is None or 1 <= side <= 100 for side in (width, height)):
        raise InputError(f"a picture's sides must be from 1 to 100 inches, not {size}")
    if isinstance(subject, Scheme):
        if solution is not None or steps or ax is not None or pos is not None:
            raise InputError("a scheme is drawn as it is, without a set, steps, axes or positions")
        figure = schemes.figure(subject)
    else:
        is_tikz = path is not None and canvas.picture_format(path) in ("tikz", "tex")
        figure = _graph_figure(subject, solution, steps, ax, pos, is_tikz)
    if title is not None and ax is not None:
        ax.set_title(printable(title), parse_math=False)
    elif title is not None:
        canvas.entitle(figure, title)
    if width is not None:
        canvas.resize(figure, width, height)
    if path is None:
        return figure
    canvas.save(figure, path)
    return None


def _graph_figure(
    subject: Any,
    solution: Iterable[Hashable] | None,
    steps: bool,
    ax: Axes | None,
    pos: Mapping[Any, Sequence[float]] | None,
    is_tikz: bool,
) -> Figure:
    """Draw an instance, a graph, a reduction or a run of the process."""
    if not isinstance(subject, Construction) and isinstance(subject, Reduction):
        subject = subject.instance
    if not isinstance(subject, Instance | Construction):
        subject = Graph.of(subject)
    marked = None if solution is None else subject.mask(solution)
    points = None if pos is None else _points(subject, pos)

    if steps:
        if marked is None or isinstance(subject, Graph):
            raise InputError(
                "the process needs an instance with thresholds and a set to start from; give it with "
                + option("solution")
            )
        figure = instances.process_figure(subject, marked, points)
    elif (
        isinstance(subject, Construction) and ax is None and pos is None and (special := _figure_for(subject, is_tikz))
    ):
        chosen = None
        if marked is not None:
            chosen = subject.source_problem.solution_form.packed(subject.source, subject.extract(subject.named(marked)))
        figure = special(subject.unshuffled, chosen)
    else:
        figure = instances.instance_figure(subject, marked, points, ax)
    return figure


def _points(subject: Graph | Instance | Construction, pos: Mapping[Any, Sequence[float]]) -> canvas.Points:
    """Return the given positions as an array, scaled so that edges are about 1 long, as in our own layouts."""
    canvas.check_size(subject.n, subject.m, instances.MAX_VERTICES)
    for name in subject.names:
        if name not in pos or np.shape(pos[name]) != (2,) or not np.isfinite(pos[name]).all():
            raise InputError(
                option("pos") + f" must give two coordinates for each vertex, but has none for {shown(name)}"
            )
    points = np.array([pos[name] for name in subject.names], dtype=float).reshape(-1, 2)
    extent = float(layout.extent(points).max())
    return points if extent == 0 else points * math.sqrt(subject.n) / extent


def _figure_for(reduction: Construction, is_tikz: bool) -> Callable[..., Figure] | None:
    """Return the function that draws this kind of reduction, or None if it has no picture of its own."""
    reduction = reduction.unshuffled
    # The rings of the paper's picture are curves, which nobody could edit.
    has_straight_edges = isinstance(reduction, OwnReduction | GadgetReduction) or (
        is_tikz and reduction.name == "vertex-cover"
    )
    if len(reduction.links) > 1 or has_straight_edges:
        return chains.figure
    own: dict[str, Callable[..., Figure]] = {"vertex-cover": cover_paths.figure, "clique": clique_blocks.figure}
    return own.get(reduction.name)
