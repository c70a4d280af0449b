"""`write`: choose a writer by extension and keep to the size limit."""

import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from fcrit.errors import InputError, Text, TooLargeError, byte_size, count, option, shown, warn
from fcrit.formats.files.output import Progress, Target, created, is_compressed_name
from fcrit.formats.files.source import FilePath, extension_of
from fcrit.formats.graphs import dimacs, graphml, pace_td
from fcrit.formats.models import cnf, linear
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.reductions.framework.construction import MAX_EDGES, Construction
from fcrit.reductions.framework.interface import Reduction
from fcrit.stream import Stream
from fcrit.vertices import MAX_VERTICES

if TYPE_CHECKING:
    from fcrit.generators import Generated

WRITERS = [
    dimacs.WRITER,
    graphml.WRITER,
    dimacs.BARE_WRITER,
    dimacs.DOMINATING_SET_WRITER,
    pace_td.WRITER,
    *cnf.WRITERS,
    *linear.WRITERS,
]
_WRITERS = {name: writer for writer in WRITERS for name in writer.names}

_HEADER_BYTES = 60


def write(
    instance: "Stream | Graph | Reduction | Generated",
    path: FilePath,
    format: str | None = None,
    *,
    roles: bool | Iterable[str] = False,
    max_edges: int = MAX_EDGES,
    progress: Progress | None = None,
) -> None:
    """Write an instance, or stream a reduction's target without building it.

    Parameters
    ----------
    instance : Instance, reduction or Graph
        What to write, which may also be what `generate` returns. A bare graph can only become a .gr file.
    path : path
        The file, or "-" for standard output. It is compressed if its name ends in .gz, .bz2 or .xz.
    format : str, optional
        The format, such as "dimacs" or "opb". By default the extension decides.
    roles : bool or iterable of str, default False
        Write each vertex's role: the reduction's own if True, or these.
    max_edges : int, default 200 million
        The most edges, clauses or bag members to write.
    progress : callable, optional
        Called with the length in bytes of each piece written.

    Raises
    ------
    InputError
        If the format cannot hold the instance, or the file cannot be written.
    TooLargeError
        If the file would pass `max_edges`, or not fit the disk or the memory.
    """
    name = output_format(path, format)
    if not isinstance(instance, Stream) and hasattr(instance, "instance"):
        instance = instance.instance
    loops = []
    if isinstance(instance, Graph) and name == "gr":
        loops = instance.loops.tolist()
        instance = Instance(instance, 1)
    elif not isinstance(instance, Stream):
        raise InputError(f"expected an Instance or a reduction, not {type(instance).__name__}; use fcrit.Instance")
    elif name == "gr":
        warn("a .gr file holds the bare graph, without thresholds, budget or process")
    if roles is True:
        if not isinstance(instance, Construction):
            raise InputError("only a reduction has roles; pass it in place of its instance")
        roles = instance.roles()
    _check_disk(path, check_size(instance, name, max_edges))
    with created(path, progress) as out:
        _WRITERS[name].write(Target(instance, None if roles is False else roles, loops), out)


def output_format(path: FilePath, format: str | None = None) -> str:
    """Return the main name of the format that `format` or the extension asks for."""
    default = "dimacs" if path == "-" else extension_of(path)[1:]
    name = (format or default).lower()
    if name not in _WRITERS:
        fault = f"unknown format {shown(format)}" if format else f"{path}: the extension names no format"
        raise InputError(
            f"{fault}; use one of {', '.join(w.names[0] for w in WRITERS)}, as the extension or with "
            + option("write.format")
        )
    return _WRITERS[name].names[0]


def check_size(instance: Stream, format: str, max_edges: int) -> int:
    """Refuse what is past the limit, from counts where they suffice. Returns about how many bytes it takes."""
    writer = _WRITERS[format]
    too_many_edges = writer.unit != "bag member" and instance.m > max_edges
    if instance.n > MAX_VERTICES and not too_many_edges:
        cause = f"the instance has {instance.n:,} vertices, and no more than {MAX_VERTICES:,} can be written"
        raise TooLargeError(f"{cause}; use a smaller source" + _other_routes(instance))
    units = writer.units(instance)
    size = approximate_bytes(instance, format, units)
    if too_many_edges or units > max_edges:
        excess = count(instance.m, "edge") if too_many_edges else f"about {count(units, writer.unit)}"
        cause = f"the output would have {excess} on {count(instance.n, 'vertex')} (about {byte_size(size)})"
        remedy = "raise it with " + option("max_edges") + _other_routes(instance)
        raise TooLargeError(f"{cause}, over the limit of {max_edges:,}; " + remedy)
    return size


def _check_disk(path: FilePath, size: int) -> None:
    """Refuse a file that cannot fit the disk, even though its estimated size may be a third off."""
    file = Path(path)
    is_regular_file = path != "-" and (file.is_file() or not file.exists())
    if not is_regular_file or is_compressed_name(path) or not file.parent.is_dir():
        return
    free = shutil.disk_usage(file.parent).free
    if 0.6 * size > free:
        cause = f"it would take about {byte_size(size)}, and the disk has {byte_size(free)} free"
        raise TooLargeError(f"{path}: {cause}; choose another place, or a name that ends in .gz")


def _other_routes(instance: Stream) -> Text:
    return instance.other_routes() if isinstance(instance, Construction) else ""


def approximate_bytes(instance: Stream, format: str, units: int | None = None) -> int:
    """Estimate a file's size from the counts. `units` saves counting the edges or clauses again."""
    writer = _WRITERS[format]
    if units is None:
        units = writer.units(instance)
    n = max(instance.n, 1)
    most_digits = len(str(n))
    mean_digits = most_digits - sum(10**fewer - 1 for fewer in range(1, most_digits)) / n
    size = _HEADER_BYTES
    for how_many, (fixed_bytes, numbers) in (instance.n, writer.per_vertex), (units, writer.per_unit):
        # Whole tenths keep a count that is too large for a float exact.
        tenths_each = round(10 * (fixed_bytes + numbers * mean_digits))
        size += how_many * tenths_each // 10
    return size
