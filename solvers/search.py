"""The state of one search. A solver reports each better set and bound here, and returns once it is settled."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from fcrit.arrays import Ints, Mask

IMPOSSIBLE = 2**40


@dataclass
class Search:
    cost: Ints
    budget: int | None = None
    seed: int = 0
    threads: int = 1
    timed: bool = False
    """Whether a time limit will end the search."""
    order: list[int] | None = None
    """The elimination order of the user's tree decomposition."""
    changed: Callable[["Search"], None] = lambda search: None
    best: Mask | None = None
    size: int = IMPOSSIBLE
    lower: int = 0

    def found(self, chosen: Mask) -> None:
        if (size := int(self.cost[chosen].sum())) < self.size:
            self.best, self.size = chosen, size
            self.changed(self)

    def prove(self, bound: float) -> None:
        """Report that nothing within the budget costs less than `bound`; IMPOSSIBLE if nothing is within it."""
        # Solvers give bounds such as 13.999999999999998 and 14.000000000000002.
        lower = math.ceil(min(max(bound, 0), IMPOSSIBLE) - 1e-4)
        if self.budget is not None:
            lower = min(lower, self.budget + 1)
        if lower > self.lower:
            self.lower = lower
            self.changed(self)

    def adopt(self, other: "Search") -> None:
        """Take over what another search of the same model has found."""
        if other.best is not None:
            self.found(other.best)
        self.prove(other.lower)

    @property
    def settled(self) -> bool:
        if self.budget is None:
            return self.lower >= self.size
        return self.size <= self.budget or self.lower > self.budget

    def deepen(self, decide: Callable[[int], Mask | None]) -> None:
        """Settle with a decision procedure: at the budget, or at each size from the lower bound upwards."""
        while not self.settled:
            k = self.lower if self.budget is None else self.budget
            if (chosen := decide(k)) is None:
                self.prove(k + 1)
            else:
                self.found(chosen)
                return
