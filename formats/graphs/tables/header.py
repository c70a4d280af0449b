"""Which rows at the top of an edge list are no edges, and which two columns hold the ends."""

import re
from typing import NamedTuple

from fcrit.errors import listed, option, shown
from fcrit.formats.graphs.parsed import Options
from fcrit.formats.graphs.tables.rows import Row, Rows
from fcrit.formats.graphs.tables.table import is_number

# What people call the two ends of an edge, once words such as "node" and "id" are taken out.
_TITLES_OF_ENDS = (
    "source target, from to, src dst, src dest, src tgt, source destination, source dest, origin destination, "
    "start end, head tail, parent child, left right, row col, row column, u v, i j"
)
_FILLER = re.compile(r"node|vertex|name|id|index|[\W_]")
_NUMBERED_PAIR = re.compile(r"(?i)((?:v|node|vertex|id|name)[ _.]?)(?:1 \1[2]|a \1b)").fullmatch
_INDEX_TITLE = re.compile(r"(?i)|#|x|no\.?|nr\.?|row|idx|index|(edge[ _]?)?id|edge|unnamed: ?0").fullmatch
_VALUE_TITLE = re.compile(
    r"(?i)weight|value|label|threshold|degree|cost|length|distance|time|timestamp|date|year|layer|count|age|type"
).fullmatch
_MAX_HEADER_ROWS = 6


class Header(NamedTuple):
    """How many rows stand above the edges, and the columns' titles if they have any."""

    rows: int
    titles: list[str]


def header_of(rows: Rows, options: Options) -> Header:
    """Find the rows at the top that name the ends, or that are of another kind than the rows below."""
    top = rows.top
    if wanted := {str(column) for column in options.columns or () if not str(column).isdecimal()}:
        return _ending_at(top, next((index for index, row in enumerate(top) if wanted <= set(row.cells)), 0))
    if options.header is False:
        return Header(0, [])
    for index, row in enumerate(top[:_MAX_HEADER_ROWS]):
        differs_from_those_above = all(len(above.cells) != len(row.cells) for above in top[:index])
        if (options.header or differs_from_those_above) and _names_the_ends(row, top[index + 1 :]):
            return _ending_at(top, index)
    for count in range(1, min(_MAX_HEADER_ROWS, len(top))):
        if _is_a_heading(top[:count], top[count:]):
            return _ending_at(top, count - 1)
    return _ending_at(top, 0) if options.header else Header(0, _titles_in_a_comment(rows))


def end_columns(rows: Rows, options: Options, header: Header) -> tuple[int, int]:
    """Return the two columns, counted from 0."""
    titles = header.titles
    width = max(len(row.cells) for row in rows.top)
    if options.columns:
        first, second = (_column_named(rows, wanted, titles, max(width, 2)) for wanted in options.columns)
        return first, second
    if ends := named_ends(titles):
        return ends
    # A spreadsheet may have empty columns.
    used = [i for i in range(width) if any(any(row.cells[i : i + 1]) for row in rows.top[header.rows :])]
    if len(used) > 2 and len(titles) > used[0] and _INDEX_TITLE(titles[used[0]]):
        del used[0]
    first, second = used[:2] if len(used) > 1 else (0, 1)
    for title in filter(_VALUE_TITLE, titles[first : second + 1]):
        others = [place for place, other in enumerate(titles, 1) if place > first and not _VALUE_TITLE(other)]
        cause = f"by its title, the column {shown(title)} holds values and no vertices"
        if len(others) < 2:
            cause = "by its titles this lists vertices and their values, not edges"
        remedy = option("columns", others[:2] if len(others) == 2 else None)
        raise rows.source.error(f"{cause}; name the columns of the ends with " + remedy, rows.top[header.rows - 1].line)
    return first, second


def named_ends(titles: list[str]) -> tuple[int, int] | None:
    """Find two columns whose titles are a usual pair, such as source and target."""
    stems = [_FILLER.sub("", title.lower()) for title in titles]
    for first, second in map(str.split, _TITLES_OF_ENDS.split(",")):
        if first in stems and second in stems:
            return stems.index(first), stems.index(second)
    return None


