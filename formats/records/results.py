"""Results of `bench`: one line per run. CSV if the name ends in .csv, otherwise JSON Lines."""

import csv
import io
import json
import math
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import MISSING, dataclass, field, fields
from typing import Any

from fcrit.errors import InputError, listed, option, shown, warn
from fcrit.formats.files.appending import Log
from fcrit.formats.files.output import created
from fcrit.formats.files.source import FilePath, Source, extension_of, opened_text
from fcrit.formats.graphs.parsed import check_version, number

FIRST_VERSION = "0.1.0"
"""The version of fcrit behind a row that names none."""
_VERSION = 6
# A spreadsheet would run a cell that starts with one of the first four; an apostrophe in front keeps it text.
_GUARDED = ("=", "+", "-", "@", "'")
_STATUSES = "optimal", "feasible", "infeasible", "unknown", "timeout", "memout", "crash", "skipped", "wrong"
_KEYWORDS = "status", "own_status", "expected", "rests_on", "verdict_by", "sha256"
_TRUTH = dict.fromkeys(("true", "1", "wahr", "vrai"), True) | dict.fromkeys(("false", "0", "falsch", "faux"), False)
_TRACE = re.compile(r"(\d{1,9}(\.\d+)?:\d{1,18} ?)*")
_FOREIGN = "this is no results file of fcrit's, or it was edited"


@dataclass
class Row:
    """One run of a solver on an instance. docs/files.md describes each column."""

    instance: str
    solver: str
    status: str
    solved: bool
    seconds: float
    size: int | None
    lower_bound: int | None
    budget: int | None
    best_known: int | None
    peak_mb: int
    note: str
    time_limit: float
    memory_limit: int
    threads: int
    seed: int
    command: str
    sha256: str
    # Earlier format versions lack some of these.
    solving_seconds: float | None = None
    cpu_seconds: float | None = None
    vertices: int | None = None
    edges: int | None = None
    family: str = ""
    expected: str = ""
    version: str = ""
    build: str = ""
    best_seconds: float | None = None
    trace: str = ""
    rests_on: str = ""
    own_status: str = ""
    own_note: str = ""
    stop_at_best: bool = False
    started: str = ""
    folder: str = ""
    known_bound: int | None = None
    trusted: str = ""
    verdict_by: str = field(default="", compare=False)

    def having(self, **values: Any) -> "Row":
        """Return a row with these values. It is much quicker than `dataclasses.replace`."""
        changed = object.__new__(Row)
        changed.__dict__ = self.__dict__ | values
        return changed


_KINDS: dict[str, Any] = {column.name: column.type for column in fields(Row)} | {"format_version": int}
_DEFAULTS = {column.name: column.default for column in fields(Row) if column.default is not MISSING}


def read_results(path: FilePath) -> list[Row]:
    """Read a results file of `bench`, in any format version, as `pandas.DataFrame` takes it.

    A last line that a kill has cut short is left out. The verdicts are those of the last `bench` that wrote the file.
    """
    return _read(path)[0]


class ResultsLog:
    """A results file that runs are added to."""

    def __init__(self, path: FilePath) -> None:
        if path == "-":
            raise InputError("results are added to a file; name one such as results.csv")
        self._as_csv = extension_of(path) == ".csv"
        self._log = Log(path, csv_line(_KINDS) if self._as_csv else "")
        self.earlier, other_columns = _read(path) if os.path.exists(path) else ([], [])
        if other_columns:
            cause = f"writing it again would lose the columns {listed(other_columns)}"
            raise InputError(f"{path}: {cause}; remove them, or name a new file with " + option("results"))

    def rewrite(self, rows: Iterable[Row]) -> None:
        """Write all rows anew, in the current format version. That must be done once before any is added."""
        self._log.rewrite(_line(row, self._as_csv) for row in rows)

    def append(self, row: Row) -> None:
        self._log.append([_line(row, self._as_csv)])


def write_results(rows: Iterable[Row], path: FilePath, as_csv: bool = False) -> None:
    """Write a file of these rows."""
    as_csv = as_csv or extension_of(path) == ".csv"
    with created(path) as out:
        out.text(csv_line(_KINDS) if as_csv else "")
        out.lines(_line(row, as_csv) for row in rows)


def csv_line(values: Iterable[object]) -> str:
    """Make one line of CSV, in which no text can pass for a spreadsheet's formula."""
    text = io.StringIO()
    cells = ("'" + value if isinstance(value, str) and value.startswith(_GUARDED) else value for value in values)
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue()


def _line(row: Row, as_csv: bool) -> str:
    values = vars(row) | {"format_version": _VERSION}
    return csv_line(values.values()) if as_csv else json.dumps(values) + "\n"


@dataclass
class _Part:
    """Lines with the same columns. A file has several parts if it was joined of others."""

    titles: list[str]
    lines: list[int] = field(default_factory=list)
    records: list[Sequence[Any]] = field(default_factory=list)


