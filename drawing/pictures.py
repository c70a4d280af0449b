"""`draw`: the picture that suits each kind of subject."""

from collections.abc import Hashable, Iterable
from typing import Any

from fcrit.drawing import canvas, chains, clique_blocks, cover_paths, instances
from fcrit.errors import InputError, option
from fcrit.formats.files.source import FilePath
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.reductions.framework.construction import Construction


def draw(
    subject: Any,
    path: FilePath,
    solution: Iterable[Hashable] | None = None,
    *,
    steps: bool = False,
    title: str | None = None,
    size: float | tuple[float, float] | None = None,
) -> None:
    """Draw an instance, a graph or a reduction. `solution` is marked; with `steps` it starts the process instead.

    `size` is the width in inches, or the width and height to fit into.
    """
    canvas.picture_format(path)
    width, height = size if isinstance(size, tuple | list) else (size, None)
    if not all(side is None or 1 <= side <= 100 for side in (width, height)):
        raise InputError(f"a picture's sides must be from 1 to 100 inches, not {size}")
    subject = subject if isinstance(subject, Instance | Construction) else Graph.of(subject)
    marked = None if solution is None else subject.mask(solution)
    if steps:
        if marked is None or isinstance(subject, Graph):
            raise InputError(
                "the process needs an instance with thresholds and a set to start from; "
                f"give it with {option('solution')}"
            )
        figure = instances.process_figure(subject, marked)
    elif isinstance(subject, Construction) and (special := _figure_for(subject)):
        chosen = None if marked is None else subject.source.mask(subject.extract(subject.named(marked)))
        figure = special(subject.unshuffled, chosen)
    else:
        figure = instances.instance_figure(subject, marked)
    if title is not None:
        canvas.entitle(figure, title)
    if width is not None:
        canvas.resize(figure, width, height)
    canvas.save(figure, path)


def _figure_for(reduction: Construction) -> Any:
    """A function of the reduction and the source's solution; None where the target's own picture is the best."""
    own = {"vertex-cover": cover_paths.figure, "clique": clique_blocks.figure}
    return chains.figure if len(reduction.links) > 1 else own.get(reduction.name)
