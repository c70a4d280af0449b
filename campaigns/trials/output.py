"""What a run has printed, and the claims and checked sets in that."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

from fcrit.campaigns.trials.external import AnswerForm
from fcrit.campaigns.trials.traces import Trace, best_of
from fcrit.errors import FcritError, InputError, SolutionError
from fcrit.formats.files.source import Source
from fcrit.formats.solutions.claim import Claim
from fcrit.formats.solutions.mip_bounds import stated_bound, with_bound
from fcrit.formats.solutions.sets import IncompleteSolution, read_claim
from fcrit.formats.solutions.transcript import Printed
from fcrit.instance import Instance

NAME = "output"
"""What the readers' messages call it."""


class OverBudget(SolutionError):
    """A set is critical, but too large."""


class Reading(NamedTuple):
    """What a run's output comes to."""

    claim: Claim | None
    """Its last word, unless there is a `fault`."""
    fault: FcritError | None
    best: list[Any] | None
    """Its smallest checked set within the budget."""
    trace: Trace
    """The time and the size of each set that was smaller than all before it."""
    wrong_earlier_set: str = ""
    false_cost: int | None = None
    """What an `o` line gives in place of the size of its set."""


def read_output(printed: Printed, instance: Instance, form: AnswerForm) -> Reading:
    """Check each set, and read the last as the solver's claim."""
    pieces = printed.answer.pieces
    if not pieces and instance.n:
        silence = "printed nothing" if printed.file is None else "wrote nothing to a plain file at {solution}"
        return Reading(None, InputError(f"it {silence}"), None, [])
    if not pieces:
        return Reading(Claim("feasible", []), None, [], [(0, 0)])
    best = None
    trace = []
    wrong_earlier_set = ""
    claim: Claim | None = Claim("unknown")
    fault: FcritError | None = None
    for place, piece in enumerate(pieces, 1):
        is_last = place == len(pieces)
        try:
            claim, fault = _claim(printed.answer.last_answer(pieces) if is_last else piece.text, instance, form), None
        except (InputError, SolutionError) as error:
            claim, fault = None, error
            # A file may have been replaced while we read it.
            if not is_last and type(error) is SolutionError and printed.file is None and not wrong_earlier_set:
                wrong_earlier_set = f"its set after {piece.seconds:.2f} s: {error.without_options.partition(': ')[2]}"
            continue
        if claim.solution is not None and (best is None or len(claim.solution) < len(best)):
            best = claim.solution
            trace.append((round(piece.seconds, 3), len(claim.solution)))
    false_cost = None
    if claim is not None and claim.solution is not None:
        claim = _weighed(claim, printed, form)
        false_cost = None if claim.cost == len(claim.solution or ()) else claim.cost
    if best is not None and form.has_objective and false_cost is None:
        trace = _with_costs(trace, printed.log.costs)
    return Reading(claim, fault, best, trace, wrong_earlier_set, false_cost)


def is_small_enough(instance: Instance, form: AnswerForm, size: int, text: bytes) -> bool:
    """Tell whether a running solver has given a checked set of at most this size, or announced one."""
    if any(int(cost) <= size for cost in re.findall(rb"(?m)^o (\d{1,18})$", text)) and form.has_objective:
        return True
    try:
        solution = _claim(text, instance, form).solution if text else None
    except (InputError, SolutionError):
        return False
    return solution is not None and len(solution) <= size


def _with_costs(trace: Trace, costs: dict[int, float]) -> Trace:
    """Let the `o` lines give the times, if the best set bears them out."""
    _, size = trace[-1]
    if size not in costs:
        return trace
    return best_of([trace, [(round(seconds, 3), cost) for cost, seconds in costs.items() if cost >= size]])


def _claim(text: bytes, instance: Instance, form: AnswerForm) -> Claim:
    """Read one answer, and check its set."""
    offered: list[list[Any]] = []

    def check(chosen: list[Any]) -> None:
        offered.append(chosen)
        instance.check(chosen)

    source = Source(NAME, text)
    source.decode()
    try:
        return read_claim(source, instance, form.first, check, form.size_first)
    except SolutionError as fault:
        if offered and not isinstance(fault, IncompleteSolution) and instance.is_critical(offered[0]):
            raise OverBudget(fault.message) from None
        raise
    except InputError as doubt:
        if form.is_pace_2025 and ("size_first", True) in doubt.options:
            return _claim(text, instance, form._replace(size_first=True))
        raise


def _weighed(claim: Claim, printed: Printed, form: AnswerForm) -> Claim:
    """Keep of a claim beside a set only what the solver's input and its log bear out."""
    if not form.has_objective:
        return replace(claim, status="feasible", lower_bound=None, cost=None)
    if printed.file is not None:
        size = len(claim.solution or ())
        if claim.cost is None and size not in printed.log.costs and min(printed.log.costs, default=size) < size:
            claim = replace(claim, cost=min(printed.log.costs))
        # A MIP solver's log has the bound that its solution file leaves out.
        return with_bound(claim, stated_bound(printed.log.text().decode(errors="replace")))
    return claim
