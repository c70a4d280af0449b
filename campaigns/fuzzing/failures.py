"""A failure in words, and its folder."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from fcrit import formats
from fcrit.answer import No
from fcrit.campaigns.fuzzing.samples import Solved, solved
from fcrit.campaigns.fuzzing.tasks import Finding, Subject
from fcrit.campaigns.trials import external
from fcrit.campaigns.trials.verdicts import FAULTS
from fcrit.campaigns.validation.counterexamples import braced
from fcrit.errors import count, printable, without_notes
from fcrit.formats.files.output import created, explained, together
from fcrit.formats.files.replacing import allow_update
from fcrit.formats.solutions.writing import write_no
from fcrit.instance import renamed

_ANYTIME = "--anytime"  # A saved failure is read beside its shell command.
_INSTANCE = "instance.dimacs"
_OWN_FILES = (_INSTANCE, "output.txt", "right.sol", "repeat.sh", "picture.png")


@dataclass(frozen=True)
class Failure:
    """The smallest instance found on which a solver fails in one way.

    Attributes
    ----------
    kind : str
        One of invalid-set, over-budget, false-no, false-optimum, false-bound, false-cost, crash, unreadable, timeout
        and memout. Crashes by different signals are different failures.
    instance : Path
        The instance, as DIMACS. Beside it are the solver's output, the right answer and the command.
    message : str
        What is wrong, in a sentence.
    command : str
        The shell command that repeats the run.
    vertices : int
        How many the instance has.
    repeats : bool
        Whether the solver failed again when it was run again.
    """

    kind: str
    instance: Path
    message: str
    command: str
    vertices: int
    repeats: bool = True


def in_words(finding: Finding, subject: Subject) -> str:
    """Say what a solver has done wrong, as the rest of a sentence about it."""
    case, verdict, _ = finding
    proof = f"but {braced(case.best or [])} is critical"
    budget = case.instance.budget
    match verdict.fault:
        case "false-optimum":
            return f"says {verdict.size} is optimal, {proof}"
        case "false-no":
            return f"says NO{'' if budget is None else f' for the budget {budget}'}, {proof}"
        case "false-bound":
            return f"says that no set is smaller than {verdict.lower_bound}, {proof}"
        case "false-cost":
            return f"misstates its cost: {verdict.note}"
        case "invalid-set" | "over-budget":
            return f"gives a wrong set: {verdict.note}"
        case "timeout":
            remark = "and leaves no valid set" if subject.anytime else f"which {_ANYTIME} allows a heuristic"
            return f"does not finish in {verdict.seconds:.1f} s on {count(case.instance.n, 'vertex')}, {remark}"
        case "memout":
            return f"runs out of memory on {count(case.instance.n, 'vertex')}"
        case "crash":
            return f"crashes: {verdict.note}"
    return f"gives an answer that cannot be read: {verdict.note.removeprefix('exit code 0: ')}"


def folder_for(finding: Finding, parent: Path) -> Path:
    """Name a failure's folder, so that it never takes that of another instance."""
    instance = finding.case.instance
    budget = "" if instance.budget is None else f"-k{instance.budget}"
    return parent / f"{finding.verdict.kind}-{instance.digest[:8]}{budget}"


def saved(finding: Finding, subject: Subject, folder: Path) -> Failure:
    """Write the instance, the solver's output, the right answer and the command that repeats the run."""
    instance, best = finding.case
    message = in_words(finding, subject)
    given = folder / external.input_name(subject.solver, "instance")
    if isinstance(subject.solver, str):
        words = ["fcrit", "solve", str(given), "--solver", subject.solver]
    else:
        words = external.filled_command(subject.solver, given, folder / "solution", subject.limits, subject.seed)
    command = shlex.join(words)
    if not isinstance(subject.solver, str) and external.reads_standard_input(subject.solver):
        command += f" < {shlex.quote(str(given))}"
    with explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
    with together(), without_notes():
        formats.write(instance, folder / _INSTANCE)
        if given.name != _INSTANCE:
            formats.write(instance, given, external.input_format(subject.solver))
        if best is None or (instance.budget is not None and len(best) > instance.budget):
            write_no(No(instance.budget, "fcrit's search"), instance, folder / "right.sol")
        else:
            formats.write_solution(best, instance, folder / "right.sol")
        # It is the record of the last run, whatever the solver has printed into it.
        allow_update(folder / "output.txt")
        with created(folder / "output.txt") as out:
            out.text(finding.verdict.printed)
        with created(folder / "repeat.sh") as out:
            out.text(f"# The solver {printable(message)}\n# Run this where fuzz was run.\n{command}\n")
    return Failure(finding.verdict.fault, folder / _INSTANCE, message, command, instance.n, finding.repeats)


def remove(folder: Path, subject: Subject) -> None:
    """Take away a failure that a smaller one has replaced. Whatever the user has put beside it stays."""
    for name in *_OWN_FILES, external.input_name(subject.solver, "instance"):
        (folder / name).unlink(missing_ok=True)
    if not any(folder.iterdir()):
        folder.rmdir()


def saved_cases(parent: Path) -> Iterator[tuple[Path, Solved]]:
    """Yield the folder and the instance of each failure that earlier runs have saved."""
    for path in sorted(parent.glob(f"*/{_INSTANCE}")):
        if path.parent.name.startswith(FAULTS):
            instance = formats.read(path)
            yield path.parent, solved(renamed(instance, range(1, instance.n + 1)))
