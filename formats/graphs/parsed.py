"""What every graph reader returns, and the steps they share."""

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from math import comb
from typing import Any, TypeVar

import numpy as np

from fcrit.arrays import Ints, whole
from fcrit.errors import InputError, count, option, shown
from fcrit.formats.files.source import Source
from fcrit.graph import Graph, simplifications
from fcrit.process import Process
from fcrit.vertices import Vertices

Value = TypeVar("Value")

FORMAT_VERSION = 1
IRREVERSIBLE_VERSION = 3
"""The format version of every file about an irreversible instance. A release that knows one process refuses it."""


class SeveralGraphsError(InputError):
    """A file holds several graphs, and none was chosen."""


@dataclass(frozen=True)
class Options:
    """How to read a graph file where it leaves a choice."""

    format: str | None = None
    index: int | None = None
    header: bool | None = None
    allow_truncated: bool = False
    encoding: str | None = None
    columns: Sequence[int | str] | None = None
    """The two columns of a table that hold the ends, by title or by number from 1."""


@dataclass
class Parsed:
    """What a reader has found in a file, before it is made a simple graph."""

    n: int
    records: Any
    """Pairs of positions as the file lists them, with repeats and loops."""
    names: Sequence[Hashable] | None = None
    """None for 1..n."""
    directed: bool = False
    attributes: dict[str, Any] = field(default_factory=dict)
    """For each vertex attribute, one value per position; None where a vertex lacks it."""
    budget: int | None = None
    format: str | None = None
    """Where the reader chose among several."""
    process: Process | None = None

    def simple_graph(self) -> tuple[Graph, list[str]]:
        """Make the graph, and describe what was lost in making it simple."""
        records = np.asarray(self.records).reshape(-1, 2)
        graph = Graph(self.n, records, range(1, self.n + 1) if self.names is None else self.names)
        return graph, simplifications(graph, records, self.directed)


def typed_names(texts: Sequence[str]) -> Sequence[Hashable]:
    """Turn names into numbers if every one is a number written the usual way, so that 007 stays apart from 7."""
    return [int(text) for text in texts] if all(map(_PLAIN_INTEGER, texts)) else texts


_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,30}").fullmatch
_WITH_A_POINT = re.compile(r"-?[0-9]{1,15}\.0+|-?[0-9]\.[0-9]{15,30}e\+[01][0-9]|[1-9]e\+0[5-9]").fullmatch


def name_finder(graph: Vertices) -> Callable[[str], Hashable | None]:
    """Return a function that finds a vertex's name from its spelling in a file, or gives None."""
    names = graph.names
    spelled = {} if isinstance(names, range) else {str(name): name for name in names}

    def find(text: str) -> Hashable | None:
        if text in spelled:
            return spelled[text]
        # numpy and spreadsheets write the vertex 2 as 2.0 or 2.000e+00.
        if not _PLAIN_INTEGER(text) and not (_WITH_A_POINT(text) and float(text).is_integer()):
            return None
        value = int(Decimal(text))
        if isinstance(names, range):
            return value if value in names else None
        return value if spelled.get(str(value)) == value else None

    return find


def number(text: Value) -> Value | int | float:
    """Turn text into an int or a float if it is one. Anything else comes back as it is, for the caller to refuse."""
    if isinstance(text, str) and len(text) < 99 and "_" not in text:
        for kind in int, float:
            try:
                return kind(text)
            except ValueError:
                pass
    return text


def is_numeral(text: str) -> bool:
    """Tell whether `number` reads the text as a number."""
    return not isinstance(number(text), str)


def chosen_index(source: Source, options: Options, lines: Sequence[int]) -> int:
    """Return which of a file's graphs to read, from 0, given the line on which each starts."""
    if options.index is None and len(lines) > 1:
        cause = f"the file holds {len(lines)} graphs; choose one with " + option("index") + f", from 1 to {len(lines)}"
        raise source.error(cause, lines[1], SeveralGraphsError)
    if not lines:
        raise source.error("the file holds no graph")
    if options.index is not None and not 1 <= options.index <= len(lines):
        raise source.error(option("index") + f" counts from 1 and the file holds {count(len(lines), 'graph')}")
    return (options.index or 1) - 1


def cut_off(
    source: Source, options: Options, cause: str, effect: str = "may turn a NO into a YES, or the reverse"
) -> None:
    """Refuse a file that ends too early or, if the user allows that, say what it may do to the answer."""
    if not options.allow_truncated:
        remedy = "the file is probably cut off; pass " + option("allow_truncated", True) + " to read what is there"
        raise source.error(f"{cause}: " + remedy, source.last_line)
    source.note(f"{cause}, and what is missing {effect}")


def check_edge_count(source: Source, options: Options, declared: int, found: int, may_be_doubled: bool = False) -> None:
    """Compare the edges with the header's count. Too few mean a cut-off file, and too many get a note."""
    cause = f"the header declares {count(declared, 'edge')} but the file lists {found:,}"
    if found > declared:
        source.note(cause)
    elif found < declared == 2 * found and may_be_doubled:
        source.note(f"{cause}, so its count is taken to be doubled")
    elif found < declared:
        cut_off(source, options, cause)


def runs_out(records: Ints, n: int) -> bool:
    """Tell whether edges come in order, and leave no room for as many again. They are then not half of a file."""
    for leading, other in records.T, records.T[::-1]:
        if len(records) and (np.diff(leading) >= 0).all():
            last = int(leading[-1])
            if (leading < other).all():
                return comb(max(n - last + 1, 0), 2) - (int(other[-1]) - last) < len(records)
            if (leading > other).all():
                return comb(n, 2) - comb(max(last - 1, 0), 2) - int(other[-1]) < len(records)
    return False


def position(source: Source, token: str, line: int, n: int, what: str = "vertex") -> int:
    """Turn a number from 1 to n into a position, or refuse it."""
    value = source.integer(token, line, f"a {what}") - 1
    if not 0 <= value < n:
        raise source.error(f"{what} {token} is out of range: the header allows 1 to {n}", line)
    return value


def budget_and_process(attributes: Mapping[str, Any]) -> tuple[int | None, Process | None]:
    """Find them among the attributes of a graph. `process` is a common word, so another value is not ours."""
    budget = whole(number(attributes["budget"]), "the budget") if "budget" in attributes else None
    stated = str(attributes.get("process")).strip().lower()
    return budget, Process(stated) if stated in tuple(Process) else None


def version_for(process: Process, otherwise: int = FORMAT_VERSION) -> int:
    """Return the format version that a file about an instance of this process must state."""
    return max(IRREVERSIBLE_VERSION, otherwise) if process == Process.IRREVERSIBLE else otherwise


def check_version(source: Source, version: object, line: int | None = None, newest: int = IRREVERSIBLE_VERSION) -> None:
    """Refuse a format version that this release does not know."""
    if version not in range(1, newest + 1):
        raise source.error(f"it has format version {shown(version)} and this fcrit reads up to {newest}; upgrade", line)


def each_edge_once(arcs: Sequence[tuple[int, int]]) -> Sequence[tuple[int, int]]:
    """Drop one direction if every edge stands at both its ends, since that is the format and no repetition."""
    if set(arcs) == {(v, u) for u, v in arcs}:
        return [(u, v) for u, v in arcs if u <= v]
    return arcs
