"""For formats that declare their nodes: take a large file's plain edges out in bulk, and parse the rest as usual."""

import re
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from fcrit.arrays import Ints, distinct_values
from fcrit.errors import InputError
from fcrit.formats.files import blocks
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import Parsed

_PLAIN_NUMBER = re.compile(rb"0|[1-9][0-9]{0,15}").fullmatch

Parse = Callable[[Source, bool], tuple[Parsed, list[str]]]
"""Returns a file's graph and the ids of its nodes. It is told whether the plain edges have been cut out."""


def in_bulk(
    source: Source, edge: re.Pattern[bytes], mark: bytes, is_plain: Callable[[bytes], bool], parse: Parse
) -> Parsed:
    """Read a graph whose edges mostly match `edge`, a pattern whose two groups are the ends.

    No match may go on past a `mark`. After any fault the whole file is parsed, so that the message has the right line.
    """
    if len(source.data) >= blocks.WORTH_IT and is_plain(source.data):
        with suppress(InputError):
            if parsed := _with_plain_edges_apart(source, edge, mark, parse):
                return parsed
    return parse(source, False)[0]


def _with_plain_edges_apart(source: Source, edge: re.Pattern[bytes], mark: bytes, parse: Parse) -> Parsed | None:
    """Cut the matching edges out, parse what is left, and join the two. None if they do not fit."""
    codes = _Ids()
    other_text = []
    ends = []
    for chunk in blocks.chunks(source.data, 0, len(source.data), mark):
        parts = edge.split(chunk)
        other_text.append(b"".join(parts[::3]))
        del parts[::3]
        ends.append(codes.encode(parts))
    rest = Source(source.name, b"".join(other_text), list(source.notes))
    parsed, ids = parse(rest, True)

    node_codes = codes.encode([name.encode() for name in ids])
    distinct, dense = distinct_values(np.concatenate([node_codes, *ends]))
    ends.clear()
    if len(distinct) > len(ids):
        return None  # An edge ends at an id that no node has.
    plain_edges = np.argsort(dense[: len(ids)]).astype(np.int32)[dense[len(ids) :]]
    source.notes = rest.notes
    if re.search(rb'(?i)(weight|value)["\s]', source.data[:10_000] + source.data[-10_000:]):
        source.note("ignored edge weights")
    parsed.records = np.concatenate([plain_edges, parsed.records.ravel()], dtype=np.int32).reshape(-1, 2)
    return parsed


class _Ids(dict[bytes, int]):
    """A code for each id. Most programs write 0, 1, ... or n0, n1, ..., and those are decoded in bulk, as numbers."""

    def __missing__(self, name: bytes) -> int:
        digits = name.removeprefix(b"n")
        self[name] = 2 * int(digits) + (digits != name) if _PLAIN_NUMBER(digits) else -1 - len(self)
        return self[name]

    def encode(self, names: list[bytes]) -> Ints:
        """Return the codes of many ids."""
        prefix = b"n" if names and names[0].startswith(b"n") else b""
        lines = b"\n" + b"\n".join(names)
        if lines.count(b"\n") == lines.count(b"\n" + prefix) == len(names):
            digits = lines.replace(b"\n" + prefix, b"\n")
            numbers = None if re.search(rb"\n0\d", digits) else blocks.number_rows(digits[1:] + b"\n", 1)
            if numbers is not None and numbers.max() < 10**16:
                return 2 * numbers.ravel() + len(prefix)
        return np.fromiter(map(self.__getitem__, names), np.int64, len(names))
