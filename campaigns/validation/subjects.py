"""What `validate` tries: a reduction, ours or a user's, and its cases. A case is a source with one k.

Each route of ours makes these sources of a graph:

- `vertex-cover`, `independent-set`, `clique`: the graph, planar or not
- `loops`, `max-degree`, `planarize`: the graph for Vertex Cover, with a loop at every third vertex, split to degree 3,
  or planarized
- `even-degrees`: the graph for Vertex Cover, with all degrees made 2 or 4
- `clique-via-cover`: the graph, planarized on the way
- `sat`, `sat-via-opb`: two formulas made of the graph; for `sat`, planarized and split to degree 4
- `dominating-set`: the graph
- `hitting-set`: its edges as sets, and each way to read it as elements on one side and sets on the other
- `opb`: two models made of the graph, with every bound that their objective allows
- `uniform`: the graph with every choice of thresholds from 1 to d + 1
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from fcrit.campaigns.validation.checks import Checker
from fcrit.campaigns.validation.counterexamples import (
    Counterexample,
    Undecided,
    counterexample,
    require,
    with_users_line,
)
from fcrit.campaigns.validation.questions import has_solution, question_for
from fcrit.errors import InputError, TooLargeError, option, shown, without_notes
from fcrit.graph import Graph
from fcrit.process import Process, process_named
from fcrit.reductions import table
from fcrit.reductions.framework.claims import Claims, claims_of, is_in_class
from fcrit.reductions.framework.construction import Construction
from fcrit.reductions.framework.interface import NoReduction, applied
from fcrit.reductions.framework.listing import ListedSource
from fcrit.reductions.framework.loading import UsersName, located, users_code, was_raised_by_user
from fcrit.reductions.framework.problem import Input, Problem
from fcrit.reductions.framework.problems import CRITICAL_SET, Clique, CriticalSet, VertexCover
from fcrit.reductions.gadgets import Scheme
from fcrit.reductions.gadgets.layout import DegreeNotServed
from fcrit.reductions.gadgets.reduction import AnyScheme, proved_scheme
from fcrit.reductions.users import problem_of


class Case(NamedTuple):
    """A source, and the k to reduce it with; None asks for the optimum."""

    source: Input
    k: int | None
    is_on_boundary: bool = True
    """Whether it is one of the two values of k between which the answer changes."""
    is_quick: bool = True
    """Whether a quick run tries it: the boundary, and the next YES, which leaves room in the budget."""


class Declined(Exception):
    """The reduction says that it does not take this k."""


class _CoverWithLoops(VertexCover):
    """Vertex Cover, whose small graphs get a self-loop at every third vertex."""

    def small_inputs(self, graph: Graph) -> Iterable[Graph]:
        return [Graph(graph.n, [*graph.edges.tolist(), *((v, v) for v in range(0, graph.n, 3))], graph.names)]


class _CliqueOfAnySize(Clique):
    """Clique with k = 0 too, which only the direct reduction refuses."""

    def small_limits(self, source: Graph) -> Sequence[int]:
        return range(source.n + 2)


# These routes have other cases than their problem's.
_PROBLEM_OF_ROUTE = {"loops": _CoverWithLoops(), "clique-via-cover": _CliqueOfAnySize()}


class Route:
    """A route of the table, in the form that a user's reduction has: a function with its problem and its claims."""

    def __init__(self, name: str, process: Process, scheme: Scheme | None) -> None:
        listed = _routes(process)[name]
        self.keywords = {**listed.validated.get(name, {}), "process": process}
        if scheme is not None:
            if self.keywords.keys().isdisjoint(["planarize", "allow_nonplanar"]):
                raise InputError(f"{name} does not go through Vertex Cover; leave out " + option("gadgets"))
            self.keywords["gadgets"] = scheme
        self._reduce = listed.reduce
        self.source_problem = _PROBLEM_OF_ROUTE.get(name, listed.problem)
        can_do_without_k = not listed.needs_k or "via" in self.keywords
        self.claims = Claims(only_for=self._is_served if scheme else None, keeps_optimum=can_do_without_k)

    def __call__(self, *question: Any) -> Construction:
        """Reduce a source, with its k if it has one."""
        with without_notes():
            reduction = self._reduce(*question, **self.keywords)
        require(reduction.instance.process == self.keywords["process"], "the target has the wrong process")
        return reduction

    def _is_served(self, source: Input) -> bool:
        """Tell whether the scheme has a gadget for each degree that the steps leave."""
        try:
            with without_notes():
                self._reduce(source, **self.keywords)
        except DegreeNotServed:
            return False
        return True


