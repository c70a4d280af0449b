"""An edge list under its counts: `n`, `n m`, `n n m`, or `n` above `m`."""

from typing import Any

import numpy as np

from fcrit.errors import count, option
from fcrit.formats.graphs.parsed import Options, Parsed, check_edge_count
from fcrit.formats.graphs.tables import edge_list
from fcrit.formats.graphs.tables.rows import Row, Rows
from fcrit.formats.graphs.tables.table import is_number


def read(rows: Rows, options: Options) -> Parsed | None:
    """Read the rows as counts above edges. None if the first row is no counts."""
    top = rows.top
    skipped = 2 if [len(row.cells) for row in top[:3]] in ([1, 1, 2], [1, 1, 3]) else 1
    cells = [cell for row in top[:skipped] for cell in row.cells]
    are_whole = all(cell.isascii() and cell.isdecimal() and len(cell) < 19 for cell in cells)
    if not are_whole or len(cells) > 3 or len(set(cells[:-1])) > 1:
        if options.format == "counted":
            raise rows.source.error("expected the number of vertices, and perhaps of edges", top[0].line)
        return None
    n, *more = map(int, cells[-2:])
    m = more[0] if more else None
    below = top[skipped:]
    is_certain = options.format == "counted" or _is_no_edge(top[0], below)
    if not is_certain and (len(cells) != 2 or not below or _has_a_vertex_above(n, below)):
        return None
    parsed = edge_list.read(rows, options, skipped)
    if not is_certain and not _are_counts(rows, n, m or 0, parsed):
        return None
    return _completed(rows, options, n, m, parsed)


def _is_no_edge(first: Row, below: list[Row]) -> bool:
    """Tell whether the first row differs from all below in its length, or as numbers do from words."""
    widths = {len(row.cells) for row in below}
    if first.cells == ["0", "1"] or len(widths) != 1 or widths == {1}:
        return False
    are_words = not any(is_number(cell) for row in below for cell in row.cells[:2])
    return len(first.cells) not in widths or (are_words and len(first.cells) == 2)


def _has_a_vertex_above(n: int, rows: list[Row]) -> bool:
    return any(not cell.isdecimal() or len(cell) > 18 or int(cell) > n for row in rows for cell in row.cells[:2])


def _are_counts(rows: Rows, n: int, m: int, parsed: Parsed) -> bool:
    """Tell whether two numbers count the numbered edges below them, and refuse them if they may be an edge too."""
    highest = parsed.names[-1] if parsed.names else 0
    if type(highest) is not int or max(highest, parsed.n) > n:
        return False
    edges = len(parsed.records)
    may_be_swapped = n == edges > highest and m - highest in (0, 1)
    may_be_cut_off = m >= n - 1 and m > edges > 1
    lists_both_directions = 2 * m == edges and parsed.simple_graph()[0].m == m
    if m != edges and not (may_be_swapped or may_be_cut_off or lists_both_directions):
        return False
    # As an edge, the row would have a vertex m that is higher than all others, and counts them exactly.
    if m == edges > n:
        return True
    cause = f"`{rows.top[0].text}` may be the counts of vertices and edges, or an edge"
    remedy = "pass " + option("format", "counted") + " for the first or " + option("header", False)
    remedy += " for the second, or " + option("header", True) + " to skip it"
    raise rows.source.error(f"{cause}; " + remedy, rows.top[0].line)


def _completed(rows: Rows, options: Options, n: int, m: int | None, parsed: Parsed) -> Parsed:
    """Check the graph against the counts, and add the vertices without edges."""
    source = rows.source
    line = rows.top[0].line
    skip = option("header", True)
    names: Any = parsed.names or ()
    is_numbered = isinstance(names, range) or all(type(name) is int and name >= 0 for name in names)
    first = 0 if names and names[0] == 0 else 1
    fits = n == parsed.n or (is_numbered and (not names or names[-1] < first + n))
    if m is not None:
        check_edge_count(source, options, m, len(parsed.records))
    elif options.format != "counted" and n == len(parsed.records) != parsed.n:
        if fits:
            remedy = "pass " + option("format", "counted") + " or " + skip
            raise source.error(f"`{n}` may count the vertices or the edges; " + remedy, line)
        source.note(f"took line {line} for the count of edges")
        return parsed
    source.note(f"took line {line} for the count of vertices" + ("" if m is None else " and edges"))
    if n == parsed.n or (options.allow_truncated and not is_numbered):
        return parsed
    if not fits:
        cause = f"the header declares {count(n, 'vertex')}, which does not fit the names below"
        raise source.error(f"{cause}; correct it, or pass " + skip + " to skip it", line)
    positions = np.array(names, dtype=np.int64) - first
    return Parsed(source.vertex_count(str(n), line), positions[parsed.records], range(first, first + n))
