"""The linear model as clauses. Variable i + 1 is vertex i; the cardinality encodings are PySAT's.

Those propagate well but grow faster than the input. Past COMPACT_FROM clauses, forced vertices are left out of the
other rows, and wide rows get adders.

Clauses travel as flat arrays of literals with a 0 after each clause, as in a DIMACS file.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial
from itertools import combinations
from math import comb, isqrt
from typing import NamedTuple

import numpy as np

from fcrit.arrays import Ints, spans
from fcrit.encoding import adders
from fcrit.encoding.model import LinearModel

COMPACT_FROM = 5_000_000


class _Shape(NamedTuple):
    """Of `width` literals, at least `if_out` hold when the row's own variable is 0, and `if_in` when it is 1."""

    width: int
    if_out: int
    if_in: int


class Clauses:
    """Rows of the same shape share one template, which numpy fills in for all of them at once."""

    def __init__(self, model: LinearModel, compact_from: int = COMPACT_FROM) -> None:
        self._n = len(model.cost)
        self._compact = False
        self._groups = list(_groups(model, self._compact))
        if self.estimate() > compact_from:
            self._compact = True
            self._groups = list(_groups(model, self._compact))

    def estimate(self) -> int:
        """About how many clauses there are, without making any."""
        return sum(len(table) * min(_sizes(shape)[: 1 + self._compact]) for shape, table in self._groups)

    def counts(self) -> tuple[int, int]:
        """The exact numbers of variables and clauses."""
        sizes = [(len(table), template) for template, table in self._templates]
        return self._n + sum(rows * t.extra for rows, t in sizes), sum(rows * t.clauses for rows, t in sizes)

    def blocks(self) -> Iterator[Ints]:
        used = self._n
        for template, table in self._templates:
            for span in spans(len(table), 4 * template.clauses):
                fresh = used + 1 + np.arange(len(span) * template.extra).reshape(len(span), template.extra)
                used += fresh.size
                variables = np.hstack([table[span], fresh])
                yield from (adders.filled(piece, variables) for piece in template.pieces())

    @cached_property
    def _templates(self) -> list[tuple["_Template", Ints]]:
        templates = []
        for shape, table in self._groups:
            by_pysat, by_adders = _sizes(shape)
            templates.append((_added(shape) if self._compact and by_adders < by_pysat else _counted(shape), table))
        return templates


class _Template(NamedTuple):
    """Clauses over the literals 1..width, the own variable width + 1 and `extra` auxiliary variables after it."""

    pieces: Callable[[], Iterable[Ints]]
    extra: int
    clauses: int


def _groups(model: LinearModel, without_forced: bool) -> Iterator[tuple[_Shape, Ints]]:
    """Each shape with a table that has a line for each of its rows: a 0, the row's literals and its own variable."""
    n = len(model.cost)
    columns = model.matrix.indices
    rows = np.repeat(np.arange(n, dtype=np.int32), np.diff(model.matrix.indptr))
    kept = rows != columns
    if_out = model.need
    if without_forced:
        forced = if_out > np.bincount(rows[kept], minlength=n)
        if_out = if_out - np.bincount(rows[kept & forced[columns]], minlength=n)
        kept &= ~forced[columns]
    widths = np.bincount(rows[kept], minlength=n)
    literals = columns[kept] + 1
    starts = np.cumsum(widths) - widths
    shapes = np.maximum(np.column_stack([widths, if_out, if_out - model.matrix.diagonal()]), 0)
    order = np.lexsort(shapes.T[::-1])
    for group in np.split(order, np.flatnonzero(np.diff(shapes[order], axis=0).any(axis=1)) + 1) if n else []:
        shape = _Shape(*shapes[group[0]].tolist())
        others = literals[starts[group, None] + np.arange(shape.width)]
        yield shape, np.column_stack([np.zeros_like(group), others, group + 1])
    if model.budget is not None and model.budget < n:
        absent = n - model.budget
        yield _Shape(n, absent, absent), np.r_[-np.arange(n + 1), 0][None, :]


def _sizes(shape: _Shape) -> tuple[int, int]:
    """About how many clauses a row takes by PySAT's encodings, and by adders."""
    by_pysat = sum(_choose(shape.width, need)[0] for need in {shape.if_out, shape.if_in})
    return by_pysat, adders.CLAUSES_PER_LITERAL * shape.width + 2


def _added(shape: _Shape) -> _Template:
    own = shape.width + 1
    needs: dict[tuple[int, ...], int] = {(): min(shape.if_out, shape.if_in)}
    if shape.if_out != shape.if_in:
        needs[own if shape.if_out > shape.if_in else -own,] = max(shape.if_out, shape.if_in)
    if needs[()] > shape.width:
        return _counted(shape)
    pieces = partial(adders.at_least, shape.width, needs, own)
    sizes = [(int(np.abs(piece).max()), int((piece == 0).sum())) for piece in pieces()]
    return _Template(pieces, max(own, *(top for top, _ in sizes)) - own, sum(clauses for _, clauses in sizes))


def _counted(shape: _Shape) -> _Template:
    template, extra = _template(shape)
    return _Template(lambda: [template], extra, int((template == 0).sum()))


def _template(shape: _Shape) -> tuple[Ints, int]:
    own = shape.width + 1
    low, high = sorted((shape.if_out, shape.if_in))
    if low > shape.width:
        return np.array([own, 0, -own, 0]), 0
    clauses, top = _at_least(shape.width, low, own)
    if high > low:
        escape = own if shape.if_out == high else -own
        stricter, top = _at_least(shape.width, high, top)
        clauses += ([escape, *clause] for clause in stricter)
    return np.array([literal for clause in clauses for literal in (*clause, 0)], dtype=np.int64), top - own


def _at_least(width: int, need: int, top: int) -> tuple[list[list[int]], int]:
    from pysat.card import CardEnc, EncType

    literals = range(1, width + 1)
    if need <= 0 or need > width:
        return [[]] if need > width else [], top
    encoding = _choose(width, need)[1]
    if encoding == "direct":
        return [list(subset) for subset in combinations(literals, width - need + 1)], top
    # In the main thread, PySAT takes over Ctrl-C and turns it into an error of its own.
    with ThreadPoolExecutor(1) as other_thread:
        encode = partial(CardEnc.atleast, list(literals), need, top_id=top, encoding=getattr(EncType, encoding))
        formula = other_thread.submit(encode).result()
    return formula.clauses, max(top, formula.nv)


def _choose(width: int, need: int) -> tuple[int, str]:
    """The estimated clause count and name of the encoding to use."""
    if need <= 0 or need > width:
        return 1, "direct"
    if need in (1, width) or width <= 6:
        return comb(width, need - 1), "direct"
    # The counter propagates better but grows with the square on hubs.
    counter = 2 * need * (width - need) + width
    totalizer = width * (3 * isqrt(width - need) // 2 + 8)
    return (counter, "seqcounter") if counter <= totalizer else (totalizer, "kmtotalizer")
