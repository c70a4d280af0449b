"""Sets and verdicts, in PACE's form or as JSON."""

import json
from collections.abc import Hashable, Iterable
from typing import Any

from fcrit.formats.files.output import created
from fcrit.formats.files.source import FilePath, extension_of
from fcrit.formats.graphs.parsed import FORMAT_VERSION
from fcrit.formats.models.formulas import write_assignment
from fcrit.formats.records.documents import write_document
from fcrit.formula import Formula
from fcrit.stream import Stream
from fcrit.vertices import Vertices, plain_name


def write_solution(solution: Iterable[Hashable], graph: Vertices, path: FilePath, kind: str = "fcs") -> None:
    """A PACE solution file, or JSON if the name ends in .json."""
    chosen = graph.named(graph.mask(solution))
    if isinstance(graph, Formula):
        return write_assignment(chosen, path)
    content = {"vertices": graph.n, "size": len(chosen), "solution": list(map(plain_name, chosen))}
    _write(graph, path, content, [f"s {kind} {graph.n} {len(chosen)}\n", *(f"{_as_line(v)}\n" for v in chosen)])


def write_verdict(refuted: bool, budget: int | None, graph: Vertices, path: FilePath) -> None:
    """A solution file without a set, so that none from an earlier run is left standing under its name."""
    content = {"status": "infeasible" if refuted else "unknown", "budget": budget, "size": None, "solution": None}
    lines = [] if budget is None else [f"c fcrit budget {budget}\n"]
    _write(graph, path, content, [*lines, "s UNSATISFIABLE\n" if refuted else "s UNKNOWN\n"])


def _write(graph: Vertices, path: FilePath, content: dict[str, Any], lines: list[str]) -> None:
    digest = graph.digest if isinstance(graph, Stream) else None
    if extension_of(path) == ".json":
        return write_document("solution", {"digest": digest, **content}, path)
    with created(path) as out:
        out.lines([f"c fcrit format {FORMAT_VERSION}\nc fcrit digest {digest}\n"] * bool(digest) + lines)


def _as_line(name: Hashable) -> str:
    text = str(name)
    return text if text.isprintable() and text == text.strip() and text[:1] not in '"' else json.dumps(text)
