"""The kinds of certificate, and the check of an answer. No solver is involved: each kind proves a lower bound."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields, replace
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from fcrit import __version__
from fcrit.answer import CERTIFICATE, UNCHECKED_KIND, Answer, verdict_for
from fcrit.arrays import edge_keys
from fcrit.bounds import counting_bound
from fcrit.errors import InputError, SolutionError, option, shown
from fcrit.generators.row_sums import require, row_bound
from fcrit.generators.syndromes import Syndrome
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.reductions import opb
from fcrit.reductions.framework.construction import Construction
from fcrit.reductions.framework.problems import CLIQUE, VERTEX_COVER
from fcrit.reductions.framework.shuffled import shuffled
from fcrit.reductions.records import from_record
from fcrit.stream import Stream


@dataclass(frozen=True)
class Certificate(ABC):
    """Evidence that no critical set is below some size. Its fields are its keys in an answer file."""

    kind: ClassVar[str]

    @abstractmethod
    def bound(self, instance: Instance) -> int:
        """Check the evidence, and return that size. Raises SolutionError if it does not hold."""

    def record(self) -> dict[str, Any]:
        """Return it as plain data."""
        return {"kind": self.kind} | {key: value for key, value in vars(self).items() if value is not None}


@dataclass(frozen=True)
class Counting(Certificate):
    """The counting bound, which needs nothing but the instance."""

    kind = "counting"

    def bound(self, instance: Instance) -> int:
        return counting_bound(instance)


@dataclass(frozen=True)
class Rows(Certificate):
    """A sum of the model's `rows`, which are given as vertices, with whole `weights` from 0 up.

    A vertex whose threshold exceeds its degree is forced. The bound is the number of those, plus the fewest others
    whose coefficients reach the right-hand side. `row_bound` tells how `labels` and a `modulus` raise it by 1. Only
    rows with a weight may have a label.
    """

    kind = "rows"
    rows: list[Any]
    weights: list[int]
    modulus: int | None = None
    labels: list[int] | None = None

    def bound(self, instance: Instance) -> int:
        return row_bound(instance, self.rows, self.weights, self.modulus, self.labels)


@dataclass(frozen=True)
class Cover(Certificate):
    """Disjoint cliques and cycles, in an instance whose critical sets are all vertex covers.

    The bound adds up each clique's size less 1, and half of each cycle's length, rounded up.
    """

    kind = "cover"
    cliques: list[list[Any]]
    cycles: list[list[Any]]

    def bound(self, instance: Instance) -> int:
        sets_are_covers = bool((instance.thresholds >= instance.graph.degrees).all())
        require(sets_are_covers, "a threshold is below the degree, so a critical set need not be a vertex cover")
        return _cover_bound(instance.graph, self.cliques, self.cycles)


@dataclass(frozen=True)
class ThroughReduction(Certificate):
    """A reduction whose target is exactly the instance. `map` has the keys of a map file, from `reduction` on.

    From Vertex Cover, `cliques` and `cycles` bound the source as in `Cover`. From Clique, the bound is the budget, and
    1 more with `colours`, a proper colouring of the source in fewer than k colours.
    """

    kind = "reduction"
    map: dict[str, Any]
    cliques: list[list[Any]] | None = None
    cycles: list[list[Any]] | None = None
    colours: list[int] | None = None

    def bound(self, instance: Instance) -> int:
        """Build the reduction again, and carry the bound on its source over."""
        reduction = _restored(self.map, instance)
        if reduction.source_problem == VERTEX_COVER and reduction.size_map is not None:
            cover = _cover_bound(reduction.source, self.cliques or [], self.cycles or [])
            return reduction.size_map.target_size(cover)
        is_direct = reduction.source_problem == CLIQUE and len(reduction.unshuffled.links) == 1
        require(is_direct, f"the {reduction.name} reduction certifies no bound")
        assert reduction.k is not None
        assert reduction.budget is not None

        # A critical set within the budget uses all of it, and spells out a clique.
        if self.colours is None:
            return reduction.budget
        colours = np.array(self.colours, dtype=np.int64)
        require(colours.shape == (reduction.source.n,), "the colouring does not give one colour per vertex")
        require(len(np.unique(colours)) < reduction.k, f"the colouring does not have fewer than {reduction.k} colours")
        require(bool(np.diff(colours[reduction.source.edges]).all()), "an edge has the same colour at both ends")
        return reduction.budget + 1


@dataclass(frozen=True)
class Decoding(Certificate):
    """The question whether a word of `length` bits and at most `weight` ones has the `parities` on the `rows`.

    A row is a set of positions, as a hexadecimal number. Its ones and twice a slack from 0 to `pairs` must make a fixed
    sum. Reducing those equations, and shuffling by the seed `shuffle`, must give exactly the instance. The bound is its
    budget.

    For a NO it is 1 higher. The irreducible `polynomial` defines a field of 2^m elements, and each position has one of
    the distinct `points` and one of the nonzero `multipliers`. The bits of multiplier · point^j, for j below 2·weight +
    2, must lie in the span of the rows. By Vandermonde's determinant, any 2·weight + 2 positions are then independent.
    The `word` has weight + 1 ones and the parities, so its sum with a solution would contradict that.
    """

    kind = "decoding"
    length: int
    weight: int
    rows: list[str]
    parities: list[int]
    pairs: int
    shuffle: int | None = None
    polynomial: int | None = None
    points: list[int] | None = None
    multipliers: list[int] | None = None
    word: list[int] | None = None

    def bound(self, instance: Instance) -> int:
        """Build the target again. Its tips alone need its whole budget, and a NO needs more."""
        rows = [int(row, 16) for row in self.rows]
        sizes = (self.length, self.weight, self.pairs * len(rows))
        fits = all(type(size) is int and 0 <= size <= instance.n for size in sizes) and set(self.parities) <= {0, 1}
        require(fits and all(0 <= row < 1 << self.length for row in rows), "its rows or sizes do not fit the instance")
        question = Syndrome(self.length, self.weight, rows, self.parities, self.pairs)
        reduction = opb(question.inequalities(), process=instance.process)
        if self.shuffle is not None:
            reduction = shuffled(reduction, self.shuffle)
        require(_has_target(reduction, instance), "the certificate's source does not reduce to this instance")
        assert reduction.budget is not None
        if self.polynomial is None:
            return reduction.budget
        require(type(self.polynomial) is int, "its polynomial is no whole number")
        question.check_refutation(self.polynomial, self.points or [], self.multipliers or [], self.word or [])
        return reduction.budget + 1


@dataclass(frozen=True)
class Proof(Certificate):
    """A refutation in a file beside the answer. The bound is 1 above the budget that it refutes."""

    kind = "proof"
    file: str
    folder: str | PathLike[str] | None = None
    """Where the answer file is. It is never taken from that file."""

    def bound(self, instance: Instance) -> int:
        """Check the proof, which takes about as long as it took to find."""
        from fcrit.proofs import check_proof

        require(Path(self.file).name == self.file, "its proof must lie in the same folder")
        path = Path(self.folder or "", self.file)
        require(path.is_file(), f"its proof {path} is missing")
        return min(check_proof(instance.with_budget(None), path).budget, instance.n) + 1


@dataclass(frozen=True)
class TakenOnTrust(Certificate):
    """No evidence, but the bounds that a citation or a user's reduction gives."""

    kind = UNCHECKED_KIND
    lower_bound: int
    upper_bound: int | None = None
    citation: str | None = None
    reduction: str | None = None

    def bound(self, instance: Instance) -> int:
        """Check no more than that the bounds are possible."""
        require(bool(self.citation or self.reduction), "it names neither a citation nor a reduction")
        upper = self.lower_bound if self.upper_bound is None else self.upper_bound
        are_whole = type(self.lower_bound) is int and type(upper) is int
        require(are_whole and 0 <= self.lower_bound <= upper, "its bounds do not fit each other")
        if self.upper_bound is not None and upper < (least := counting_bound(instance)):
            cause = f"it gives a set of size {upper:,}, but counting shows that none is below {least:,}"
            raise SolutionError(f"{self.described()} is wrong: {cause}")
        return self.lower_bound

    def described(self) -> str:
        """Name what is trusted."""
        parts = [
            self.citation and f"the citation ({self.citation})",
            self.reduction and f"the reduction {self.reduction}",
        ]
        return " with ".join(filter(None, parts))


