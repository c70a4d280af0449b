"""What checking or mapping a file gives, and the steps that both take."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from fcrit.answer import No
from fcrit.errors import SolutionError
from fcrit.formats.files.source import FilePath, Source, opened_text
from fcrit.instance import Instance
from fcrit.process import never_settling
from fcrit.proofs.files import PROOF_ENDINGS, Refutation, check_proof, check_stream
from fcrit.reductions.framework.construction import Construction
from fcrit.stream import Stream

LineProgress = Callable[[int], None] | None
_PROOF_START = b"pseudo-Boolean proof"


@dataclass(frozen=True)
class Outcome:
    """What `verify`, `extract` or `lift` has made of a file.

    Attributes
    ----------
    status : {"feasible", "infeasible", "unknown"}
        Whether there is a solution, a NO, or neither.
    text : str
        The outcome in words, with what it rests on and what was not checked.
    facts : dict
        The same as plain data, as the command prints it with --json.
    solution : object or None
        The checked solution, if there is one.
    """

    status: str
    text: str
    facts: dict[str, Any]
    solution: Any = None


@contextmanager
def proof_or_text(
    subject: Instance | Construction, path: FilePath, progress: LineProgress
) -> Iterator[Refutation | Source]:
    """Check the file as a proof if it is one, and yield what it establishes. Otherwise yield the open file."""
    # A proof may be too large to hold, so one that can be told without reading it is checked as a stream.
    stdin: Any = sys.stdin.buffer if path == "-" else None
    if hasattr(stdin, "peek") and stdin.peek(len(_PROOF_START)).startswith(_PROOF_START):
        yield check_stream(subject, stdin, "standard input", progress)
    elif path != "-" and _is_proof_file(os.fspath(path)):
        yield check_proof(subject, path, progress=progress)
    else:
        with opened_text(path) as source:
            if source.data.startswith(_PROOF_START):
                yield check_stream(subject, io.BufferedReader(io.BytesIO(source.data)), source.name, progress)
            else:
                yield source


def _is_proof_file(path: str) -> bool:
    """Tell a proof by its name or its first words, without using up a pipe."""
    if path.lower().endswith(PROOF_ENDINGS):
        return True
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return False
    with open(path, "rb") as file:
        return file.read(len(_PROOF_START)) == _PROOF_START


def proof_facts(refutation: Refutation) -> dict[str, Any]:
    """Return what the JSON report says of a checked proof."""
    return {
        "proved": True,
        "budget": refutation.budget,
        "lower_bound": refutation.budget + 1,
        "reason": refutation.statement,
    }


def check_possible(no: No, instance: Stream) -> None:
    """Refuse a NO that the set of all vertices refutes."""
    allows_all = no.budget is not None and no.budget >= instance.n
    if allows_all and not never_settling(instance.process, instance.thresholds).any():
        raise SolutionError("the solver says that there is no solution, but all vertices together are one")


def solvers_word(no: No, instance: Stream) -> str:
    """Put a solver's unchecked NO into words."""
    check_possible(no, instance)
    within = "within the budget it was given" if no.budget is None else f"of size at most {no.budget:,}"
    return f"the solver says that no critical set {within} exists (its word, which is not checked)"
