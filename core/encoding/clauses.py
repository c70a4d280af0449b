"""The linear model as clauses. Variable i + 1 is vertex i; the cardinality encodings are PySAT's.

Those propagate well but grow faster than the input. Past COMPACT_FROM clauses, forced vertices are left out of the
other rows, and wide rows get adders.

Clauses travel as flat arrays of literals with a 0 after each clause, as in a DIMACS file.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial
from itertools import combinations
from math import comb, isqrt, prod
from typing import NamedTuple

import numpy as np

from fcrit.arrays import Ints, spans
from fcrit.encoding import adders
from fcrit.encoding.model import LinearModel

COMPACT_FROM = 5_000_000


class _Shape(NamedTuple):
    """Of `width` literals, at least `need_outside` hold if the row's own variable is 0, and `need_inside` if 1."""

    width: int
    need_outside: int
    need_inside: int

    @property
    def own_variable(self) -> int:
        """The number that the row's own variable has in a template."""
        return self.width + 1

    @property
    def lower_need(self) -> int:
        """The need that binds whatever the own variable is."""
        return min(self.need_outside, self.need_inside)

    @property
    def higher_need(self) -> int:
        """The need that binds unless `escape` holds."""
        return max(self.need_outside, self.need_inside)

    @property
    def escape(self) -> int:
        """The literal of the own variable under which the lower need is enough."""
        return self.own_variable if self.need_outside > self.need_inside else -self.own_variable


class _Template(NamedTuple):
    """The clauses of one shape, over the literals 1 to width, the own variable, and auxiliary variables after it."""

    pieces: Callable[[], Iterable[Ints]]
    """Yields the clauses, some at a time."""
    auxiliary_count: int
    clause_count: int


class _Encoding(NamedTuple):
    """A way to say that at least so many literals hold: "direct", or the name of one of PySAT's."""

    name: str
    estimated_clauses: int


class Clauses:
    """A model's clauses. Rows of the same shape share one template, which numpy fills in for all of them at once."""

    def __init__(self, model: LinearModel, compact_from: int = COMPACT_FROM) -> None:
        self._n = len(model.cost)
        self._compact = False
        self._groups = list(_groups(model, without_forced=False))
        if self.estimate() > compact_from:
            self._compact = True
            self._groups = list(_groups(model, without_forced=True))

    def estimate(self) -> int:
        """Estimate the number of clauses, without making any."""
        total = 0
        for shape, table in self._groups:
            per_row = _size_by_adders(shape) if self._takes_adders(shape) else _size_by_pysat(shape)
            total += len(table) * per_row
        return total

    def counts(self) -> tuple[int, int]:
        """Return the exact numbers of variables and of clauses."""
        variables = self._n
        clauses = 0
        for template, table in self._templates:
            variables += len(table) * template.auxiliary_count
            clauses += len(table) * template.clause_count
        return variables, clauses

    def blocks(self) -> Iterator[Ints]:
        """Yield all clauses, in flat arrays of a moderate size."""
        used = self._n
        for template, table in self._templates:
            for span in spans(len(table), 4 * template.clause_count):
                shape = len(span), template.auxiliary_count
                auxiliary = used + 1 + np.arange(prod(shape)).reshape(shape)
                used += auxiliary.size
                variables = np.hstack([table[span], auxiliary])
                for piece in template.pieces():
                    yield adders.filled(piece, variables)

    def _takes_adders(self, shape: _Shape) -> bool:
        return self._compact and _size_by_adders(shape) < _size_by_pysat(shape)

    @cached_property
    def _templates(self) -> list[tuple[_Template, Ints]]:
        """The template of each group, with the group's table."""
        templates = []
        for shape, table in self._groups:
            if shape.lower_need > shape.width:
                template = _contradiction(shape)
            elif self._takes_adders(shape):
                template = _template_by_adders(shape)
            else:
                template = _template_by_pysat(shape)
            templates.append((template, table))
        return templates


