"""What a solution file says."""

from dataclasses import dataclass
from typing import Any

from fcrit.answer import No
from fcrit.formats.files.source import Source


@dataclass(frozen=True)
class Claim:
    """The status is "optimal" or "feasible" with a set, else "infeasible" or "unknown"."""

    status: str
    solution: list[Any] | None = None
    budget: int | None = None
    """The budget that the solver was given, if the file tells."""
    lower_bound: int | None = None
    doubt: str = ""
    """What may explain it if the set turns out wrong."""
    noun: str = ""
    """"vertex cover" or "independent set", if the file says which it lists."""
    basis: str = ""
    """What a NO rests on, if the file tells."""
    digest: str | None = None
    cost: int | None = None
    """What the `o` line beside a model gives as its cost."""

    def no(self, asked: int | None) -> No:
        """Return the NO of an "infeasible" file. One that names no budget answers the question that was `asked`."""
        return No(asked if self.budget is None else self.budget, self.basis, self.digest)


def check_variable(source: Source, variable: int, n: int, line: int | None) -> None:
    if not 1 <= variable <= n:
        raise source.error(f"it is for another instance: it sets x{variable}, and this one has x1 to x{n}", line)
