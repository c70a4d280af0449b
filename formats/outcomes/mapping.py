"""`extract` and `lift`: a file's solution or NO, carried across a reduction."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any

from fcrit.answer import No
from fcrit.errors import InputError, SolutionError, option
from fcrit.formats.files.replacing import guarding_files
from fcrit.formats.files.source import FilePath, Source, opened_text
from fcrit.formats.outcomes.outcome import (
    LineProgress,
    Outcome,
    check_possible,
    proof_facts,
    proof_or_text,
    solvers_word,
)
from fcrit.formats.solutions.claim import Claim
from fcrit.formats.solutions.sets import decided
from fcrit.formats.solutions.writing import write_no, write_unknown
from fcrit.formats.sources import solution_files
from fcrit.proofs.files import Refutation
from fcrit.reductions.framework.construction import Construction
from fcrit.reductions.framework.kinds import Solution
from fcrit.reductions.framework.problem import Input, Problem
from fcrit.reductions.framework.problems import INDEPENDENT_SET, VERTEX_COVER
from fcrit.reductions.framework.verdicts import consequence, extracted_no, lifted_no, proviso, source_digest

# The other vertices of a solution of either solve the other, so that the two may be mixed up.
_COMPLEMENTARY = (VERTEX_COVER, INDEPENDENT_SET)


def extract(
    reduction: Construction,
    path: FilePath,
    output: FilePath | None = None,
    *,
    first: int | None = None,
    size_first: bool | None = None,
    progress: LineProgress = None,
) -> Outcome:
    """Turn a solver's output or a proof for a reduction's target into a solution or a NO of its source.

    The solution is checked, and written to any `output`. A wrong set or proof raises SolutionError. `first` and
    `size_first` are as for `read_solution`, and `progress` gets the number of a proof's lines that are checked.
    """
    form = {"first": first, "size_first": size_first}
    with proof_or_text(reduction, path, progress) as file:
        if not isinstance(file, Refutation):
            claim, extracted = _mapped(file, reduction, reduction.target_problem, form, reduction.extract)
    if isinstance(file, Refutation):
        source_no = extracted_no(reduction, No(file.budget, f"the checked proof {os.path.basename(path)}"))
        text = f"{'NO, proved' if source_no else 'proved'} and checked: {file.statement}"
        facts = proof_facts(file)
        if source_no and proviso(reduction):
            text = f"NO: the checked proof shows that {file.statement}"
            facts |= {"proved": False, "target_proved": True}
    elif claim.solution is not None:
        return delivered(extracted, reduction.source, reduction.source_problem, output)
    else:
        no = claim.no(reduction.budget)
        source_no = extracted_no(reduction, no)
        text = f"{'NO' if source_no else 'UNKNOWN'}: {solvers_word(no, reduction)}{consequence(reduction, no)}"
        facts = {"budget": no.budget, "reason": text}
    facts["k"] = None if source_no is None else source_no.budget or 0
    return _delivered_no(source_no, reduction.source, reduction.source_problem, text, facts, output)


def lift(
    reduction: Construction,
    path: FilePath,
    output: FilePath | None = None,
    *,
    complement: bool = False,
    first: int | None = None,
    size_first: bool | None = None,
) -> Outcome:
    """Turn a file with a solution or a NO of a reduction's source into one of its target.

    With `complement`, the file lists the other vertices, as an independent set does for a cover. The rest is as for
    `extract`.
    """
    problem = reduction.source_problem
    flag = option("complement", True)
    if complement and not problem.solution_form.is_vertex_set:
        raise InputError(flag + f" is for sets of vertices, and not for a {problem.solution_noun}")
    mapping = partial(_lifted, reduction, complement) if problem.solution_form.is_vertex_set else reduction.lift
    with opened_text(path) as file:
        claim, lifted = _mapped(file, reduction.source, problem, {"first": first, "size_first": size_first}, mapping)
    if claim.noun and problem in _COMPLEMENTARY and (claim.noun != problem.solution_noun) != complement:
        remedy = f"{'leave out' if complement else 'pass'} " + flag + ", or remove those words"
        raise InputError(f"{path}: it says that it lists the {claim.noun}; " + remedy)
    if lifted is not None:
        return delivered(lifted, reduction, reduction.target_problem, output)
    if claim.digest not in (None, source_digest(reduction)):
        raise InputError(f"{path}: its NO is about another input than this map's source; use the map that it came from")
    if complement:
        raise InputError(f"{path}: it lists no set, and its NO may be about either problem; leave out " + flag)
    no, text = _lifted_no(claim.no(reduction.k), reduction)
    return _delivered_no(
        no, reduction, reduction.target_problem, text, {"budget": no and no.budget, "reason": text}, output
    )


@guarding_files()
def delivered(solution: Solution, source: Input, problem: Problem, output: FilePath | None) -> Outcome:
    """Write a solution of any problem, if it has a file to go to, and describe it."""
    files = solution_files(source, problem)
    if output is not None:
        files.make_way(Claim("feasible", solution), output)
        files.write(solution, output)
    return Outcome(
        "feasible", problem.solution_form.in_words(problem.solution_noun, solution), files.facts(solution), solution
    )


@guarding_files()
def _delivered_no(
    no: No | None, source: Input, problem: Problem, text: str, facts: dict[str, Any], output: FilePath | None
) -> Outcome:
    """Pass on a NO that has been carried across a reduction, or UNKNOWN if it says nothing on this side."""
    verdict: dict[str, Any] = {"status": "unknown", "size": None, "solution": None}
    if no is not None:
        verdict |= {"status": "infeasible", "digest": no.digest, "infeasible_by": no.basis or None}
    if output is not None:
        solution_files(source, problem).make_way(Claim(verdict["status"], budget=no.budget if no else None), output)
        if no is None:
            write_unknown(None, source, output)
        else:
            write_no(no, source, output)
    return Outcome(verdict["status"], text, verdict | facts)


def _mapped(
    file: Source, source: Input, problem: Problem, form: dict[str, Any], mapping: Callable[[Solution], Solution]
) -> tuple[Claim, Solution | None]:
    """Read a solution file and map its solution, if it has one."""
    images = []
    claim = solution_files(source, problem).read(file, lambda solution: images.append(mapping(solution)), **form)
    return decided(file, claim), images[-1] if images else None


def _lifted(reduction: Construction, complement: bool, listed: list[Any]) -> list[Any]:
    """Lift a set of vertices. If that fails where its complement would do, say so."""
    others = reduction.source.named(~reduction.source.mask(listed))
    try:
        return reduction.lift(others if complement else listed)
    except SolutionError as fault:
        if reduction.source_problem not in _COMPLEMENTARY:
            raise
        try:
            reduction.lift(listed if complement else others)
        except SolutionError:
            raise fault from None
        remedy = "the listed ones would do; leave out" if complement else "the other vertices would do; pass"
        raise SolutionError(f"{fault}, but {remedy} " + option("complement", True)) from None


def _lifted_no(no: No, reduction: Construction) -> tuple[No | None, str]:
    """Return what a NO of the source says of the target, if anything, and that in words."""
    target_no = lifted_no(reduction, no)
    if no.budget is None and target_no is None:
        return None, "UNKNOWN: the file's NO names no k, and neither does the map; add a line `c fcrit budget K`"
    said = f"the file says that {reduction.source_problem.denial(no.budget)} (its word, which is not checked)"
    if target_no is None:
        return None, f"UNKNOWN: {said}; that says nothing of the target"
    check_possible(target_no, reduction)
    follows = f"no critical set has size at most {target_no.budget:,}{proviso(reduction)}"
    return target_no, f"NO: {said}, so there is nothing to lift: {follows}"
