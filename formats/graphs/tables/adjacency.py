"""Adjacency lists and matrices, and SIF. Each function gives None where the rows do not have its form."""

import re

import numpy as np

from fcrit.errors import option
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import Parsed, each_edge_once, number
from fcrit.formats.graphs.tables.cells import Row, Table, is_number
from fcrit.formats.graphs.tables.names import graph_of, vertex_names


def lists(source: Source, table: Table, sure: bool) -> Parsed | None:
    """A vertex and its neighbours on each row. Unless `sure`, each vertex must have one row, and none a loop."""
    rows = table.rows
    if (
        not sure
        and len(rows) > 1
        and rows[0].cells == [str(len(rows) - 1)]
        and (found := lists(source, Table(rows[1:]), False))
    ):
        return found
    owners = {row.cells[0] for row in rows}
    closed = len(owners) == len(rows) and all(
        owners.issuperset(cells) and len(set(cells)) == len(cells) for _, cells, _ in rows
    )
    if not (sure or closed):
        return None
    edges = [(line, cells[0], other) for line, cells, _ in rows for other in cells[1:] if other]
    return _one_way(graph_of(source, edges, ((line, cells[0]) for line, cells, _ in rows)))


def multiline_lists(source: Source, table: Table) -> Parsed | None:
    """networkx's other form: a vertex and its degree, then a row for each neighbour with the edge's attributes."""
    rows, edges, owners = iter(table.rows), [], []
    for line, cells, _ in rows:
        if len(cells) != 2 or not re.fullmatch(r"\d{1,9}", cells[1]):
            return None
        owners.append((line, cells[0]))
        for _ in range(int(cells[1])):
            if (row := next(rows, None)) is None or len(row.cells) != 2 or row.cells[1][0] != "{":
                return None
            edges.append((row.line, cells[0], row.cells[0]))
    return graph_of(source, edges, owners) if len({name for _, name in owners}) == len(owners) else None


def interactions(source: Source, table: Table) -> Parsed:
    """Cytoscape's SIF: a vertex, the kind of relation, and one or more neighbours."""
    for row in table.rows:
        if len(row.cells) == 2:
            raise source.error(
                f"in SIF a relation stands between the ends; pass {option('format', 'edgelist')} if there is none",
                row.line,
            )
    edges = [(line, cells[0], other) for line, cells, _ in table.rows for other in cells[2:]]
    return graph_of(source, edges, ((line, cells[0]) for line, cells, _ in table.rows))


def matrix(source: Source, table: Table, sure: bool) -> Parsed | None:
    """A square of numbers, perhaps under its size, and with labels above it, beside it or both."""
    rows = table.rows
    counted = rows[0].cells in ([str(len(rows) - 1)], [str(len(rows) - 1)] * 2) and len(rows) > 1
    if (
        counted
        and (len(rows) > 3 or len(rows[0].cells) == 1)
        and (found := _square(source, rows[1:], False, False, True))
    ):
        return found
    if not any(row.padded or len(row.cells) >= len(rows) - 1 for row in rows):
        return None
    corner, *top = rows[0].cells
    numbering = ([str(v) for v in range(first, first + len(top))] for first in (0, 1))
    if (
        not sure
        and len(top) > 2
        and is_number(corner)
        and top == [row.cells[0] for row in rows[1:]]
        and top in numbering
    ):
        raise source.error(
            f"the first row and column may be labels; empty the corner, or pass {option('format', 'matrix')}",
            rows[0].line,
        )
    forms = (True, True), (False, False), (True, False), (False, True)
    return next((found for above, beside in forms if (found := _square(source, rows, above, beside, sure))), None)


def _square(source: Source, rows: list[Row], above: bool, beside: bool, sure: bool) -> Parsed | None:
    body = rows[above:]
    n = len(body)
    if not n or any(len(cells) > n + beside or (len(cells) < n + beside and not padded) for _, cells, padded in body):
        return None
    cells = [[*row.cells[beside:], *[""] * n][:n] for row in body]
    if not all(is_number(cell) or cell in ("", "True", "False", "TRUE", "FALSE") for line in cells for cell in line):
        return None
    values = np.array([[_value(cell) for cell in line] for line in cells], dtype=float)
    side, top = [row.cells[0] for row in body], rows[0].cells
    labels = side if beside else top if above else [str(v) for v in range(n)]
    if len(set(labels)) != n or len(labels) != n or not all(labels):
        return None
    if above and beside:
        if len(top) > n and is_number(top[0]):
            return None
        # R makes titles such as X1 and Ann.Lee of the labels.
        titles = [re.sub(r"^X(?=\d)|\W", "", title) for title in top[len(top) == n + 1 :]]
        plain = [re.sub(r"^X(?=\d)|\W", "", label) for label in side]
        if top[-n:] != side and titles != plain:
            if len(top) > n + 1 or sorted(top[-n:]) != sorted(side):
                return None
            values = values[:, [top[-n:].index(label) for label in side]]
    # A word in the corner proves nothing for one label, since `x 2` above `2 3` is two edges as well.
    has_corner = len(top) == n or not top[0] or (n > 1 and not is_number(top[0]))
    certain = sure or (above and beside and has_corner)
    if (
        len(top) > n + 1
        or not np.isfinite(values).all()
        or not (certain or _looks_square(values, cells, labels, above or beside))
    ):
        return None
    if not np.isin(values, (0, 1)).all():
        source.note("ignored edge weights")
    names = vertex_names(source, labels, lambda _: rows[0].line, literal=True)
    return _one_way(Parsed(n, np.argwhere(values), names))


def _looks_square(values: np.ndarray, cells: list[list[str]], labels: list[str], labelled: bool) -> bool:
    """Whether the numbers are too orderly to be anything else. Two rows of two are mostly two edges."""
    n, empty_diagonal, symmetric = len(values), not values.diagonal().any(), np.array_equal(values, values.T)
    binary, numbers = bool(np.isin(values, (0, 1)).all()), all(map(is_number, labels))
    if labelled and numbers and [number(label) for label in labels] not in (list(range(n)), list(range(1, n + 1))):
        return empty_diagonal and symmetric and n > 2
    if n <= 2:
        spelled = not values.any() or not all(cell.isdecimal() for line in cells for cell in line)
        return (
            empty_diagonal and symmetric and (spelled or binary or (labelled and not numbers)) and (n == 2 or labelled)
        )
    return binary or empty_diagonal or (symmetric and n > 3)


def _value(cell: str) -> float:
    return float(cell.replace(",", ".")) if is_number(cell) else float(cell.lower() == "true")


def _one_way(parsed: Parsed) -> Parsed:
    parsed.records = each_edge_once([(u, v) for u, v in np.reshape(parsed.records, (-1, 2)).tolist()])
    return parsed
