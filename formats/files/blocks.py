"""Large, regular stretches of text, parsed in bulk. Anything irregular gives None, and the caller goes line by line."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fcrit.arrays import Ints

# Below this many bytes, importing polars costs more than it saves.
WORTH_IT = 1 << 18
_CHUNK = 1 << 22


def chunks(data: bytes, start: int, stop: int, mark: bytes = b"\n") -> Iterator[bytes]:
    """Pieces that each end just after a `mark`, so that memory does not double."""
    while start < stop:
        found = data.find(mark, start + _CHUNK, stop)
        end = stop if found < 0 else found + len(mark)
        yield data[start:end]
        start = end


def content_end(data: bytes) -> int:
    """Where the blank lines at the end begin."""
    tail = data[-1000:]
    return len(data) - len(tail) + len(tail.rstrip())


def frames(data: bytes, start: int, stop: int, separator: str, kinds: Sequence[type]) -> Iterator[Any]:
    """Data frames with a column for each of int, float and str in `kinds`; None for a piece that has other rows."""
    from fcrit.formats.files.frames import pl

    schema: Any = {str(i): {int: pl.Int32, float: pl.Float64, str: pl.String}[kind] for i, kind in enumerate(kinds)}
    for chunk in chunks(data, start, stop):
        try:
            frame = pl.read_csv(chunk, has_header=False, separator=separator, quote_char=None, schema=schema)
        except pl.exceptions.PolarsError:
            frame = None
        yield None if frame is None or any(frame.null_count().row(0)) else frame


def numbered_edges(data: bytes, start: int, stop: int, n: int) -> tuple[Ints, Any] | None:
    """Lines of two numbers from 1 to n, as positions, and their third column if all have one."""
    first = data[start : data.find(b"\n", start)]
    if stop - start < WORTH_IT or not re.fullmatch(rb"\d+([ \t])\d+(\1\S+)?", first):
        return None
    ends, values = [], []
    for frame in frames(data, start, stop, "\t" if b"\t" in first else " ", (int, int, float)[: len(first.split())]):
        if frame is None or (block := frame.select("0", "1").to_numpy()).min() < 1 or block.max() > n:
            return None
        ends.append(block - 1)
        values += [frame["2"].to_numpy()] if frame.width == 3 else []
    return np.vstack(ends), np.concatenate(values) if values else None


def without_matches(data: bytes, pattern: re.Pattern[bytes], mark: bytes) -> tuple[bytes, list[Any]]:
    """The text without the matches of a pattern with two groups, and each group's texts as a polars series."""
    from fcrit.formats.files.frames import pl

    rest, groups = [], [pl.Series(dtype=pl.Binary), pl.Series(dtype=pl.Binary)]
    for chunk in chunks(data, 0, len(data), mark):
        parts = pattern.split(chunk)
        rest.append(b"".join(parts[::3]))
        for group, series in enumerate(groups, 1):
            series.append(pl.Series(parts[group::3], dtype=pl.Binary))
    return b"".join(rest), [series.cast(pl.String) for series in groups]


def positions_in(texts: Sequence[str], columns: Sequence[Any]) -> Ints | None:
    """Polars series of names as columns of positions in `texts`; None if a name is not among them."""
    from fcrit.formats.files.frames import pl

    known = pl.Enum(texts)
    codes = [series.cast(known, strict=False).to_physical() for series in columns]
    return None if any(series.null_count() for series in codes) else np.column_stack([c.to_numpy() for c in codes])
