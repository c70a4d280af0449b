"""A proof on disk: written in a worker, replayed by the checker, and only then given its name."""

import io
import os
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from fcrit import formats
from fcrit.compression import compressing
from fcrit.errors import FcritError, InputError, SolutionError, WriteError
from fcrit.formats.files.output import explained, reserved, together
from fcrit.formats.files.replacing import guarding_files
from fcrit.formats.files.source import FilePath
from fcrit.instance import Instance
from fcrit.solvers import running
from fcrit.solvers.search import Search, ignore

ProofProgress = Callable[[str, float], None]

_SECONDS_BETWEEN_REPORTS = 0.2


class _NoProof(Exception):
    """The prover has stopped without a refutation, so its files must not get their names."""


def model_path(proof: FilePath) -> Path:
    """Return the name of the OPB model that goes with a proof, or refuse a name that a proof cannot have."""
    from fcrit.proofs.files import PROOF_ENDINGS

    path = Path(proof)
    if proof == "-" or (path.exists() and not path.is_file()):
        raise InputError(f"{proof}: a proof is read again to be checked, so it must go to a file; name one, as P.pbp")
    if not path.name.lower().endswith(PROOF_ENDINGS):
        raise InputError(f"{proof}: a proof's name must end in .pbp; add .gz, .xz or .bz2 to have it compressed")
    if not path.parent.is_dir():
        raise InputError(f"{proof}: the folder {path.parent} does not exist; create it first")
    return path.with_name(path.name[: path.name.lower().rindex(".pbp")] + ".opb")


def write_proof(
    instance: Instance, proof: FilePath, search: Search, deadline: float, progress: ProofProgress | None = None
) -> tuple[bool, str]:
    """Refute the instance's budget. Returns whether that succeeded, and what cut the attempt short, if anything.

    If a set fits the budget after all, it goes to `search`, which must have none yet. Only a checked proof leaves any
    file.
    """
    listener = ignore if progress is None else lambda news: progress(*news)
    try:
        with together() as renames:
            with explained(proof):
                work = partial(_prove_and_check, os.fspath(proof), reserved(proof, renames))
            job = running.SearchJob(work, running.without_names(instance, instance.budget))
            outcome = running.run_until(deadline, job, search, listener)
            if outcome.cut_short or search.best is not None:
                raise _NoProof
            with guarding_files():
                formats.write(instance, model_path(proof), "opb")
        return True, ""
    except WriteError as fault:
        outcome = running.Outcome(fault.cause, 0.0, fault)
    except _NoProof:
        pass
    # What the solver has found is still to be delivered.
    outcome.handle_failure(has_result=True)
    return False, outcome.cut_short


def _prove_and_check(name: str, proof: Path, instance: Instance, search: Search) -> None:
    """In the worker, write the proof under its temporary name, and check it."""
    from fcrit.proofs import check_proof
    from fcrit.solvers.proving.refutation import write_refutation

    assert instance.budget is not None
    with explained(name), ExitStack() as stack:
        packed = compressing(stack.enter_context(open(proof, "wb")), Path(name).suffix.lower(), stack)
        file = stack.enter_context(io.TextIOWrapper(packed, encoding="ascii", newline="\n"))
        solution = write_refutation(instance, instance.budget, file, _reporter("proving"))
    if solution is not None:
        if solution.sum() > instance.budget or not instance.is_critical(instance.named(solution)):
            raise FcritError("the prover's set is wrong; please report this with the instance")
        search.found(solution)
        return
    try:
        check_proof(instance, proof, progress=_reporter("checking"))
    except SolutionError as fault:
        raise FcritError(f"the prover's proof is wrong ({fault}); please report this with the instance") from None


def _reporter(stage: str) -> Callable[[float], None]:
    """Announce a stage, and return a function that announces its progress, a few times a second."""
    running.announce((stage, 0))
    last_report = time.monotonic()

    def report(amount: float) -> None:
        nonlocal last_report
        if time.monotonic() - last_report > _SECONDS_BETWEEN_REPORTS:
            running.announce((stage, amount))
            last_report = time.monotonic()

    return report