@dataclass(frozen=True)
class Subject:
    """A reduction and its problem. A user's files travel with each task, so workers need no copy."""

    reduction: UsersName | str
    source: UsersName | str | None
    process: Process
    scheme: Scheme | None

    @property
    def is_users(self) -> bool:
        return isinstance(self.reduction, UsersName)

    def function(self) -> object:
        if isinstance(self.reduction, UsersName):
            return self.reduction.load()
        return Route(self.reduction, self.process, self.scheme)

    def problem(self) -> Problem:
        source = self.source.load("problem") if isinstance(self.source, UsersName) else self.source
        problem = problem_of(self.function(), source)
        return CriticalSet(self.process) if problem is CRITICAL_SET else problem

    def cases(self, graph: Graph) -> list[Case | None]:
        """List the cases of a graph, and None for each source outside the class that is claimed."""
        problem = self.problem()
        claims = claims_of(self.function())
        cases: list[Case | None] = []
        with users_code(f"the small cases of {problem.name} cannot be listed"):
            for source in problem.small_inputs(graph):
                cases += _cases_of(problem, source, claims.keeps_optimum) if is_in_class(claims, source) else [None]
        return cases

    def check(self, checker: Checker, case: Case) -> None:
        """Apply the reduction to a case and check it. An exception from it is a counter-example."""
        function = self.function()
        problem = self.problem()
        try:
            reduction = applied(function, problem, case.source, case.k)
            question = question_for(problem, case.source, case.k)
            if question.goal == "max" and case.k is not None and not self.is_users:
                # Ours promise to lift the larger solutions too.
                question = replace(question, sizes=range(case.k, max(len(question.vertices), case.k) + 1))
            checker.check(reduction, question, claims_of(function, reduction))
        except (Counterexample, Undecided, TooLargeError):
            raise
        except NoReduction as fault:
            raise counterexample(str(fault)) from None
        except (Exception, SystemExit) as fault:
            if isinstance(fault, InputError) and was_raised_by_user(fault) and not case.is_on_boundary:
                raise Declined from None
            raise counterexample(f"it fails with {with_users_line(fault)}", check=type(fault).__name__) from None


def subject_named(reduction: str, source: str | None, process: Process, gadgets: AnyScheme | None) -> Subject:
    """Look a route up, or load a user's function and its problem, so that a fault in their files shows at once."""
    scheme = None if gadgets is None else proved_scheme(gadgets).scheme
    if scheme is not None:
        process = process_named(scheme.process)
    if ":" in reduction:
        if scheme is not None:
            raise InputError(f"{reduction} does not go through Vertex Cover; leave out " + option("gadgets"))
    elif reduction not in _routes(process):
        remedy = f"give MODULE:FUNCTION, or one of {', '.join(_routes(process))}"
        raise InputError(f"there is no reduction {shown(reduction)} to the {process} process; {remedy}")
    elif source is not None:
        raise InputError(option("source") + " is for a reduction of your own; leave it out")
    subject = Subject(_located(reduction), source and _located(source), process, scheme)
    subject.problem()
    claims_of(subject.function())
    return subject


def _located(name: str) -> UsersName | str:
    return located(name) if ":" in name else name


def _routes(process: Process) -> dict[str, ListedSource]:
    """Return the routes to a process, by their names. One that ends in a scheme has that scheme's process alone."""
    return {
        route: listed
        for listed in table.SOURCES
        for route, keywords in (listed.validated or {listed.name: {}}).items()
        if process in listed.processes and ("gadgets" not in keywords or keywords["gadgets"].process == process)
    }


def _cases_of(problem: Problem, source: Input, with_optimum: bool) -> Iterator[Case]:
    """Yield a source with each small k, and without one if it has none or its optimum is asked for."""
    limits = () if problem.goal is None else problem.small_limits(source)
    if with_optimum or not limits:
        yield Case(source, None)
    yes_comes_last = problem.goal == "min"
    answers = (has_solution(question_for(problem, source, k)) for k in limits)
    change = next((place for place, answer in enumerate(answers) if answer == yes_comes_last), len(limits))
    boundary = change - 1, change
    with_room = change + 1 if yes_comes_last else change - 2
    for place, k in enumerate(limits):
        # An instance carries its k as its budget.
        asked, *_ = problem.reduction_arguments(source, k)
        yield Case(asked, k, place in boundary, place in (*boundary, with_room))
