"""Nodes, degrees, edges (.nde): the number of vertices, a line with each vertex and its degree, and then the edges."""

import re

import numpy as np

from fcrit.arrays import Ints
from fcrit.errors import InputError, option
from fcrit.formats.files.source import Source
from fcrit.formats.format import Reader
from fcrit.formats.graphs.parsed import Options, Parsed, cut_off

_COUNT = re.compile(rb"\s*+(\d{1,18}+)[ \t]*+\n")
_PAIRS = re.compile(rb"(?:\s*+\d{1,18}+[ \t]++\d{1,18}+[ \t]*+(?:\n|\Z))*+\s*+")


def recognises(source: Source) -> bool:
    """Tell it from an edge list under a count, by degrees that fit the edges exactly."""
    if not re.fullmatch(r"\d+\n(\d+ \d+\n)+", source.head):
        return False
    try:
        parsed, degrees = _graph_and_degrees(source)
    except InputError:
        return False
    return len(parsed.records) > 0 and not _lacking_degrees(parsed, degrees).any()


def read(source: Source, options: Options) -> Parsed:
    """Read the graph, and insist that it has the degrees that the file gives."""
    parsed, degrees = _graph_and_degrees(source)
    lacking = _lacking_degrees(parsed, degrees)
    if lacking.any():
        assert parsed.names is not None
        position = int(np.argmin(lacking) if lacking.min() < 0 else np.argmax(lacking))
        degree = degrees[position]
        cause = f"vertex {parsed.names[position]} has the degree {degree}, and {degree - lacking[position]} edges"
        if lacking.min() < 0:
            raise source.error(
                f"{cause}; correct it, or pass " + option("format", "counted") + " if all lines are edges"
            )
        cut_off(source, options, cause)
    return parsed


def _graph_and_degrees(source: Source) -> tuple[Parsed, Ints]:
    """Split the lines into vertices and edges. The vertices count from 0 or from 1."""
    count = _COUNT.match(source.data)
    pairs = _PAIRS.match(source.data, count.end()) if count else None
    if not count or not pairs or pairs.end() < len(source.data):
        line = source.line_at(pairs.end()) if pairs else 1
        raise source.error("expected the number of vertices, and then two whole numbers on each line", line)
    n = int(count[1])
    rows = np.fromstring(pairs[0].strip(), dtype=np.int64, sep=" ").reshape(-1, 2)
    vertices = rows[:n, 0]
    first = min(int(vertices.min(initial=1)), 1)
    if len(vertices) < n or (np.sort(vertices) != np.arange(first, first + n)).any():
        raise source.error(f"expected a line for each of the {n:,} vertices, with its degree", 2)
    edges = rows[n:] - first
    if edges.size and not 0 <= edges.min() <= edges.max() < n:
        raise source.error(f"an edge has an end outside {first} to {first + n - 1}; correct it")
    return Parsed(n, edges, range(first, first + n)), rows[np.argsort(vertices), 1]


def _lacking_degrees(parsed: Parsed, degrees: Ints) -> Ints:
    return degrees - np.bincount(parsed.records.ravel(), minlength=parsed.n)


READER = Reader(("nde",), read, recognises, (".nde",))
