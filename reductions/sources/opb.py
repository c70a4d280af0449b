"""Linear inequalities over 0/1 variables, in the OPB format of the pseudo-Boolean competitions.

framework/rings.py has the construction. An equation is two rows, and a bound on the objective is one more.
"""

from collections.abc import Iterable, Iterator, Sequence
from operator import eq, ge, le
from typing import Any, Literal

import numpy as np

from fcrit.arrays import Mask, whole
from fcrit.errors import InputError, SolutionError, count, option, shown, warn
from fcrit.formula import Variables, checked_literal
from fcrit.graph import Graph
from fcrit.process import Process, process_named
from fcrit.reductions.framework.construction import Construction
from fcrit.reductions.framework.listing import ListedSource
from fcrit.reductions.framework.problem import InputFile, Record
from fcrit.reductions.framework.problems import AssignmentProblem
from fcrit.reductions.framework.rings import RingReduction, Terms
from fcrit.reductions.sources.opb_text import read_model
from fcrit.vertices import checked_names

Sum = Iterable[Sequence[int]]
"""Pairs of a weight and a signed literal."""

_ANY_NUMBER = -(10**4000)
_RELATIONS = {">=": ge, "=": eq, "<=": le}
# How to multiply a row so that it says "at least".
_SIGNS = {">=": (1,), "=": (1, -1), "<=": (-1,)}


class Inequalities(Variables):
    """Linear inequalities and equations over 0/1 variables, perhaps with an objective.

    A sum is a list of pairs of a whole weight and a signed literal, so [(2, 1), (-1, -3)] is 2·x1 - ¬x3.

    Parameters
    ----------
    rows : iterable
        Each row is a sum, one of ">=", "=" and "<=", and a whole number.
    variables : int, optional
        The number of variables. The default is the largest in use.
    objective : iterable, optional
        A sum.
    maximize : bool, default False
        Whether the objective is to be large, so that k bounds it from below.
    labels : iterable of str, optional
        The variables' names in files, if they are not x1, x2 and so on.

    Raises
    ------
    InputError
        If a weight is not whole, a relation is unknown, or a literal is 0 or beyond `variables`.

    Examples
    --------
    >>> Inequalities([([(2, 1), (-1, -3)], ">=", 1)])
    <Inequalities: 3 variables, 1 row>
    """

    is_rescaled = False
    """Whether its file gives the objective an offset or a scale in a comment, which is left out here."""

    def __init__(
        self,
        rows: Iterable[tuple[Sum, str, int]],
        variables: int | None = None,
        objective: Sum | None = None,
        *,
        maximize: bool = False,
        labels: Iterable[str] | None = None,
    ) -> None:
        self.rows = tuple((_checked(terms), _relation(relation), _number(bound)) for terms, relation, bound in rows)
        self.objective = None if objective is None else _checked(objective)
        sums = [self.objective or (), *(terms for terms, _, _ in self.rows)]
        used = max((abs(literal) for terms in sums for _, literal in terms), default=0)
        self.n = used if variables is None else whole(variables, "the number of variables", least=used)
        self.names = range(1, self.n + 1)
        self.maximize = bool(maximize)
        if labels is not None:
            self.labels = list(map(str, checked_names(self.n, labels)))

    def __repr__(self) -> str:
        return f"<Inequalities: {count(self.n, 'variable')}, {count(len(self.rows), 'row')}>"

    def as_python(self) -> str:
        more = "".join(f", {key}={value!r}" for key, value in self.rare_arguments().items())
        return f"Inequalities({self.rows}, {self.n}, {self.objective}{more})"

    def rare_arguments(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("maximize", "labels") if getattr(self, key)}

    def rows_for(self, k: int | None) -> Sequence[tuple[Sum, str, int]]:
        """Return the rows and, last, the one that bounds the objective by k."""
        return self.rows if k is None else (*self.rows, (self.objective or (), ">=" if self.maximize else "<=", k))


def _number(value: object) -> int:
    return value if type(value) is int else whole(value, "a weight or a bound", least=_ANY_NUMBER)


def _checked(terms: Sum) -> tuple[tuple[int, int], ...]:
    return tuple((_number(weight), checked_literal(literal)) for weight, literal in terms)


def _relation(relation: str) -> str:
    if relation not in _RELATIONS:
        raise InputError(f"unknown relation {shown(relation)}; choose from {', '.join(_RELATIONS)}")
    return relation


