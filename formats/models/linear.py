"""The linear model as OPB, CPLEX LP and MPS. Variable xI and row rI belong to the I-th vertex."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fcrit.arrays import BLOCK, Ints, distinct_values, ranks, spans
from fcrit.encoding.model import LinearModel
from fcrit.formats.files.formatting import Texts, formatted, texts
from fcrit.formats.files.output import Output, Target
from fcrit.formats.format import Writer
from fcrit.formats.models.exported import model_of, preamble

# LP readers may limit a line to 255 characters.
_TERMS_PER_LINE = 8
_LINE_BREAK = "\n  "
# What stands before a term, as a place in a list of three separators.
_IN_A_LINE, _ON_A_NEW_LINE, _FIRST_TERM = range(3)
_MPS_NAME_WIDTH = 8
# GLPK wants a variable and a row.
_EMPTY_LP = "Minimize\n size: 0 unused\nSubject To\n none: unused >= 0\nBinary\n unused\nEnd\n"


class _RowForm(NamedTuple):
    """How a format spells a row."""

    is_labelled: bool
    """Whether the row starts with its name."""
    wraps: bool
    """Whether a long row takes several lines."""
    ending: str


_OPB_ROW = _RowForm(is_labelled=False, wraps=False, ending=" ;\n")
_LP_ROW = _RowForm(is_labelled=True, wraps=True, ending="\n")


class _Rows(NamedTuple):
    """Consecutive rows, with their terms in one run. Rows and variables count from 1."""

    numbers: Ints
    lengths: Ints
    variables: Ints
    coefficients: Ints
    needs: Ints


def write_opb(target: Target, out: Output, classic: bool = False) -> None:
    """Write OPB. A `classic` header lacks the two fields that were added in 2024, which clasp 3.3 refuses."""
    model = model_of(target.instance)
    n = target.instance.n
    budget = model.budget if n else None
    header = f"* #variable= {n} #constraint= {n if budget is None else n + 1}"
    if not classic:
        header += f" #equal= 0 intsize= {_integer_size(model)}"
    out.text(f"{header}\n")
    out.lines(preamble(target, "*"))
    if n:
        _write_sum(out, "min: ", "+1 ", n, " ;\n", wrap=False)
    for rows in _rows(model):
        _write_rows(out, rows, _OPB_ROW)
    if budget is not None:
        _write_sum(out, "", "-1 ", n, f" >= {-budget} ;\n", wrap=False)


def write_lp(target: Target, out: Output) -> None:
    """Write CPLEX's LP format."""
    model = model_of(target.instance)
    n = target.instance.n
    out.lines(preamble(target, "\\"))
    if not n:
        out.text(_EMPTY_LP)
        return
    _write_sum(out, "Minimize\n size: ", "+1 ", n, "\nSubject To\n")
    for rows in _rows(model):
        _write_rows(out, rows, _LP_ROW)
    if model.budget is not None:
        _write_sum(out, " budget: ", "-1 ", n, f" >= {-model.budget}\n")
    _write_sum(out, "Binary\n ", "", n, "\nEnd\n")


def write_mps(target: Target, out: Output) -> None:
    """Write MPS. Fields stand in the fixed format's columns and are apart, so readers of either kind accept it."""
    model = model_of(target.instance)
    n = target.instance.n
    budget = model.budget if n else None
    column_names = _mps_names("x", n)
    row_names = np.concatenate([texts(["size     ", "budget   "]), _mps_names("r", n)])
    out.lines(preamble(target, "*"))
    out.text("NAME          fcrit\nROWS\n N  size\n")
    if budget is not None:
        out.text(" G  budget\n")
    for span in spans(n):
        out.table(" G  ", span + 1, separator="r")

    out.text("COLUMNS\n    MARKER    'MARKER'                 'INTORG'\n")
    # Each column starts with its entries in the objective and the budget, which are the first two of `row_names`.
    first_values = [1] if budget is None else [1, -1]
    first_rows = np.arange(len(first_values))
    # The matrix is symmetric, so each row is also a column.
    for columns in _rows(model):
        starts = np.repeat(np.cumsum(columns.lengths) - columns.lengths, len(first_values))
        rows = np.insert(columns.variables + 1, starts, np.tile(first_rows, len(columns.numbers)))
        values = np.insert(columns.coefficients, starts, np.tile(first_values, len(columns.numbers)))
        names = np.repeat(column_names[columns.numbers - 1], columns.lengths + len(first_values))
        out.table("   ", names, row_names.take(rows), values)

    out.text("    MARKER    'MARKER'                 'INTEND'\nRHS\n")
    for span in spans(n):
        out.table("    RHS      ", row_names[span + 2], model.need[span])
    if budget is not None:
        out.text(f"    RHS       budget    {-budget}\n")
    out.text("BOUNDS\n")
    for span in spans(n):
        out.table(" UP BND      ", column_names[span], "1")
    out.text("ENDATA\n")