def _names_the_ends(row: Row, below: list[Row]) -> bool:
    """Tell titles such as `u v` or `node1 node2` from an edge, by the rows below having no names of their form."""
    names = [cell for other in below for cell in other.cells[:3]]
    if ends := named_ends(row.cells):
        return len(row.cells[ends[0]]) > 1 or not any(len(name) == 1 and name.isalpha() for name in names)
    pair = _NUMBERED_PAIR(" ".join(row.cells[:2]))
    return pair is not None and not any(name.startswith(pair[1]) for name in names)


def _is_a_heading(heading: list[Row], below: list[Row]) -> bool:
    """Tell whether rows cannot be edges like those below them: words above numbers, say, or prose above pairs."""
    last = heading[-1].cells
    width = max(len(row.cells) for row in below)
    is_numeric = [all(is_number(row.cells[i]) for row in below if row.cells[i:] and row.cells[i]) for i in range(width)]
    has_row_numbers = width == len(last) + 1 > 2 and _are_numbered(below)
    if len(heading) == 1 and last == [str(column) for column in range(max(len(last), 2))]:
        return has_row_numbers or not any(is_number(cell) for row in below for cell in row.cells[:2])  # From pandas.
    if width < 2 or any(is_number(row.cells[0]) for row in heading):
        return False
    lacks_an_index_title = len(last) > 2 and not last[0] and below[0].cells[0]
    if has_row_numbers or (lacks_an_index_title and (last[1:3] == ["0", "1"] or not is_number(last[1]))):
        return True
    if all(is_numeric[:2]) and all(below[0].cells[:2]):
        # One word before a number may be the name of a vertex among numbers.
        return len(heading) > 1 or len(last) != width or not is_number(last[1])
    if any(len(row.cells) == width for row in heading[:-1]):
        return False
    if len(last) == width:
        return any(numeric and cell and not is_number(cell) for cell, numeric in zip(last, is_numeric, strict=True))
    is_prose = all((len(cells) == 1 and " " in cells[0]) or len(cells) > width + 1 for _, cells, _ in heading)
    names = {cell for row in below for cell in row.cells}
    is_prose &= all(names.isdisjoint(row.cells) for row in heading)
    return is_prose and not _is_a_heading([*heading, *below[:1]], below[1:] or below)


def _are_numbered(rows: list[Row]) -> bool:
    firsts = [row.cells[0] for row in rows]
    return len(set(firsts)) == len(firsts) and all(map(str.isdecimal, firsts))


def _ending_at(top: list[Row], index: int) -> Header:
    """Return the header whose last row is the one at `index`. That has the titles, if it fits the columns."""
    titles = top[index].cells
    below = top[index + 1 :]
    width = min((len(row.cells) for row in below), default=len(titles))
    # R, and pandas when it prints, give the column of row numbers no title.
    if width == len(titles) + 1 > 2 and _are_numbered(below):
        titles = ["", *titles]
    fits = len(titles) > 1 and (len(titles) <= max((row.length for row in below), default=0) or named_ends(titles))
    untitled = [""] * (top[index].length - len(top[index].cells))
    return Header(index + 1, titles + untitled if fits else [])


def _titles_in_a_comment(rows: Rows) -> list[str]:
    """Look for titles in the comment just above the rows, as in `# id source target`."""
    first = rows.top[0]
    above = rows.source.data[: rows.source.offset_after(first.line - 1)].decode().rstrip().rpartition("\n")[2]
    text = above.lstrip("#%/ ")
    titles = rows.cells(text) if text else []
    return titles if len(titles) == len(first.cells) and named_ends(titles) else []


def _column_named(rows: Rows, wanted: int | str, titles: list[str], width: int) -> int:
    """Find the column that the user means by a title, or by a number from 1."""
    if str(wanted).isdecimal() and 1 <= int(wanted) <= width:
        return int(wanted) - 1
    if titles.count(str(wanted)) == 1:
        return titles.index(str(wanted))
    known = f", or by one of the titles {listed(titles, 8)}" if titles else ""
    cause = f"there is no column {shown(wanted)}; name it by a number from 1 to {width}{known}"
    raise rows.source.error(cause, rows.top[0].line)
