"""Adjacency matrices: a square of numbers, perhaps under its size, and with labels above it, beside it or both."""

import re
from itertools import islice
from typing import NamedTuple

import numpy as np

from fcrit.arrays import Ints
from fcrit.errors import option, shown
from fcrit.formats.graphs.parsed import Parsed
from fcrit.formats.graphs.tables.header import named_ends
from fcrit.formats.graphs.tables.names import MISSING_NUMBER, vertex_names
from fcrit.formats.graphs.tables.rows import Row, Rows
from fcrit.formats.graphs.tables.table import is_number


class _Square(NamedTuple):
    """A matrix as the file has it. A value that is missing or infinite is NaN."""

    body: list[Row]
    values: Ints
    labels: list[str]
    is_marked: bool
    """Whether the same labels stand above and beside it."""


class _Values(dict[str, float]):
    """The value of each cell that has been seen. A cell that has none raises ValueError."""

    def __missing__(self, cell: str) -> float:
        if MISSING_NUMBER(cell):
            self[cell] = np.nan
        elif cell.lower() in ("", "false", "true"):
            self[cell] = cell.lower() == "true"
        else:
            self[cell] = float(cell.replace(",", "."))
        return self[cell]


def read(rows: Rows, is_wanted: bool) -> Parsed | None:
    """Read a matrix, or give None. Unless it `is_wanted`, its form must be one that no edge list has."""
    source = rows.source
    most_rows = max(row.length for row in rows.top) + 1
    body = list(islice(rows, most_rows + 1))
    if len(body) > most_rows or (not is_wanted and named_ends(body[0].cells)):
        return None
    size = str(len(body) - 1)
    if body[0].cells == [size] or (body[0].cells == [size, size] and len(body) > 3):
        body = body[1:]
    squares = (_square(body, above, beside) for above, beside in ((1, 1), (0, 0), (1, 0), (0, 1)))
    square = next(filter(None, squares), None) if body else None
    if square is None or not (is_wanted or _is_evident(rows, square)):
        return None

    values = square.values
    for place, column in np.argwhere(np.isnan(values))[:1].tolist():
        row = square.body[place]
        cell = row.cells[column + row.length - len(values)]
        remedy = "write 0 where there is no edge"
        raise source.error(f"the matrix has the cell {shown(cell)}, which is no finite number; {remedy}", row.line)
    if ((values != 0) & (values != 1)).any():
        source.note("ignored edge weights")
    is_arc = values != 0
    records = np.argwhere(np.triu(is_arc) if np.array_equal(is_arc, is_arc.T) else is_arc)
    return Parsed(len(values), records, vertex_names(source, square.labels, lambda _: body[0].line, literal=True))


def _square(rows: list[Row], above: int, beside: int) -> _Square | None:
    """Take the rows for a matrix with so many rows of labels above it, and columns beside it; None if they are not."""
    body = rows[above:]
    n = len(body)
    top = rows[0].cells
    if not n or len(top) > n + beside or any(not len(row.cells) <= n + beside <= row.length for row in body):
        return None
    labels = top if above else list(map(str, range(n)))
    if beside:
        labels = [row.cells[0] for row in body]
    if len(set(labels)) != n or not all(labels):
        return None
    order = list(range(n))
    if above and beside:
        titles = list(map(_as_in_r, top[-n:]))
        if sorted(titles) != sorted(map(_as_in_r, labels)) or (len(top) > n and is_number(top[0])):
            return None
        if sorted(top[-n:]) == sorted(labels):
            order = list(map(top[-n:].index, labels))
        elif titles != list(map(_as_in_r, labels)):
            order = [titles.index(_as_in_r(label)) for label in labels]
    value_of = _Values().__getitem__
    values = np.zeros((n, n), dtype=np.float32)
    try:
        for row, own in zip(body, values, strict=True):
            own[: len(row.cells) - beside] = list(map(value_of, row.cells[beside:]))
    except ValueError:
        return None
    return _Square(body, values[:, order], labels, bool(above and beside))


def _as_in_r(label: str) -> str:
    """R makes titles such as X1 and Ann.Lee of labels, so they are compared without those changes, and without case."""
    return re.sub(r"^X(?=\d)|\W", "", label).casefold()


def _is_evident(rows: Rows, square: _Square) -> bool:
    """Tell whether a square can only be a matrix. One that may be either a matrix or an edge list is refused."""
    values = np.nan_to_num(square.values)
    n = len(values)
    has_no_loops = not values.diagonal().any()
    is_symmetric = np.array_equal(values, values.T)
    if n <= 2:
        has_word_labels = not any(map(is_number, square.labels))
        return n == 2 and has_word_labels and (square.is_marked or (is_symmetric and has_no_loops))
    if (
        n > 3
        and not square.is_marked
        and (np.diff(values[0, 1:]) == 1).all()
        and np.array_equal(values[0], values[:, 0])
    ):
        remedy = "empty the corner, or pass " + option("format", "matrix") + " if they are weights"
        raise rows.source.error("the first row and column may be labels; " + remedy, rows.top[0].line)
    if square.is_marked or ((values == 0) | (values == 1)).all() or (is_symmetric and (has_no_loops or n > 3)):
        return True
    if has_no_loops or n > 4:
        remedy = "pass " + option("format", "matrix") + " or " + option("format", "edgelist")
        raise rows.source.error("this may be an adjacency matrix or an edge list; " + remedy, rows.top[0].line)
    return False
