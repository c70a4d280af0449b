"""Reasons to refuse the reading of an edge list. None of them ever chooses another."""

import re
from itertools import combinations, islice

import numpy as np

from fcrit.arrays import Ints, distinct_values
from fcrit.errors import InputError, Message, Text, option, shown
from fcrit.formats.graphs.parsed import number
from fcrit.formats.graphs.tables.header import Header
from fcrit.formats.graphs.tables.rows import ARROWS, PRINTED, SHEET_ERROR, Row, Rows
from fcrit.formats.graphs.tables.table import EMPTY, Table, is_number

_TOTAL = re.compile(r"(?i)(grand |sub)?totals?:?|sum(me|a)?:?|average|mean|count|gesamt|eof|end").fullmatch
_ENDS_IN_A_WEIGHT = re.compile(r"[\s:][(\[]?-?[\d.]+[)\]]?$|[\]}]$").search
# Another pair of columns is a rival if it shares this much of its names, and so many times more than the ends do.
_RIVALS_SHARE = 0.25
_RIVALS_LEAD = 2


def check_first_row(table: Table, header: Header, ends: Ints) -> None:
    """Refuse titles that are names too, and a first edge whose names come up nowhere else, as titles would not."""
    rows = table.rows
    codebook = table.codebook
    if header.rows and header.titles:
        titles = [title for end in table.ends for title in header.titles[end : end + 1] if not is_number(title)]
        is_title = np.isin(ends, [codebook[title] for title in titles if title in codebook and title])
        if (repeats := is_title.all(axis=1)).any():
            raise _non_edge_error(table, np.argmax(repeats), "the header again")
        if is_title.any():
            raise _edge_or_header(rows, rows.top[header.rows - 1])
    elif len(table) > 1 and rows.delimiter not in (ARROWS, "-", PRINTED):
        row = table.top[0]
        names = [codebook.text(code) for code in ends[0].tolist() if code != EMPTY]
        may_be_titles = not any(is_number(name) or name[0] in "({" for name in names)
        is_from_pandas = row.cells == ["0", "1"] and rows.delimiter in ",;"
        if not (may_be_titles or is_from_pandas) or np.isin(ends[1:], ends[0]).any():
            return
        # Between spaces, a row of new names stands out only if some other name recurs.
        if rows.delimiter != " " or (len(names) == 2 and len(distinct_values(ends)[0]) < ends.size):
            raise _edge_or_header(rows, row)


def _edge_or_header(rows: Rows, row: Row) -> InputError:
    part = "an edge" if len(row.cells) > 1 else "a vertex"
    remedy = "pass " + option("header", True) + " to skip it or " + option("header", False) + f" to read it as {part}"
    if row != rows.top[0]:
        remedy = "pass " + option("columns", row.cells[:2]) + " for titles, or else remove the lines above it"
    return rows.source.error(f"{shown(row.text)} may be {part} or the columns' titles; " + remedy, row.line)


def check_shape(table: Table, header: Header) -> None:
    """Refuse rows that may be adjacency lists, a part of a matrix, or names with spaces."""
    if table.width <= 2:
        return
    first, second = (table.columns[end] for end in table.ends)
    further = [codes for column, codes in table.columns.items() if column > table.ends[1]]
    widest = max(table.top, key=lambda row: len(row.cells))
    keep = _columns(table.ends)
    titles = (title for row in table.rows.top[: header.rows] for title in row.cells[1:])
    labels = {title.casefold() for title in titles if title and not is_number(title)}
    has_two_names = len(table) > 2 and all(codes.min() >= 0 and codes.max() <= 1 for codes in (first, second))
    is_wide = len([cell for cell in widest.cells if cell]) > max(len(table), 3)
    are_two_rows = len(table) == 2 and second.min() >= 0 and np.isin(further, [first, second]).any()
    if len(labels.intersection(map(str.casefold, table.top_cells(0)))) > 1 or has_two_names:
        cause = "the rows are as in an adjacency matrix, but do not match its columns; it may be cut off"
        raise table.rows.source.error(f"{cause}, or else pass " + keep, widest.line)
    if header.titles:
        return

    are_words_beside_numbers = max(first.max(), second.max()) < 0 and all(codes.min() >= EMPTY for codes in further)
    has_gaps = any((codes == EMPTY).any() for codes in further) and not are_words_beside_numbers
    are_all_names = bool(further) and all(np.isin(codes, first).all() for codes in (second, *further))
    has_a_row_each = are_all_names and len(np.unique(first)) == len(first) and not (first == further[0]).any()
    if has_gaps or has_a_row_each or table.width > len(widest.cells):
        cause = f"a row has {table.width} entries, and nothing tells that the first two are the ends of an edge"
        remedy = "quote names with spaces, or pass " + keep + " or " + option("format", "adjlist")
        raise table.rows.source.error(f"{cause}; " + remedy, widest.line)
    if is_wide or are_two_rows:
        cause = "the table is wider than long, like a matrix that is cut off or an array with the ends in two rows"
        raise table.rows.source.error(f"{cause}; correct it, or pass " + keep, widest.line)


