"""`Problem`: all that fcrit needs to know of a problem that a reduction starts from."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np

from fcrit.arrays import whole
from fcrit.errors import InputError, SolutionError, Text, TooLargeError, listed, shown
from fcrit.formula import Formula
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.reductions.framework.kinds import KINDS, Packed, Solution, Value
from fcrit.reductions.framework.literals import as_literal, from_literal
from fcrit.system.machine import require_memory
from fcrit.vertices import MAX_VERTICES, plain_name, restored_name

Record = dict[str, Any]
"""Plain data, as a map file holds it. Vertices are numbered from 1."""
Input: TypeAlias = Any
"""An input of a problem, which may be of any type."""

# A record can claim any number of isolated vertices. Each step keeps several arrays with an entry for each.
_BYTES_PER_VERTEX = 100


class InputFile(Protocol):
    """A file that is open for `Problem.read`. It has been decompressed and decoded."""

    @property
    def format(self) -> str | None:
        """The format that the user has named, if any."""

    def graph(self) -> Graph:
        """Read it as a graph, in any format."""

    def formula(self) -> Formula:
        """Read it as a formula in DIMACS CNF."""

    def instance(self) -> Instance:
        """Read it as an f-Critical Set instance."""

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield every line, stripped, with its number."""

    def error(self, cause: Text, line: int | None = None) -> InputError:
        """Return the error for a fault in the file, for the caller to raise."""

    def note(self, note: Text) -> None:
        """Tell the user of something that was assumed or dropped."""

    def cut_off(self, cause: str) -> None:
        """Refuse a file that ends too early, unless the user allows that."""

    def vertex_count(self, token: str, line: int) -> int:
        """Read a header's number of vertices, and refuse an absurd one."""


