"""plantri's two forms, both of which list each vertex's neighbours. Vertices are numbered from 1.

In ascii a graph is a line such as `4 bdc,acd,bad,cab`. In planar_code it is its number of vertices, then each list with
a 0 after it, in bytes or, after a first 0, in pairs of bytes.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from fcrit.formats.files.source import Source
from fcrit.formats.format import Reader
from fcrit.formats.graphs.parsed import Options, Parsed, chosen_index

_LINE = re.compile(r"(\d{1,2}) ([a-~,]+)")
_MAGIC = re.compile(rb">>planar_code(?: (le|be))?<<")


def recognises_ascii(source: Source) -> bool:
    line = _LINE.match(source.head)
    return bool(line and source.head[line.end()] == "\n" and line[2].count(",") == int(line[1]) - 1 > 0)


def read_ascii(source: Source, options: Options) -> Parsed:
    lines = [(line, " ".join(text.split())) for line, text in source.lines() if text]
    line, text = lines[chosen_index(source, options, [line for line, _ in lines])]
    if not (match := _LINE.fullmatch(text)) or match[2].count(",") != int(match[1]) - 1:
        raise source.error("expected the number of vertices and as many lists, as in `3 bc,ca,ab`", line)
    return _graph(source, [[ord(letter) - ord("a") + 1 for letter in part] for part in match[2].split(",")], line)


def read_code(source: Source, options: Options) -> Parsed:
    graphs = list(_coded_graphs(source))
    entries = graphs[chosen_index(source, options, [0] * len(graphs))]
    return _graph(source, [part[:-1].tolist() for part in np.split(entries, np.flatnonzero(entries == 0) + 1)[:-1]])


def _coded_graphs(source: Source) -> Iterator[np.ndarray]:
    magic, data = _MAGIC.match(source.data), source.data
    offset, wide = magic.end() if magic else 0, ">u2" if magic and magic[1] == b"be" else "<u2"
    while offset < len(data):
        kind = np.dtype("u1" if data[offset] else wide)
        offset += not data[offset]
        entries = np.frombuffer(data, kind, (len(data) - offset) // kind.itemsize, offset)
        n = int(entries[0]) if len(entries) else 0
        # Even with repeated edges, no graph of plantri's comes near this many entries.
        zeros = np.flatnonzero(entries[1 : 100 * n] == 0)
        if not n or len(zeros) < n:
            raise source.error("the planar_code ends inside a graph, so it is cut off")
        yield entries[1 : zeros[n - 1] + 2]
        offset += (int(zeros[n - 1]) + 2) * kind.itemsize


def _graph(source: Source, lists: Sequence[Sequence[int]], line: int | None = None) -> Parsed:
    arcs = Counter((v, u - 1) for v, others in enumerate(lists) for u in others)
    if any(arcs[u, v] != times for (v, u), times in arcs.items()):
        raise source.error("an edge is listed at one end only, so the file is damaged or not plantri's", line)
    return Parsed(len(lists), [(v, u) for v, u in arcs.elements() if v <= u])


ASCII_READER = Reader(("plantri",), read_ascii, recognises_ascii, several=True)
CODE_READER = Reader(("planar-code",), read_code, lambda source: _MAGIC.match(source.data), several=True, binary=True)
