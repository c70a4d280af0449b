"""Edge lists and CSV: two names a row, perhaps with more columns, a header row and a title above it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from fcrit.errors import count, shown
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import Options, Parsed, check_edge_count, cut_off, number, typed_names

Row = tuple[int, list[str]]

_ENDS = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("source", "destination"),
    ("source", "dest"),
]
_ENDS += [("origin", "destination"), ("start", "end"), ("head", "tail"), ("tail", "head"), ("parent", "child")]
_ENDS += [("1", "2"), ("a", "b")]
_NOUN = re.compile(r"node|vertex|name|id|[\W_]")


def read(source: Source, options: Options) -> Parsed:
    rows, delimited = table(source)
    if not rows:
        raise source.error("the file holds no graph")
    if all(len(cells) == 1 for _, cells in rows):
        raise source.error("each line has one entry, so this looks like a solution, not a graph", rows[0][0])
    rows, (first, second), width = _body(source, options, rows)
    _refuse_lookalikes(source, options, rows, delimited)

    pairs = []
    lone: list[str] = []
    for line, cells in rows:
        ends = [cells[column] for column in (first, second) if column < len(cells) and cells[column]]
        if not ends or (width and len(cells) > width and delimited):
            raise source.error(f"the row does not fit the header: {shown(','.join(cells))}", line)
        if len(ends) == 2:
            pairs.append(ends)
        elif line == rows[-1][0] and not lone and not source.data.endswith(b"\n"):
            cut_off(source, options, "the last edge lacks a vertex")
        else:
            lone += ends
    if lone:
        source.note(f"took {count(len(lone), 'row')} with one name for a vertex without that edge")
    if any(len(cells) > 2 for _, cells in rows):
        source.note(f"ignored all but columns {first + 1} and {second + 1} (weights or other data)")
    texts = list(dict.fromkeys([*(end for pair in pairs for end in pair), *lone]))
    names = typed_names(texts)
    if names is not texts:
        names = sorted(map(int, texts))
        texts = list(map(str, names))
    positions = {text: position for position, text in enumerate(texts)}
    return Parsed(len(names), [(positions[u], positions[v]) for u, v in pairs], names)


def table(source: Source) -> tuple[list[Row], bool]:
    """The rows without comments and empty cells at their ends, and whether anything but spaces separates the cells."""
    sample = list(islice((text for _, text in source.lines() if text and not _is_comment(text)), 200))
    delimiter = _delimiter(sample)
    rows = []
    for line, cells in _delimited(source, delimiter) if delimiter else _spaced(source):
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((line, cells))
    return rows, delimiter is not None


def _is_comment(text: str) -> bool:
    return text.startswith(("#", "%", "//", "sep="))


def _delimiter(sample: list[str]) -> str | None:
    # Quoted text and networkx's {attributes} may hold any character.
    bare = [re.sub(r'"[^"]*"|\{.*\}', "_", text) for text in sample]
    for delimiter in "\t;,|":
        if 2 * sum(delimiter in text for text in bare) > len(bare) - (len(bare) > 1):
            # In `1 2 0,5` the comma is a decimal sign, and in `1 2<tab>5` spaces and tabs mix.
            mixed = all(re.match(r"-?\d+ +-?\d+\s+\S", text) for text in bare if delimiter in text)
            return None if mixed or (delimiter == "\t" and not any(map(_spaced_name, bare))) else delimiter
    return None


def _spaced_name(text: str) -> bool:
    return "\t" in text and any(" " in cell.strip() for cell in text.split("\t"))


def _skipped(source: Source, text: str, started: bool) -> bool:
    if _is_comment(text) and started and text[1:2] not in " #%":
        source.note(f"took lines such as {shown(text[0])}… for comments (quote a name that starts that way)")
    return _is_comment(text)


def _spaced(source: Source) -> Iterator[Row]:
    started = False
    for line, text in source.lines():
        if text and not _skipped(source, text, started):
            started = True
            if "\t" in text and " " in text and _spaced_name(text) and not re.fullmatch(r"[\d\s.,eE+-]+", text):
                yield line, [cell.strip().strip('"') for cell in text.split("\t")]
            elif '"' in text or "{" in text or "#" in text:
                found = re.findall(r'"([^"]*)"(?!\S)|(?<=\s)#\s.*|(\{.*\}$|\S+)', text)
                yield line, ["".join(groups) for groups in found]
            else:
                yield line, text.split()


def _delimited(source: Source, delimiter: str) -> Iterator[Row]:
    line, started, row_start = 0, False, True

    def uncommented() -> Iterator[str]:
        nonlocal line, started, row_start
        for text in io.StringIO(source.data.decode()):
            line += 1
            if not (row_start and _skipped(source, text.strip(), started)):
                started, row_start = True, False
                yield text

    try:
        for cells in csv.reader(uncommented(), delimiter=delimiter, skipinitialspace=True, strict=True):
            row_start = True
            yield line, [cell.strip() for cell in cells]
    except csv.Error as fault:
        raise source.error(f"the CSV is damaged or cut off ({fault}); check its quotes", line) from None


def _body(source: Source, options: Options, rows: list[Row]) -> tuple[list[Row], tuple[int, int], int | None]:
    """The rows of edges, the two columns that hold their ends, and the header's width if there is one."""
    if options.header is False:
        return rows, (0, 1), None
    uses = Counter(cell for _, cells in rows for cell in cells[:2])
    start, columns = 0, None
    for i, (_, cells) in enumerate(rows[:6]):
        if (ends := _named_columns(cells)) and (
            options.header or i == 0 or all(len(c) != len(cells) for _, c in rows[:i])
        ):
            # A first edge may join vertices that are called source and target; then the names come up again.
            if options.header or all(uses[cells[column]] <= 1 for column in ends):
                start, columns = i + 1, ends
            break
    if not columns:
        start = _leading_text(rows, uses) or int(bool(options.header))
    if start:
        source.note(f"took line {rows[0][0]}{f' to {rows[start - 1][0]}' if start > 1 else ''} for a header")
    line, cells = rows[min(start, len(rows) - 1)]
    if len(cells) in (2, 3) and all(cell.isdecimal() and len(cell) < 19 for cell in cells) and not start:
        start = int(_is_size_line(source, options, rows))
    elif (
        not start
        and len(cells) > 1
        and (uses[cells[0]] == uses[cells[1]] == 1 or _named_columns(cells))
        and len(rows) > 1
    ):
        source.note(f"took line {line} for an edge (pass --header if it names the columns)")
    return rows[start:], columns or (0, 1), len(rows[start - 1][1]) if columns else None


