"""What every solver returns."""

from dataclasses import dataclass, field
from typing import Any, Literal

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Result:
    """`solution` is a verified critical set within the budget, or None. No critical set is below `lower_bound`.

    With a budget the status is "feasible" (YES), "infeasible" (a proved NO) or "unknown". Without one it is "optimal",
    "feasible" (not proved smallest) or "infeasible" (a threshold is 0).
    """

    status: Status
    solution: list[Any] | None = field(repr=False)
    lower_bound: int
    solver: str
    seconds: float
    budget: int | None = None
    reason: str = ""
    interrupted: bool = False
    """Whether Ctrl-C ended the search. A caller that loops over instances should stop too."""
    solving_seconds: float = 0.0
    """`seconds` without starting the solver's process and verifying the set."""

    @property
    def size(self) -> int | None:
        return None if self.solution is None else len(self.solution)

    def __str__(self) -> str:
        if self.solution is not None:
            within = "" if self.budget is None else f" within the budget of {self.budget} (YES)"
            text = f"a critical set of size {self.size}{within}, lower bound {self.lower_bound}"
        elif self.status == "infeasible":
            text = "no critical set" + ("" if self.budget is None else f" of size at most {self.budget} (NO)")
        else:
            text = f"budget {self.budget} is undecided, lower bound {self.lower_bound}"
        reason = f"; {self.reason}" if self.reason else ""
        return f"{self.status}: {text}{reason} [{self.solver}, {self.seconds:.2f} s]"