_KINDS: dict[str, type[Certificate]] = {
    kind.kind: kind for kind in (Counting, Rows, Cover, ThroughReduction, Decoding, Proof, TakenOnTrust)
}


def check_answer(instance: Instance, answer: Answer, *, folder: str | PathLike[str] | None = None) -> None:
    """Check every claim of an answer by its solution and certificate, without a solver.

    What a citation or a user's reduction says is only checked for being consistent; see `Answer.rests_on`. A claim that
    fails raises SolutionError. An answer that rests on a proof needs the `folder` of its file.
    """
    require(answer.digest == instance.digest, "it is for another instance (the digests differ)")
    require(answer.process == instance.process, f"it is for the {shown(answer.process)} process")
    if rests_on_a_proof(answer) and folder is None:
        raise InputError("the answer rests on a proof beside its file; say where that is with " + option("folder"))
    try:
        proved = certified_bound(instance, answer.certificate, folder)
        size = answer.upper_bound if answer.solution is None else int(instance.mask(answer.solution).sum())
    except SolutionError:
        raise
    except (ValueError, TypeError, LookupError, OverflowError) as fault:
        raise SolutionError(f"the answer is wrong: its certificate or solution is malformed ({fault})") from None
    if answer.solution is not None:
        require(size == len(answer.solution), "its solution repeats a vertex")
        instance.with_budget(None).check(answer.solution)
        if refuted_basis := refutation(answer, len(answer.solution)):
            raise SolutionError(refuted_basis)
    require(answer.lower_bound == proved, f"its lower bound is {answer.lower_bound} but the certificate gives {proved}")
    if answer.optimum is not None:
        require(answer.optimum == proved, f"its optimum is {answer.optimum} but the certificate gives {proved}")
        require(answer.optimum == size, f"its optimum is {answer.optimum} but its solution has size {size}")
    if answer.answer == "yes":
        within = instance.budget is not None and size is not None and size <= instance.budget
        require(within, f"it says yes, but its solution has size {size} and the budget is {instance.budget}")
    elif answer.answer is not None:
        refuted = answer.answer == "no" and instance.budget is not None and instance.budget < proved
        require(refuted, f"it says {answer.answer}, but the bound is {proved} and the budget is {instance.budget}")