class Problem:
    """A source problem. To define one, write a subclass with a `name` and the method `is_solution`.

    By default an input is a graph, a solution is a set of at most k of its vertices, and every small graph is a test
    case. For another kind of solution, set `solution_kind` and override `candidates`. For another kind of input,
    override `read` and `small_inputs`.

    Attributes
    ----------
    name : str
        What messages and map files call the problem.
    solution_noun : str
        What they call a solution.
    solution_kind : {"set", "assignment", "value"}
        A set of vertices, whose size fcrit compares with k; a set of signed literals; or anything else.
    goal : {"min", "max"} or None
        Whether k is an upper or a lower limit. None if the problem has no k.
    file_word : str
        What the `s` line of a solution file calls a set.
    extension : str
        That of a file which holds an input.

    Examples
    --------
    >>> class Triangle(Problem):
    ...     name = solution_noun = "triangle"
    ...     goal = None
    ...     def is_solution(self, graph, chosen, k):
    ...         return len(chosen) == graph.to_networkx().subgraph(chosen).size() == 3
    >>> list(Triangle().solutions(Graph(4, [(0, 1), (1, 2), (0, 2), (2, 3)])))
    [{0, 1, 2}]
    """

    name: str = "problem"
    solution_noun: str = "solution"
    solution_kind: Literal["set", "assignment", "value"] = "set"
    goal: Literal["min", "max"] | None = "min"
    file_word: str = "set"
    extension: str = ".gr"
    lowest_k: int = 0

    def __repr__(self) -> str:
        return f"<Problem: {self.name}>"

    def is_solution(self, source: Input, solution: Solution, k: int | None) -> bool:
        """Tell by the definition whether something solves an input. Every subclass has to write this.

        A set comes as vertex names, and its size has been compared with k already.
        """
        raise InputError(f"the problem {self.name} needs a method is_solution(self, source, solution, k)")

    def candidates(self, source: Input, k: int | None) -> Iterable[Solution]:
        """List what may be a solution of a small input. Override this to prune, or if solutions are no sets."""
        return (set(chosen) for size in self.sizes_to_try(source, k) for chosen in combinations(source.names, size))

    def solutions(self, source: Input, k: int | None = None) -> Iterator[Solution]:
        """Solve a small input by trying all candidates."""
        self.check_declarations()
        return (candidate for candidate in self.candidates(source, k) if self.is_solution_within(source, candidate, k))

    def read(self, file: InputFile) -> "Input":
        """Read an input. By default it is a graph in any format.

        `file.lines()` yields each line with its number, and `raise file.error(cause, line)` refuses the file.
        `file.graph()` and `file.formula()` read those kinds of input.
        """
        return file.graph()

    def to_text(self, source: Input) -> str:
        """Write an input that is no graph so that `read` takes it, for saving a counter-example."""
        return f"{source!r}\n"

    def small_inputs(self, graph: Graph) -> Iterable[Input]:
        """Make the inputs that `validate` tries for one of its small graphs."""
        return [graph]

    def small_limits(self, source: Input) -> Sequence[int]:
        """List the values of k that `validate` tries, in rising order. By default they end above the input's size."""
        return range((source.n if hasattr(source, "n") else len(source)) + 2)

    def denial(self, k: int | None) -> str:
        """Put a NO into words, as a sentence without its full stop."""
        if k is None or self.goal is None:
            return f"the source has no {self.solution_noun}"
        limit = "at most " if self.goal == "min" else ""
        return f"the source has no {self.solution_noun} of size {limit}{k:,}"

    def solution_to_text(self, source: Input, solution: Solution) -> str:
        """Write a solution that is no set of vertices. By default it is the value as Python writes it."""
        return as_literal(solution, f"give {self.name} the methods solution_to_text and read_solution") + "\n"

    def read_solution(self, source: Input, file: InputFile) -> "Solution":
        """Undo `solution_to_text`. The file comes as for `read`."""
        try:
            return from_literal("\n".join(text for _, text in file.lines()))
        except ValueError:
            raise file.error(f"expected a {self.solution_noun} as Python writes it, such as {{'a': 1}}") from None

    def to_record(self, source: Input) -> Record:
        """Turn an input into JSON for a map file. Graphs, and data made of Python's literals, need no override."""
        if isinstance(source, Graph):
            return graph_record(source, source.edges_and_loops())
        return {"literal": as_literal(source, f"give {self.name} the methods to_record and from_record")}

    def from_record(self, record: Record) -> "Input":
        """Undo `to_record`."""
        if "literal" in record:
            return from_literal(record["literal"])
        n = whole(record["vertices"], "the number of vertices")
        check_room_for(n)
        names = range(1, n + 1) if record["names"] is None else map(restored_name, record["names"])
        return Graph(n, np.array(record["edges"]) - 1, names)

    @cached_property
    def solution_form(self) -> Value:
        return KINDS[self.solution_kind]

    def check_declarations(self) -> None:
        """Refuse a misspelled attribute, which would otherwise pass for the default."""
        for attribute, choices in ("goal", ("min", "max", None)), ("solution_kind", tuple(KINDS)):
            if (value := getattr(self, attribute)) not in choices:
                cause = f"the problem {self.name} has the {attribute} {shown(value)}"
                raise InputError(f"{cause}; choose from {listed(choices)}")

    def as_input(self, given: Input) -> Input:
        """Return an input as the problem's methods take it, which for another library's graph is a Graph."""
        source = Graph.of(given) if hasattr(given, "adj") or hasattr(given, "get_edgelist") else given
        if self.solution_form.is_vertex_set and not hasattr(source, "names"):
            raise InputError(f"an input of type {type(given).__name__} has no vertices; {self._if_no_sets}")
        return source

    @property
    def _if_no_sets(self) -> str:
        return f'if the solutions of {self.name} are no sets of vertices, give it solution_kind = "value"'

    def sizes_to_try(self, source: Input, k: int | None) -> Sequence[int]:
        """Return sizes of which some solution has one, if there is a solution at all."""
        if k is None or self.goal is None:
            return range(source.n + 1)
        return range(min(k, source.n), -1, -1) if self.goal == "min" else [k]

    def reduction_arguments(self, source: Input, k: int | None) -> tuple[Any, ...]:
        """Return what a reduction from this problem is called with."""
        return (source,) if self.goal is None else (source, k)

    def is_solution_within(self, source: Input, solution: Solution, k: int | None) -> bool:
        """Tell by the definition whether this is a solution, and within k."""
        if self.solution_form.is_vertex_set and not _is_set_of_vertices(source, solution):
            raise InputError(f"{shown(solution)} is no set of vertices of the source; {self._if_no_sets}")
        try:
            self._check_size(self.solution_form.size(solution), k)
        except SolutionError:
            return False
        return self.is_solution(source, self.solution_form.as_defined(solution), k)

    def check_packed(self, source: Input, packed: Packed, k: int | None) -> None:
        """Raise SolutionError unless this is a solution. Our own problems do it faster, and give the reason."""
        solution = self.solution_form.as_defined(self.solution_form.unpacked(source, packed))
        self._check_size(self.solution_form.size(solution), k)
        if not self.is_solution(source, solution, k):
            raise SolutionError(f"{shown(solution)} is no {self.solution_noun} of the source")

    def _check_size(self, size: int | None, k: int | None) -> None:
        if size is None or k is None:
            return
        if self.goal == "min" and size > k:
            raise SolutionError(f"the {self.solution_noun} is over the budget: it has {size} vertices and k is {k}")
        if self.goal == "max" and size < k:
            raise SolutionError(f"the set is too small: k is {k} and it has {size}")


def _is_set_of_vertices(source: Input, solution: Solution) -> bool:
    if not isinstance(solution, Collection) or isinstance(solution, Mapping):
        return False
    return all(name in source.names for name in solution) and len(set(solution)) == len(solution)


def check_room_for(vertices: int) -> None:
    """Refuse a source whose number of vertices, which a few bytes can claim, is too large to work with."""
    if vertices > MAX_VERTICES:
        raise TooLargeError(f"the source has {vertices:,} vertices, and the limit is {MAX_VERTICES:,}")
    require_memory(_BYTES_PER_VERTEX * vertices, f"the source has {vertices:,} vertices", "check that it is whole")


def graph_record(graph: Graph, edges: Any) -> Record:
    """Return a graph as plain data, with these of its edges."""
    names = None if graph.numbered else [plain_name(name) for name in graph.names]
    return {"vertices": graph.n, "names": names, "edges": (edges + 1).tolist()}
