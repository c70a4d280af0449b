"""A reduction as plain data, for map files and certificates."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import partial
from typing import Any

from fcrit.arrays import whole
from fcrit.errors import InputError, option, shown
from fcrit.reductions.framework.construction import Construction, OwnReduction, chained
from fcrit.reductions.framework.interface import AnyReduction, function_of
from fcrit.reductions.framework.loading import users_code
from fcrit.reductions.framework.problem import Problem, Record
from fcrit.reductions.framework.shuffled import Shuffled
from fcrit.reductions.framework.step import Step
from fcrit.reductions.table import step_named
from fcrit.reductions.users import AnyProblem, problem_of


def to_record(reduction: Construction) -> Record:
    """Return all that determines the target: the first step with its source, and under `then` any that follow."""
    steps: list[Record] = []
    for link in reduction.links:
        if link.only_renumbers:
            steps[-1] |= link.record()
        else:
            steps.append({"reduction": link.name, **link.record()})
    first, *rest = steps
    source = reduction.source_problem.to_record(reduction.source)
    record = {"reduction": first["reduction"], "k": reduction.k, "source": source} | first
    if rest:
        record["then"] = rest
    return record


def from_record(
    record: Record, own_reductions: Sequence[AnyReduction] = (), own_problem: AnyProblem | None = None
) -> Construction:
    """Build the reduction again. A malformed record raises ValueError, TypeError or LookupError.

    A record never says which code to run. Each step of a user's own takes the next of `own_reductions`.
    """
    unused = list(own_reductions)
    links: list[Step] = []
    for step_record in record, *record.get("then", ()):
        problem, build = _kind_of_step(step_record, unused, None if links else own_problem)
        if not links:
            with users_code("its source cannot be read back") if is_own(step_record) else nullcontext():
                source = problem.from_record(record["source"])
            step = build(source, record["k"])
        elif problem is links[-1].target_problem:
            step = build(links[-1].target, links[-1].budget)
        else:
            raise InputError(f"{step_record['reduction']} cannot follow {links[-1].name} in a chain")
        links.append(step)
        if "shuffle" in step_record and isinstance(step, Construction):
            links.append(Shuffled(step, whole(step_record["shuffle"], "the seed")))
    if unused:
        raise InputError(
            f"its reduction, {record['reduction']}, needs no code of yours; leave out " + option("reduction")
        )
    if not isinstance(links[-1], Construction):
        raise InputError("the chain does not end in an f-Critical Set instance")
    return chained(links)


def is_own(step_record: Record) -> bool:
    """Tell whether a record is that of a user's own step."""
    return "own_problem" in step_record


def _kind_of_step(
    record: Record, unused: list[AnyReduction], own_problem: AnyProblem | None
) -> tuple[Problem, Callable[[Any, int | None], Step]]:
    """Return a step's source problem, and the function that builds it from its source and k."""
    if not is_own(record):
        kind = step_named(record["reduction"])
        return kind.source_problem, partial(kind.restored, record=record)
    if not unused:
        cause = f"it was made by your own reduction {shown(record['reduction'])}, and a map never runs code"
        raise InputError(f"{cause}; name that with " + option("reduction") + " FILE.py:NAME")
    function = function_of(unused.pop(0))
    problem = problem_of(function, own_problem, record["own_problem"])
    if problem.name != record["own_problem"]:
        cause = f"its source is of the problem {shown(record['own_problem'])}, not {problem.name}"
        raise InputError(f"{cause}; name the reduction that made it")
    return problem, partial(OwnReduction, function, problem)
