"""What is known of a generated instance."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Answer:
    """What is known of a generated instance, with the evidence.

    Attributes
    ----------
    optimum : int or None
        The size of a smallest critical set, if it is certified.
    answer : {"yes", "no"} or None
        The answer for the instance's budget, if it is certified.
    lower_bound : int
        No critical set is smaller.
    digest : str
        The fingerprint of the instance.
    command : str
        The command that makes the instance again.
    version : str
        The release of fcrit that made it.
    solution : list of int or None
        The best critical set known.
    certificate : dict
        The proof of `lower_bound`, which `check_answer` checks.
    process : str
        The instance's process.
    """

    optimum: int | None
    answer: str | None
    lower_bound: int
    digest: str
    command: str
    version: str
    solution: list[int] | None = field(repr=False)
    certificate: dict[str, Any] = field(repr=False)
    process: str = "reversible"