def _read(path: FilePath) -> tuple[list[Row], list[str]]:
    """Return the rows, and the titles of any columns that are not ours."""
    with opened_text(path) as source:
        is_csv = not re.match(rb'\s*\{("|\s*\Z)', source.data)
        parts = list(_csv_parts(source) if is_csv else _json_parts(source))
        rows = [row for part in parts for row in _rows(source, part, is_csv)]
        return rows, [title for part in parts for title in part.titles if title and title not in _KINDS]


def _csv_parts(source: Source) -> Iterator[_Part]:
    """Split the lines at whichever delimiter a spreadsheet has left between the titles."""
    text = re.sub(r"\Asep=.", "", source.data.decode())
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    part = None
    try:
        for cells in filter(any, reader):
            if part is None or "format_version" in cells:
                if part is not None:
                    yield part
                part = _Part([title.strip().lower() for title in cells])
                _check_titles(source, part.titles, reader.line_num)
            elif len(cells) == len(part.titles) and cells[part.titles.index("format_version")]:
                part.lines.append(reader.line_num)
                part.records.append(cells)
            else:
                raise csv.Error(f"{len(cells)} cells under {len(part.titles)} titles")
    except csv.Error as fault:
        _pass_over_if_torn(source, reader.line_num, fault)
    if part is not None:
        yield part


def _json_parts(source: Source) -> Iterator[_Part]:
    parts: list[_Part] = []
    for line, text in source.lines():
        try:
            values = dict(json.loads(text)) if text else None
        except (ValueError, TypeError, RecursionError) as fault:
            _pass_over_if_torn(source, line, fault)
            break
        if values is not None:
            if not parts or list(values) != parts[-1].titles:
                parts.append(_Part(list(values)))
                _check_titles(source, parts[-1].titles, line)
            parts[-1].lines.append(line)
            parts[-1].records.append(list(values.values()))
    return iter(parts)


def _check_titles(source: Source, titles: list[str], line: int) -> None:
    lacking = [name for name in _KINDS if titles.count(name) != 1 and (name in titles or name not in _DEFAULTS)]
    if lacking:
        raise source.error(f"{_FOREIGN} (it needs one column each for {listed(lacking, 3)}); use another file", line)


def _pass_over_if_torn(source: Source, line: int, fault: Exception) -> None:
    if line != source.last_line or source.data.endswith(b"\n"):
        raise source.error(f"{_FOREIGN} ({fault}); correct it, or use another file", line) from None
    warn(f"{source.name}: line {line} was cut short, so its run counts as not done")


def _rows(source: Source, part: _Part, is_csv: bool) -> Iterator[Row]:
    """Make the rows column by column, so that each distinct cell is read and checked once."""
    given = dict(zip(part.titles, zip(*part.records, strict=True), strict=False))
    columns: dict[str, Iterable[Any]] = {}
    for name in reversed(_KINDS):
        cells: Sequence[Any] = given.get(name, [_DEFAULTS.get(name)] * len(part.lines))
        is_text = is_csv and name in given
        try:
            values = {cell: _value(cell, name) if is_text else cell for cell in dict.fromkeys(cells)}
        except TypeError:
            raise source.error(f"{_FOREIGN} (its {name} is no plain value); correct it", part.lines[0]) from None
        for cell, value in values.items():
            if name == "format_version" and type(value) is int:
                check_version(source, value, part.lines[cells.index(cell)], newest=_VERSION)
            if not _is_allowed(name, value):
                cause = f"{_FOREIGN} (its {name} is {shown(value)}); correct it, or use another file"
                raise source.error(cause, part.lines[cells.index(cell)])
        columns[name] = map(values.__getitem__, cells)
    return map(Row, *(columns[column.name] for column in fields(Row)))


def _value(cell: str, column: str) -> str | bool | int | float | None:
    """Read a cell as its column's type, whatever a spreadsheet did to it. What does not fit stays text."""
    kind = _KINDS[column]
    if column in _KEYWORDS:
        return cell.strip()
    if kind is str:
        is_guarded = cell.startswith("'") and cell[1:].startswith(_GUARDED)
        return cell[1:] if is_guarded else cell
    if kind is bool:
        return _TRUTH.get(cell.strip().lower(), cell)
    if not cell.strip():
        return None
    value = number(cell.replace(",", "."))
    if issubclass(float, kind):
        return value
    if re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", cell.strip()):
        return cell  # It may hold decimals, or thousands.
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value


def _is_allowed(column: str, value: object) -> bool:
    """Tell whether a value can stand in this column."""
    kind = _KINDS[column]
    if column in ("status", "own_status"):
        return value in _STATUSES or (column, value) == ("own_status", "")
    if column == "trace":
        return isinstance(value, str) and bool(_TRACE.fullmatch(value))
    if isinstance(value, float) and not 0 <= value < math.inf:
        return False
    return isinstance(value, kind) or (type(value) is int and issubclass(float, kind))