def check_further_words(table: Table, header: Header) -> None:
    """Refuse further columns of words if the ends share no name, or if those words may be parts of names."""
    first, second = (table.columns[end] for end in table.ends)
    further = [
        codes
        for column, codes in table.columns.items()
        if column > table.ends[1] and not all(cell[:1] in "-0123456789" for cell in table.top_cells(column))
    ]
    if not further:
        return
    may_split_names = table.rows.delimiter == " " and not header.titles and min(first.min(), second.min()) < 0
    is_in_a_name = may_split_names and (np.isin(further, [first, second]).any() or (first == second).any())
    if is_in_a_name or not np.isin(first, second).any():
        cause = f"a row has {table.width} entries, and nothing tells that the first two are the ends of an edge"
        remedy = "quote names with spaces, or pass " + _columns(table.ends)
        raise table.rows.source.error(f"{cause}; " + remedy, table.top[0].line)


def _columns(pair: tuple[int, int]) -> Message:
    return option("columns", [pair[0] + 1, pair[1] + 1])


def check_other_columns(table: Table) -> None:
    """Refuse a table in which another pair of columns shares far more names, or follows what may be an index."""
    columns = table.columns
    if len(columns) == 2:
        return
    names = {column: distinct_values(codes[codes != EMPTY])[0] for column, codes in columns.items()}
    starts_with_a_digit = {i: np.mean([cell[:1].isdigit() for cell in table.top_cells(i)] or 0) > 0.5 for i in columns}

    def share(pair: tuple[int, int]) -> float:
        one, other = names[pair[0]], names[pair[1]]
        common = np.isin(one, other, assume_unique=True).sum()
        return float(common / max(len(one) + len(other) - common, 1))

    def loops(pair: tuple[int, int]) -> int:
        return int(np.count_nonzero(columns[pair[0]] == columns[pair[1]]))

    first, second = table.ends
    least_share = max(_RIVALS_SHARE, _RIVALS_LEAD * share(table.ends))
    rivals = [pair for pair in combinations(columns, 2) if pair[0] >= first and share(pair) >= least_share]
    if third := next((column for column in columns if column > second), None):
        numbers = columns[first]
        counts_the_rows = len(table) > 1 and (np.diff(numbers) == 1).all()
        is_index = counts_the_rows and (numbers[0] == 0 or (numbers[0] == 1 and share((second, third)) > 0))
        kinds = [starts_with_a_digit[column] for column in (first, second, third)]
        if kinds[1] == kinds[2] and (is_index or kinds[0] != kinds[1]):
            rivals.append((second, third))
    # The true ends of an edge are seldom equal.
    rivals = [pair for pair in rivals if loops(pair) <= max(loops(table.ends), len(table) // 50)]
    if rivals:
        cause = "two pairs of columns may hold the ends, and give different graphs"
        remedy = _columns(table.ends) + " or " + _columns(max(rivals, key=share))
        raise table.rows.source.error(f"{cause}; pass " + remedy, table.top[0].line)


def check_zero_values(table: Table, vertices: int) -> None:
    """Refuse a table with a row for every pair of vertices, if a value of 0 may mean that a pair is no edge."""
    column = table.ends[1] + 1
    if table.width == column + 1 and vertices > 2 and 2 * len(table) >= vertices * (vertices - 1):
        for line, cells, _ in islice(table.rows, table.skipped, None):
            if len(cells) > column and number(cells[column].replace(",", ".")) == 0:
                cause = "every pair has a row and some have the value 0, which may mean no edge"
                remedy = "remove those rows, or pass " + _columns(table.ends) + " to keep them"
                raise table.rows.source.error(f"{cause}; " + remedy, line)


def check_rows(table: Table, ends: Ints) -> None:
    """Refuse a total, a remark or another row that would make an edge or a vertex, but seems to be something else."""
    if ends.min(initial=0) >= 0:
        return
    codebook = table.codebook
    codes, places = distinct_values(ends)
    uses = np.bincount(places.ravel())[places]
    words = [word for word in map(codebook.text, codes[codes < EMPTY].tolist()) if not is_number(word)]
    is_arrows = table.rows.delimiter == ARROWS
    odd_words = [word for word in words if word[0] in "({" or _TOTAL(word) or (is_arrows and _ENDS_IN_A_WEIGHT(word))]
    is_lone = (ends == EMPTY).any(axis=1)
    lists_all_vertices = is_lone.sum() == len(codes) - 1 == len(np.unique(ends[is_lone, 0]))
    is_suspect = is_lone | np.isin(ends, [codebook[word] for word in odd_words]).any(axis=1)
    is_suspect[-1] = True
    keep = ", or pass " + option("format", "edgelist") + " if it names vertices"
    for index in np.flatnonzero(is_suspect):
        tail, head = map(codebook.text, ends[index].tolist())
        is_new = uses[index] == 1
        is_last = index == len(table) - 1
        if _TOTAL(tail) and is_new[0] and (not head or is_last or len(words) <= 2):
            raise _non_edge_error(table, index, "a total or a closing line")
        if head.startswith("{") and head.endswith("}") and not tail.startswith("{"):
            raise _non_edge_error(table, index, "a row of a multiline list", ", or pass " + option("format", "adjlist"))
        if tail.startswith("(") and is_number(head):
            raise _non_edge_error(table, index, "an entry of a printed sparse matrix")
        if is_arrows and is_new[1] and _ENDS_IN_A_WEIGHT(head) and not _ENDS_IN_A_WEIGHT(tail):
            raise _non_edge_error(table, index, "an edge with a weight")
        if is_lone[index]:
            is_prose = words == [tail] or (re.search(r":|\s.*\s|^\W*$", tail) and table.row(index).length == 1)
            if is_prose or not tail or not (is_new[0] or lists_all_vertices):
                raise _non_edge_error(
                    table, index, "a count, a remark or an edge without its end", keep if tail in words else ""
                )
        elif is_last and is_new.all() and sorted(words) == sorted([tail, head]) and len(codes) > 2:
            raise _non_edge_error(table, index, "a remark", keep)


def _non_edge_error(table: Table, index: np.intp, kind: str, other_remedy: Text = "") -> InputError:
    row = table.row(index)
    return table.rows.source.error(f"{shown(row.text)} looks like {kind}; remove it" + other_remedy, row.line)


def check_comments(table: Table) -> None:
    """Refuse a line such as `#red,ann`, which is skipped as a comment, if it has a name of the graph."""
    source = table.rows.source
    last_mark = max(source.data.rfind(b"#"), source.data.rfind(b"%"))
    if last_mark < 0 or len(table.codebook.words) == 1:
        return
    for comment in re.finditer(rb"(?m)^[#%][^\s#%].*", source.data[: last_mark + 10_000]):
        cells = table.rows.cells(comment[0].decode(errors="ignore"))
        is_skipped = not re.fullmatch(f"(?i){SHEET_ERROR}", cells[0])
        if is_skipped and len(cells) == table.width and any(table.codebook.get(cell, 0) < EMPTY for cell in cells[:2]):
            remedy = f"put a space after the {cells[0][0]}, or put the name in quotes"
            line = source.line_at(comment.start())
            raise source.error(f"{shown(cells[0])} may start a comment or be a name; " + remedy, line)
