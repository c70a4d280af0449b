"""A source with a known smallest cover, through a user's reduction."""

from dataclasses import dataclass
from functools import cache

from numpy.random import RandomState

from fcrit.errors import InputError, option, shown
from fcrit.generators.certificates import TakenOnTrust
from fcrit.generators.citations import users_part
from fcrit.generators.interface import FamilyOutput, setting
from fcrit.generators.sampling import disguised
from fcrit.graph import Graph
from fcrit.process import Process
from fcrit.reductions import Construction, vertex_cover


@dataclass(frozen=True)
class LastReduction:
    """The options by which a family through Vertex Cover ends in another reduction than the paper's."""

    gadgets: str | None = setting(None, str, "SCHEME", "End in a scheme of gadgets: small, cubic or a JSON file.")
    reduction: str | None = setting(None, str, "FILE.py:NAME", "End in your own reduction from Vertex Cover.")
    max_degree: int | None = setting(None, int, "D", "Split higher degrees before your reduction.")
    answer: str | None = setting(None, str, "yes|no", "Give your reduction the k that makes this the answer.")

    def __post_init__(self) -> None:
        """Refuse what only a user's reduction can use."""
        if self.reduction is None and (self.max_degree, self.answer) != (None, None):
            raise InputError(option("max_degree") + " and " + option("answer") + " go with " + option("reduction"))
        if self.answer not in (None, "yes", "no"):
            raise InputError(f"the answer must be yes or no, not {shown(self.answer)}")


def through_users(
    source: Graph, cover: list[int], random: RandomState, shuffle: bool, process: Process, options: LastReduction
) -> FamilyOutput:
    """Reduce a source for the size of its smallest cover, which is a YES, and for one less, which is a NO.

    If the two targets differ only in their budgets, and no answer is asked for, the instance has no budget.
    """

    @cache
    def for_k(k: int) -> Construction:
        """Reduce the source, which is planarized if need be."""
        return vertex_cover(
            source,
            k,
            planarize=True,
            max_degree=options.max_degree,
            process=None if process == Process.REVERSIBLE else process,
            gadgets=options.gadgets,
            reduction=options.reduction,
        )

    yes, no = for_k(len(cover)), for_k(len(cover) - 1)
    assert no.budget is not None
    is_one_graph = yes.digest == no.digest
    reduction = disguised(no if options.answer == "no" else yes, random, shuffle)
    # A checked set costs nothing, and may refute the reduction.
    solution = None if options.answer == "no" else reduction.lift(cover)
    lower = no.budget + 1 if is_one_graph or options.answer == "no" else 0
    if solution is not None and len(solution) < lower:
        raise InputError(f"{options.reduction} is wrong: for a NO it allows {no.budget:,} vertices, which suffice")
    bounds = TakenOnTrust(lower, reduction=users_part(reduction))
    instance = reduction.instance
    return FamilyOutput(
        instance.with_budget(None) if is_one_graph and not options.answer else instance, solution, bounds, reduction
    )
