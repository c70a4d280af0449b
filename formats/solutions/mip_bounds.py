"""What a MIP solver's "optimal" is worth.

HiGHS and Gurobi call a set optimal once their bound is within a relative gap of it, by default 0.01%. On a set of more
than 10,000 vertices that is no proof. On a model without an objective, the word only means that there is a solution.
"""

import math
import re
from dataclasses import replace

from fcrit.formats.solutions.claim import Claim

DEFAULT_GAP = 1e-4

_NUMBER = r"([-+]?\d{1,30}(?:\.\d*)?(?:[eE][-+]?\d{1,2})?)"
# As HiGHS, SCIP, Gurobi (log and JSON) and CBC write it.
_BOUND = re.compile(rf'(?im)(?:^[ \t]*dual bound|, best bound|"ObjBound"|^lower bound)[ \t:"]+{_NUMBER}')
_OBJECTIVE = re.compile(rf"(?im)(?:objective value[ \t:=]+|^objective[ \t]+){_NUMBER}")


def stated_bound(text: str) -> int | None:
    """Return the last lower bound that a solver's file or log states, rounded up."""
    bounds = _BOUND.findall(text)
    return max(math.ceil(float(bounds[-1]) - 1e-4), 0) if bounds else None


def stated_objective(text: str) -> int | None:
    """Return the last objective value that a solver's file states."""
    values = _OBJECTIVE.findall(text)
    return round(float(values[-1])) if values else None


def with_bound(claim: Claim, bound: int | None, gap: float = 0) -> Claim:
    """Weaken a claim of optimality to the solver's stated bound or, if it states none, to what its gap allows."""
    if claim.solution is None:
        return claim
    size = len(claim.solution)
    if bound is None and claim.status == "optimal":
        bound = math.ceil(size * (1 - gap) - 1e-6)
    if bound is None:
        return claim
    return replace(claim, status="optimal" if bound >= size else "feasible", lower_bound=bound)
