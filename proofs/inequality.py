"""Linear inequalities over 0/1 variables, with the cutting-planes rules, in Python's exact integers.

Variables count from 1. A literal is a variable v, or -v for its negation, which has the value 1 - x_v.
"""

from collections.abc import Iterable


class Inequality:
    """Σ coefficients[v]·x_v ≥ bound. No coefficient is 0. Each rule changes the inequality in place.

    In its normal form, each negative term is written with the negated literal and a positive weight. The right-hand
    side is then called the degree.
    """

    __slots__ = ("bound", "coefficients")

    def __init__(self, coefficients: dict[int, int], bound: int) -> None:
        self.coefficients = coefficients
        self.bound = bound

    @staticmethod
    def of_terms(terms: Iterable[tuple[int, int]], degree: int) -> "Inequality":
        """Return Σ weight·literal ≥ degree, from pairs of a weight and a literal."""
        total = Inequality({}, degree)
        for weight, literal in terms:
            total.add(Inequality.of_literal(literal), weight)
        return total

    @staticmethod
    def of_literal(literal: int) -> "Inequality":
        """Return the axiom literal ≥ 0."""
        return Inequality({literal: 1}, 0) if literal > 0 else Inequality({-literal: -1}, -1)

    def copy(self) -> "Inequality":
        """Return an inequality that can be changed without changing this one."""
        return Inequality(self.coefficients.copy(), self.bound)

    def negated(self) -> "Inequality":
        """Return the inequality that holds exactly when this one does not."""
        return Inequality({v: -coefficient for v, coefficient in self.coefficients.items()}, 1 - self.bound)

    def terms(self) -> list[tuple[int, int]]:
        """Return the weights and literals of the normal form."""
        return [(c, v) if c > 0 else (-c, -v) for v, c in self.coefficients.items()]

    @property
    def degree(self) -> int:
        """The right-hand side of the normal form. If it is not positive, the inequality always holds."""
        return self.bound - sum(c for c in self.coefficients.values() if c < 0)

    @property
    def slack(self) -> int:
        """By how much the left-hand side can exceed the bound. If it is negative, the inequality never holds."""
        return sum(c for c in self.coefficients.values() if c > 0) - self.bound

    def add(self, other: "Inequality", times: int = 1) -> None:
        """Add a multiple of another inequality. As a rule of inference, this needs `times` ≥ 0."""
        own = self.coefficients
        for v, coefficient in other.coefficients.items():
            total = own.get(v, 0) + times * coefficient
            if total:
                own[v] = total
            else:
                own.pop(v, None)
        self.bound += times * other.bound

    def weaken(self, variable: int) -> None:
        """Drop a variable, as if it had the value that helps most."""
        self.bound -= max(self.coefficients.pop(variable, 0), 0)

    def divide(self, divisor: int) -> None:
        """Divide the normal form by a positive number, and round every weight and the degree up."""
        # Floor division of the negative rounds up.
        terms = [(-(-weight // divisor), literal) for weight, literal in self.terms()]
        self._set_normal_form(terms, -(-self.degree // divisor))

    def saturate(self) -> None:
        """Lower each weight of the normal form to the degree, since no literal needs to give more."""
        degree = self.degree
        terms = [(min(weight, degree), literal) for weight, literal in self.terms()] if degree > 0 else []
        self._set_normal_form(terms, degree)

    def _set_normal_form(self, terms: list[tuple[int, int]], degree: int) -> None:
        self.coefficients = {abs(literal): weight if literal > 0 else -weight for weight, literal in terms}
        self.bound = degree - sum(weight for weight, literal in terms if literal < 0)
