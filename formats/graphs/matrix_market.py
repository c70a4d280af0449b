"""Matrix Market: a square matrix whose entries other than 0 are the edges."""

import io
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from fcrit.errors import count, shown
from fcrit.formats.files import blocks
from fcrit.formats.files.source import Source
from fcrit.formats.format import Reader
from fcrit.formats.graphs.parsed import Options, Parsed, check_edge_count, cut_off, number, position

Lines = Iterator[tuple[int, list[str]]]
Entries = Iterator[tuple[int, tuple[int, int], list[str]]]


def recognises(source: Source) -> object:
    return re.match(rb"(?i)\s*(%*\s*matrix\s*market|%+\s*matrix\s+(coordinate|array))", source.data[:1000])


def read(source: Source, options: Options) -> Parsed:
    banner = next((text.lower() for _, text in source.lines() if text), "")
    banner = banner if "matrix" in banner else ""
    symmetric = "symmetric" in banner or "hermitian" in banner
    dense = "array" in banner
    lines = _lines(source, banner)
    line, size = next(lines, (1, []))
    if not dense and size and _is_entry(size, _lines(source, banner)):
        lines, line, size = chain([(line, size)], lines), line - 1, _lost_size(source, banner, line)
    if len(size) != 3 - dense:
        raise source.error(f"expected the size line `ROWS COLUMNS{'' if dense else ' ENTRIES'}`", line)
    n = source.vertex_count(size[0], line)
    if source.integer(size[1], line, "the number of columns") != n:
        raise source.error(f"the matrix is {n} by {size[1]}; only a square one is a graph", line)
    if dense:
        # It is listed by columns, and a symmetric one only from the diagonal down.
        cells = ((i, j) for j in range(n) for i in range(j + ("skew" in banner) if symmetric else 0, n))
        return Parsed(n, _nonzero(source, _dense(source, options, lines, cells))[0], directed=not symmetric)
    records, zeros = _in_bulk(source, line, n) or _nonzero(source, _sparse(source, lines, n))
    declared = source.integer(size[2], line, "the number of entries")
    check_edge_count(source, options, declared, len(records) + zeros, may_be_doubled=symmetric)
    if zeros:
        source.note(f"took {count(zeros, 'stored zero')} for no edge")
    return Parsed(n, records, directed=not symmetric)


def _lines(source: Source, banner: str) -> Lines:
    return (
        (line, text.split()) for line, text in source.lines() if text and text[0] not in "%#" and text.lower() != banner
    )


def _is_entry(first: list[str], lines: Lines) -> bool:
    """Whether the first line cannot be the size, as it is too short or the entries do not fit into it."""
    if len(first) != 3 or not all(map(_is_count, first)):
        return len(first) >= 2 and _is_count(first[0]) and _is_count(first[1])
    rows, columns, _ = map(int, first)
    if rows == columns > 1:
        return False
    cells = [(int(words[0]), int(words[1])) for _, words in lines if len(words) > 1 and all(map(_is_count, words[:2]))]
    return any(i > rows or j > columns for i, j in cells)


def _lost_size(source: Source, banner: str, first_entry: int) -> list[str]:
    """The size from the last comment above the entries, or else from the entries themselves."""
    above = [text for _, text in islice(source.lines(), first_entry - 1) if text]
    if above and (commented := re.fullmatch(r"[%#]+\s*(\d+\s+\d+\s+\d+)", above[-1])):
        return commented[1].split()
    cells = [[int(word) for word in words[:2] if _is_count(word)] for _, words in _lines(source, banner)]
    n = max(chain.from_iterable(cells))
    source.note(f"there is no size line, so the vertices are 1 to {n:,}, the highest in use")
    return [str(n), str(n), str(len(cells))]


def _is_count(word: str) -> bool:
    return word.isascii() and word.isdecimal() and len(word) < 19


def _in_bulk(source: Source, size_line: int, n: int) -> tuple[Any, int] | None:
    start = sum(map(len, islice(io.BytesIO(source.data), size_line)))
    if not (plain := blocks.numbered_edges(source.data, start, blocks.content_end(source.data), n)):
        return None
    records, values = plain
    if values is None:
        return records, 0
    if not np.isin(values, (0, 1)).all():
        source.note("ignored edge weights")
    return records[values != 0], int((values == 0).sum())


def _nonzero(source: Source, entries: Entries) -> tuple[Any, int]:
    """The cells whose value is not 0, and how many others there are."""
    records = []
    zeros = 0
    for line, cell, words in entries:
        # Fortran writes 1.0D+00.
        values = [number(word.lower().replace("d", "e")) for word in words]
        if len(values) > 2 or any(isinstance(value, str) for value in values):
            raise source.error(f"expected the entry's value, but found {shown(' '.join(words))}", line)
        if values and not any(values):
            zeros += 1
            continue
        records.append(cell)
        if values and values != [1]:
            source.note("ignored edge weights")
    return records, zeros


def _sparse(source: Source, lines: Lines, n: int) -> Entries:
    for line, words in lines:
        if len(words) >= 2:
            yield line, (position(source, words[0], line, n), position(source, words[1], line, n)), words[2:]
        elif line != source.last_line:
            raise source.error("an entry needs a row and a column", line)


def _dense(source: Source, options: Options, lines: Lines, cells: Iterator[tuple[int, int]]) -> Entries:
    for line, words in lines:
        if (cell := next(cells, None)) is None:
            raise source.error("the matrix has more entries than its size allows", line)
        yield line, cell, words
    if next(cells, None):
        cut_off(source, options, "the matrix has fewer entries than its size needs")


READER = Reader(("mtx",), read, recognises, (".mtx",))
