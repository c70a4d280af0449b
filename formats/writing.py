"""`write`: choose a writer by extension and keep to the size limit."""

from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any, NamedTuple, NoReturn

from fcrit.errors import InputError, TooLargeError, byte_size, count, shown, warn
from fcrit.formats.files.output import Output, Progress, Target, created
from fcrit.formats.files.source import FilePath, extension_of
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.reductions.base import MAX_EDGES, Construction
from fcrit.stream import Stream
from fcrit.vertices import MAX_VERTICES


class _Format(NamedTuple):
    module: str
    """Imported on use, since the solver formats need SciPy and the others must not wait for it."""
    function: str
    unit: str
    """What the size limit counts."""
    per_vertex: tuple[float, float]
    per_unit: tuple[float, float]
    """Bytes of fixed text, and how many vertex numbers come with them."""


_FORMATS = {
    "dimacs": _Format("graphs.dimacs", "write", "edge", (5, 1), (4, 2)),
    "graphml": _Format("graphs.graphml", "write", "edge", (50, 1), (28, 2)),
    "gr": _Format("graphs.dimacs", "write_bare", "edge", (0, 0), (2, 2)),
    "td": _Format("graphs.pace_td", "write", "bag member", (5, 3), (1, 1)),
    "cnf": _Format("models.cnf", "write", "clause", (0, 0), (9, 2.7)),
    "wcnf": _Format("models.cnf", "write_weighted", "clause", (6, 1), (11, 2.7)),
    "opb": _Format("models.linear", "write_opb", "edge", (22, 3), (10, 2)),
    "lp": _Format("models.linear", "write_lp", "edge", (27, 5), (11, 2)),
    "mps": _Format("models.linear", "write_mps", "edge", (140, 1), (52, 0)),
}
_ALIASES = {"col": "dimacs", "clq": "dimacs", "mis": "dimacs"}


def write(
    instance: Stream | Graph,
    path: FilePath,
    format: str | None = None,
    *,
    roles: bool | Iterable[str] = False,
    max_edges: int = MAX_EDGES,
    progress: Progress | None = None,
) -> None:
    """Write an instance, or stream a reduction's target without building it. A bare graph can only become a .gr.

    `roles` is True for a reduction's own roles, or one text per vertex. `progress` gets the length of each piece.
    """
    name = output_format(path, format)
    if isinstance(instance, Graph) and name == "gr":
        instance = Instance(instance, 1)
    elif not isinstance(instance, Stream):
        raise InputError(f"expected an Instance or a reduction, not {type(instance).__name__}; use fcrit.Instance")
    elif name == "gr":
        warn("a .gr file holds the bare graph, without thresholds or budget")
    if roles is True:
        if not isinstance(instance, Construction):
            raise InputError("only a reduction has roles; pass it in place of its instance")
        roles = instance.roles()
    check_size(instance, name, max_edges)
    writer: Callable[[Target, Output], None] = _from_module(name, _FORMATS[name].function)
    with created(path, progress) as out:
        writer(Target(instance, None if roles is False else roles), out)


def output_format(path: FilePath, format: str | None = None) -> str:
    name = (format or ("dimacs" if path == "-" else extension_of(path)[1:])).lower()
    if _ALIASES.get(name, name) not in _FORMATS:
        fault = f"unknown format {shown(format)}" if format else f"{path}: the extension names no format"
        raise InputError(f"{fault}; use one of {', '.join(_FORMATS)}, as the extension or with --to")
    return _ALIASES.get(name, name)


def check_edges(instance: Stream, format: str, max_edges: int) -> None:
    """The part of the size check that builds nothing."""
    if _FORMATS[format].unit != "bag member" and instance.m > max_edges:
        _refuse(instance, format, count(instance.m, "edge"), max_edges)
    if instance.n > MAX_VERTICES:
        cause = f"the instance has {instance.n:,} vertices, and no more than {MAX_VERTICES:,} can be written"
        raise TooLargeError(f"{cause}; use a smaller source{_other_routes(instance)}")


def check_size(instance: Stream, format: str, max_edges: int) -> None:
    check_edges(instance, format, max_edges)
    if (units := _units(instance, format)) > max_edges:
        _refuse(instance, format, f"about {count(units, _FORMATS[format].unit)}", max_edges)


def _refuse(instance: Stream, format: str, excess: str, max_edges: int) -> NoReturn:
    raise TooLargeError(
        f"the output would have {excess} on {count(instance.n, 'vertex')} "
        f"(about {byte_size(approximate_bytes(instance, format))}), over the limit of {max_edges:,}; "
        f"raise it with --max-edges{_other_routes(instance)}"
    )


def _other_routes(instance: Stream) -> str:
    return instance.other_routes() if isinstance(instance, Construction) else ""


def approximate_bytes(instance: Stream, format: str) -> int:
    n, layout = max(instance.n, 1), _FORMATS[format]
    longest = len(str(n))
    digits = longest - sum(10**shorter - 1 for shorter in range(1, longest)) / n
    parts = (instance.n, layout.per_vertex), (_units(instance, format), layout.per_unit)
    return 60 + sum(number * round(10 * (fixed + numbers * digits)) // 10 for number, (fixed, numbers) in parts)


def _units(instance: Stream, format: str) -> int:
    counter = {"clause": "estimated_clauses", "bag member": "entries"}.get(_FORMATS[format].unit)
    return _from_module(format, counter)(instance) if counter else instance.m


def _from_module(format: str, name: str) -> Callable[..., Any]:
    return getattr(import_module(f"fcrit.formats.{_FORMATS[format].module}"), name)