def trusted_source(answer: Answer) -> str:
    """Name the citation or the user's reduction that an answer rests on. Empty if it has a certificate."""
    certificate = certificate_from(answer.certificate)
    return certificate.described() if isinstance(certificate, TakenOnTrust) else ""


def refutation(answer: Answer, size: int) -> str:
    """Blame what an answer trusts, if a checked set of this size refutes it."""
    if size >= answer.lower_bound or not (source := trusted_source(answer)):
        return ""
    return f"{source} is wrong: it rules out sets below {answer.lower_bound:,}, and a checked one has size {size:,}"


def rests_on_a_proof(answer: Answer) -> bool:
    """Tell whether an answer needs a file beside its own."""
    return isinstance(answer.certificate, dict) and answer.certificate.get("kind") == Proof.kind


def certified_bound(instance: Instance, record: dict[str, Any], folder: str | PathLike[str] | None = None) -> int:
    """Return the lower bound on every critical set of `instance` that a certificate, as plain data, proves."""
    certificate = certificate_from(record)
    if isinstance(certificate, Proof):
        certificate = replace(certificate, folder=folder)
    return certificate.bound(instance)


def certificate_from(record: dict[str, Any]) -> Certificate:
    """Undo `Certificate.record`."""
    require(record["kind"] in _KINDS, f"the certificate's kind {shown(record['kind'])} is unknown")
    kind = _KINDS[record["kind"]]
    return kind(**{key.name: record[key.name] for key in fields(kind) if key.name in record})


