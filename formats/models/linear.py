"""The linear model as OPB, CPLEX LP and MPS. Variable xI and row rI belong to the I-th vertex."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fcrit.arrays import BLOCK, Ints, ranks, spans
from fcrit.formats.files.formatting import formatted, texts
from fcrit.formats.files.output import Output, Target
from fcrit.formats.format import Writer
from fcrit.formats.models.exported import model_of, preamble

# LP readers may limit a line to 255 characters.
_TERMS_PER_LINE = 8
_ROW_START = "|"
# GLPK wants a variable and a row.
_EMPTY_LP = "Minimize\n size: 0 unused\nSubject To\n none: unused >= 0\nBinary\n unused\nEnd\n"


class _Rows(NamedTuple):
    """Consecutive rows, with their terms in one run. Rows and variables count from 1."""

    numbers: Ints
    lengths: Ints
    variables: Ints
    coefficients: Ints
    needs: Ints


def write_opb(target: Target, out: Output, classic: bool = False) -> None:
    """The competitions' header since 2024 has two more fields, which clasp 3.3 refuses."""
    model = model_of(target.instance)
    n = target.instance.n
    limited = n > 0 and model.budget is not None
    # The bits of the largest sum of absolute values in any row.
    widest = max(int((abs(model.matrix).sum(axis=1) + model.need).max(initial=0)), n + (model.budget or 0))
    more = "" if classic else f" #equal= 0 intsize= {max(widest.bit_length(), 1)}"
    out.text(f"* #variable= {n} #constraint= {n + limited}{more}\n")
    out.lines(preamble(target, "*"))
    if n:
        _write_sum(out, "min: ", "+1 ", n, " ;\n", wrap=False)
    for rows in _rows(model):
        _write_rows(out, rows, "", " >= {} ;\n", wrap=False)
    if limited:
        _write_sum(out, "", "-1 ", n, f" >= {-(model.budget or 0)} ;\n", wrap=False)


def write_lp(target: Target, out: Output) -> None:
    model = model_of(target.instance)
    n = target.instance.n
    out.lines(preamble(target, "\\"))
    if not n:
        return out.text(_EMPTY_LP)
    _write_sum(out, "Minimize\n size: ", "+1 ", n, "\nSubject To\n")
    for rows in _rows(model):
        _write_rows(out, rows, " r{}: ", " >= {}\n", wrap=True)
    if model.budget is not None:
        _write_sum(out, " budget: ", "-1 ", n, f" >= {-model.budget}\n")
    _write_sum(out, "Binary\n ", "", n, "\nEnd\n")


def write_mps(target: Target, out: Output) -> None:
    """Fields stand in the fixed format's columns and are apart, so readers of either kind accept the file."""
    model = model_of(target.instance)
    n = target.instance.n
    limited = n > 0 and model.budget is not None
    # Each is padded to its field, with all but one of the spaces after it.
    columns = texts([f"x{v:<7} " for v in range(1, n + 1)])
    names = texts(["size     ", "budget   ", *(f"r{v:<7} " for v in range(1, n + 1))])
    out.lines(preamble(target, "*"))
    out.text("NAME          fcrit\nROWS\n N  size\n" + " G  budget\n" * limited)
    for span in spans(n):
        out.table(" G  ", span + 1, separator="r")
    out.text("COLUMNS\n    MARKER    'MARKER'                 'INTORG'\n")
    # The matrix is symmetric, so each row is also a column. Its entries in the objective and the budget come first.
    for rows in _rows(model):
        firsts = np.repeat(np.cumsum(rows.lengths) - rows.lengths, 1 + limited)
        where = np.insert(rows.variables + 1, firsts, np.tile([0, 1][: 1 + limited], len(rows.numbers)))
        values = np.insert(rows.coefficients, firsts, np.tile([1, -1][: 1 + limited], len(rows.numbers)))
        out.table("   ", columns[np.repeat(rows.numbers - 1, rows.lengths + 1 + limited)], names[where], values)
    out.text("    MARKER    'MARKER'                 'INTEND'\nRHS\n")
    for span in spans(n):
        out.table("    RHS      ", names[span + 2], model.need[span])
    out.text(f"    RHS       budget    {-(model.budget or 0)}\n" * limited + "BOUNDS\n")
    for span in spans(n):
        out.table(" UP BND      ", columns[span], "1")
    out.text("ENDATA\n")


def _rows(model: Any) -> Iterator[_Rows]:
    starts = model.matrix.indptr
    cuts = np.unique(np.r_[np.searchsorted(starts, np.arange(0, starts[-1], BLOCK)), len(model.need)])
    for first, stop in pairwise(cuts.tolist()):
        terms = slice(starts[first], starts[stop])
        numbers = np.arange(first + 1, stop + 1)
        lengths = np.diff(starts[first : stop + 1])
        yield _Rows(numbers, lengths, model.matrix.indices[terms] + 1, model.matrix.data[terms], model.need[first:stop])


def _write_rows(out: Output, rows: _Rows, opening: str, closing: str, wrap: bool) -> None:
    """Write each row's terms between `opening`, which takes its number, and `closing`, which takes its need."""
    places = ranks(rows.lengths)
    # Nearly all coefficients are 1, and sorting them all would take long.
    values = np.unique(np.r_[1, rows.coefficients[rows.coefficients != 1]])
    leads = texts([f"{before}{value:+} x" for before in (" ", "\n  ", _ROW_START) for value in values.tolist()])
    kinds = np.where(places == 0, 2, wrap & (places % _TERMS_PER_LINE == 0))
    chosen_leads = leads[kinds * len(values) + np.searchsorted(values, rows.coefficients)]
    sums = formatted(chosen_leads, rows.variables, separator="", end="").decode().split(_ROW_START)[1:]
    lines = zip(rows.numbers.tolist(), sums, rows.needs.tolist(), strict=True)
    out.text("".join([opening.format(number) + terms + closing.format(need) for number, terms, need in lines]))


def _write_sum(out: Output, opening: str, coefficient: str, n: int, closing: str, wrap: bool = True) -> None:
    leads = texts([before + coefficient for before in (" ", "\n  ", opening)])
    for span in spans(n):
        choice = np.where(span == 0, 2, wrap & (span % _TERMS_PER_LINE == 0))
        out.table(leads[choice], span + 1, separator="x", end="")
    out.text(closing)


WRITERS = [
    Writer(("opb",), write_opb, per_vertex=(22, 3), per_unit=(10, 2)),
    Writer(("opb-classic",), partial(write_opb, classic=True), per_vertex=(22, 3), per_unit=(10, 2)),
    Writer(("lp",), write_lp, per_vertex=(27, 5), per_unit=(11, 2)),
    Writer(("mps",), write_mps, per_vertex=(140, 1), per_unit=(52, 0)),
]