def _integer_size(model: LinearModel) -> int:
    """Count the bits of the largest sum of absolute values in any row, the budget's included."""
    largest_row = int((abs(model.matrix).sum(axis=1) + model.need).max(initial=0))
    budget_row = len(model.cost) + (model.budget or 0)
    return max(largest_row, budget_row, 1).bit_length()


def _mps_names(letter: str, n: int) -> Texts:
    """Return a letter with each number from 1 to n, padded to its field and with one more space."""
    if n == 0:
        return np.empty(0, dtype=np.bytes_)
    names = np.array(formatted(letter, np.arange(1, n + 1), separator="").split())
    return np.strings.add(np.strings.ljust(names, _MPS_NAME_WIDTH), b" ")


def _rows(model: LinearModel) -> Iterator[_Rows]:
    """Yield the rows in runs that each have about a block of terms."""
    matrix = model.matrix
    starts = matrix.indptr
    first_rows = np.searchsorted(starts, np.arange(0, starts[-1], BLOCK))
    cuts = np.unique(np.r_[first_rows, len(model.need)])
    for first, stop in pairwise(cuts.tolist()):
        terms = slice(starts[first], starts[stop])
        numbers = np.arange(first + 1, stop + 1)
        lengths = np.diff(starts[first : stop + 1])
        yield _Rows(numbers, lengths, matrix.indices[terms] + 1, matrix.data[terms], model.need[first:stop])


def _write_rows(out: Output, rows: _Rows, form: _RowForm) -> None:
    """Write rows as one run of items, each a text and a number: any label, then the terms, and then the need."""
    items_before_terms = 1 if form.is_labelled else 0
    item_counts = items_before_terms + rows.lengths + 1
    need_places = np.cumsum(item_counts) - 1
    first_places = need_places - item_counts + 1
    is_term = np.ones(item_counts.sum(), dtype=bool)
    is_term[need_places] = False
    if form.is_labelled:
        is_term[first_places] = False

    choices, chosen = _texts_before_variables(rows, form)
    lead_texts = [*choices, " >= ", " r"]
    leads = np.empty(len(is_term), dtype=np.int32)
    numbers = np.empty(len(is_term), dtype=np.int64)
    leads[is_term] = chosen
    numbers[is_term] = rows.variables
    leads[need_places] = lead_texts.index(" >= ")
    numbers[need_places] = rows.needs
    if form.is_labelled:
        leads[first_places] = lead_texts.index(" r")
        numbers[first_places] = rows.numbers
    endings = np.zeros(len(is_term), dtype=f"S{len(form.ending)}")
    endings[need_places] = form.ending
    out.table(texts(lead_texts).take(leads), numbers, endings, separator="", end="")


def _texts_before_variables(rows: _Rows, form: _RowForm) -> tuple[list[str], Ints]:
    """Return the few texts that can stand before a variable's number, such as " +1 x", and each term's choice."""
    values, chosen = distinct_values(rows.coefficients)
    separators = (" ", _LINE_BREAK, ": " if form.is_labelled else "")
    choices = [f"{separator}{value:+} x" for separator in separators for value in values.tolist()]
    starts = np.cumsum(rows.lengths) - rows.lengths
    separator_of_term = np.full(len(chosen), _IN_A_LINE, dtype=np.int32)
    if form.wraps:
        lines = -(-rows.lengths // _TERMS_PER_LINE)
        separator_of_term[np.repeat(starts, lines) + _TERMS_PER_LINE * ranks(lines)] = _ON_A_NEW_LINE
    separator_of_term[starts] = _FIRST_TERM
    return choices, separator_of_term * len(values) + chosen


def _write_sum(out: Output, opening: str, coefficient: str, n: int, closing: str, wrap: bool = True) -> None:
    """Write all n variables with one coefficient, between `opening` and `closing`."""
    leads = texts([separator + coefficient for separator in (" ", _LINE_BREAK, opening)])
    for span in spans(n):
        choice = np.full(len(span), _IN_A_LINE, dtype=np.int32)
        if wrap:
            choice[span % _TERMS_PER_LINE == 0] = _ON_A_NEW_LINE
        choice[span == 0] = _FIRST_TERM
        out.table(leads.take(choice), span + 1, separator="x", end="")
    out.text(closing)


WRITERS = [
    Writer(("opb",), write_opb, per_vertex=(22, 3), per_unit=(10, 2)),
    Writer(("opb-classic",), partial(write_opb, classic=True), per_vertex=(22, 3), per_unit=(10, 2)),
    Writer(("lp",), write_lp, per_vertex=(27, 5), per_unit=(11, 2)),
    Writer(("mps",), write_mps, per_vertex=(140, 1), per_unit=(52, 0)),
]
