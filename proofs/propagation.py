"""Unit propagation: a literal must be true if its inequality cannot hold without it."""

from fcrit.proofs.inequality import Inequality


class Watched:
    """An inequality in a propagator. `slack` is how much more of its weight may become false."""

    __slots__ = ("heaviest", "slack", "terms")

    def __init__(self, terms: list[tuple[int, int]], slack: int) -> None:
        self.terms = sorted(terms, reverse=True)
        self.heaviest = self.terms[0][0] if terms else 0
        self.slack = slack


class Propagator:
    """A partial assignment, and the inequalities that it is propagated through."""

    def __init__(self, variables: int) -> None:
        # These two lists are indexed by literal. A negative one counts from the end, as Python does.
        self.is_true = [False] * (2 * variables + 1)
        self._weights_of: list[dict[Watched, int]] = [{} for _ in self.is_true]
        self.trail: list[int] = []
        """The true literals, in the order in which they were set."""
        self._to_examine: dict[Watched, None] = {}

    def watch(self, inequality: Inequality) -> Watched:
        """Add an inequality. The next propagation examines it."""
        row = Watched(inequality.terms(), inequality.slack)
        for weight, literal in row.terms:
            self._weights_of[literal][row] = weight
            if self.is_true[-literal]:
                row.slack -= weight
        self.examine(row)
        return row

    def unwatch(self, row: Watched) -> None:
        """Remove an inequality. What it has propagated stays."""
        for _, literal in row.terms:
            del self._weights_of[literal][row]
        self._to_examine.pop(row, None)

    def examine(self, row: Watched) -> None:
        """Have the next propagation look at an inequality."""
        self._to_examine[row] = None

    def assign(self, literal: int) -> None:
        """Make a literal true whose variable has no value yet."""
        self.is_true[literal] = True
        self.trail.append(literal)
        for row, weight in self._weights_of[-literal].items():
            row.slack -= weight
            if row.slack < row.heaviest:
                self._to_examine[row] = None

    def finds_conflict(self, reasons: set[Watched] | None = None) -> bool:
        """Propagate until nothing more follows or an inequality is violated. `reasons` collects those that act."""
        is_true = self.is_true
        while self._to_examine:
            row, _ = self._to_examine.popitem()
            if row.slack < 0:
                return True
            for weight, literal in row.terms:
                if weight <= row.slack:
                    break
                if not is_true[literal] and not is_true[-literal]:
                    self.assign(literal)
                    if reasons is not None:
                        reasons.add(row)
        return False

    def undo(self, length: int) -> None:
        """Go back to the first `length` literals of the trail."""
        while len(self.trail) > length:
            literal = self.trail.pop()
            self.is_true[literal] = False
            for row, weight in self._weights_of[-literal].items():
                row.slack += weight
        self._to_examine.clear()
