"""The linear model as OPB, CPLEX LP and MPS. Variable xI and row rI belong to the I-th vertex."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise

from fcrit.formats.files.output import Output, Target
from fcrit.formats.models.exported import model_of, preamble
from fcrit.model import LinearModel

Terms = Iterable[tuple[int, int]]


def write_opb(target: Target, out: Output) -> None:
    model, n = model_of(target.instance), target.instance.n
    rows = _rows(model)
    out.text(f"* #variable= {n} #constraint= {n + (n > 0 and model.budget is not None)}\n")
    out.lines(preamble(target, "*"))
    if n:
        out.text(f"min: {' '.join(_products(_everyone(n, 1)))} ;\n")
    out.lines(f"{' '.join(_products(terms))} >= {need} ;\n" for _, terms, need in rows)


def write_lp(target: Target, out: Output) -> None:
    model, n = model_of(target.instance), target.instance.n
    out.lines(preamble(target, "\\"))
    out.text(f"Minimize\n size: {_wrapped(_products(_everyone(n, 1)))}\nSubject To\n")
    out.lines(f" {name}: {_wrapped(_products(terms))} >= {need}\n" for name, terms, need in _rows(model))
    out.text(f"Binary\n {_wrapped(f'x{v}' for v in range(1, n + 1))}\nEnd\n")


def write_mps(target: Target, out: Output) -> None:
    """Fields stand in the fixed format's columns and are apart, so readers of either kind accept the file."""

    def line(first: str, second: str, value: object, kind: str = "") -> str:
        return f" {kind:2} {first:8}  {second:8}  {value}\n"

    model, vertices = model_of(target.instance), range(1, target.instance.n + 1)
    limited = bool(vertices) and model.budget is not None
    out.lines(preamble(target, "*"))
    out.text("NAME          fcrit\nROWS\n N  size\n" + " G  budget\n" * limited)
    out.lines(f" G  r{v}\n" for v in vertices)
    out.text("COLUMNS\n" + line("MARKER", "'MARKER'", "               'INTORG'"))
    # The matrix is symmetric, so each row is also a column.
    for v, (_, terms, _) in zip(vertices, _rows(model), strict=False):
        entries = [("size", 1), *[("budget", -1)] * limited, *((f"r{u}", value) for u, value in terms)]
        out.lines(line(f"x{v}", row, value) for row, value in entries)
    out.text(line("MARKER", "'MARKER'", "               'INTEND'") + "RHS\n")
    out.lines(line("RHS", name, need) for name, _, need in _rows(model))
    out.lines(chain(["BOUNDS\n"], (line("BND", f"x{v}", 1, "UP") for v in vertices), ["ENDATA\n"]))


def _rows(model: LinearModel) -> Iterator[tuple[str, Terms, int]]:
    """Each row's name, its (variable, coefficient) terms and the least that they must add up to."""
    variables, coefficients = model.matrix.indices + 1, model.matrix.data
    for row, (start, stop) in enumerate(pairwise(model.matrix.indptr.tolist())):
        terms = zip(variables[start:stop].tolist(), coefficients[start:stop].tolist(), strict=True)
        yield f"r{row + 1}", terms, int(model.need[row])
    if model.budget is not None and len(model.cost):
        yield "budget", _everyone(len(model.cost), -1), -model.budget


def _everyone(n: int, coefficient: int) -> Terms:
    return ((v, coefficient) for v in range(1, n + 1))


def _products(terms: Terms) -> Iterator[str]:
    return (f"{coefficient:+} x{variable}" for variable, coefficient in terms)


def _wrapped(words: Iterator[str]) -> str:
    """LP readers may limit a line to 255 characters."""
    return "\n  ".join(iter(lambda: " ".join(islice(words, 8)), ""))
