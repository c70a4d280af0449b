"""METIS: a header `n m [fmt [ncon]]`, then one line per vertex with its neighbours. A blank line is a vertex too."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fcrit.arrays import Ints, edge_keys, pairs
from fcrit.errors import InputError, count, option
from fcrit.formats.files import blocks
from fcrit.formats.files.source import Source
from fcrit.formats.format import Reader
from fcrit.formats.graphs.parsed import Options, Parsed, check_edge_count, cut_off, number, position

_EXTENSIONS = (".graph", ".metis", ".chaco")
_TABLE_EXTENSIONS = (".csv", ".tsv", ".edges", ".edgelist", ".el", ".adjlist", ".sif")

Lines = Iterator[tuple[int, list[str]]]


class _Header(NamedTuple):
    """What the first line declares. `code` is FMT as it is written, and the fields below it say what that means."""

    line: int
    vertices: int
    edges: int
    code: str
    has_sizes: bool
    weights_per_vertex: int
    has_edge_weights: bool


class _Lists(NamedTuple):
    """The vertices' lines: how long each list is, all lists in one run, and each vertex's first weight."""

    degrees: Ints
    neighbours: Ints
    weights: list[str]


def recognises(source: Source) -> bool:
    """Tell METIS, which has no mark, by lists that agree with each other and with the header."""
    header = re.match(r"(\d{1,9}) \d{1,18}( [01]{1,3}( \d+)?)?\n(?=[\d \n]*\Z)", source.head)
    if not header or source.extension in _TABLE_EXTENSIONS:
        return False
    n = int(header[1])
    rows = [text.split() for _, text in source.top[1:]]
    has_weights = "1" in (header[2] or "")
    if len(rows) > n or (not has_weights and any(len(word) > 9 or int(word) > n for row in rows for word in row)):
        return False
    if len(set(map(len, rows))) > 1:
        return True  # No table has such rows, and if the file is damaged, METIS's complaint tells how.
    # Its lines are those of the vertices and a few comments, so a long edge list is ruled out at once.
    if source.data.rstrip().count(b"\n") > n + source.data.count(b"%") + source.data.count(b"#") + 9:
        return False
    try:
        parsed = read(Source(source.name, source.data), Options())
    except InputError:
        return False
    return len(parsed.records) > 0 or source.data.count(b"\n") > n > 1


def read(source: Source, options: Options) -> Parsed:
    """Read the graph. Unless the user has named the format, each edge must stand at both its ends."""
    lines = ((line, text.split()) for line, text in source.lines() if not text.startswith(("%", "#")))
    header = _header(source, lines)
    n = header.vertices
    lists = _in_bulk(source, header) or _line_by_line(source, header, lines)
    listed = len(lists.degrees)
    owners = np.repeat(np.arange(listed, dtype=np.int32), lists.degrees)
    records, one_way = _each_edge_once(owners, lists.neighbours)

    # Editors trim the blank lines of isolated vertices at the end; then nothing else is amiss.
    if listed < n and (one_way or len(records) < header.edges):
        cut_off(source, options, f"the header declares {count(n, 'vertex')} but the file has lines for {listed:,}")
    elif one_way and not options.format:
        cause = f"the file lists {count(one_way, 'edge')} at one end only, which METIS does not allow"
        raise source.error(f"{cause}; pass " + option("format", "metis") + " to read it all the same", header.line)
    else:
        check_edge_count(source, options, header.edges, len(records), may_be_doubled=not one_way)
        if listed < n:
            source.note(f"took the last {count(n - listed, 'vertex')}, without a line, as isolated")
    if one_way:
        source.note(f"{count(one_way, 'edge')} listed at one end only")
    parsed = Parsed(n, records)
    if header.weights_per_vertex:
        parsed.attributes["weight"] = [*map(number, lists.weights), *[None] * (n - listed)]
    return parsed


def _read_unless_an_edge_list(source: Source, options: Options) -> Parsed:
    """Read the graph, but refuse a file without a telling name if its lines may be the edges of another."""
    parsed = read(source, options)
    if not options.format and source.extension not in _EXTENSIONS and len(parsed.records) == parsed.n:
        _, *rows = (text.split() for _, text in source.lines() if text and text[0] not in "%#")
        edges = {frozenset(int(word) - 1 for word in row) for row in rows if len(row) == 2}
        if len(edges) == len(rows) and edges != set(map(frozenset, parsed.records.tolist())):
            remedy = "pass " + option("format", "metis") + " or " + option("format", "counted")
            raise source.error("this fits METIS and an edge list, which differ; " + remedy, 1)
    return parsed


def _header(source: Source, lines: Lines) -> _Header:
    """Take the first line that is not blank."""
    line, words = next((entry for entry in lines if entry[1]), (1, []))
    code = words[2] if len(words) > 2 else "0"
    if not 2 <= len(words) <= 4 or not re.fullmatch("[01]{1,3}", code):
        raise source.error("expected the METIS header `VERTICES EDGES [FMT [NCON]]`, with FMT made of 0s and 1s", line)
    vertices = source.vertex_count(words[0], line)
    edges = source.integer(words[1], line, "the number of edges")
    has_sizes, has_vertex_weights, has_edge_weights = (digit == "1" for digit in code.zfill(3))
    constraints = source.integer(words[3], line, "NCON") if len(words) == 4 else 1
    weights_per_vertex = max(1, constraints) if has_vertex_weights else 0
    if has_edge_weights:
        source.note("ignored edge weights")
    if has_sizes:
        source.note("ignored vertex sizes")
    return _Header(line, vertices, edges, code, has_sizes, weights_per_vertex, has_edge_weights)


def _line_by_line(source: Source, header: _Header, lines: Lines) -> _Lists:
    """Read the vertices' lines. Each has a size, weights, and neighbours with their weights, as far as FMT says."""
    first_weight = 1 if header.has_sizes else 0
    first_neighbour = first_weight + header.weights_per_vertex
    words_per_neighbour = 2 if header.has_edge_weights else 1
    degrees: list[int] = []
    neighbours = []
    weights = []
    for line, words in lines:
        if len(degrees) == header.vertices:
            if words:
                cause = f"the header declares {count(header.vertices, 'vertex')}, but their lines go on"
                raise source.error(cause, line)
            continue
        if len(words) < first_neighbour or (len(words) - first_neighbour) % words_per_neighbour:
            raise source.error(f"with FMT {header.code}, a weight is missing from this line", line)
        if header.weights_per_vertex:
            weights.append(words[first_weight])
        own_neighbours = words[first_neighbour::words_per_neighbour]
        degrees.append(len(own_neighbours))
        neighbours += [position(source, word, line, header.vertices) for word in own_neighbours]
    return _Lists(np.array(degrees, dtype=np.int32), np.array(neighbours, dtype=np.int32), weights)


