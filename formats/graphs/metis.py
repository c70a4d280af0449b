"""METIS: a header `n m [fmt [ncon]]`, then one line per vertex with its neighbours. A blank line is a vertex too."""

import io
import re
from contextlib import nullcontext, suppress
from itertools import islice
from typing import Any

import numpy as np

from fcrit.arrays import Ints, edge_keys, pairs
from fcrit.errors import InputError, count, option
from fcrit.formats.files import blocks
from fcrit.formats.files.source import Source
from fcrit.formats.format import Reader
from fcrit.formats.graphs.parsed import Options, Parsed, check_edge_count, cut_off, number, position
from fcrit.formats.graphs.tables import reading as tables

EXTENSIONS = (".graph", ".metis", ".chaco")
_TABLE_EXTENSIONS = (".csv", ".tsv", ".edges", ".edgelist", ".el", ".adjlist")


def recognises(source: Source) -> bool:
    """Only that it may be METIS, since tables are lines of numbers too; `read` decides."""
    if not re.match(r"\d{1,18} \d{1,18}( [01]{1,3}( \d+)?)?\n", source.head):
        return False
    header, *rows = islice((text.split() for _, text in source.lines() if text and text[0] not in "%#"), 5000)
    if not re.fullmatch(r"\d{1,18}", header[0]):
        return False
    n = int(header[0])
    widths = set(map(len, rows))
    if source.extension in EXTENSIONS:
        return True
    if widths <= {2} and (n < 2 or source.extension in _TABLE_EXTENSIONS):
        return False
    weighted = "1" in "".join(header[2:3])
    in_range = all(word.isdecimal() and len(word) < 19 and (weighted or int(word) <= n) for row in rows for word in row)
    # Its lines are those of the vertices and a few comments, so a long edge list is ruled out at once.
    if not in_range or len(rows) > n:
        return False
    comments = source.data.count(b"%") + source.data.count(b"#")
    return len(rows) < 4999 or source.data.count(b"\n", 0, blocks.content_end(source.data)) <= n + comments + 9


def read(source: Source, options: Options) -> Parsed:
    """Unless its name or --from says METIS, a file is METIS only if each edge stands at both its ends."""
    if options.format:
        return _parsed(source, options)[0]
    trial = source.trial()
    named = source.extension in EXTENSIONS
    widths = {len(text.split()) for _, text in source.top[1:]}
    try:
        parsed, sound = _parsed(trial, options)
    except InputError:
        # Lines of one width may well be a table. Of any other, METIS's complaint is the likelier to help.
        with nullcontext() if len(widths) <= 1 and not named else suppress(InputError):
            if len(widths) <= 1 or not named:
                return tables.read(source, options)
        raise
    if not sound and (not named or widths == {2}):
        return tables.read(source, options)
    if widths == {2} and not named and _differs_as_edge_list(source, parsed):
        raise source.error(
            "this fits METIS and an edge list, which differ; "
            f"pass {option('format', 'metis')} or {option('format', 'counted')}",
            1,
        )
    source.notes += trial.notes
    return parsed


def _differs_as_edge_list(source: Source, parsed: Parsed) -> bool:
    """Whether the lines, each taken for an edge, are as many as the header says and give another simple graph."""
    _, *rows = (text.split() for _, text in source.lines() if text and text[0] not in "%#")
    edges = {frozenset(int(word) - 1 for word in row) for row in rows if len(row) == 2}
    return len(edges) == len(rows) == len(parsed.records) and edges != set(map(frozenset, parsed.records.tolist()))


def _parsed(source: Source, options: Options) -> tuple[Parsed, bool]:
    """The graph, and whether the file bears out that it is METIS."""
    lines = ((line, text.split()) for line, text in source.lines() if not text.startswith(("%", "#")))
    line, header = next((entry for entry in lines if entry[1]), (1, []))
    if not 2 <= len(header) <= 4 or not re.fullmatch("[01]{1,3}", code := [*header, "0"][2]):
        raise source.error("expected the METIS header `VERTICES EDGES [FMT [NCON]]`, with FMT made of 0s and 1s", line)
    n = source.vertex_count(header[0], line)
    declared = source.integer(header[1], line, "the number of edges")
    sized, weighted, edge_weights = (digit == "1" for digit in code.zfill(3))
    weights = max(1, source.integer(header[3] if len(header) == 4 else "1", line, "NCON")) * weighted
    if edge_weights:
        source.note("ignored edge weights")
    if sized:
        source.note("ignored vertex sizes")

    plain = None if "1" in code else _in_bulk(source.data, line, n)
    degrees: Any = []
    ends: Any = []
    vertex_weights = []
    for line, words in () if plain else lines:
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

    degrees, ends = plain or (np.array(degrees, dtype=np.int32), np.array(ends, dtype=np.int32))
    records, one_way = _each_edge_once(np.repeat(np.arange(len(degrees), dtype=np.int32), degrees), ends)
    # Editors trim the blank lines of isolated vertices at the end; then nothing else is amiss.
    if len(degrees) < n and (one_way or len(records) < declared):
        cut_off(
            source, options, f"the header declares {count(n, 'vertex')} but the file has lines for {len(degrees):,}"
        )
    else:
        check_edge_count(source, options, declared, len(records))
        if len(degrees) < n:
            source.note(f"took the last {count(n - len(degrees), 'vertex')}, without a line, as isolated")
    if one_way:
        source.note(f"{count(one_way, 'edge')} listed at one end only")
    attributes = {"weight": [*map(number, vertex_weights), *[None] * (n - len(degrees))]} if weighted else {}
    sound = not one_way and (len(records) > 0 or len(degrees) == n) and declared in (len(records), 2 * len(records))
    return Parsed(n, records, attributes=attributes), sound


def _each_edge_once(tails: Ints, heads: Ints) -> tuple[Ints, int]:
    """The edges, and how many of them stand at one end only."""
    rising = tails <= heads
    falling = tails > heads
    forward = pairs(tails[rising], heads[rising])
    backward = pairs(tails[falling], heads[falling])
    there = np.sort(edge_keys(forward))
    back = np.sort(edge_keys(backward))
    if np.array_equal(there, back):
        return forward, 0
    one_way = np.setxor1d(edge_keys(forward[forward[:, 0] != forward[:, 1]]), back)
    return np.vstack([forward, backward[np.isin(edge_keys(backward), one_way)]]), len(one_way)


def _in_bulk(data: bytes, header_line: int, n: int) -> tuple[Ints, Ints] | None:
    """The degrees and neighbours of a large file without weights, comments or faults."""
    pieces = []
    start = sum(map(len, islice(io.BytesIO(data), header_line)))
    for chunk in blocks.chunks(data, start, blocks.content_end(data)) if len(data) >= blocks.WORTH_IT else ():
        if chunk.translate(None, b"0123456789 \t\n"):
            return None
        # A line's end becomes a -1 among the numbers.
        last_mark = b"" if chunk.endswith(b"\n") else b" -1"
        numbers = np.fromstring(chunk.replace(b"\n", b" -1 ") + last_mark, np.int64, sep=" ")
        if numbers.max() > n or not numbers.all():
            return None
        pieces.append(numbers.astype(np.int32))
    if not pieces:
        return None
    numbers = np.concatenate(pieces)
    degrees = np.diff(np.flatnonzero(numbers < 0), prepend=-1) - 1
    blank = np.zeros(min(max(n - len(degrees), 0), data.count(b"\n", blocks.content_end(data) + 1)), dtype=np.int64)
    return None if len(degrees) > n else (np.r_[degrees, blank], numbers[numbers > 0] - 1)


READER = Reader(("metis",), read, recognises)
