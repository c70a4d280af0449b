"""What is known of a generated instance."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Answer:
    """`certificate` proves `lower_bound`. `answer` is "yes" or "no" for the instance's budget, where that is known."""

    optimum: int | None
    answer: str | None
    lower_bound: int
    digest: str
    command: str
    """The command that makes the instance again, with fcrit `version`."""
    version: str
    solution: list[int] | None = field(repr=False)
    certificate: dict[str, Any] = field(repr=False)
    process: str = "reversible"