def _each_edge_once(tails: Ints, heads: Ints) -> tuple[Ints, int]:
    """Return the edges that these arcs make, and how many of them stand at one end only."""
    rising = tails <= heads
    falling = tails > heads
    forward = pairs(tails[rising], heads[rising])
    backward = pairs(tails[falling], heads[falling])
    backward_keys = np.sort(edge_keys(backward))
    if np.array_equal(np.sort(edge_keys(forward)), backward_keys):
        return forward, 0
    is_loop = forward[:, 0] == forward[:, 1]
    one_way = np.setxor1d(edge_keys(forward[~is_loop]), backward_keys)
    return np.vstack([forward, backward[np.isin(edge_keys(backward), one_way)]]), len(one_way)


def _in_bulk(source: Source, header: _Header) -> _Lists | None:
    """Read the vertices' lines of a large file; None if it has weights, comments or faults."""
    data = source.data
    if len(data) < blocks.WORTH_IT or "1" in header.code:
        return None
    end = len(data.rstrip())
    pieces = []
    for chunk in blocks.chunks(data, source.offset_after(header.line), end):
        if chunk.translate(None, b"0123456789 \t\n"):
            return None
        # A line's end becomes a -1 among the numbers.
        last_mark = b"" if chunk.endswith(b"\n") else b" -1"
        numbers = np.fromstring(chunk.replace(b"\n", b" -1 ") + last_mark, np.int64, sep=" ")
        if numbers.max() > header.vertices or not numbers.all():
            return None
        pieces.append(numbers.astype(np.int32))
    if not pieces:
        return None
    numbers = np.concatenate(pieces)
    degrees = np.diff(np.flatnonzero(numbers < 0), prepend=-1) - 1
    if len(degrees) > header.vertices:
        return None
    blank_lines = min(header.vertices - len(degrees), data.count(b"\n", end + 1))
    return _Lists(np.pad(degrees, (0, blank_lines)), numbers[numbers > 0] - 1, weights=[])


READER = Reader(("metis",), _read_unless_an_edge_list, recognises, _EXTENSIONS)