def _restored(record: dict[str, Any], instance: Instance) -> Construction:
    reduction = from_record(record)
    require(_has_target(reduction, instance), "the certificate's source does not reduce to this instance")
    return reduction


def _has_target(reduction: Construction, instance: Instance) -> bool:
    """Tell whether the reduction's target is this instance, whatever the names and the budget."""
    if (reduction.n, reduction.m, reduction.process) != (instance.n, instance.m, instance.process):
        return False
    if not np.array_equal(reduction.thresholds, instance.thresholds):
        return False
    return np.array_equal(reduction.instance.graph.sorted_edges(), instance.graph.sorted_edges())


def _cover_bound(graph: Graph, named_cliques: list[list[Any]], named_cycles: list[list[Any]]) -> int:
    """Bound a vertex cover by disjoint parts. It takes all but one vertex of a clique, and at least half of a cycle."""
    cliques = [list(map(graph.position, clique)) for clique in named_cliques]
    cycles = [list(map(graph.position, cycle)) for cycle in named_cycles]
    members = [v for part in cliques + cycles for v in part]
    require(len(set(members)) == len(members), "the certificate's parts overlap")
    require(all(cliques) and all(len(cycle) >= 3 for cycle in cycles), "a part of the certificate is too short")
    require(_are_cliques(graph, cliques), "a part of the certificate is not a clique")
    require(_are_cycles(graph, cycles), "a part of the certificate is not a cycle")
    return sum(len(clique) - 1 for clique in cliques) + sum((len(cycle) + 1) // 2 for cycle in cycles)


def _are_cliques(graph: Graph, parts: list[list[int]]) -> bool:
    """Tell whether disjoint parts hold as many edges as they have pairs of vertices."""
    part_of = np.full(graph.n, -1)
    for number, part in enumerate(parts):
        part_of[part] = number
    one_end, other_end = part_of[graph.edges].T
    edges_inside = int(np.count_nonzero((one_end == other_end) & (one_end >= 0)))
    return edges_inside == sum(len(part) * (len(part) - 1) // 2 for part in parts)


def _are_cycles(graph: Graph, parts: list[list[int]]) -> bool:
    """Tell whether each vertex of each part is adjacent to the one before it, and the first to the last."""
    steps = np.array([(part[i - 1], v) for part in parts for i, v in enumerate(part)], dtype=np.int64)
    return bool(np.isin(edge_keys(steps.reshape(-1, 2)), edge_keys(graph.edges)).all())


def answer_from(
    instance: Stream,
    certificate: Certificate,
    lower_bound: int,
    solution: list[Any] | None = None,
    cited_size: int | None = None,
    command: str = "",
) -> Answer:
    """Make the answer that a certificate's bound gives together with a solution or, without one, a cited size."""
    upper_bound = cited_size if solution is None else len(solution)
    return Answer(
        optimum=lower_bound if lower_bound == upper_bound else None,
        answer=verdict_for(instance.budget, lower_bound, upper_bound),
        lower_bound=lower_bound,
        digest=instance.digest,
        command=command,
        version=__version__,
        solution=solution,
        certificate=certificate.record(),
        process=instance.process.value,
    )


def best_of(instance: Stream, new: Answer, old: Answer) -> Answer:
    """Join the better bound and the better set of two answers for one instance."""
    bounding = max(new, old, key=lambda answer: (answer.lower_bound, answer.rests_on == CERTIFICATE))
    solution = min((own.solution for own in (new, old) if own.solution is not None), key=len, default=None)
    certificate = certificate_from(bounding.certificate)
    command = new.command or old.command
    return answer_from(instance, certificate, bounding.lower_bound, solution, bounding.upper_bound, command)
