"""nauty's graph6, sparse6 and digraph6: one graph a line, six bits a character.

networkx's decoders allocate every vertex before a limit can be applied and report no line, so these are our own.
"""

import re
from collections.abc import Iterator

import numpy as np

from fcrit.arrays import Ints, Mask, pairs
from fcrit.errors import InputError
from fcrit.formats.files.limits import MAX_DOCUMENT_LINE
from fcrit.formats.files.source import Source
from fcrit.formats.format import Reader
from fcrit.formats.graphs.parsed import Options, Parsed, chosen_index
from fcrit.graph import Graph

LINE = re.compile(r"(?:>>(?:graph|sparse|digraph)6<<)?([:&]?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*)")
_GRAPH6_CHARACTERS = re.compile("[?-~]+")


def read(source: Source, options: Options) -> Parsed:
    """Read one of the file's graphs."""
    lines = list(_lines(source))
    if len(lines) > 1:
        _decode(source, *lines[0])  # A file in another format is not to be taken for several graphs.
    last = chosen_index(source, options, [line for line, _ in lines])
    # An incremental line needs those before it, back to a whole graph.
    first = next((index for index in range(last, 0, -1) if not lines[index][1].startswith(";")), 0)
    parsed = next_graph(source, *lines[first], None)
    for line, text in lines[first + 1 : last + 1]:
        parsed = next_graph(source, line, text, parsed)
    return parsed


def next_graph(source: Source, line: int, text: str, previous: Parsed | None) -> Parsed:
    """Decode a line. One that starts with `;` lists, as in sparse6, the edges that differ from the previous graph."""
    if not text.startswith(";"):
        return _decode(source, line, text)
    if previous is None or previous.directed or not re.fullmatch(";[?-~]*", text):
        raise source.error("a line of incremental sparse6 needs an undirected graph before it", line)
    edges = {(u, v) for u, v in np.reshape(previous.records, (-1, 2)).tolist()}
    edges ^= set(_sparse_edges(previous.n, _bits(text[1:])))
    return Parsed(previous.n, sorted(edges), previous.names)


def encoded(graph: Graph) -> str:
    """Return a graph in graph6, without the line end. It may have up to 258,047 vertices."""
    n = graph.n
    size = [n] if n < 63 else [63, n >> 12, (n >> 6) & 63, n & 63]
    low, high = graph.edges.astype(np.int64).T
    bits = np.zeros((n * (n - 1) // 2 + 5) // 6 * 6, dtype=np.uint8)
    bits[high * (high - 1) // 2 + low] = 1
    digits = np.packbits(bits.reshape(-1, 6), axis=1).ravel() >> 2
    return (bytes(digit + 63 for digit in size) + (digits + 63).tobytes()).decode()


def short_size(text: str) -> int:
    """Read the number of vertices from the first character of a line of graph6. 63 stands for any number above 62."""
    return ord(text[0]) - 63


def is_short_graph6(text: str) -> bool:
    """Tell quickly whether a line is well-formed graph6 of at most 62 vertices."""
    n = short_size(text)
    return n < 63 and len(text) == 1 + (n * (n - 1) // 2 + 5) // 6 and bool(_GRAPH6_CHARACTERS.fullmatch(text))


def adjacency_matrices(lines: list[str]) -> Mask:
    """Decode well-formed lines of graph6 that all have the same number of vertices, at most 62."""
    n = short_size(lines[0])
    bits = _bits("".join(lines)).reshape(len(lines), -1)[:, 6:]
    high, low = np.tril_indices(n, -1)
    matrices = np.zeros((len(lines), n, n), dtype=bool)
    matrices[:, high, low] = bits[:, : len(high)]
    return matrices | matrices.transpose(0, 2, 1)


def graph_of(text: str) -> Graph:
    """Decode one line."""
    parsed = _decode(Source("graph6", b""), 1, text)
    return Graph(parsed.n, parsed.records)


def recognises(source: Source) -> bool:
    """Tell whether the first line is more than a word that happens to use the format's characters."""
    if not source.top or " " in source.head:
        return False
    text = source.top[0][1]
    if re.match(r">>\w+6<<", text):
        return True
    try:
        _decode(Source("", b""), 1, text)
    except InputError:
        return False
    return True


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    return ((line, text) for line, text in source.lines() if text and not re.fullmatch(r">>\w+6<<", text))


def _decode(source: Source, line: int, text: str) -> Parsed:
    """Read one line of graph6, sparse6 or digraph6."""
    if not (match := LINE.fullmatch(text)):
        raise source.error("not graph6, sparse6 or digraph6: these use only the characters from ? to ~", line)
    kind, size, body = match.groups()
    # A size of three characters follows one ~, and a size of six follows two.
    size_bits = _bits(size[len(size) // 4 :])
    n = source.vertex_count(str(_numbers(size_bits[None, :])[0]), line)
    bits = _bits(body)
    if kind == ":":
        return Parsed(n, _sparse_edges(n, bits), range(n))
    needed = n * n if kind else n * (n - 1) // 2
    if len(body) != (needed + 5) // 6:
        cause = f"{n} vertices need {(needed + 5) // 6} characters after the size, not {len(body)}"
        raise source.error(f"{cause}; the line is cut off, or is not graph6", line)
    cells = np.flatnonzero(bits[:needed])
    if kind:
        return Parsed(n, pairs(*np.divmod(cells, max(n, 1))), range(n), directed=True)
    column_starts = np.cumsum(np.arange(n)) - np.arange(n)
    columns = np.searchsorted(column_starts, cells, side="right") - 1
    return Parsed(n, pairs(cells - column_starts[columns], columns), range(n))


def _sparse_edges(n: int, bits: Ints) -> list[tuple[int, int]]:
    """Decode sparse6's groups of bits. Each may advance the current vertex, and then names a vertex."""
    width = 1 + max(n - 1, 1).bit_length()
    groups = bits[: len(bits) // width * width].reshape(-1, width)
    edges = []
    current = 0
    for advance, named in zip(groups[:, 0].tolist(), _numbers(groups[:, 1:]).tolist(), strict=True):
        current += advance
        if max(named, current) >= n:
            break
        if named > current:
            current = named
        else:
            edges.append((named, current))
    return edges


def _bits(text: str) -> Ints:
    """Unpack the six bits of each character."""
    digits = np.frombuffer(text.encode(), dtype=np.uint8) - 63
    return np.unpackbits(digits[:, None], axis=1)[:, 2:].ravel()


def _numbers(bits: Ints) -> Ints:
    """Read each row of bits as a number, with the highest bit first."""
    return bits @ (1 << np.arange(bits.shape[1], dtype=np.int64)[::-1])


READER = Reader(
    ("graph6", "sparse6"), read, recognises, (".g6", ".s6", ".d6"), several=True, longest_line=MAX_DOCUMENT_LINE
)
