"""`own`: a user's reduction, with the problem that it reduces from."""

import sys

from fcrit.errors import InputError, option
from fcrit.reductions.framework.construction import Construction, OwnReduction
from fcrit.reductions.framework.interface import AnyReduction, function_of, name_of
from fcrit.reductions.framework.loading import located, users_code
from fcrit.reductions.framework.problem import Input, Problem
from fcrit.reductions.framework.problems import VERTEX_COVER
from fcrit.reductions.routes import vertex_cover
from fcrit.reductions.table import listed_problems, problem_named

AnyProblem = Problem | type[Problem] | str


def own(
    reduction: AnyReduction,
    source: Input,
    k: int | None = None,
    *,
    problem: AnyProblem | None = None,
    planarize: bool = False,
    max_degree: int | None = None,
) -> Construction:
    """Apply a reduction of your own, and get all that ours have: every output format, a map file, chains and pictures.

    Parameters
    ----------
    reduction : callable or str
        Your function or class, or its name as "FILE.py:NAME". It takes the input, and k if the problem has one. It
        returns an object with an `instance`, `lift` and `extract`.
    source : object
        The input.
    k : int, optional
        The limit that the input asks about.
    problem : Problem or str, optional
        What it reduces from: your own problem, or the name of one of ours. The default is the attribute
        `source_problem` of `reduction`.
    planarize : bool, default False
        For a reduction from Vertex Cover, first make the graph planar, as `vertex_cover` does.
    max_degree : int, optional
        Likewise, first split the vertices of higher degree.

    Returns
    -------
    Construction
        Its target has the vertices 1..n, and your names for them are their roles. `lift` and `extract` are checked.

    Raises
    ------
    InputError
        If the problem is not named, or your code raises an exception. That exception is then its cause.
    """
    function = function_of(reduction)
    kind = problem_of(function, problem)
    if kind.goal is None and k is not None:
        raise InputError(f"the problem {kind.name} has no k; leave out " + option("k"))
    if planarize or max_degree is not None:
        if kind is not VERTEX_COVER:
            raise InputError(f"the steps lead only to a reduction from vertex-cover, and not from {kind.name}")
        return vertex_cover(source, k, planarize=planarize, max_degree=max_degree, reduction=function)
    return OwnReduction(function, kind, kind.as_input(source), k)


def problem_of(function: object, problem: object, recorded_name: str | None = None) -> Problem:
    """Find what a function reduces from: the problem given, the one it declares, or the one that a map names."""
    if isinstance(problem, str) and ":" in problem:
        problem = located(problem).load("problem")
    if problem is None:
        problem = getattr(function, "source_problem", None)
    if problem is None and recorded_name is not None:
        beside = vars(sys.modules.get(getattr(function, "__module__", ""), sys)).values()
        are_problems = (
            thing for thing in beside if isinstance(thing, Problem) or Problem in getattr(thing, "__mro__", ())[1:]
        )
        namesakes = (thing for thing in are_problems if thing.name == recorded_name)
        problem = next(namesakes, listed_problems().get(recorded_name))
    if problem is None:
        choices = f"{', '.join(listed_problems())}, or FILE.py:NAME for a Problem of your own"
        raise InputError(f"say what {name_of(function)} reduces from, with " + option("own.problem") + f": {choices}")
    with users_code("the problem cannot be made"):
        return problem_named(problem)
