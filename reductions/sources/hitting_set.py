"""Hitting Set → f-Critical Set, for both processes.

    V   a free vertex for each element
    S   a vertex of threshold 1 for each set, joined to its elements
    A   the anchors, in the reversible process

A hitting set with the anchors is critical. Conversely, a member of S can be traded for one of its elements. So the
optimum is that of the source, plus the anchors. An empty set cannot be hit, and the target then gets the budget 0.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, combinations
from types import MappingProxyType
from typing import Any, Self

import numpy as np

from fcrit.arrays import Ints, Mask, pairs, spans, whole
from fcrit.errors import InputError, SolutionError, count, listed, option, shown, warn
from fcrit.graph import Graph
from fcrit.process import Process, process_named
from fcrit.reductions.framework.anchors import Anchored
from fcrit.reductions.framework.claims import Claims
from fcrit.reductions.framework.construction import Construction
from fcrit.reductions.framework.listing import ListedSource
from fcrit.reductions.framework.problem import InputFile, Problem, Record, check_room_for
from fcrit.reductions.framework.step import SizeMap
from fcrit.vertices import MAX_VERTICES, Vertices


class SetSystem(Vertices):
    """Sets of numbered elements, as an input of Hitting Set. It has `n` elements and `m` sets.

    The elements begin with `first`, and by default end with the largest in use.

    Examples
    --------
    >>> SetSystem([[1, 2], [2]], elements=3)
    <SetSystem: 3 elements, 2 sets>
    """

    def __init__(self, sets: Iterable[Iterable[int]], elements: int | None = None, first: int = 1) -> None:
        if isinstance(sets, Mapping):
            sets = sets.values()
        lists = [[e if type(e) is int and e >= first else whole(e, "an element", first) for e in row] for row in sets]
        used = max(chain.from_iterable(lists), default=first - 1) + 1 - first
        n = used if elements is None else whole(elements, "the number of elements", least=used)
        check_room_for(n)
        owners = np.repeat(np.arange(len(lists)), list(map(len, lists))) if lists else np.arange(0)
        members = np.fromiter(chain.from_iterable(lists), np.int64) - first
        self._fill(range(first, first + n), len(lists), owners, members)

    @classmethod
    def of_arrays(cls, names: Sequence[Any], sets: int, owners: Ints, members: Ints) -> Self:
        system = cls(())
        system._fill(names, sets, owners, members)
        return system

    def _fill(self, names: Sequence[Any], sets: int, owners: Ints, members: Ints) -> None:
        """`members` has the elements' positions, and `owners` the set of each. They are kept set after set."""
        keys = np.unique(owners.astype(np.int64) << 32 | members)
        self.n = len(names)
        self.m = sets
        self.names = names
        self.owners = keys >> 32
        self.members = keys & 0xFFFFFFFF

    def __repr__(self) -> str:
        return f"<SetSystem: {count(self.n, 'element')}, {count(self.m, 'set')}>"

    def as_python(self) -> str:
        return f"SetSystem({self.sets()}, {self.n}{'' if self.numbered else ', first=0'})"

    def sets(self) -> list[list[Any]]:
        """List each set's elements, in order."""
        numbers = [self.names[member] for member in self.members.tolist()]
        starts = np.searchsorted(self.owners, np.arange(self.m + 1)).tolist()
        return [numbers[starts[i] : starts[i + 1]] for i in range(self.m)]

    def missed_sets(self, chosen: Mask) -> Ints:
        """Return the sets that hold no chosen element."""
        return np.flatnonzero(np.bincount(self.owners[chosen[self.members]], minlength=self.m) == 0)


