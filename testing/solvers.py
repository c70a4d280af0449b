"""`check_solver`: a Python function on small instances whose answers are known, with hypothesis to shrink a failure."""

from collections.abc import Callable

import hypothesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from fcrit.campaigns.fuzzing.samples import Solved, sample, solved
from fcrit.campaigns.validation.counterexamples import Counterexample, braced, counterexample
from fcrit.errors import InputError, SolutionError
from fcrit.instance import Instance
from fcrit.process import Process, process_named
from fcrit.solvers import Result
from fcrit.testing.strategies import graphs

_FUZZERS_SAMPLES = 10_000


def check_solver(
    solver: Callable[[Instance], object],
    *,
    process: str = "reversible",
    max_vertices: int = 10,
    examples: int = 200,
    exact: bool = True,
    seed: int = 0,
) -> None:
    """Check a solver that is a Python function, and shrink any failure to a few vertices.

    Parameters
    ----------
    solver : callable
        Takes an `Instance`. It returns a critical set within the budget, a smallest one if there is no budget, or None
        if there is no such set. It may also return a `Result`, whose status and bound are then checked.
    process : {"reversible", "irreversible"}, default "reversible"
        The instances' process.
    max_vertices : int, default 10
        The most vertices of an instance. From 130 on, all that `fuzz` draws to pass the word sizes are among them.
    examples : int, default 200
        How many instances to try.
    exact : bool, default True
        With False, a set need not be smallest, and None only says that the solver found none.
    seed : int, default 0
        The same seed gives the same instances.

    Raises
    ------
    Counterexample
        If the solver gives a wrong answer. An exception of its own comes through as it is. A note shows the instance.
    """
    rule = process_named(process)
    like_fuzz = st.integers(0, _FUZZERS_SAMPLES).map(lambda number: sample(seed, number, rule, "dimacs"))
    cases = _cases(min(max_vertices, 12), rule) | like_fuzz.filter(lambda case: case.instance.n <= max_vertices)

    @hypothesis.seed(seed)
    @settings(
        max_examples=examples,
        deadline=None,
        database=None,
        derandomize=False,
        report_multiple_bugs=False,
        phases=[Phase.generate, Phase.shrink],
        suppress_health_check=list(HealthCheck),
    )
    @given(cases)
    def solves(case: Solved) -> None:
        try:
            _check(case, solver(case.instance), exact)
        except Exception as fault:
            fault.add_note(f"instance = {case.instance.as_python()}")
            raise

    solves()


@st.composite
def _cases(draw: st.DrawFn, max_vertices: int, process: Process) -> Solved:
    """Draw an instance whose budget, if it has one, stays near the optimum while it shrinks."""
    graph = draw(graphs(max_vertices))
    has_zeros = process == Process.IRREVERSIBLE or draw(st.integers(0, 9)) == 9
    thresholds = [draw(st.integers(0 if has_zeros else 1, degree + 2)) for degree in graph.degrees.tolist()]
    case = solved(Instance(graph, thresholds, process=process))
    slack = draw(st.sampled_from([None, 0, -1, 1, -graph.n]))
    budget = None if slack is None else max(len(case.best or ()) + slack, 0)
    return case._replace(instance=case.instance.with_budget(budget))


def _check(case: Solved, answer: object, exact: bool) -> None:
    """Raise Counterexample if the answer is wrong."""
    instance, best = case
    chosen = answer.solution if isinstance(answer, Result) else answer
    if chosen is not None:
        chosen = _checked_set(instance, chosen)
    if best is None:
        return
    fits = instance.budget is None or len(best) <= instance.budget
    says_no = answer.status == "infeasible" if isinstance(answer, Result) else exact and chosen is None
    says_optimal = answer.status == "optimal" if isinstance(answer, Result) else exact and instance.budget is None
    if says_no and fits:
        raise _wrong("says NO", best)
    if says_optimal and isinstance(chosen, set) and len(chosen) > len(best):
        raise _wrong(f"says {len(chosen)} is optimal", best)
    if isinstance(answer, Result) and answer.lower_bound > len(best):
        raise _wrong(f"says that no set is smaller than {answer.lower_bound}", best)


def _checked_set(instance: Instance, chosen: object) -> set[object]:
    """Return the solver's set, if it is critical and within the budget."""
    if isinstance(chosen, dict):
        raise counterexample("the solver gives a dict, where a set of vertices is expected")
    try:
        vertices = instance.named(instance.mask(chosen))  # type: ignore[arg-type]
        instance.check(vertices)
    except (InputError, SolutionError) as fault:
        raise counterexample(f"the solver gives {braced(chosen)}, but {fault}") from None
    return set(vertices)


def _wrong(claim: str, best: list[int]) -> Counterexample:
    return counterexample(f"the solver {claim}, but {braced(best)} is critical")
