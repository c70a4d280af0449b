"""DIMACS CNF, and WCNF in the form of the 2022 MaxSAT Evaluation or the classic one with a `p` line."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fcrit.arrays import spans
from fcrit.encoding.adders import CLAUSES_PER_LITERAL
from fcrit.errors import InputError, option
from fcrit.formats.files.formatting import formatted
from fcrit.formats.files.output import Output, Target
from fcrit.formats.format import Writer
from fcrit.formats.models.exported import model_of, preamble
from fcrit.stream import Stream

if TYPE_CHECKING:
    from fcrit.encoding.clauses import Clauses

# Up to here the estimate looks at every vertex; a larger instance would take too long to build.
_INSPECT_UP_TO = 25_000_000


def write(target: Target, out: Output) -> None:
    """Write the question whether a critical set fits the budget."""
    if target.instance.budget is None:
        raise InputError(
            "CNF asks yes or no, so it needs a budget; pass " + option("budget") + ", or write .wcnf to minimise"
        )
    clauses = _clauses(target.instance)
    out.lines(preamble(target, "c"))
    out.text("p cnf {} {}\n".format(*clauses.counts()))
    _write_clauses(clauses, b"", out)


def write_weighted(target: Target, out: Output, classic: bool = False) -> None:
    """Write the rows as hard clauses, and a soft clause for each vertex that asks to leave it out."""
    clauses = _clauses(target.instance)
    n = target.instance.n
    out.lines(preamble(target, "c"))
    if classic:
        variables, hard = clauses.counts()
        out.text(f"p wcnf {variables} {hard + n} {n + 1}\n")
    _write_clauses(clauses, f"{n + 1} ".encode() if classic else b"h ", out)
    for span in spans(n):
        out.table("1", -np.add(span, 1), "0")


def _estimated_clauses(instance: Stream) -> int:
    if instance.n + instance.m <= _INSPECT_UP_TO:
        return _clauses(instance).estimate()
    return CLAUSES_PER_LITERAL * (instance.n + 2 * instance.m)


def _clauses(instance: Stream) -> "Clauses":
    """Encode an instance."""
    # SciPy comes with it, and the graph formats must not wait for that.
    from fcrit.encoding.clauses import Clauses

    return Clauses(model_of(instance))


def _write_clauses(clauses: "Clauses", prefix: bytes, out: Output) -> None:
    for literals in clauses.blocks():
        if literals.size:
            one_line = formatted(literals, end=" ")[:-1]
            out.raw(prefix + one_line.replace(b" 0 ", b" 0\n" + prefix) + b"\n")


_clause_writer = partial(Writer, unit="clause", units=_estimated_clauses)
WRITERS = [
    _clause_writer(("cnf",), write, per_vertex=(0, 0), per_unit=(9, 2.7)),
    _clause_writer(("wcnf",), write_weighted, per_vertex=(6, 1), per_unit=(11, 2.7)),
    _clause_writer(("wcnf-classic",), partial(write_weighted, classic=True), per_vertex=(6, 1), per_unit=(10, 3.7)),
]
