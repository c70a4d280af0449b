"""Adjacency lists and SIF: a vertex and its neighbours on each row."""

from itertools import islice

import numpy as np

from fcrit.errors import count, option
from fcrit.formats.graphs.parsed import Options, Parsed, cut_off, each_edge_once
from fcrit.formats.graphs.tables.names import graph_of
from fcrit.formats.graphs.tables.rows import Row, Rows
from fcrit.formats.graphs.tables.table import Codebook


def lists(rows: Rows, options: Options) -> Parsed:
    """Read adjacency lists, perhaps under a header or their number, or in networkx's multiline form."""
    body = list(rows)
    first = body[0]
    is_a_count = first.cells == [str(len(body) - 1)] and len(body) > 1
    if options.header or (is_a_count and any(row.cells[0] == first.cells[0] for row in body[1:])):
        body = body[1:]
    elif is_a_count and options.header is None:
        remedy = "pass " + option("header", True) + " or " + option("header", False)
        raise rows.source.error(f"{first.text} may count the rows or be a vertex; " + remedy, first.line)
    if any(row.cells[-1].startswith("{") for row in body):
        body = _on_one_line_each(rows, options, body)
    parsed = _graph(rows, body, first_neighbour=1)
    has_a_row_each = parsed.n == len(body) == len({row.cells[0] for row in body})
    has_repeats = any(len(set(row.cells[1:])) < len(row.cells[1:]) for row in body)
    if not options.format and rows.delimiter != ":" and (has_repeats or not has_a_row_each):
        cause = "a vertex has no row or is listed twice, so this is cut off or has spaces in its names"
        raise rows.source.error(f"{cause}; correct it, or pass " + option("format", "adjlist"), body[-1].line)
    parsed.records = each_edge_once([(u, v) for u, v in parsed.records.tolist()])
    return parsed


def _on_one_line_each(rows: Rows, options: Options, body: list[Row]) -> list[Row]:
    """Join each row of a vertex and its degree with the rows of its neighbours, which have the edges' attributes."""
    joined = []
    remaining = iter(body)
    for line, (vertex, *rest), length in remaining:
        degree = rows.source.integer(" ".join(rest), line, "a vertex's degree")
        neighbours = [row.cells[0] for row in islice(remaining, min(degree, len(body)))]
        if len(neighbours) < degree:
            cut_off(rows.source, options, f"the last vertex lacks {count(degree - len(neighbours), 'neighbour')}")
        joined.append(Row(line, [vertex, *neighbours], length))
    return joined


def interactions(rows: Rows) -> Parsed:
    """Read Cytoscape's SIF: a vertex, the kind of relation, and one or more neighbours."""
    body = list(rows)
    for row in body:
        if len(row.cells) == 2:
            remedy = "pass " + option("format", "edgelist") + " if there is none"
            raise rows.source.error("in SIF a relation stands between the ends; " + remedy, row.line)
    return _graph(rows, body, first_neighbour=2)


def _graph(rows: Rows, body: list[Row], first_neighbour: int) -> Parsed:
    codes = Codebook()
    arcs = [(codes[row.cells[0]], codes[cell]) for row in body for cell in row.cells[first_neighbour:] if cell]
    owners = np.array([codes[row.cells[0]] for row in body], dtype=np.int64)
    edges = np.array(arcs, dtype=np.int64).reshape(-1, 2)
    return graph_of(rows.source, codes, edges, owners, lambda cell: next(row.line for row in body if cell in row.cells))
