"""DIMACS CNF, and WCNF in the form of the 2022 MaxSAT Evaluation."""

import numpy as np

from fcrit.arrays import spans
from fcrit.clauses import Clauses, budget_estimate
from fcrit.errors import InputError
from fcrit.formats.files.output import Output, Target, formatted
from fcrit.formats.models.exported import model_of, preamble
from fcrit.stream import Stream

# Up to here the estimate looks at every vertex; a larger instance would take too long to build.
_INSPECT_UP_TO = 3_000_000
_CLAUSES_PER_EDGE = 60


def write(target: Target, out: Output) -> None:
    if target.instance.budget is None:
        raise InputError("CNF asks yes or no, so it needs a budget; pass -k, or write .wcnf to minimise")
    clauses = Clauses(model_of(target.instance))
    out.lines(preamble(target, "c"))
    out.text("p cnf {} {}\n".format(*clauses.counts()))
    _write_clauses(clauses, b"", out)


def write_weighted(target: Target, out: Output) -> None:
    out.lines(preamble(target, "c"))
    _write_clauses(Clauses(model_of(target.instance)), b"h ", out)
    for span in spans(target.instance.n):
        out.table("1", -np.add(span, 1), "0")


def estimated_clauses(instance: Stream) -> int:
    if instance.n + instance.m <= _INSPECT_UP_TO:
        return Clauses(model_of(instance)).estimate()
    return budget_estimate(instance.n, instance.budget) + instance.m * _CLAUSES_PER_EDGE


def _write_clauses(clauses: Clauses, prefix: bytes, out: Output) -> None:
    for literals in clauses.blocks():
        if literals.size:
            out.raw(prefix + bytes(formatted(literals, end=" ")[:-1]).replace(b" 0 ", b" 0\n" + prefix) + b"\n")