def _groups(model: LinearModel, without_forced: bool) -> Iterator[tuple[_Shape, Ints]]:
    """Yield each shape with a table. That has a line for each row: a 0, the row's literals and its own variable."""
    n = len(model.cost)
    if n == 0:
        return
    columns = model.matrix.indices
    rows = np.repeat(np.arange(n, dtype=np.int32), np.diff(model.matrix.indptr))
    is_kept = rows != columns
    needs_outside = model.need
    if without_forced:
        is_forced = needs_outside > np.bincount(rows[is_kept], minlength=n)
        needs_outside = needs_outside - np.bincount(rows[is_kept & is_forced[columns]], minlength=n)
        is_kept &= ~is_forced[columns]
    needs_inside = needs_outside - model.matrix.diagonal()
    widths = np.bincount(rows[is_kept], minlength=n)
    literals = columns[is_kept] + 1
    starts = np.cumsum(widths) - widths

    shapes = np.maximum(np.column_stack([widths, needs_outside, needs_inside]), 0)
    by_shape = np.lexsort(shapes.T[::-1])
    shape_changes = np.diff(shapes[by_shape], axis=0).any(axis=1)
    for group in np.split(by_shape, np.flatnonzero(shape_changes) + 1):
        shape = _Shape(*shapes[group[0]].tolist())
        neighbours = literals[starts[group, None] + np.arange(shape.width)]
        yield shape, np.column_stack([np.zeros_like(group), neighbours, group + 1])

    if model.budget is not None and model.budget < n:
        # The budget is a row on the negated variables, and has no variable of its own.
        absent = n - model.budget
        yield _Shape(n, absent, absent), np.r_[-np.arange(n + 1), 0][None, :]


def _size_by_pysat(shape: _Shape) -> int:
    needs = {shape.need_outside, shape.need_inside}
    return sum(_encoding_for(shape.width, need).estimated_clauses for need in needs)


def _size_by_adders(shape: _Shape) -> int:
    return adders.CLAUSES_PER_LITERAL * shape.width + 2


def _contradiction(shape: _Shape) -> _Template:
    """Make the template of a row that cannot hold."""
    literals = adders.flat_clauses([[shape.own_variable], [-shape.own_variable]])
    return _Template(lambda: [literals], auxiliary_count=0, clause_count=2)


def _template_by_adders(shape: _Shape) -> _Template:
    """Make a template that is too large to keep. Its pieces are made once to be counted, and again when asked for."""
    needs: dict[tuple[int, ...], int] = {(): shape.lower_need}
    if shape.higher_need > shape.lower_need:
        needs[(shape.escape,)] = shape.higher_need
    pieces = partial(adders.at_least, shape.width, needs, shape.own_variable)
    top = shape.own_variable
    clause_count = 0
    for piece in pieces():
        top = max(top, int(np.abs(piece).max()))
        clause_count += int((piece == 0).sum())
    return _Template(pieces, top - shape.own_variable, clause_count)


def _template_by_pysat(shape: _Shape) -> _Template:
    """Make a template with one cardinality constraint for each of the two needs."""
    clauses, top = _at_least(shape.width, shape.lower_need, shape.own_variable)
    if shape.higher_need > shape.lower_need:
        stricter, top = _at_least(shape.width, shape.higher_need, top)
        clauses += [[shape.escape, *clause] for clause in stricter]
    literals = adders.flat_clauses(clauses)
    return _Template(lambda: [literals], top - shape.own_variable, len(clauses))


def _at_least(width: int, need: int, top: int) -> tuple[list[list[int]], int]:
    """Encode that `need` of the literals 1 to `width` hold. `top` is the highest variable, before and after."""
    from pysat.card import CardEnc, EncType

    if need <= 0:
        return [], top
    if need > width:
        return [[]], top
    literals = range(1, width + 1)
    encoding = _encoding_for(width, need).name
    if encoding == "direct":
        return [list(subset) for subset in combinations(literals, width - need + 1)], top
    # In the main thread, PySAT takes over Ctrl-C and turns it into an error of its own.
    with ThreadPoolExecutor(1) as other_thread:
        encode = partial(CardEnc.atleast, list(literals), need, top_id=top, encoding=getattr(EncType, encoding))
        formula = other_thread.submit(encode).result()
    return formula.clauses, max(top, formula.nv)


def _encoding_for(width: int, need: int) -> _Encoding:
    """Choose how to say that `need` of `width` literals hold."""
    if need <= 0 or need > width:
        return _Encoding("direct", 1)
    if need in (1, width) or width <= 6:
        return _Encoding("direct", comb(width, need - 1))
    # The counter propagates better but grows with the square on hubs.
    counter = 2 * need * (width - need) + width
    totalizer = width * (3 * isqrt(width - need) // 2 + 8)
    if counter <= totalizer:
        return _Encoding("seqcounter", counter)
    return _Encoding("kmtotalizer", totalizer)