def _named_columns(cells: list[str]) -> tuple[int, int] | None:
    # A bare 1 or a is a vertex; node1 and vertex_a are titles.
    titles = [_NOUN.sub("", cell.lower()) if len(cell) > 1 and not cell[0].isdigit() else "" for cell in cells]
    titles = [
        title if len(title) > 1 or re.search("[a-z]{2}", cell.lower()) else ""
        for title, cell in zip(titles, cells, strict=True)
    ]
    return next(((titles.index(a), titles.index(b)) for a, b in _ENDS if a in titles and b in titles), None)


def _leading_text(rows: list[Row], uses: Counter[str]) -> int:
    """How many rows at the top are unlike all the rest: words above numbers, or prose above pairs."""

    def numeric(cells: list[str]) -> bool:
        return not any(isinstance(number(cell), str) for cell in cells)

    for start in range(1, min(6, len(rows))):
        top, rest = [cells for _, cells in rows[:start]], [cells for _, cells in rows[start:]]
        if any(numeric(cells[:1]) for cells in top):
            break
        if all(numeric(cells[:2]) for cells in rest):
            return start
        if all(uses[cell] == 1 for cells in top for cell in cells[:2]) and len(widths := set(map(len, rest))) == 1:
            titled = len(top[-1]) > 2 and not numeric(top[-1][2:3]) and all(numeric(cells[2:3]) for cells in rest)
            if titled or all(len(cells) not in widths and " " in " ".join(cells) for cells in top):
                return start
    return 0


def _is_size_line(source: Source, options: Options, rows: list[Row]) -> bool:
    """Whether the first row is `VERTICES EDGES` (or `ROWS COLUMNS ENTRIES`) and not an edge."""
    (line, cells), rest = rows[0], [cells for _, cells in rows[1:]]
    n, m = int(cells[0]), int(cells[-1])
    ids = {cell for row in rest for cell in row[:2]}
    if not rest or not all(cell.isdecimal() and len(cell) < 19 for cell in ids) or max(map(int, ids)) > n:
        return False
    if len(cells) == 3 and cells[0] != cells[1]:
        return False
    if any(len(row) == len(cells) for row in rest):
        if m < len(rest) or (m <= n and m != len(rest)) or (m > len(rest) and len(rest) < 2):
            return False
        if m <= n or m != len(rest):
            cause = f"`{' '.join(cells)}` may be an edge or the counts of vertices and edges"
            raise source.error(f"{cause}; pass --header to skip it or --no-header to read it as an edge", line)
    check_edge_count(source, options, m, len(rest))
    source.note(f"took line {line} for the counts of vertices and edges")
    if n > len(ids):
        source.note(f"left out {count(n - len(ids), 'vertex')} that no edge names")
    return True


def _refuse_lookalikes(source: Source, options: Options, rows: list[Row], delimited: bool) -> None:
    """Files whose first two columns would make a graph, but not the one that was meant."""
    if options.format or not rows:
        return
    force = "pass --from edgelist to read the first two columns as edges"
    widths = {len(cells) for _, cells in rows} - {1}
    square = len(rows) > 2 and widths in ({len(rows)}, {len(rows) + 1})
    if square and all(cell in ("0", "1", "0.0", "1.0") for _, cells in rows for cell in cells[-len(rows) :]):
        raise source.error(f"this looks like an adjacency matrix; save it as Matrix Market, or {force}", rows[0][0])
    if len(widths) > 1 and not delimited:
        usual = Counter(len(cells) for _, cells in rows if len(cells) > 1).most_common(1)[0][0]
        for line, cells in rows:
            weight = len(cells) == 3 and (not isinstance(number(cells[2]), str) or cells[2].startswith("{"))
            if len(cells) > 2 and not (weight and widths == {2, 3}) and (len(cells) != usual or 2 in widths):
                cause = f"this row has {len(cells)} entries and others do not, so this may be no edge list"
                raise source.error(f"{cause}; quote names with spaces, name the format with --from, or {force}", line)