class HittingSet(Problem):
    """Are there at most k elements among which every set has one?"""

    name = "hitting-set"
    solution_noun = "hitting set"
    file_word = "hs"
    extension = ".hgr"

    def is_solution(self, source: SetSystem, solution: set[int], k: int | None) -> bool:
        return all(map(solution.intersection, source.sets()))

    def read(self, file: InputFile) -> SetSystem:
        """Read the format of PACE 2025: `p hs ELEMENTS SETS`, and then a line for each set."""
        if file.format == "dat":
            return _without_header(file)
        if file.format not in (None, "hgr"):
            raise file.error(f"unknown format {shown(file.format)} for sets; choose from hgr, dat")
        lines = ((line, text.split()) for line, text in file.lines() if not text.startswith("c"))
        line, header = next((entry for entry in lines if entry[1]), (1, []))
        if header[:2] != ["p", "hs"] or len(header) != 4 or not _is_number(header[3]):
            cause = f"expected the line `p hs ELEMENTS SETS`, but found {shown(' '.join(header))}"
            raise file.error(f"{cause}; if every line is a set, pass " + option("format", "dat"), line)
        n = file.vertex_count(header[2], line)
        declared = int(header[3])
        rows = [_elements(file, words, n, own_line) for own_line, words in lines]
        sets = [row for row in rows if row]
        cause = f"the header declares {count(declared, 'set')} but the file lists {len(sets):,}"
        if len(sets) > declared:
            raise file.error(f"{cause}; correct the header", line)
        if len(sets) < declared == len(rows):
            file.note(f"took {count(declared - len(sets), 'blank line')} for empty sets, as the header counts them")
            sets = rows
        elif len(sets) < declared:
            file.cut_off(cause)
        return SetSystem(sets, n)

    def to_text(self, source: SetSystem) -> str:
        return f"p hs {source.n} {source.m}\n" + "".join(" ".join(map(str, own)) + "\n" for own in source.sets())

    def small_inputs(self, graph: Graph) -> Iterator[SetSystem]:
        """Yield the graph's edges as sets, and each way to read it as elements on one side and sets on the other.

        All graphs of up to N vertices thus give all set systems with up to N elements and sets together.
        """
        yield SetSystem((graph.edges + 1).tolist(), graph.n)
        neighbours = graph.neighbours()
        seen = set()
        for elements in chain.from_iterable(combinations(range(graph.n), size) for size in range(graph.n + 1)):
            if all((u in elements) != (v in elements) for u, v in graph.edges.tolist()):
                others = (own for vertex, own in enumerate(neighbours) if vertex not in elements)
                sets = tuple(sorted(tuple(elements.index(element) + 1 for element in own) for own in others))
                if (sets, len(elements)) not in seen:
                    seen.add((sets, len(elements)))
                    yield SetSystem(sets, len(elements))

    def to_record(self, source: SetSystem) -> Record:
        return {"elements": source.n, "sets": source.sets()} | ({} if source.numbered else {"first": source.names[0]})

    def from_record(self, record: Record) -> SetSystem:
        return SetSystem(record["sets"], record["elements"], record.get("first", 1))

    def as_input(self, given: Any) -> SetSystem:
        return given if isinstance(given, SetSystem) else SetSystem(given)

    def check_packed(self, source: SetSystem, packed: Mask, k: int | None) -> None:
        missed = source.missed_sets(packed)
        if len(missed):
            elements = listed(source.names[member] for member in source.members[source.owners == missed[0]]) or "empty"
            raise SolutionError(f"the set is not a hitting set: it misses set {missed[0] + 1:,} ({elements})")
        self._check_size(int(packed.sum()), k)


def _without_header(file: InputFile) -> SetSystem:
    """Read a set from each line that is not blank. The elements are numbers from 1, or from 0 if that is one."""
    rows = [(line, text.split()) for line, text in file.lines() if text]
    sets = [_elements(file, words, MAX_VERTICES - 1, line, lowest=0) for line, words in rows]
    if not sets:
        raise file.error("the file holds no set")
    first = min(1, *map(min, sets))
    n = file.vertex_count(str(max(map(max, sets)) + 1 - first), 1)
    return SetSystem(sets, n, first)


def _is_number(word: str) -> bool:
    return word.isascii() and word.isdecimal() and len(word) < 19


