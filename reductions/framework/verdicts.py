"""What a NO on one side of a reduction says of the other side."""

import hashlib
import json
from dataclasses import replace

from fcrit.answer import No
from fcrit.errors import count
from fcrit.graph import Graph
from fcrit.reductions.framework.construction import Construction
from fcrit.reductions.framework.step import Step
from fcrit.stream import Stream


def proviso(reduction: Construction) -> str:
    """Return the words that end a NO which has crossed a user's reduction."""
    return ", if the reduction is right" if reduction.rests_on_users_code else ""


def _basis(reduction: Construction, no: No) -> str:
    if not reduction.rests_on_users_code:
        return no.basis
    return (no.basis or "a solver").removesuffix(proviso(reduction)) + proviso(reduction)


def source_digest(reduction: Construction) -> str:
    """Return the fingerprint of a reduction's source, together with its problem. Its k plays no part."""
    if isinstance(reduction.source, Stream):
        return reduction.source.digest
    problem = reduction.source_problem
    record = json.dumps([problem.name, problem.to_record(reduction.source)], sort_keys=True)
    return hashlib.sha256(record.encode()).hexdigest()[:32]


def extracted_no(reduction: Construction, no: No) -> No | None:
    """Carry a NO of the target back to the source. None if its budget is too low to say anything there."""
    k = None if no.budget is None else reduction.refuted_k(no.budget)
    if k is None:
        return None
    has_k = reduction.k is not None or reduction.size_map is not None
    return replace(no, budget=k if has_k else None, basis=_basis(reduction, no), digest=source_digest(reduction))


def consequence(reduction: Construction, no: No, is_proved: bool = False) -> str:
    """Return the end of the sentence about a NO of the target, which says what follows for the source."""
    source_no = extracted_no(reduction, no)
    problem = reduction.source_problem
    if no.budget is None:
        return "; a line `c fcrit budget K` in the file would tell what that says of the source"
    if source_no is None and reduction.budget is None and reduction.size_map is None:
        return "; to carry a NO back across your own reduction, make it with a k"
    if source_no is None:
        return "; so low a budget says nothing of the source"
    denial = problem.denial(source_no.budget)
    if (
        is_proved
        and problem.goal
        and problem.solution_form.is_vertex_set
        and isinstance(reduction.source, Graph | Stream)
    ):
        further = "or fewer" if problem.goal == "min" else "or more"
        denial = f"the source has no {problem.solution_noun} of {count(source_no.budget or 0, 'vertex')} {further}"
    return f", so {denial}{proviso(reduction)}"


def lifted_no(reduction: Construction, no: No) -> No | None:
    """Carry a NO of the source on to the target. None if it says nothing there."""
    budget = no.budget
    for step in reduction.links:
        budget = _refuted_budget(step, budget)
        if budget is None:
            return None
    return replace(no, budget=budget, basis=_basis(reduction, no), digest=reduction.digest)


def _refuted_budget(step: Step, k: int | None) -> int | None:
    """Return the budget for which a step's target is a NO if its source is one for k; None if there is none."""
    if step.size_map is not None:
        budget = None if k is None else step.size_map.target_size(k)
        return None if budget is None or budget < 0 else budget
    # The target was built for the step's own k, so the NO must cover that one.
    if step.k is None:
        return step.budget if k is None or step.source_problem.goal is None else None
    if k is None:
        return None
    covers_own_k = k <= step.k if step.source_problem.goal == "max" else k >= step.k
    return step.budget if covers_own_k else None
