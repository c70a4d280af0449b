"""DIMACS graphs and PACE .gr, which differ only in the `e` before an edge. Our instance files are DIMACS graphs."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from fcrit.arrays import Ints, whole
from fcrit.errors import InputError, shown
from fcrit.formats.files.output import Output, Target
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import (
    FORMAT_VERSION,
    Options,
    Parsed,
    check_edge_count,
    check_version,
    chosen_index,
    cut_off,
    number,
    position,
)
from fcrit.thresholds import checked_threshold
from fcrit.vertices import plain_name, restored_name

_HEADER = re.compile(rb"\n[ \t]*[pP][ \t]")
# Bytes that go to polars at a time, and the fewest that repay the call.
_CHUNK, _SMALLEST_TABLE = 1 << 22, 1 << 16


def read(source: Source, options: Options) -> Parsed:
    data = source.data
    # The pattern is slow on a large file, and the edge lines of one hold no p.
    last = max(data.rfind(b"p"), data.rfind(b"P"))
    starts = [match.start() for match in _HEADER.finditer(b"\n" + data[: last + 2])]
    if not starts:
        raise source.error("there is no `p edge VERTICES EDGES` line; add one, or name the format with --from")
    # Only the second graph's line is ever reported, and counting lines is slow.
    which = chosen_index(source, options, [source.line_at(start) for start in starts[:2]] + starts[2:])
    start = _above_comments(data, starts[which]) if which else 0
    stop = _above_comments(data, starts[which + 1]) if which + 1 < len(starts) else len(data)
    reader = Reader(source, options)
    reader.take(start, stop)
    return reader.finish()


def _above_comments(data: bytes, start: int) -> int:
    """Where the comments just above a header begin; they belong to its graph."""
    while start and data.startswith(b"c", previous := data.rfind(b"\n", 0, start - 1) + 1):
        start = previous
    return start


class Reader:
    """Stretches of plain `e` or `n` lines go through polars; anything else is read line by line."""

    def __init__(self, source: Source, options: Options) -> None:
        self.source, self._options = source, options
        self.n, self.declared = -1, 0
        self.blocks: list[Ints] = []
        self._own = self._directed = False
        self._budget: int | None = None
        self._edges: list[tuple[int, int]] = []
        self._weight_blocks: list[Ints] = []
        self._weights: list[tuple[int, Any, int]] = []
        self._comments: dict[str, list[tuple[str, Any, int]]] = {"name": [], "role": []}
        self._zero_line: int | None = None

    def take(self, start: int, stop: int) -> None:
        data, line = self.source.data, self.source.line_at(start)
        while start < stop:
            end = data.find(b"\n", start + _CHUNK, stop) + 1 or stop
            line = self._take_chunk(data[start:end], line)
            start = end

    def finish(self) -> Parsed:
        source, records = self.source, np.vstack(self.blocks)
        check_edge_count(source, self._options, self.declared, len(records), may_be_doubled=not self._own)
        if self._own and not source.data.endswith(b"\n"):
            source.note("the last line has no line end, so check that the file is not cut off")
        first = 1
        if self._zero_line:
            if self._own or records.max(initial=0) != self.n - 1:
                position(source, "0", self._zero_line, self.n)
            first = 0
            source.note("vertices are numbered from 0")
        records -= first
        parsed = Parsed(self.n, records, range(first, self.n + first), self._directed, budget=self._budget)
        if self._comments["name"]:
            names = self._by_position("name")
            parsed.names = [restored_name(names.get(v, v + 1)) for v in range(self.n)]
        if self._comments["role"]:
            parsed.attributes["role"] = list(map(self._by_position("role").get, range(self.n)))
        if self._weights or self._weight_blocks or (self._own and self.n == 0):
            parsed.attributes["threshold" if self._own else "weight"] = self._vertex_values(first)
        return parsed

    def _take_chunk(self, chunk: bytes, line: int) -> int:
        """Returns the next line's number. A chunk that is no table is halved, to find the parts that are."""
        if len(chunk) >= _SMALLEST_TABLE and self.n >= 0 and (rows := self._take_table(chunk)):
            return line + rows
        if len(chunk) >= 2 * _SMALLEST_TABLE and (middle := chunk.find(b"\n", len(chunk) // 2, -1) + 1):
            return self._take_chunk(chunk[middle:], self._take_chunk(chunk[:middle], line))
        for offset, text in enumerate(chunk.decode().split("\n")):
            if words := text.split():
                self._take_line(words, text, line + offset)
        self.blocks.append(np.array(self._edges, dtype=np.int32).reshape(-1, 2))
        self._edges.clear()
        return line + offset

    def _take_table(self, chunk: bytes) -> int:
        """How many lines were taken: all or none."""
        if not re.match(rb"([en] )?\d+ \d+\n", chunk):
            return 0
        from fcrit.formats.files.frames import pl

        kind = chunk[:1].decode()
        schema: dict[str, Any] = ({"kind": pl.String} if kind in "en" else {}) | {"u": pl.Int32, "v": pl.Int32}
        try:
            table = pl.read_csv(chunk, has_header=False, separator=" ", quote_char=None, schema=schema)
        except pl.exceptions.PolarsError:
            return 0
        if any(table.null_count().row(0)) or (kind in "en" and not (table["kind"] == kind).all()):
            return 0
        values = table.select("u", "v").to_numpy()
        vertices = values[:, 0] if kind == "n" else values
        if vertices.min() < 1 or vertices.max() > self.n or values.min() < 0:
            return 0
        (self._weight_blocks if kind == "n" else self.blocks).append(values)
        return table.height

    def _take_line(self, words: list[str], text: str, line: int) -> None:
        source, kind = self.source, words[0].lower()
        if kind[0] in "c#%":
            if words[1:2] == ["fcrit"] and len(words) > 3:
                self._take_comment(words[2], text.split(None, 3)[3], line)
        elif kind == "p":
            self._take_header(words, line)
        elif self.n < 0:
            raise source.error(f"expected a comment or the `p` line, but found {shown(text)}", line)
        elif kind in ("e", "a") or kind[0].isdigit():
            ends = words[1:] if kind in ("e", "a") else words
            if len(ends) < 2:
                if line != source.last_line:
                    raise source.error(f"an edge needs two vertices, but found {shown(text)}", line)
                return cut_off(source, self._options, "the last edge lacks a vertex")
            if len(ends) > 2:
                if len(ends) > 3 and ends[2][0] not in "c#%" and kind != "a":
                    raise source.error(f"expected two vertices and at most a weight, but found {shown(text)}", line)
                source.note("ignored edge weights")
            self._directed |= kind == "a"
            self._edges.append((self._vertex(ends[0], line), self._vertex(ends[1], line)))
        elif kind == "n" and len(words) == 3:
            self._weights.append((self._vertex(words[1], line), number(words[2]), line))
        elif kind in ("d", "v", "x", "f"):
            source.note(f"ignored the `{kind}` lines")
        else:
            raise source.error(f"expected `e U V`, `n V VALUE` or a comment, but found {shown(text)}", line)

    def _take_header(self, words: list[str], line: int) -> None:
        if len(words) < 4 or self.n >= 0:
            raise self.source.error("expected one line `p edge VERTICES EDGES`", line)
        if words[1].lower() in ("cnf", "wcnf"):
            raise self.source.error("this is a formula, not a graph; give it to `fcrit reduce sat`", line)
        self.n = self.source.vertex_count(words[2], line)
        self.declared = self.source.integer(words[3], line, "the number of edges")

    def _take_comment(self, key: str, rest: str, line: int) -> None:
        if key == "format":
            check_version(self.source, number(rest), line)
            self._own = True
        elif key == "budget":
            try:
                self._budget = whole(number(rest.strip()), "the budget")
            except InputError as fault:
                raise self.source.error(str(fault), line) from None
        elif key in self._comments:
            vertex, _, text = rest.partition(" ")
            try:
                value = json.loads(text)
                hash(restored_name(value))
            except (ValueError, TypeError, RecursionError):
                raise self.source.error(f'expected `c fcrit {key} VERTEX "TEXT"`', line) from None
            self._comments[key].append((vertex, value, line))

    def _vertex(self, token: str, line: int) -> int:
        """The number as written. A 0 is judged at the end, when it is clear whether the file counts from 0."""
        if token == "0":
            self._zero_line = self._zero_line or line
            return 0
        return position(self.source, token, line, self.n) + 1

    def _by_position(self, key: str) -> dict[int, Any]:
        return {position(self.source, vertex, line, self.n): value for vertex, value, line in self._comments[key]}

    def _vertex_values(self, first: int) -> Any:
        for vertex, value, line in self._weights:
            if self._own and (type(value) is not int or not 0 <= value < 2**31):
                try:
                    checked_threshold(value, f"the threshold of vertex {vertex}")
                except InputError as fault:
                    raise self.source.error(str(fault), line) from None
        plain = all(type(value) is int and abs(value) < 2**62 for _, value, _ in self._weights)
        listed = np.array([entry[:2] for entry in self._weights], dtype=np.int64 if plain else object).reshape(-1, 2)
        vertices, values = np.vstack([*self._weight_blocks, listed]).T
        vertices = vertices.astype(np.int64) - first
        times = np.bincount(vertices, minlength=self.n)
        if len(times) > self.n:
            raise self.source.error(f"vertices are numbered from 0, but an `n` line names vertex {self.n}")
        result = np.zeros(self.n, dtype=values.dtype) if times.all() else np.full(self.n, None)
        result[vertices] = values
        for vertex in vertices[(result[vertices] != values) & (times[vertices] > 1)][:1] + first:
            lines = [line for other, _, line in self._weights if other == vertex]
            raise self.source.error(
                f"vertex {vertex} has two `n` lines that differ; keep one", max(lines, default=None)
            )
        return result


def write(target: Target, out: Output) -> None:
    instance = target.instance
    out.text(f"c fcrit format {FORMAT_VERSION}\n")
    if instance.budget is not None:
        out.text(f"c fcrit budget {instance.budget}\n")
    out.lines(_comments(target))
    out.text(f"p edge {instance.n} {instance.m}\n")
    written = 0
    for block in instance.threshold_blocks():
        out.table("n", np.arange(written + 1, written + len(block) + 1), block)
        written += len(block)
    for edges in instance.edge_blocks():
        out.table("e", edges[:, 0] + 1, edges[:, 1] + 1)


def write_bare(target: Target, out: Output) -> None:
    """PACE .gr: the graph without thresholds or budget."""
    out.lines(_comments(target))
    out.text(f"p tw {target.instance.n} {target.instance.m}\n")
    for edges in target.instance.edge_blocks():
        out.table(edges[:, 0] + 1, edges[:, 1] + 1)


def _comments(target: Target) -> Iterator[str]:
    # JSON keeps any text on one ASCII line.
    for key, values in ("name", None if target.instance.numbered else target.instance.names), ("role", target.roles):
        for vertex, value in enumerate(values or (), 1):
            yield f"c fcrit {key} {vertex} {json.dumps(plain_name(value))}\n"
