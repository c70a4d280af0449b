"""DIMACS graphs and PACE .gr, which differ only in the `e` before an edge. Our instance files are DIMACS graphs."""

import json
import re
from collections.abc import Hashable, Iterable, Iterator
from itertools import chain

import numpy as np

from fcrit.errors import InputError, option
from fcrit.formats.files.output import Output, Target
from fcrit.formats.files.source import Source
from fcrit.formats.format import Reader, Writer
from fcrit.formats.graphs.dimacs_lines import GraphLines
from fcrit.formats.graphs.parsed import (
    FORMAT_VERSION,
    Options,
    Parsed,
    chosen_index,
    version_for,
)
from fcrit.process import Process
from fcrit.vertices import plain_name

_HEADER = re.compile(rb"\n[ \t]*[pP][ \t]")
# nauty takes the rest of a longer comment for input.
_LONGEST_LINE = 250


def recognises(source: Source) -> object:
    if re.match(rb"\s*c fcrit export", source.data[:100]):
        return False
    return (
        re.search(r"(?im)^p [^\d\s]\S* \d+ \d+", source.head)
        or re.fullmatch(r"(p .*\n)?([en] \d+ \d+.*\n){2,}", source.head)
        or re.match(r"p (edge|col|tw|td) \S+ \S+\n", source.head)
        or (source.extension in (".gr", ".dimacs", ".clq", ".col") and re.match(rb"\s*c\s", source.data[:100]))
    )


def read(source: Source, options: Options) -> Parsed:
    data = source.data
    # The pattern is slow on a large file, and the edge lines of one hold no p.
    last = max(data.rfind(b"p"), data.rfind(b"P"))
    starts = [match.start() for match in _HEADER.finditer(b"\n" + data[: last + 2])]
    if not starts:
        raise source.error(
            f"there is no `p edge VERTICES EDGES` line; add one, or name the format with {option('format')}"
        )
    # Only the second graph's line is ever reported, and counting lines is slow.
    which = chosen_index(source, options, [source.line_at(start) for start in starts[:2]] + starts[2:])
    start = _above_comments(data, starts[which]) if which else 0
    stop = _above_comments(data, starts[which + 1]) if which + 1 < len(starts) else len(data)
    reader = GraphLines(source, options)
    reader.take(start, stop)
    return reader.finish()


def _above_comments(data: bytes, start: int) -> int:
    """Where the comments just above a header begin; they belong to its graph."""
    while start and data.startswith(b"c", previous := data.rfind(b"\n", 0, start - 1) + 1):
        start = previous
    return start


def write(target: Target, out: Output) -> None:
    instance = target.instance
    comments = list(_comments("name", None if instance.numbered else instance.names))
    continued = any(line.startswith("c fcrit more") for line in comments)
    out.text(f"c fcrit format {version_for(instance.process, 2 if continued else FORMAT_VERSION)}\n")
    if instance.process != Process.REVERSIBLE:
        out.text(f"c fcrit process {instance.process}\n")
    if instance.budget is not None:
        out.text(f"c fcrit budget {instance.budget}\n")
    out.lines(chain(comments, _comments("role", target.roles)))
    out.text(f"p edge {instance.n} {instance.m}\n")
    written = 0
    for block in instance.threshold_blocks():
        out.table("n", np.arange(written + 1, written + len(block) + 1), block)
        written += len(block)
    for edges in instance.edge_blocks():
        out.table("e", edges[:, 0] + 1, edges[:, 1] + 1)


def write_bare(target: Target, out: Output, problem: str = "tw") -> None:
    """PACE .gr: the graph without thresholds or budget."""
    names = None if target.instance.numbered else target.instance.names
    out.lines(chain(_comments("name", names), _comments("role", target.roles)))
    out.text(f"p {problem} {target.instance.n} {target.instance.m}\n")
    for edges in target.instance.edge_blocks():
        out.table(edges[:, 0] + 1, edges[:, 1] + 1)


def write_dominating_set(target: Target, out: Output) -> None:
    """Write the input of PACE 2025, which has no thresholds since they are all 1."""
    instance = target.instance
    if instance.process != Process.IRREVERSIBLE or (instance.thresholds != 1).any() or instance.budget is not None:
        raise InputError(
            "a `p ds` file holds the irreversible process with thresholds of 1 and no budget; write .dimacs instead"
        )
    write_bare(target, out, problem="ds")


def _comments(key: str, values: Iterable[Hashable] | None) -> Iterator[str]:
    # JSON keeps any text on one ASCII line.
    for vertex, value in enumerate(values or (), 1):
        start = f"c fcrit {key} {vertex} "
        text = json.dumps(plain_name(value))
        if len(start + text) <= _LONGEST_LINE:
            yield f"{start}{text}\n"
        else:
            # A piece must not begin or end with a space, which an editor might trim.
            packed = json.dumps(plain_name(value), separators=(",", ":")).replace(" ", "\\u0020")
            yield from (f"{'c fcrit more ' if i else start}{packed[i : i + 200]}\n" for i in range(0, len(packed), 200))


READER = Reader(("dimacs", "gr", "ds"), read, recognises, several=True)
WRITER = Writer(("dimacs", "col", "clq", "mis"), write, (5, 1), (4, 2))
BARE_WRITER = Writer(("gr",), write_bare, (0, 0), (2, 2))


DOMINATING_SET_WRITER = Writer(("ds",), write_dominating_set, (0, 0), (2, 2))
