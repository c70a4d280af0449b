"""Which rows of a table are its header, and which two columns hold the ends of the edges."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from fcrit.errors import listed, option, shown
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import Options
from fcrit.formats.graphs.tables.cells import Row, Table, is_number

_ENDS = "source target,from to,src dst,src dest,src tgt,source destination,source dest,origin destination,start end"
_ENDS += ",head tail,tail head,parent child,left right,row col,row column,u v,i j,1 2,a b"
_NOUN = re.compile(r"node|vertex|name|id|index|[\W_]")
_INDEX = re.compile(r"(?i)|#|x|no\.?|nr\.?|row|idx|index|(edge[ _]?)?id|edge|unnamed: ?0").fullmatch
_VALUE = re.compile(r"(?i)weight|value|label|threshold|degree|cost|length|distance|time|count|age|type").fullmatch


class Layout(NamedTuple):
    start: int
    """How many rows stand above the edges."""
    titles: list[str] | None = None
    ends: tuple[int, int] | None = None


def header(source: Source, options: Options, table: Table) -> Layout:
    rows = table.rows
    if any(isinstance(column, str) and not column.isdecimal() for column in options.columns or ()):
        wanted = {str(column) for column in options.columns or () if not str(column).isdecimal()}
        start = next((i for i, row in enumerate(rows[:6]) if wanted <= set(row.cells)), 0)
        return _titled(rows, start)
    if options.header is False:
        return Layout(0)
    uses = Counter(cell for row in rows for cell in row.cells)
    for i, row in enumerate(rows[:6]):
        below_title = i == 0 or all(len(other.cells) != len(row.cells) for other in rows[:i])
        if (options.header or below_title) and (ends := named_ends(row.cells)):
            if options.header or _are_titles([row.cells[column] for column in ends], uses):
                return _titled(rows, i)
            if max(len(row.cells[column]) for column in ends) > 2 and i == 0:
                raise _edge_or_header(source, row)
    if start := _leading_text(rows, uses) or int(bool(options.header)):
        fits = start < len(rows) and len(rows[start].cells) - len(rows[start - 1].cells) in (0, 1)
        return _titled(rows, start - 1) if fits and len(rows[start - 1].cells) > 1 else Layout(start)
    if _stands_apart(table, uses):
        raise _edge_or_header(source, rows[0])
    for comment in [comment for comment in table.comments if comment.line < rows[0].line][-1:]:
        titles = [cell for cell in (comment.cells[0].lstrip("#%/ "), *comment.cells[1:]) if cell]
        if len(titles) == len(rows[0].cells) and (ends := named_ends(titles)):
            return Layout(0, titles, ends)
    return Layout(0)


def end_columns(source: Source, options: Options, layout: Layout, body: list[Row]) -> tuple[int, int]:
    """Every other column must be an index or an attribute of the edges, and no other pair may fit."""
    width = max((len(row.cells) for row in body), default=2)
    if options.columns:
        first, second = (_column(source, wanted, layout.titles, width) for wanted in options.columns)
        return first, second
    if layout.ends or (options.format and not layout.titles):
        return layout.ends or (0, 1)
    full = [row.cells for row in body if len(row.cells) > 1]
    titles: Sequence[str | None] = layout.titles or [None] * width
    columns = {i: [cells[i] if i < len(cells) else "" for cells in full] for i in range(max(width, len(titles)))}
    if (
        len(columns) > 2
        and len({title for title in titles[1:] if title and not title.isdecimal()} & set(columns[0])) > 1
    ):
        cause = "its titles recur in the first column, as in an adjacency matrix, but rows and columns do not match"
        raise source.error(
            f"{cause}; correct it, or pass {option('columns', ['A', 'B'])} if it is an edge list", body[0].line - 1
        )
    if len(columns) > 2 and titles[0] is not None and _INDEX(titles[0]) and len(set(columns[0])) == len(full):
        del columns[0]
    columns = {i: cells for i, cells in columns.items() if not _VALUE((*titles, *[None] * width)[i] or "")}
    if len(columns) < 2:
        cause = "by its titles this lists vertices and their values, not edges"
        raise source.error(
            f"{cause}; pass {option('columns', ['A', 'B'])} if two columns are the ends",
            body[0].line - 1 if body else 1,
        )
    fitting = _fitting_pairs(columns, whole_cells=layout.titles is not None)
    if len(fitting) == 1:
        return fitting[0]
    line = next(row.line for row in body if len(row.cells) == width)
    if fitting:
        choices = " or ".join(option("columns", [a + 1, b + 1]) for a, b in fitting[:3])
        raise source.error(f"two pairs of columns may hold the ends, and give different graphs; pass {choices}", line)
    cause = f"this row has {width} entries, and nothing tells which two are the ends of an edge"
    remedy = (
        f"quote names with spaces, pass {option('columns', ['A', 'B'])}, "
        f"or name the format with {option('format', 'adjlist')}, matrix or sif"
    )
    raise source.error(f"{cause}; {remedy}", line)


def _fitting_pairs(columns: dict[int, list[str]], whole_cells: bool) -> list[tuple[int, int]]:
    """`whole_cells` says that a header vouches for the cells, so that none is half of a name."""
    (a, first), (b, second), *others = columns.items()
    if not whole_cells and any(cell[:1] == "{" for _, cells in others[1:] for cell in cells):
        return []  # networkx puts its {attributes} right after the ends, so a name holds a space.
    others = [(i, cells) for i, cells in others if not all(cell[:1] in "{" for cell in cells)]
    if not others:
        return [(a, b)]
    values = {i: set(cells) - {""} for i, cells in [(a, first), (b, second), *others]}
    numeric = {
        i for i in values if all(is_number(cell) or re.match(r"\d+[-/:.]\d+[-/:.]|NA$", cell) for cell in values[i])
    }
    shared = [(i, j) for i, j in combinations(values, 2) if values[i] & values[j]]
    c, third = others[0]
    if len(first) < len(values) - 1 and not whole_cells:
        return []
    if not numeric >= {i for i, _ in others}:
        # A column of words is an attribute only if it shares none with another, and just one pair does.
        wordy = [
            (i, j) for i, j in shared if not {i, j} <= numeric or (not numeric.isdisjoint({a, b}) and (i, j) == (a, b))
        ]
        if _counts_rows(first) and not {b, c} & numeric and set(wordy) <= {(b, c)} and len(others) == 1:
            return [(b, c)] if wordy or whole_cells or first[0] == "0" else []
        regular = all(all(columns[i]) for i in values) or whole_cells
        simple = len(wordy) == 1 and all(u != v for u, v in zip(*map(columns.__getitem__, wordy[0]), strict=True))
        return wordy if regular and simple and (len(values) == 3 or wordy == [(a, b)] or whole_cells) else []
    if not all(third) and not whole_cells and values[c] and all(cell.isdecimal() for cell in values[c]):
        highest = max((int(cell) for cell in values[a] | values[b] if cell.isdecimal() and len(cell) < 19), default=-1)
        if len(set(first)) == len(first) or all(len(cell) < 19 and int(cell) <= highest for cell in values[c]):
            return []
    if len(values[a] | values[b]) <= 2 < len(first) or (len(values) > 4 and any(map(str.__eq__, first, second))):
        return []
    recurs = values[c] & (values[a] | values[b]) or any(map(str.__eq__, first, second))
    if len(first) == 2 and not whole_cells and recurs and _are_whole(third):
        return []  # The two rows may be the two ends of three edges.
    later_simple = {b, c} <= numeric and _are_whole(third) and all(map(str.__ne__, second, third))
    indexed = _counts_rows(first) and (float(first[0]) == 0 or (b, c) in shared)
    labelled = (b, c) in shared and (a, b) not in shared and len(set(first)) == len(first)
    rival = (later_simple and (indexed or labelled)) or (indexed and b not in numeric and _are_whole(third))
    return [(a, b), (b, c)] if rival else [(a, b)]


def _counts_rows(cells: list[str]) -> bool:
    return (
        _are_whole(cells)
        and (first := float(cells[0])) in (0, 1)
        and all(float(c) == first + i for i, c in enumerate(cells))
    )


def _are_whole(cells: list[str]) -> bool:
    return all("," not in cell and is_number(cell) and float(cell).is_integer() for cell in cells)


def _titled(rows: list[Row], i: int) -> Layout:
    titles, body = rows[i].cells, rows[i + 1 :]
    # R and pandas' printed tables give the column of row names no title.
    longer = body and all(len(row.cells) == len(titles) + 1 for row in body)
    if longer and all(row.cells[0].isdecimal() for row in body) and len({row.cells[0] for row in body}) == len(body):
        titles = ["", *titles]
    return Layout(i + 1, titles, named_ends(titles))


def named_ends(cells: list[str]) -> tuple[int, int] | None:
    def stem(cell: str) -> str:
        # A bare 1 or a is a vertex; node1 and vertex_a are titles.
        short = cell.lower() if cell.lower() in ("row", "u", "v", "i", "j") else _NOUN.sub("", cell.lower())
        return "" if short in ("1", "2", "a", "b") and not re.search("[a-z]{2}|^v[12]$", cell.lower()) else short

    stems = [cell[1] if cell in ("V1", "V2") else stem(cell) for cell in cells]
    pairs = (pair.split() for pair in _ENDS.split(","))
    return next(((stems.index(a), stems.index(b)) for a, b in pairs if a in stems and b in stems), None)


def _are_titles(cells: list[str], uses: Counter[str]) -> bool:
    """Titles do not come up again as names, and `u v` is no title among other single letters."""
    among_letters = len(cells[0]) == 1 and any(
        len(cell) == 1 and cell.isalpha() for cell in uses.keys() - set(cells) - {"w"}
    )
    return all(uses[cell] == 1 for cell in cells) and not among_letters


def _leading_text(rows: list[Row], uses: Counter[str]) -> int:
    """How many rows at the top are unlike all the rest: words above numbers, numbers above words, prose above pairs."""

    def numeric(cells: list[str]) -> bool:
        return all(map(is_number, cells))

    first, later = rows[0].cells, [row.cells for row in rows[1:]]
    if len(first) > 2 and not first[0]:
        return 1
    if first == [str(i) for i in range(len(first))] and later and len(first) > 1:
        # pandas numbers the columns that have no titles.
        indexed = all(len(cells) == len(first) + 1 and cells[0] == str(i) for i, cells in enumerate(later))
        if indexed or not any(is_number(cell) for cells in later for cell in cells[:2]):
            return 1
    for start in range(1, min(6, len(rows))):
        top, rest = [row.cells for row in rows[:start]], [row.cells for row in rows[start:]]
        if any(numeric(cells[:1]) for cells in top):
            break
        unique = all(uses[cell] == 1 for cells in top for cell in cells[:2])
        if all(numeric(cells[:2]) for cells in rest) and (
            start > 1 or not numeric(top[0][1:2]) or len(top[0]) != len(rest[0])
        ):
            return start
        if unique and len(widths := set(map(len, rest))) == 1:
            last = top[-1]
            titled = any(
                not is_number(cell) and all(numeric(cells[i : i + 1]) for cells in rest) for i, cell in enumerate(last)
            )
            prose = all((len(cells) == 1 and " " in cells[0]) or len(cells) > max(widths) + 1 for cells in top)
            indexed = all(len(cells) == len(last) + 1 > 2 and cells[0].isdecimal() for cells in rest)
            if (titled and widths == {len(last)}) or prose or indexed:
                return start
    return 0


def _stands_apart(table: Table, uses: Counter[str]) -> bool:
    """Whether the first row's names come up nowhere else, so that they may be titles."""
    first, *rest = (row.cells[:2] for row in table.rows)
    if len(first) < 2 or not rest or any(uses[cell] > 1 for cell in first) or table.delimiter in ("->", "-", "()"):
        return False
    if any(cell[:1] in "({" for cell in table.rows[0].cells) or len(table.rows[0].cells) > max(
        len(row.cells) for row in table.rows[1:]
    ):
        return False
    if any(map(is_number, first)):
        return first == ["0", "1"] and table.delimiter in ",;"
    return table.delimiter != " " or any(uses[cell] > 1 for cells in rest for cell in cells)


def _edge_or_header(source: Source, row: Row) -> Exception:
    cause = f"{shown(' '.join(row.cells))} may be an edge or the columns' titles"
    return source.error(
        f"{cause}; pass {option('header', True)} to skip it or {option('header', False)} to read it as an edge",
        row.line,
    )


def _column(source: Source, wanted: int | str, titles: list[str] | None, width: int) -> int:
    if str(wanted).isdecimal() and 1 <= int(wanted) <= max(width, len(titles or ())):
        return int(wanted) - 1
    if (titles or []).count(str(wanted)) == 1:
        return (titles or []).index(str(wanted))
    known = f", or by one of the titles {listed(titles, 8)}" if titles else ""
    raise source.error(f"there is no column {shown(wanted)}; name it by a number from 1 to {width}{known}")
