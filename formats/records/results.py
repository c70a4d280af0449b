"""Results of `bench`: one line per run, appended as it ends. CSV if the name ends in .csv, otherwise JSON Lines."""

import csv
import io
import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from fcrit.errors import InputError, warn
from fcrit.formats.files.output import created, explained
from fcrit.formats.files.source import FilePath, Source, opened
from fcrit.formats.graphs.parsed import FORMAT_VERSION, check_version, number

# A spreadsheet would run a cell that starts with one of the first four; an apostrophe in front keeps it text.
_GUARDED = ("=", "+", "-", "@", "'")


@dataclass(frozen=True)
class Row:
    """One run. `status` is optimal, feasible, infeasible, unknown, timeout, memout, crash, skipped or wrong."""

    instance: str
    solver: str
    status: str
    solved: bool
    seconds: float
    size: int | None
    lower_bound: int | None
    budget: int | None
    best_known: int | None
    """The size of the solution in the instance's answer file."""
    peak_mb: int
    note: str
    time_limit: float
    memory_limit: int
    threads: int
    seed: int
    command: str
    """An outside solver's format and template."""
    sha256: str


_COLUMNS = [*(field.name for field in fields(Row)), "format_version"]


def read_results(path: FilePath) -> list[Row]:
    """Every complete row. A last line that a kill cut short is left out."""
    with opened(path) as source:
        source.decode()
        return _rows(source, _is_csv(path))


def resume(path: FilePath) -> list[Row]:
    """The rows so far, with the file made ready for `append`."""
    if path == "-" or Path(path).suffix.lower() in (".gz", ".xz", ".bz2"):
        raise InputError(f"{path}: results are appended to a plain file; name one such as results.csv")
    rows = read_results(path) if os.path.exists(path) else []
    if not rows or not Path(path).read_bytes().endswith(b"\n"):
        write_results(rows, path)
    return rows


def append(row: Row, path: FilePath) -> None:
    with explained(path), open(path, "ab") as file:
        file.write(_line(row, _is_csv(path)).encode())
        file.flush()
        os.fsync(file.fileno())


def write_results(rows: Iterable[Row], path: FilePath, as_csv: bool = False) -> None:
    as_csv = as_csv or _is_csv(path)
    with created(path) as out:
        out.lines([",".join(_COLUMNS) + "\n"] * as_csv + [_line(row, as_csv) for row in rows])


def _is_csv(path: FilePath) -> bool:
    return Path(path).suffix.lower() == ".csv"


def _line(row: Row, as_csv: bool) -> str:
    values = vars(row) | {"format_version": FORMAT_VERSION}
    if not as_csv:
        return json.dumps(values) + "\n"
    text = io.StringIO()
    cells = (
        "'" + value if isinstance(value, str) and value.startswith(_GUARDED) else value for value in values.values()
    )
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue()


def _rows(source: Source, as_csv: bool) -> list[Row]:
    lines = [(line, text) for line, text in source.lines() if text]
    remedy = "this is no results file of fcrit's, or it was edited; name a new file with -o"
    if as_csv and lines and lines.pop(0)[1] != ",".join(_COLUMNS):
        raise source.error(remedy, 1)
    rows = []
    for line, text in lines:
        try:
            values = _from_cells(next(csv.reader([text]))) if as_csv else json.loads(text)
            version = values.pop("format_version")
            row = _typed_row(values) if version == FORMAT_VERSION else None
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError, csv.Error):
            ours = as_csv or '{"instance": '.startswith(text[:13])
            if not ours or line != lines[-1][0] or source.data.endswith(b"\n"):
                raise source.error(remedy, line) from None
            warn(f"{source.name}: line {line} was cut short, so its run counts as not done")
        else:
            check_version(source, version, line)
            rows += [row] if row else []
    return rows


def _typed_row(values: dict[str, Any]) -> Row:
    for field in fields(Row):
        kind: Any = int | float if field.type is float else field.type
        if not isinstance(values[field.name], kind):
            raise TypeError(field.name)
    return Row(**values)


def _from_cells(cells: list[str]) -> dict[str, Any]:
    values: dict[str, Any] = dict(zip(_COLUMNS, cells, strict=True))
    for field in fields(Row):
        cell = values[field.name]
        if field.type is str:
            values[field.name] = cell.removeprefix("'")
        elif field.type is bool:
            values[field.name] = cell.lower() == "true"
        else:
            values[field.name] = number(cell) if cell else None
    return values | {"format_version": int(values["format_version"])}
