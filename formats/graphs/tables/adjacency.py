"""Adjacency lists and SIF: a vertex and its neighbours on each row."""

import numpy as np

from fcrit.arrays import Ints, distinct_values, pairs, ranks
from fcrit.errors import option
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import Parsed, each_edge_once
from fcrit.formats.graphs.tables.names import graph_of
from fcrit.formats.graphs.tables.table import EMPTY, Table


def lists(source: Source, table: Table, sure: bool) -> Parsed | None:
    """Read adjacency lists. Unless `sure`, give None if some vertex has no row, two rows, a loop or a repeated edge."""
    if not sure:
        if table.row(0).cells == [str(len(table) - 1)] and len(table) > 1 and _is_closed(table.below(1)):
            table = table.below(1)  # The first row counts the others.
        elif not _is_closed(table):
            return None
    parsed = graph_of(source, table, _arcs(table, first_neighbour=1), table.column(0))
    parsed.records = each_edge_once([(u, v) for u, v in parsed.records.tolist()])
    return parsed


def multiline_lists(source: Source, table: Table) -> Parsed | None:
    """Read networkx's other form: a vertex and its degree, then a row for each neighbour with the edge's attributes."""
    if not table.is_regular or table.width != 2:
        return None
    names = table.column(0)
    is_neighbour = table.codebook.test(table.column(1), lambda cell: cell.startswith("{"))
    owner_rows = np.flatnonzero(~is_neighbour)
    degrees = np.diff(owner_rows, append=len(table)) - 1
    owners = names[owner_rows]
    if is_neighbour[0] or (table.column(1)[owner_rows] != degrees).any() or len(np.unique(owners)) < len(owners):
        return None
    return graph_of(source, table, pairs(np.repeat(owners, degrees), names[is_neighbour]), owners)


def interactions(source: Source, table: Table) -> Parsed:
    """Read Cytoscape's SIF: a vertex, the kind of relation, and one or more neighbours."""
    if (table.widths == 2).any():
        remedy = f"pass {option('format', 'edgelist')} if there is none"
        line = int(table.lines[np.argmax(table.widths == 2)])
        raise source.error(f"in SIF a relation stands between the ends; {remedy}", line)
    return graph_of(source, table, _arcs(table, first_neighbour=2), table.column(0))


def _arcs(table: Table, first_neighbour: int) -> Ints:
    is_neighbour = (ranks(table.widths) >= first_neighbour) & (table.codes != EMPTY)
    return pairs(np.repeat(table.column(0), table.widths), table.codes)[is_neighbour]


def _is_closed(table: Table) -> bool:
    """Tell whether each name begins exactly one row, and stands in no row twice."""
    # Most edge lists repeat a first name early on.
    for owners in table.column(0)[:10_000], table.column(0):
        if len(distinct_values(owners)[0]) < len(owners):
            return False
    distinct, places = distinct_values(table.codes)
    row_of_cell = np.repeat(np.arange(len(table)), table.widths)
    return len(distinct) == len(table) and len(np.unique(row_of_cell * len(table) + places)) == len(places)
