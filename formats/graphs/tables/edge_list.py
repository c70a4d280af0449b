"""Edge lists: one edge a row, perhaps under a title, a header or the counts, and with further columns."""

import re
from collections import Counter
from dataclasses import replace

from fcrit.errors import InputError, count, option, shown
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import Options, Parsed, cut_off, number
from fcrit.formats.graphs.tables import columns
from fcrit.formats.graphs.tables.cells import Row, Table, is_number
from fcrit.formats.graphs.tables.counts import count_rows, with_counts
from fcrit.formats.graphs.tables.names import graph_of

TOTAL = re.compile(r"(?i)(grand |sub)?totals?:?|sum(me|a)?:?|average|mean|count|gesamt|eof|end").fullmatch


def read(source: Source, options: Options, table: Table) -> Parsed:
    rows = table.rows
    if options.header is None and not options.columns and (counted := _under_counts(source, options, table)):
        return counted
    layout = columns.header(source, options, table)
    if layout.start:
        above = rows[layout.start - 1].line
        source.note(f"took line {rows[0].line}{f' to {above}' if layout.start > 1 else ''} for a header")
    body = rows[layout.start :]
    ends = columns.end_columns(source, options, layout, body)
    if not options.format:
        _refuse_strays(source, table, layout, ends, explicit=bool(options.columns))
    edges: list[tuple[int, str, str]] = []
    lone: list[tuple[int, str]] = []
    for line, cells, _ in body:
        names = [cells[column] for column in ends if column < len(cells) and cells[column]]
        if not names or (layout.titles and len(cells) > len(layout.titles) and not options.columns):
            raise source.error(
                f"the row does not fit the header: {shown(' '.join(cells))}; quote names with spaces", line
            )
        if len(names) == 2:
            edges.append((line, names[0], names[1]))
        elif line == body[-1].line and not lone and not source.data.endswith(b"\n"):
            cut_off(source, options, "the last edge lacks a vertex")
        else:
            lone.append((line, names[0]))
    if lone:
        source.note(f"took {count(len(lone), 'row')} with one name for a vertex without that edge")
    if any(len(row.cells) > 2 for row in body):
        note_columns(source, ends)
    return graph_of(source, edges, lone, literal=options.format == "edgelist")


def note_columns(source: Source, ends: tuple[int, int]) -> None:
    source.note(f"ignored all but columns {ends[0] + 1} and {ends[1] + 1} (an index, weights or other data)")


def _under_counts(source: Source, options: Options, table: Table) -> Parsed | None:
    taken = count_rows(table.rows)[1]
    top, body = table.rows[:taken], table.rows[taken:]
    if options.format == "counted" and not taken:
        raise source.error("expected the number of vertices, and perhaps of edges", table.rows[0].line)
    if not taken or (options.format != "counted" and (not body or any(len(row.cells) < 2 for row in body))):
        return None
    trial = Source(source.name, source.data)
    try:
        # Only to see whether the counts fit; the rows get their real reading below.
        rough = graph_of(trial, [(line, cells[0], cells[1]) for line, cells, _ in body if cells[1:]], (), literal=True)
    except InputError:
        return None
    width = len(body[0].cells) if body else 2
    if with_counts(trial, options, top, rough, width) is None:
        return None
    below = replace(options, header=False, format=None)
    parsed = read(source, below, replace(table, rows=body)) if body else rough
    return with_counts(source, options, top, parsed, width)


def _refuse_strays(source: Source, table: Table, layout: columns.Layout, ends: tuple[int, int], explicit: bool) -> None:
    """Rows that would make an edge or a vertex, but seem to be something else."""
    body = table.rows[layout.start :]
    named = [[row.cells[column] for column in ends if column < len(row.cells) and row.cells[column]] for row in body]
    uses = Counter(name for names in named for name in names)
    lone = Counter(names[0] for names in named if len(names) == 1)
    words = sum(not is_number(name) for name in uses)
    for row, names in zip(body, named, strict=True):
        fresh = [name for name in names if uses[name] == 1]
        odd = [name for name in fresh if not is_number(name)]
        if names and names[0] in fresh and TOTAL(names[0]) and (len(names) == 1 or row is body[-1] or words <= 2):
            cause = "a total or a closing line"
        elif layout.titles and row.cells == layout.titles:
            cause = "the header again"
        elif any(name[0] == "{" and name[-1] == "}" for name in names):
            cause = "a vertex with attributes, as in networkx's multiline adjacency list"
        elif len(names) == 2 and {name[0] == "(" for name in names} == {True, False} and any(map(is_number, names)):
            cause = "an entry of a printed sparse matrix"
        elif table.delimiter == "->" and len(row.cells) > 2:
            cause = "a path"
        elif table.delimiter == "->" and len(names) == 2 and _has_weight(names, uses):
            cause = "an edge with a weight"
        elif len(names) == 1 and _is_no_vertex(row, names[0], lone, uses, among_numbers=words == len(odd) == 1):
            cause = "a count, a remark or an edge without its end"
        elif len(odd) == words == 2 < len(uses) and row is body[-1]:
            cause = "a remark"
        else:
            continue
        remedy = f"remove it, or pass {option('format', 'edgelist')} to read it as it stands"
        raise source.error(f"{shown(' '.join(row.cells))} looks like {cause}; {remedy}", row.line)
    values = [row.cells[ends[1] + 1] for row in body if len(row.cells) == ends[1] + 2]
    if not explicit and len(uses) > 2 and 2 * len(values) >= len(uses) * (len(uses) - 1) and 0 in map(number, values):
        cause = "every pair has a row and some have the value 0, which may mean no edge"
        raise source.error(
            f"{cause}; remove those rows, or pass {option('columns', [ends[0] + 1, ends[1] + 1])} to keep them"
        )


def _has_weight(names: list[str], uses: Counter[str]) -> bool:
    first, second = (re.search(r"[\s:][(\[]?-?[\d.]+[)\]]?$|[\]}]$", name) for name in names)
    return bool(second and not first) and uses[names[1]] == 1


def _is_no_vertex(row: Row, name: str, lone: Counter[str], uses: Counter[str], among_numbers: bool) -> bool:
    """A name alone on its row is a vertex if it is like the others, and has no edge or stands in a list of them all."""
    unlike = among_numbers or (not row.padded and bool(re.search(r":|\s.*\s|^\W*$", name)))
    has_edges = uses[name] > 1 and (len(lone) < len(uses) or row.padded)
    return unlike or has_edges or lone[name] > 1 or (len(row.cells) > 1 and not row.cells[0])
