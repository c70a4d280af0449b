"""A reading must account for every row and column. Where two fit and give different graphs, neither is taken."""

import re
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import replace

import numpy as np

from fcrit.errors import InputError, option
from fcrit.formats.files.source import Source
from fcrit.formats.format import Reader
from fcrit.formats.graphs.parsed import Options, Parsed
from fcrit.formats.graphs.tables import adjacency, cells, edge_list, large

_NOUNS = {"edgelist": "an edge list", "adjlist": "an adjacency list", "matrix": "an adjacency matrix"}
# networkx starts its adjacency lists with the command and the time.
_NETWORKX = re.compile(rb"#.*\n# GMT ")


def read(source: Source, options: Options) -> Parsed:
    wanted = options.format or {".sif": "sif", ".adjlist": "adjlist"}.get(source.extension)
    wanted = options.format if options.columns else wanted
    if wanted in (None, "edgelist") and not _NETWORKX.match(source.data) and (parsed := large.read(source, options)):
        return replace(parsed, format="edgelist")
    table = cells.with_marked_names(source, cells.table(source))
    if not table.rows:
        raise source.error("the file holds no graph")
    if options.columns or wanted in ("edgelist", "counted"):
        return replace(edge_list.read(source, options, table), format="edgelist")
    if wanted == "sif":
        return replace(adjacency.interactions(source, table), format="sif")
    if wanted == "matrix":
        return _required(source, table, "matrix", adjacency.matrix(source, table, sure=True))
    if wanted or table.delimiter == ":" or _NETWORKX.match(source.data):
        sure = bool(options.format) or table.delimiter == ":"
        parsed = adjacency.multiline_lists(source, table) if table.delimiter != ":" else None
        return _required(source, table, "adjlist", parsed or adjacency.lists(source, table, sure))
    if all(len(row.cells) == 1 for row in table.rows):
        raise source.error("each line has one entry, so this looks like a solution, not a graph", table.rows[0].line)
    return _only_reading(source, options, table)


def _required(source: Source, table: cells.Table, format: str, parsed: Parsed | None) -> Parsed:
    if parsed is None:
        form = "a square of numbers" if format == "matrix" else "one row for each vertex, and no spaces in names"
        remedy = f"correct it, or name its format with {option('format')}"
        raise source.error(f"{_NOUNS[format]} has {form}; {remedy}", table.rows[0].line)
    return replace(parsed, format=format)


def _only_reading(source: Source, options: Options, table: cells.Table) -> Parsed:
    attempts: dict[str, Callable[[Source], Parsed | None]] = {
        "matrix": lambda trial: adjacency.matrix(trial, table, sure=False),
        "adjlist": lambda trial: _plain_lists(trial, options, table),
    }
    fitting = {}
    for format, attempt in attempts.items():
        if parsed := attempt(trial := Source(source.name, source.data)):
            fitting[format] = parsed, trial.notes
    with suppress(InputError) if fitting else nullcontext():
        parsed = edge_list.read(trial := Source(source.name, source.data), options, table)
        # The first two columns of a matrix or a list make loops and repeats, which tell against this reading.
        if not fitting or len(_edges(parsed)) == len(parsed.records):
            fitting["edgelist"] = parsed, trial.notes
    (format, (parsed, notes)), *others = fitting.items()
    for other, (rival, _) in others:
        if (set(rival.names or ()), _edges(rival)) != (set(parsed.names or ()), _edges(parsed)):
            cause = f"this fits {_NOUNS[format]} and {_NOUNS[other]}, which give different graphs"
            raise source.error(
                f"{cause}; pass {option('format', format)} or {option('format', other)}", table.rows[0].line
            )
    if "edgelist" in fitting:
        format, (parsed, notes) = "edgelist", fitting["edgelist"]
    source.notes += notes
    return replace(parsed, format=format)


def _plain_lists(source: Source, options: Options, table: cells.Table) -> Parsed | None:
    if options.header or table.delimiter in ("->", "-", "()"):
        return None
    if any(row.cells[-1][0] == "{" for row in table.rows):
        return adjacency.multiline_lists(source, table)
    return adjacency.lists(source, table, sure=False)


def _edges(parsed: Parsed) -> set[frozenset[object]]:
    names = parsed.names or ()
    return {frozenset((names[u], names[v])) for u, v in np.reshape(parsed.records, (-1, 2)).tolist() if u != v}


READERS = [
    Reader(names, read, lambda _: False)
    for names in (("edgelist", "csv"), ("counted",), ("adjlist",), ("matrix",), ("sif",))
]
