"""Large edge lists in bulk. The usual rules judge a sample; then every row must be as plain as the sample's."""

import io
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from fcrit.arrays import Ints
from fcrit.errors import InputError
from fcrit.formats.files import blocks
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import Options, Parsed
from fcrit.formats.graphs.tables import cells, columns, counts, edge_list
from fcrit.formats.graphs.tables.names import vertex_names

_SAMPLE = 500
_PLAIN_NAME = re.compile(r"\w([\w .@'&+/-]*[\w.])?").fullmatch


def read(source: Source, options: Options) -> Parsed | None:
    """None wherever going row by row might tell more, be it a fault or another reading."""
    if len(source.data) >= blocks.WORTH_IT:
        with suppress(InputError):
            if parsed := _read(trial := Source(source.name, source.data), options):
                source.notes += trial.notes
            return parsed
    return None


def _read(source: Source, options: Options) -> Parsed | None:
    data = source.data
    lines = list(islice(io.BytesIO(data), _SAMPLE))
    sample = cells.with_marked_names(source, cells.table(Source(source.name, b"".join(lines))))
    if len(sample.rows) < _SAMPLE // 2 or sample.delimiter not in " \t,;|" or len(sample.rows[-1].cells) > 20:
        return None
    taken = counts.count_rows(sample.rows)[1] if options.header is None and not options.columns else 0
    layout = columns.Layout(taken) if taken else columns.header(source, options, _with_recurrences(source, sample))
    body = sample.rows[layout.start :]
    ends, width = columns.end_columns(source, options, layout, body), len(body[0].cells)
    if (
        any(len(row.cells) != width for row in body)
        or max(ends) >= width
        or len(layout.titles or body[0].cells) != width
    ):
        return None
    told = layout.ends or options.columns
    if not told and width > 2 and not all(cells.is_number(cell) or cell == "{}" for cell in body[0].cells[2:]):
        return None
    kinds = [str if i in ends or told or cell == "{}" else float for i, cell in enumerate(body[0].cells)]
    start = sum(map(len, lines[: body[0].line - 1]))
    if any(data.find(mark, start) >= 0 for mark in (b'"', b"#", b"%", b"//")) or not (
        found := _ends(data, start, sample.delimiter, kinds, ends)
    ):
        return None
    parsed = _numbered(found) if isinstance(found[0], np.ndarray) else _named(source, found, layout.titles or [])
    if parsed is None or (width > 2 and not options.columns and _may_be_another_table(parsed, bool(told))):
        return None
    if taken:
        top = sample.rows[:taken]
        if counted := counts.with_counts(source, options, top, parsed, width):
            return counted
        return _read(source, replace(options, header=False))
    if layout.start:
        source.note(f"took the lines above line {body[0].line} for a header")
    if width > 2:
        edge_list.note_columns(source, ends)
    return parsed


def _with_recurrences(source: Source, sample: cells.Table) -> cells.Table:
    """With a later line that holds the first name again, if there is one, since that shows it to be no title."""
    first = sample.rows[0]
    start = sum(map(len, islice(io.BytesIO(source.data), sample.rows[-1].line)))
    for name in (
        first.cells[:2] if not columns.named_ends(first.cells) and not cells.is_number(first.cells[0] or "0") else ()
    ):
        word = re.compile(re.escape(name.encode()) + rb"(?![^\s,;|])").search(source.data, start)
        if word:
            line = source.data[source.data.rfind(b"\n", 0, word.start()) + 1 : source.data.find(b"\n", word.start())]
            sample = replace(sample, rows=[*sample.rows, cells.Row(0, line.decode().split(sample.delimiter))])
    return sample


def _ends(data: bytes, start: int, delimiter: str, kinds: Sequence[type], ends: tuple[int, int]) -> list[Any] | None:
    """Blocks of numbers if every name is a number in plain digits, and else of text."""
    from fcrit.formats.files.frames import pl

    both = pl.col(*map(str, ends))
    odd = both.str.starts_with("+") | both.str.starts_with("-") | (both.str.starts_with("0") & (both != "0"))
    found: list[Any] = []
    as_numbers = True
    for frame in blocks.frames(data, start, blocks.content_end(data), delimiter, kinds):
        if frame is None:
            return None
        numbers = frame.select(both.cast(pl.Int64, strict=False))
        plain = not any(numbers.null_count().row(0)) and not any(frame.select(odd.any()).row(0))
        as_numbers = plain if not found else as_numbers
        if as_numbers and not plain:
            return None
        block = numbers.to_numpy() if as_numbers else None
        found.append(
            frame.select(both) if block is None else block.astype(np.int32 if block.max() < 2**31 else np.int64)
        )
    return found


def _numbered(found: list[Ints]) -> Parsed:
    records = np.vstack(found)
    found.clear()
    if (highest := int(records.max())) > 4 * records.size:
        used, positions = np.unique(records, return_inverse=True)
        return Parsed(len(used), positions.reshape(-1, 2), used.tolist())
    present = np.zeros(highest + 1, dtype=bool)
    present[records] = True
    used = np.flatnonzero(present)
    if highest - used[0] + 1 == len(used):
        records -= used[0]
        return Parsed(len(used), records, range(used[0], highest + 1))
    return Parsed(len(used), (np.cumsum(present, dtype=np.int32) - 1)[records], used.tolist())


def _named(source: Source, found: list[Any], titles: list[str]) -> Parsed | None:
    from fcrit.formats.files.frames import pl

    both = pl.concat(found).get_columns()
    in_order = np.arange(2 * len(both[0])).reshape(2, -1).T.ravel()
    texts = pl.concat(both).gather(in_order).unique(maintain_order=True).to_list()
    if not all(map(_PLAIN_NAME, texts)) or any(map(edge_list.TOTAL, texts)) or not set(titles).isdisjoint(texts):
        return None
    if sum(not cells.is_number(text) for text in texts[:1000]) <= 2:
        return None
    names = vertex_names(source, texts, lambda _: None, literal=False)
    return Parsed(len(texts), blocks.positions_in(texts, both), names) if names == texts else None


def _may_be_another_table(parsed: Parsed, told: bool) -> bool:
    """A row for every pair may be a matrix in long form, and one for every vertex an adjacency list."""
    rows = len(parsed.records)
    return 2 * rows >= parsed.n * (parsed.n - 1) or (not told and np.bincount(parsed.records[:, 0]).max() == 1)
