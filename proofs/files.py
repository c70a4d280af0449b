"""`check_proof`: from a proof's file to what it establishes."""

import io
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from fcrit.answer import No
from fcrit.compression import SUFFIXES, DamagedError, decompressing
from fcrit.errors import InputError, SolutionError, count, option
from fcrit.instance import Instance
from fcrit.proofs.checker import OWN_COMMENT, refuted_budget
from fcrit.reductions import Construction
from fcrit.reductions.framework.verdicts import consequence

PROOF_ENDINGS = tuple(f".pbp{suffix}" for suffix in ("", *SUFFIXES))
_LINES_BETWEEN_REPORTS = 1000


@dataclass(frozen=True)
class Refutation:
    """What a checked proof establishes.

    Attributes
    ----------
    budget : int
        No critical set has at most so many vertices.
    statement : str
        The same as a sentence. For a reduction, it goes on to say what that means for the source.
    k : int or None
        For a reduction, the k for which the source is a NO, and 0 for a formula. It is None if the budget is too low to
        say anything of the source.
    """

    budget: int
    statement: str
    k: int | None = None


def check_proof(
    subject: Instance | Construction, path: str | os.PathLike[str], *, progress: Callable[[int], None] | None = None
) -> Refutation:
    """Check a proof that no critical set fits a budget. No solver is involved, and all arithmetic is exact.

    Parameters
    ----------
    subject : Instance or reduction
        What the proof is about. If an instance has a budget, the proof must be for that budget.
    path : path
        The proof, as `solve` writes it, in VeriPB's format 3.0. It may be compressed, and is read as a stream.
    progress : callable, optional
        Called now and then with the number of lines checked.

    Returns
    -------
    Refutation
        What is now established.

    Raises
    ------
    SolutionError
        If a step is wrong or uses a rule that is not checked, or if the proof is cut short, concludes nothing, or is
        for another instance or budget. The message names the line.
    InputError
        If the file cannot be read.
    """
    name = os.fspath(path)
    try:
        with open(path, "rb") as file:
            return check_stream(subject, file, name, progress)
    except OSError as fault:
        raise InputError(f"{name}: cannot read it: {fault.strerror}") from None


def check_stream(
    subject: Instance | Construction,
    file: io.BufferedReader,
    name: str,
    progress: Callable[[int], None] | None = None,
) -> Refutation:
    """Do the work of `check_proof` on an open file. `name` is what messages call it."""
    if not isinstance(subject, Instance | Construction):
        raise InputError(f"a proof is about an Instance or a reduction, not a {type(subject).__name__}")
    instance = subject if isinstance(subject, Instance) else subject.instance
    with io.TextIOWrapper(decompressing(file), encoding="utf-8-sig", errors="replace") as text:
        lines = _reporting(text, progress)
        if isinstance(subject, Instance) and subject.budget is not None:
            lines = _for_budget(subject.budget, lines, name)
        try:
            budget = refuted_budget(instance, lines, name)
        except DamagedError as fault:
            raise SolutionError(f"{name}: the proof is damaged or cut short: {fault}") from None

    statement = f"no critical set has at most {count(budget, 'vertex')}"
    if budget >= instance.n:
        statement = "there is no critical set at all"
    if isinstance(subject, Instance):
        return Refutation(budget, statement)
    statement += consequence(subject, No(budget), is_proved=True)
    return Refutation(budget, statement, subject.refuted_k(budget))


def _for_budget(budget: int, lines: Iterable[str], name: str) -> Iterator[str]:
    """Pass the lines on, and refuse one that names another budget."""
    for line, text in enumerate(lines, 1):
        own = OWN_COMMENT.fullmatch(text.partition("%")[2])
        if own and own[1] == "budget" and own[2].isdecimal() and int(own[2]) != budget:
            cause = f"the proof is for the budget {own[2]}, and the instance has {budget}"
            raise SolutionError(
                f"{name}, line {line}: {cause}; to check it all the same, give the instance that budget with "
                + option("budget", int(own[2]))
            )
        yield text


def _reporting(lines: Iterable[str], progress: Callable[[int], None] | None) -> Iterator[str]:
    """Pass the lines on, and report their number now and then."""
    for line, text in enumerate(lines, 1):
        if progress and line % _LINES_BETWEEN_REPORTS == 0:
            progress(line)
        yield text