class Opb(AssignmentProblem):
    """Does some assignment meet every row, with an objective of at most k, or for the goal "max" of at least k?"""

    name = file_word = "opb"
    extension = ".opb"
    lowest_k = _ANY_NUMBER

    def __init__(self, goal: Literal["min", "max"] = "min") -> None:
        self.goal = goal

    def is_solution(self, source: Inequalities, solution: set[int], k: int | None) -> bool:
        return self._is_assignment(source, solution) and _first_failing(source, solution, k) is None

    def read(self, file: InputFile) -> Inequalities:
        arguments, is_rescaled = read_model(file)
        model = Inequalities(**arguments)
        model.is_rescaled = is_rescaled
        return model

    def to_text(self, source: Inequalities) -> str:
        lines = [f"* #variable= {source.n} #constraint= {len(source.rows)}\n"]
        if source.objective is not None:
            lines.append(f"{'max' if source.maximize else 'min'}: {spelled(source.objective, source)};\n")
        lines += [f"{spelled(terms, source)}{relation} {bound} ;\n" for terms, relation, bound in source.rows]
        return "".join(lines)

    def small_inputs(self, graph: Graph) -> Iterator[Inequalities]:
        """Yield models with weights of both signs, negated literals, a repeated variable and an equation."""
        edges = (graph.edges + 1).tolist()
        degrees = graph.degrees.tolist()
        covering = [([(1 + u % 2, u), (-1 - v % 3, -v), (1, -u)], ">=", 0) for u, v in edges]
        yield Inequalities(covering, graph.n, [(degree - 2, v) for v, degree in enumerate(degrees, 1)])
        halving = ([(degree, v) for v, degree in enumerate(degrees, 1)], "=", graph.m)
        packing = [([(2, u), (2, v)], "<=", 3) for u, v in edges]
        yield Inequalities([halving, *packing], graph.n)

    def small_limits(self, source: Inequalities) -> Sequence[int]:
        if source.objective is None:
            return ()
        weights = [weight for weight, _ in source.objective]
        return range(sum(w for w in weights if w < 0) - 1, sum(w for w in weights if w > 0) + 1)

    def denial(self, k: int | None) -> str:
        limit = "at most" if self.goal == "min" else "at least"
        return "the model has no solution" + ("" if k is None else f" with an objective of {limit} {k:,}")

    def to_record(self, source: Inequalities) -> Record:
        return {"variables": source.n, "rows": source.rows, "objective": source.objective} | source.rare_arguments()

    def from_record(self, record: Record) -> Inequalities:
        return Inequalities(**record)

    def check_packed(self, source: Inequalities, packed: Mask, k: int | None) -> None:
        failing = _first_failing(source, set(source.named(packed)), k)
        if failing is not None:
            number, value = failing
            if number > len(source.rows):
                raise SolutionError(f"the assignment's objective is {value:,}, and k is {k:,}")
            _, relation, bound = source.rows[number - 1]
            raise SolutionError(f"the assignment fails row {number:,}: its sum is {value:,}, not {relation} {bound:,}")


def _first_failing(model: Inequalities, true_literals: set[int], k: int | None) -> tuple[int, int] | None:
    """Return the number of the first row that an assignment fails, and the value of its sum."""
    for number, (terms, relation, bound) in enumerate(model.rows_for(k), 1):
        value = sum(weight for weight, literal in terms if literal in true_literals)
        if not _RELATIONS[relation](value, bound):
            return number, value
    return None


def spelled(terms: Sum, model: Inequalities) -> str:
    return "".join(f"{weight:+} {model.spelled(literal, negation='~')} " for weight, literal in terms)


OPB = Opb()
_MAXIMIZING = Opb("max")


class OpbReduction(RingReduction):
    """The rings for a model's rows."""

    name = "opb"
    source_problem = OPB
    source: Inequalities

    def __init__(self, source: Inequalities, k: int | None, process: Process) -> None:
        if k is not None and source.objective is None:
            raise InputError("the model has no objective for " + option("k") + " to bound; leave that out")
        self.source_problem = _MAXIMIZING if source.maximize else OPB
        rows = source.rows_for(None if k is None else _number(k))
        self._origins = [(number, sign) for number, (_, relation, _) in enumerate(rows) for sign in _SIGNS[relation]]
        entries = [
            (row, literal, sign * weight)
            for row, (number, sign) in enumerate(self._origins)
            for weight, literal in rows[number][0]
        ]
        needs = [sign * rows[number][2] for number, sign in self._origins]
        total = sum(abs(weight) for _, _, weight in entries) + sum(map(abs, needs))
        kind: Any = np.int64 if total < 2**58 else object
        places, literals, weights = np.array(entries, dtype=kind).reshape(-1, 3).T
        terms = Terms(places.astype(np.int64), literals.astype(np.int64), weights, np.array(needs, dtype=kind))
        super().__init__(source, k, process, terms)

    def _row_name(self, row: int) -> str:
        number, sign = self._origins[row]
        return "objective" if number == len(self.source.rows) else f"{number + 1},{'>=' if sign > 0 else '<='}"


def opb(model: Inequalities, k: int | None = None, *, process: str = "reversible") -> Construction:
    """Reduce the question whether linear inequalities over 0/1 variables have a solution.

    Parameters
    ----------
    model : Inequalities
        The source. `formats.read_source(path, "opb")` reads one.
    k : int, optional
        The most that the objective may be, or the least if it is to be large. Without it, the objective is ignored.
    process : {"reversible", "irreversible"}, default "reversible"
        The target's process.

    Returns
    -------
    Construction
        The reduction, with the target as its `instance`. Its solutions are lists of signed literals.

    Raises
    ------
    InputError
        If k is given and the model has no objective.
    TooLargeError
        If the weights are so large that the target could not be numbered.

    Examples
    --------
    >>> reduction = opb(Inequalities([([(2, 1), (1, 2)], "=", 2)]))
    >>> reduction.extract(reduction.lift([1, -2]))
    [1, -2]
    """
    if not isinstance(model, Inequalities):
        raise InputError(f"expected Inequalities, not {type(model).__name__}")
    if k is None and model.objective:
        warn("the target asks only whether the rows have a solution; " + option("k") + " bounds the objective too")
    return OpbReduction(model, k, process_named(process))


SOURCE = ListedSource(
    OPB,
    opb,
    (OpbReduction,),
    summary="Linear inequalities over 0/1 variables, from an OPB file.",
    meaning_of_k="The most that the objective may be, or the least for `max:`. Without it, any solution will do.",
)
