"""KONECT: `% bip unweighted`, perhaps `% EDGES VERTICES VERTICES`, then two ends a line with any weight and time.

In a two-mode file each side counts from 1, so its vertices are named L1, L2, ... and R1, R2, ...
"""

import re
from dataclasses import replace

import numpy as np

from fcrit.formats.files.source import Source
from fcrit.formats.format import Reader
from fcrit.formats.graphs.parsed import Options, Parsed, check_edge_count
from fcrit.formats.graphs.tables import reading as tables

_HEADER = re.compile(rb"\s*% *(bip|sym|asym)\b.*\n(?:% *(\d{1,18})(?: +\d+){2} *\n)?")


def read(source: Source, options: Options) -> Parsed:
    if not (header := _HEADER.match(source.data)):
        raise source.error("expected KONECT's first line, such as `% bip unweighted`", 1)
    parsed = tables.read(source, replace(options, format="edgelist", header=False, columns=(1, 2)))
    if header[2]:
        check_edge_count(source, options, int(header[2]), len(parsed.records), may_be_doubled=False)
    if header[1] != b"bip":
        return replace(parsed, directed=header[1] == b"asym", format=None)
    assert parsed.names is not None
    (left, lefts), (right, rights) = (
        np.unique(side, return_inverse=True) for side in np.reshape(parsed.records, (-1, 2)).T
    )
    names = [f"{side}{parsed.names[v]}" for side, used in (("L", left), ("R", right)) for v in used.tolist()]
    return Parsed(len(names), np.column_stack([lefts, len(left) + rights]), names)


READER = Reader(("konect",), read, lambda source: _HEADER.match(source.data))
