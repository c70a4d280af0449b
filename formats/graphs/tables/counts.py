"""Counts above an edge list, and when a first row can be nothing else."""

from typing import Any

import numpy as np

from fcrit.errors import count, option
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import Options, Parsed, check_edge_count
from fcrit.formats.graphs.tables.cells import Row


def count_rows(rows: list[Row]) -> tuple[list[int], int]:
    """What may be counts at the top, as `n`, `n m`, `n n m` or `n` above `m`, and how many rows they take."""

    def whole(row: Row) -> bool:
        return all(cell.isascii() and cell.isdecimal() and len(cell) < 19 for cell in row.cells)

    if not rows or not whole(rows[0]) or len(rows[0].cells) > 3 or len(set(rows[0].cells[:-1])) > 1:
        return [], 0
    if (
        len(rows[0].cells) == 1
        and len(rows) > 2
        and len(rows[1].cells) == 1
        and whole(rows[1])
        and len(rows[2].cells) > 1
    ):
        return [int(rows[0].cells[0]), int(rows[1].cells[0])], 2
    return [int(cell) for cell in rows[0].cells[-2:]], 1


def with_counts(source: Source, options: Options, top: list[Row], parsed: Parsed, width: int) -> Parsed | None:
    """`parsed` is the graph of the rows below `top`. None if `top` cannot hold its counts, and so is data."""
    (n, *rest), line = count_rows([*top, Row(0, ["", ""])])[0], top[0].line
    names: Any = parsed.names or ()
    edges = len(parsed.records)
    numbered = isinstance(names, range) or all(type(name) is int and name >= 0 for name in names)
    low, high = (min(names), max(names)) if numbered and names else (1, len(names))
    fits = n >= parsed.n and high <= n
    may_be_data = options.format != "counted" and len(top) == 1 and (len(top[0].cells) in (2, width) or not rest)
    m, either = (
        rest[0] if rest else edges,
        f"pass {option('format', 'counted')} for the first or {option('header', False)} for the second",
    )
    if may_be_data and rest and numbered:
        both_ways = 2 * m == edges and len(np.unique(np.sort(parsed.records, axis=1), axis=0)) == m
        swapped = n == edges > high and m - high in (0, 1)
        if not swapped and not (fits and (m == edges or both_ways or (m > max(n, edges) and edges > 1))):
            return None
        if swapped or m <= n or m != edges:
            cause = f"`{' '.join(top[0].cells)}` may be the counts of vertices and edges, or an edge"
            raise source.error(f"{cause}; {either}, or {option('header', True)} to skip it", line)
    elif may_be_data and not rest and n == edges != parsed.n:
        if fits:
            raise source.error(
                f"`{n}` may count the vertices or the edges; "
                f"pass {option('format', 'counted')} or {option('header', True)}",
                line,
            )
        source.note(f"took line {line} for the count of edges")
        return parsed
    elif may_be_data and (not fits or m != edges):
        return None
    if not fits or (n > parsed.n and not numbered):
        cause = f"the header declares {count(n, 'vertex')}, which does not fit the names below"
        raise source.error(f"{cause}; correct it, or pass {option('header', True)} to skip it", line)
    check_edge_count(source, options, m, edges)
    source.note(f"took line {line} for the count{'s of vertices and edges' if rest else ' of vertices'}")
    if n == parsed.n:
        return parsed
    source.vertex_count(str(n), line)
    first = 0 if low == 0 and high < n else 1
    if low < first:
        raise source.error(
            f"the vertices run from 0 to {n}, one more than declared; pass {option('header', True)} to skip the count",
            line,
        )
    return Parsed(
        n, (np.array(names, dtype=np.int64) - first)[np.array(parsed.records, dtype=int)], range(first, first + n)
    )
