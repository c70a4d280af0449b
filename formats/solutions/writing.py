"""Sets and verdicts, in PACE's form or as JSON."""

import json
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from fcrit.answer import No
from fcrit.arrays import Mask, spans
from fcrit.errors import warn
from fcrit.formats.files.output import created
from fcrit.formats.files.source import FilePath, extension_of
from fcrit.formats.graphs.parsed import FORMAT_VERSION, version_for
from fcrit.formats.records.documents import write_document
from fcrit.formats.solutions.assignments import MARK, write_assignment
from fcrit.formula import Variables
from fcrit.stream import Stream
from fcrit.vertices import Vertices, plain_names


def write_solution(
    solution: Iterable[Hashable], graph: Vertices, path: FilePath, kind: str = "fcs", *, optimal_by: str | None = None
) -> None:
    """Write a set of vertices as a PACE solution file, or as JSON if the name ends in .json.

    For a formula, `solution` has the literals that are true. `kind` is the problem's word on the `s` line; with "ds"
    the file has PACE 2025's form, which is the size and then the positions from 1. `optimal_by` says on whose word the
    set is a smallest one, such as "the solver auto".
    """
    mask = graph.mask(solution)
    size = int(mask.sum())
    if isinstance(graph, Variables):
        write_assignment(graph.named(mask), graph, path, as_opb=kind == "opb")
    elif kind == "ds":
        if not graph.numbered:
            warn("PACE's form gives each vertex by its position from 1, not by its name")
        with created(path) as out:
            out.table(np.r_[size, np.flatnonzero(mask) + 1])
    elif extension_of(path) == ".json":
        content = {"vertices": graph.n, "size": size, "solution": plain_names(graph.named(mask), graph)}
        claim = {} if optimal_by is None else {"status": "optimal", "optimal_by": optimal_by}
        _write(graph, path, content | claim, [])
    else:
        lines = [] if optimal_by is None else [f"c optimal by {_as_line(optimal_by)}\n"]
        _write(graph, path, {}, [*lines, f"s {kind} {graph.n} {size}\n"], members=mask)


def write_no(no: No, graph: Vertices, path: FilePath) -> None:
    """Write a NO, with its budget, its basis and the digest of what it is about."""
    content = {"status": "infeasible", "budget": no.budget, "size": None, "solution": None}
    lines = [] if no.budget is None else [f"c fcrit budget {no.budget}\n"]
    if no.basis:
        content["infeasible_by"] = no.basis
        lines.append(f"c infeasible by {_as_line(no.basis)}\n")
    _write(graph, path, content, [*lines, "s UNSATISFIABLE\n"], no.digest)


def write_unknown(budget: int | None, graph: Vertices, path: FilePath) -> None:
    """Write a solution file without a verdict, so that none from an earlier run is left standing under its name."""
    content = {"status": "unknown", "budget": budget, "size": None, "solution": None}
    lines = [] if budget is None else [f"c fcrit budget {budget}\n"]
    _write(graph, path, content, [*lines, "s UNKNOWN\n"])


def _write(
    graph: Vertices,
    path: FilePath,
    content: dict[str, Any],
    lines: list[str],
    digest: str | None = None,
    members: Mask | None = None,
) -> None:
    """Write `content` to a .json file, and to any other `lines` and `members`. Both get an instance's digest."""
    if isinstance(graph, Stream):
        digest = graph.digest
    if extension_of(path) == ".json":
        write_document("solution", {"digest": digest, **content}, path)
        return
    version = version_for(graph.process) if isinstance(graph, Stream) else FORMAT_VERSION
    with created(path) as out:
        if digest:
            out.text(f"c fcrit format {version}\nc fcrit digest {digest}\n")
        elif path != "-":
            out.text(MARK)
        out.lines(lines)
        if members is not None and graph.numbered:
            for span in spans(graph.n):
                out.table(span[members[span]] + 1)
        elif members is not None:
            out.lines(f"{_as_line(name)}\n" for name in graph.named(members))


def _as_line(name: Hashable) -> str:
    """Return the name as it is or, if a reader could take it for something else, as a JSON string."""
    text = str(name)
    is_plain = text and text.isprintable() and text == text.strip() and not text.startswith('"')
    return text if is_plain else json.dumps(text)
