"""METIS: a header `n m [fmt [ncon]]`, then one line per vertex with its neighbours. A blank line is a vertex too."""

import re

import numpy as np

from fcrit.arrays import edge_keys, pairs
from fcrit.errors import count
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import Options, Parsed, check_edge_count, cut_off, number, position


def read(source: Source, options: Options) -> Parsed:
    lines = ((line, text.split()) for line, text in source.lines() if not text.startswith(("%", "#")))
    line, header = next((entry for entry in lines if entry[1]), (1, []))
    if not 2 <= len(header) <= 4 or not re.fullmatch("[01]{1,3}", code := [*header, "0"][2]):
        raise source.error("expected the METIS header `VERTICES EDGES [FMT [NCON]]`, with FMT made of 0s and 1s", line)
    n, declared = source.vertex_count(header[0], line), source.integer(header[1], line, "the number of edges")
    sized, weighted, edge_weights = (digit == "1" for digit in code.zfill(3))
    weights = max(1, source.integer(header[3] if len(header) == 4 else "1", line, "NCON")) * weighted
    if edge_weights:
        source.note("ignored edge weights")
    if sized:
        source.note("ignored vertex sizes")

    degrees: list[int] = []
    ends, vertex_weights = [], []
    for line, words in lines:
        if len(degrees) == n:
            if words:
                raise source.error(f"the header declares {count(n, 'vertex')}, but their lines go on", line)
            continue
        neighbours = words[sized + weights :]
        if len(words) < sized + weights or (edge_weights and len(neighbours) % 2):
            raise source.error(f"with FMT {code}, a weight is missing from this line", line)
        vertex_weights += words[sized : sized + weighted]
        neighbours = neighbours[:: 1 + edge_weights]
        degrees.append(len(neighbours))
        ends += [position(source, word, line, n) for word in neighbours]

    arcs = pairs(np.repeat(np.arange(len(degrees)), np.array(degrees, dtype=np.int64)), np.array(ends, dtype=np.int64))
    forward, backward = arcs[arcs[:, 0] <= arcs[:, 1]], arcs[arcs[:, 0] > arcs[:, 1]]
    one_way = np.setxor1d(edge_keys(forward[forward[:, 0] != forward[:, 1]]), edge_keys(backward))
    records = np.vstack([forward, backward[np.isin(edge_keys(backward), one_way)]])
    # Editors trim the blank lines of isolated vertices at the end; then nothing else is amiss.
    if len(degrees) < n and (len(one_way) or len(records) < declared):
        cut_off(
            source, options, f"the header declares {count(n, 'vertex')} but the file has lines for {len(degrees):,}"
        )
    else:
        check_edge_count(source, options, declared, len(records))
        if len(degrees) < n:
            source.note(f"took the last {count(n - len(degrees), 'vertex')}, without a line, as isolated")
    if len(one_way):
        source.note(f"{count(len(one_way), 'edge')} listed at one end only")
    attributes = {"weight": [*map(number, vertex_weights), *[None] * (n - len(degrees))]} if weighted else {}
    return Parsed(n, records, attributes=attributes)
