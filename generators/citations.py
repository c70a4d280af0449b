"""Answers without a certificate: a source's known value, carried across a reduction."""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from fcrit.answer import Answer
from fcrit.errors import InputError, option
from fcrit.generators.certificates import TakenOnTrust, answer_from
from fcrit.graph import Graph
from fcrit.reductions.framework.construction import Construction
from fcrit.stream import Stream

# A solver's bound of 7.0000001 means 7.
_TOLERANCE = Decimal("1e-6")


class Citation(NamedTuple):
    """What has been published of an input."""

    origin: str
    best: int | None = None
    """The value of its best known solution."""
    bound: Decimal | int | None = None
    """No solution is better than this. It equals `best` if that is a proved optimum."""
    is_feasible: bool | None = True
    """Whether it has any solution, if that is known."""

    def whole_bound(self, goal: str | None) -> int | None:
        """Round the bound as whole values allow, or refuse one that the best solution passes."""
        if self.bound is None:
            return None
        sign = -1 if goal == "max" else 1
        bound = sign * math.ceil(sign * self.bound - _TOLERANCE)
        if self.best is not None and sign * (bound - self.best) > 0:
            raise InputError(f"{self.origin}: the value {self.best} is past the bound {self.bound}; correct one")
        return bound


def cited_answer(instance: Stream, cited: Citation) -> Answer:
    """Make the answer of an instance whose own optimum is cited."""
    lower = max(cited.whole_bound("min") or 0, 0)
    upper = cited.best
    if cited.is_feasible is False:
        lower = 1 + (instance.n if instance.budget is None else instance.budget)
    elif cited.is_feasible and upper is None:
        upper = instance.budget
    return _answer(instance, TakenOnTrust(lower, upper, cited.origin))


def carried_answer(reduction: Construction, cited: Citation, for_k: Callable[[int], Construction]) -> Answer:
    """Make the answer of a target whose source's optimum is cited. `for_k` reduces that source for another k."""
    source = reduction.source
    is_about_vertices = isinstance(source, Graph | Stream) and reduction.source_problem.solution_form.is_vertex_set
    if cited.best is not None and is_about_vertices and not 0 <= cited.best <= source.n:
        raise InputError(
            f"{cited.origin}: the source has {source.n:,} vertices, so that is no size of a set; correct it"
        )
    if getattr(source, "is_rescaled", False) and (cited.best, cited.bound) != (None, None):
        cause = "a comment in the model gives its objective an offset or a scale, which the cited value may include"
        raise InputError(f"{cited.origin}: {cause}; remove that comment, and cite the value without them")
    lower, upper = bounds_across(reduction, cited, for_k)
    return _answer(reduction, TakenOnTrust(lower, upper, cited.origin, users_part(reduction)))


def users_part(reduction: Construction) -> str | None:
    """Name the steps that are a user's, if there are any."""
    return ", ".join(link.name for link in reduction.links if link.rests_on_users_code) or None


def bounds_across(
    reduction: Construction, cited: Citation, for_k: Callable[[int], Construction]
) -> tuple[int, int | None]:
    """Return the lower bound and any upper bound that the source's value gives the target."""
    goal = reduction.source_problem.goal
    best = cited.best
    bound = cited.whole_bound(goal) if goal else None
    better = 1 if goal == "max" else -1
    k = reduction.k
    if k is not None or (reduction.size_map is None and reduction.budget is not None):
        assert reduction.budget is not None
        if cited.is_feasible and (k is None or (best is not None and better * (best - k) >= 0)):
            return 0, reduction.budget
        is_a_no = cited.is_feasible is False or (k is not None and bound is not None and better * (k - bound) > 0)
        return (reduction.budget + 1 if is_a_no else 0), None
    if cited.is_feasible is False:
        raise InputError(
            f"{cited.origin}: a source without a solution has no optimum; ask a question with " + option("k")
        )
    if sizes := reduction.size_map:
        lower = 0 if bound is None else max(sizes.target_size(bound), 0)
        return lower, None if best is None else sizes.target_size(best)

    # A user's reduction has no formula. Its budgets for the last YES and the first NO stand in for one.
    def budget_for(limit: int) -> int:
        question = for_k(limit)
        if question.digest != reduction.digest:
            cause = f"the target of {reduction.name} changes with k, so no optimum carries over"
            raise InputError(f"{cause}; give " + option("k"))
        return question.budget or 0

    lower = 0 if bound is None or bound + better < 0 else 1 + budget_for(bound + better)
    return lower, None if best is None else budget_for(best)


def _answer(instance: Stream, bounds: TakenOnTrust) -> Answer:
    return answer_from(instance, bounds, bounds.lower_bound, cited_size=bounds.upper_bound)
