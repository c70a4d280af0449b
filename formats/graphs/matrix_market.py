"""Matrix Market: a square matrix whose entries other than 0 are the edges."""

from collections.abc import Iterator

from fcrit.errors import count, shown
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import Options, Parsed, check_edge_count, cut_off, number, position


def read(source: Source, options: Options) -> Parsed:
    banner = next((text.lower() for _, text in source.lines() if text), "")
    banner = banner if "matrix" in banner else ""
    symmetric = "symmetric" in banner or "hermitian" in banner
    lines = (
        (line, text.split()) for line, text in source.lines() if text and text[0] not in "%#" and text.lower() != banner
    )
    line, size = next(lines, (1, []))
    dense = "array" in banner
    if len(size) != 3 - dense:
        raise source.error(f"expected the size line `ROWS COLUMNS{'' if dense else ' ENTRIES'}`", line)
    n = source.vertex_count(size[0], line)
    if source.integer(size[1], line, "the number of columns") != n:
        raise source.error(f"the matrix is {n} by {size[1]}; only a square one is a graph", line)
    # A dense matrix is listed by columns, and a symmetric one only from the diagonal down.
    skip = "skew" in banner
    cells = ((i, j) for j in range(n) for i in range(j + skip if symmetric else 0, n))
    entries = _dense(source, options, lines, cells) if dense else _sparse(source, lines, n)

    records, zeros = [], 0
    for line, cell, words in entries:
        values = [number(word) for word in words]
        if len(values) > 2 or any(isinstance(value, str) for value in values):
            raise source.error(f"expected the entry's value, but found {shown(' '.join(words))}", line)
        if values and not any(values):
            zeros += 1
            continue
        records.append(cell)
        if values and values != [1]:
            source.note("ignored edge weights")
    if not dense:
        declared = source.integer(size[2], line, "the number of entries")
        check_edge_count(source, options, declared, len(records) + zeros, may_be_doubled=symmetric)
        if zeros:
            source.note(f"took {count(zeros, 'stored zero')} for no edge")
    return Parsed(n, records, directed=not symmetric)


Lines = Iterator[tuple[int, list[str]]]
Entries = Iterator[tuple[int, tuple[int, int], list[str]]]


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