def _elements(file: InputFile, words: Sequence[str], n: int, line: int, lowest: int = 1) -> list[int]:
    for word in words:
        if not _is_number(word) or not lowest <= int(word) <= n:
            raise file.error(f"expected elements from {lowest} to {n}, but found {shown(word)}", line)
    return list(map(int, words))


HITTING_SET = HittingSet()


def _most_occurrences(system: SetSystem) -> int:
    return max(Counter(chain.from_iterable(system.sets())).values(), default=0)


class HittingSetReduction(Anchored):
    """The elements keep their positions, and the sets follow."""

    name = "hitting-set"
    source_problem = HITTING_SET
    # This bound on the budget is why the problem has no polynomial kernel; see docs/paper.md.
    claims = Claims(bipartite=True, budget_at_most=lambda sets, k: k + _most_occurrences(sets) + 1, keeps_optimum=True)
    role_meanings = MappingProxyType({"V": "element", "S": "set", "A": "anchor"})
    source: SetSystem

    def __init__(self, source: SetSystem, k: int | None, process: Process) -> None:
        self._degrees = np.bincount(source.members, minlength=source.n)
        anchors = self._lay_out(process, source.n, source.m, len(source.members), int(self._degrees.max(initial=0)))
        if len(source.missed_sets(np.ones(source.n, dtype=bool))):
            super().__init__(source, k, size_map=None, budget=0)
        else:
            super().__init__(source, k, SizeMap(offset=anchors))

    def _plain_edge_blocks(self) -> Iterator[Ints]:
        for span in spans(len(self.source.members)):
            yield pairs(self.source.members[span], self.source.n + self.source.owners[span])

    def _free_degrees(self) -> Ints:
        return self._degrees

    def _other_thresholds(self) -> Ints:
        return np.ones(self.source.m, dtype=np.int64)

    def _plain_role(self, position: int) -> str:
        if position < self.source.n:
            return f"V[{self.source.names[position]}]"
        return f"S[{position - self.source.n + 1}]"

    def lift_packed(self, chosen: Mask) -> Mask:
        return self._with_anchors(chosen)

    def extract_packed(self, state: Mask) -> Mask:
        chosen = state[: self.source.n].copy()
        first_members = np.searchsorted(self.source.owners, self.source.missed_sets(chosen))
        chosen[self.source.members[first_members]] = True
        return chosen


def hitting_set(
    sets: Iterable[Iterable[int]], k: int | None = None, *, elements: int | None = None, process: str = "reversible"
) -> Construction:
    """Reduce the question whether at most k elements are enough for every set to hold one of them.

    Parameters
    ----------
    sets : iterable of iterables of int
        Each set's elements, which are numbered from 1. What `formats.read_source` gives will do too.
    k : int, optional
        The size of the hitting set. Without it, the target has no budget and the optimum carries over.
    elements : int, optional
        The number of elements. The default is the largest in use.
    process : {"reversible", "irreversible"}, default "reversible"
        The target's process.

    Raises
    ------
    InputError
        If an element is no number from 1 to `elements`.

    Examples
    --------
    >>> hitting_set([[1, 2], [2, 3]], k=1, process="irreversible").size
    Size(vertices=5, edges=4, budget=1)
    """
    if not isinstance(sets, SetSystem | Iterable):
        raise InputError(f"expected sets of elements, not {type(sets).__name__}")
    source = sets if isinstance(sets, SetSystem) else SetSystem(sets, elements)
    reduction = HittingSetReduction(source, k, process_named(process))
    if reduction.size_map is None:
        warn("an empty set cannot be hit, so the answer is NO for every k, and the target has the budget 0")
    return reduction


SOURCE = ListedSource(
    HITTING_SET,
    hitting_set,
    (HittingSetReduction,),
    summary="Hitting Set, from a file in the format of PACE 2025, or with one set on each line.",
    meaning_of_k="The hitting set's budget. Without it, the optimum carries over.",
)
