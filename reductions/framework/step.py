"""A reduction from one problem to another. Steps can be chained wherever one's target is the next one's source."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any, NamedTuple, Self

from fcrit.arrays import Mask, whole
from fcrit.errors import Text, TooLargeError
from fcrit.reductions.framework.claims import Claims
from fcrit.reductions.framework.problem import Problem, Record
from fcrit.system.machine import require_memory

# A step's target is held in memory, with a name for each vertex.
MAX_STEP_VERTICES = 10_000_000
MAX_STEP_EDGES = 50_000_000
_BYTES_PER_VERTEX = 200
_BYTES_PER_EDGE = 40


def check_step_size(what: str, vertices: int, edges: int, remedy: Text = "use a smaller source") -> None:
    """Refuse a graph that is too large to be a step's target, before it is built."""
    cause = f"{what} has {vertices:,} vertices and {edges:,} edges"
    if vertices > MAX_STEP_VERTICES or edges > MAX_STEP_EDGES:
        limit = f"at most {MAX_STEP_VERTICES:,} and {MAX_STEP_EDGES:,} are held in memory"
        raise TooLargeError(f"{cause}, and {limit}; " + remedy)
    require_memory(_BYTES_PER_VERTEX * vertices + _BYTES_PER_EDGE * edges, cause, remedy)


class SizeMap(NamedTuple):
    """A solution of size s of the source corresponds to one of size offset + scale·s of the target."""

    offset: int
    scale: int = 1

    def target_size(self, source_size: int) -> int:
        """Return the size of the target's solution."""
        return self.offset + self.scale * source_size

    def followed_by(self, following: "SizeMap") -> "SizeMap":
        """Return the map of two steps in a row."""
        return SizeMap(following.target_size(self.offset), following.scale * self.scale)


class Added(NamedTuple):
    """The name of a vertex that a step adds, as roles show it."""

    owner: Hashable
    tag: str

    def __str__(self) -> str:
        return f"{self.owner}{self.tag}"


class Step(ABC):
    """Turns the question (`source`, `k`) into the question (`target`, `budget`), which has the same answer.

    A subclass names itself and its two problems, builds its target, and writes `lift_packed` and `extract_packed`. A
    solution travels between steps packed, as one truth value for each vertex. If more than the source and k determines
    the target, the subclass also writes `record` and `restored`.
    """

    name: str
    """What a map file calls it."""
    source_problem: Problem
    target_problem: Problem
    target: Any
    claims = Claims()
    """What it promises of its target. Formulas are written out again there, so that they check the construction."""
    rests_on_users_code = False
    """Whether it rests on a user's code, which nobody has proved right."""
    only_renumbers = False
    """Such a step is left out of a chain's name, and is recorded as a key of the step before it."""

    def __init__(self, source: Any, k: int | None, size_map: SizeMap | None, budget: int | None = None) -> None:
        """With a `size_map`, the budget follows from k. Without one, the target is built for this one `budget`."""
        self.source = source
        self.k = None if k is None else whole(k, "k", least=self.source_problem.lowest_k)
        self.size_map = size_map
        self.budget = budget
        if size_map is not None and self.k is not None:
            self.budget = max(size_map.target_size(self.k), 0)

    def refuted_k(self, budget: int) -> int | None:
        """Return the k for which the source is a NO, if the target has no solution within this budget.

        That is 0 for a formula, and None if so low a budget says nothing.
        """
        if self.size_map is None:
            if self.budget is None or budget < self.budget:
                return None
            return self.k or 0
        offset, scale = self.size_map
        # Round towards the sizes whose targets are within the budget.
        k = (budget - offset) // scale if scale > 0 else -((budget - offset) // -scale)
        return k if k >= 0 else None

    def facts(self) -> Record:
        """Report the number of `crossings` and the `max_degree`, for the steps that have them."""
        return {}

    def record(self) -> Record:
        """Return what determines the target besides the source and k."""
        return {}

    @classmethod
    def restored(cls, source: Any, k: int | None, record: Record) -> Self:
        """Build the step again from what `record` gave."""
        return cls(source, k)  # type: ignore[call-arg]

    @abstractmethod
    def lift_packed(self, chosen: Mask) -> Mask:
        """Return the target's solution for a solution of the source."""

    @abstractmethod
    def extract_packed(self, state: Mask) -> Mask:
        """Return a solution of the source, from any solution of the target."""
