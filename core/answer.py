"""What is known of an instance, and what that rests on."""

from dataclasses import dataclass, field
from typing import Any

CERTIFICATE = "certificate"
UNCHECKED_KIND = "taken-on-trust"
"""The kind of certificate that only names its sources."""


@dataclass(frozen=True)
class Answer:
    """What is known of an instance, with the evidence.

    Attributes
    ----------
    optimum : int or None
        The size of a smallest critical set, if it is known.
    answer : {"yes", "no"} or None
        The answer for the instance's budget, if it is known.
    lower_bound : int
        No critical set is smaller.
    digest : str
        The fingerprint of the instance.
    command : str
        The command that makes the instance again, if there is one.
    version : str
        The release of fcrit that made it.
    solution : list or None
        The best critical set known.
    certificate : dict
        The proof of `lower_bound`, which `check_answer` checks, or else the names of what is taken on trust.
    process : str
        The instance's process.
    """

    optimum: int | None
    answer: str | None
    lower_bound: int
    digest: str
    command: str
    version: str
    solution: list[Any] | None = field(repr=False)
    certificate: dict[str, Any] = field(repr=False)
    process: str = "reversible"

    @property
    def rests_on(self) -> str:
        """What the bounds rest on: "certificate", "citation", "user's reduction", or the last two joined by "and"."""
        names = {"citation": "citation", "reduction": "user's reduction"}
        return " and ".join(name for key, name in names.items() if self._trusted.get(key)) or CERTIFICATE

    @property
    def upper_bound(self) -> int | None:
        """The size of the solution or, without one, the size that is cited."""
        return self._trusted.get("upper_bound") if self.solution is None else len(self.solution)

    @property
    def _trusted(self) -> dict[str, Any]:
        is_unchecked = isinstance(self.certificate, dict) and self.certificate.get("kind") == UNCHECKED_KIND
        return self.certificate if is_unchecked else {}


def verdict_for(budget: int | None, lower_bound: int, upper_bound: int | None) -> str | None:
    """Return "yes" or "no" if the bounds settle the budget, and otherwise None."""
    if budget is None:
        return None
    if budget < lower_bound:
        return "no"
    return "yes" if upper_bound is not None and upper_bound <= budget else None


def settles(status: str, budget: int | None) -> bool:
    """Tell whether a run that ends with this status has answered its question."""
    return status in ("optimal", "infeasible") or (status == "feasible" and budget is not None)


@dataclass(frozen=True)
class No:
    """The statement that a question has no solution. Without its budget, such a statement means nothing."""

    budget: int | None
    """The size that is refuted: an instance's budget, or a source's k. None for a question without one, such as SAT."""
    basis: str = ""
    """What it rests on, such as "the solver auto" or "the checked proof p.pbp". Empty if that is not known."""
    digest: str | None = None
    """The fingerprint of the input that it is about. None if that is not known."""


def lower_bound(no: No, vertices: int) -> int:
    """Return the size below which a NO leaves no critical set. It is above `vertices` if it leaves none at all."""
    return 1 + (vertices if no.budget is None else min(no.budget, vertices))
