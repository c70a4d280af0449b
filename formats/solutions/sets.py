"""Solution files: PACE, DIMACS, plain lists and our JSON here, and solvers' own output through solver_output."""

import json
import re
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from fcrit.errors import InputError, SolutionError, count, listed, shown
from fcrit.formats.files.output import created
from fcrit.formats.files.source import FilePath, Source, extension_of, opened
from fcrit.formats.graphs.parsed import FORMAT_VERSION, check_version, name_finder, number
from fcrit.formats.models.formulas import write_assignment
from fcrit.formats.records.documents import parse_json, write_document
from fcrit.formats.solutions import solver_output
from fcrit.formats.solutions.solver_output import Claim
from fcrit.formula import Formula
from fcrit.stream import Stream
from fcrit.vertices import Vertices, plain_name, restored_name

Check = Callable[[list[Any]], object]

_HEADER = re.compile(r"s\s+[^\d\s]\S*(?:\s+([0-9]{1,18}))?\s+([0-9]{1,18})")
_COMMENT = re.compile(r"c(\s|$)|[#%]|//")
_WORD = re.compile(r'"(?:[^"\\]|\\.)*"|\'[^\']*\'|[^\s,;\[\]{}]+')
_FLAGS = "--zero-based", "--one-based"


@dataclass
class _Listing:
    entries: list[tuple[int | None, str]] = field(default_factory=list)
    """Each vertex as text, with its line."""
    settings: dict[str, Any] = field(default_factory=dict)


def read_solution(path: FilePath, graph: Vertices, *, first: int | None = None) -> list[Any] | None:
    """The vertices of `graph` that a file names, unchecked; None if it is a solver's word that there is no solution.

    With `first`, listed numbers are no names but positions, counted from that number.
    """
    with opened(path) as source:
        source.decode()
        return decided(source, read_claim(source, graph, first)).solution


def decided(source: Source, claim: Claim) -> Claim:
    if claim.status == "unknown":
        cause = "the solver gave neither a solution nor the verdict that there is none"
        raise source.error(f"{cause}; give it more time, or have it write its status")
    return claim


def read_claim(source: Source, graph: Vertices, first: int | None = None, check: Check | None = None) -> Claim:
    """The file's claim, with its set put through `check`. A failure comes with its likely cause."""
    if not source.data.strip() and graph.n:
        raise source.error(f"it is empty, as a failed run leaves it; the empty set is written `s set {graph.n} 0`")
    if isinstance(graph, Formula):
        return _checked(source, _assignment(source, graph), check)
    find = name_finder(graph)
    if (listing := _from_json(source)) is None:
        listing = _from_lines(source, find)
        all_names = listing.entries and all(find(text) is not None for _, text in listing.entries)
        if not all_names and (output := solver_output.read(source, graph)):
            _check_settings(source, graph, listing.settings | {"size": None})
            return _checked(source, replace(output, budget=listing.settings.get("budget")), check)
    _check_settings(source, graph, listing.settings, len(listing.entries))
    budget, bound = listing.settings.get("budget"), listing.settings.get("lower_bound")
    claim = Claim(listing.settings.get("status", "feasible"), None, budget, bound)
    if claim.status in ("infeasible", "unknown"):
        return claim
    try:
        return _checked(source, replace(claim, solution=_resolved(source, graph, listing, first)), check)
    except (InputError, SolutionError) as fault:
        for other in {0, 1} - {first} if check else ():
            try:
                _checked(source, replace(claim, solution=_resolved(source, graph, listing, other)), check)
            except (InputError, SolutionError):
                continue
            shifted = "shifted by one" if isinstance(graph.names, range) else "its numbers were positions"
            cause = f"it would be right if {shifted}, so it seems to be {other}-based; pass {_FLAGS[other]}"
            raise type(fault)(f"{source.name}: the set is wrong as it stands, but {cause}") from None
        raise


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


def _assignment(source: Source, formula: Formula) -> Claim:
    """A SAT solver's output, a bare list of signed literals, or our JSON."""
    if listing := _from_json(source):
        if listing.settings["status"] in ("infeasible", "unknown"):
            return Claim(listing.settings["status"])
        source = Source(source.name, " ".join(text for _, text in listing.entries).encode())
    if not re.search(rb"(?m)^[^c]*[A-Za-z]", re.sub(rb"(?m)^c.*", b"", source.data)):
        source = Source(source.name, source.data.translate(bytes.maketrans(b"[],", b"   ")) + b"\nSAT\n")
    if (claim := solver_output.read(source, formula)) is None:
        raise source.error("expected an assignment, as in `v 1 -2 3 0`")
    return claim if claim.solution is None else replace(claim, solution=formula.named(formula.mask(claim.solution)))


def _checked(source: Source, claim: Claim, check: Check | None) -> Claim:
    try:
        if check and claim.solution is not None:
            check(claim.solution)
    except SolutionError as fault:
        raise SolutionError(f"{source.name}: {fault}" + f"\n{claim.doubt}" * bool(claim.doubt)) from None
    return claim


def _from_json(source: Source) -> _Listing | None:
    if not re.match(rb'\s*\{\s*"[^"]*"\s*:', source.data):
        return None
    content = parse_json(source)
    if "solution" not in content or not isinstance(content["solution"], list | None):
        raise source.error("this JSON has no list under `solution`; give the output of a solver")
    if "format_version" in content:
        check_version(source, content["format_version"])
    settings = {key: content.get(key) for key in ("digest", "budget", "size", "lower_bound")}
    if content["solution"] is None:
        refuted = content.get("status") == "infeasible" or content.get("answer") == "no"
        return _Listing([], settings | {"status": "infeasible" if refuted else "unknown"})
    settings["status"] = "optimal" if content.get("status") == "optimal" else "feasible"
    return _Listing([(None, str(restored_name(name))) for name in content["solution"]], settings)


def _from_lines(source: Source, find: Callable[[str], Hashable | None]) -> _Listing:
    listing = _Listing()
    for line, text in source.lines():
        # A line that is a vertex's name means that vertex, whatever else it looks like.
        if text[:1] not in '"' and find(text) is not None:
            listing.entries.append((line, text))
        elif own := re.fullmatch(r"c fcrit (format|digest|budget) (\w+)", text):
            listing.settings[own[1]] = own[2] if own[1] == "digest" else number(own[2])
        elif (header := _HEADER.fullmatch(text)) and "size" not in listing.settings:
            # Above the `s` line, a bare `c` is a comment after all.
            listing.entries = [entry for entry in listing.entries if not _COMMENT.match(entry[1])]
            listing.settings |= {"vertices": header[1] and int(header[1]), "size": int(header[2]), "line": line}
        elif not _COMMENT.match(text):
            # DIMACS puts a `v` first, and cliquer a summary.
            text = re.sub(r"^(v\s+(?=\d)|size=\d+, weight=\d+:)", "", text)
            cells = [cell.strip() for cell in re.split("[,;\t]", text) if cell.strip()]
            words = cells if all(cell[0] != '"' and find(cell) is not None for cell in cells) else _WORD.findall(text)
            listing.entries += [(line, _unquoted(word)) for word in words]
    return listing


def _unquoted(word: str) -> str:
    with suppress(ValueError):
        return json.loads(word) if word[0] == '"' else word[1:-1] if word[0] == word[-1] == "'" else word
    return word


def _check_settings(source: Source, graph: Vertices, settings: dict[str, Any], listed: int = 0) -> None:
    check_version(source, settings.get("format", FORMAT_VERSION))
    line, vertices, size = (settings.get(key) for key in ("line", "vertices", "size"))
    if vertices is not None and vertices != graph.n:
        raise source.error(f"it is for another instance: that has {count(vertices, 'vertex')}, this {graph.n:,}", line)
    if settings.get("digest") and isinstance(graph, Stream) and settings["digest"] != graph.digest:
        raise source.error("it is for another instance: the digests differ; solve this one, or use the other's map")
    if size is not None and size != listed:
        remedy = "it is probably cut off" if isinstance(size, int) and listed < size else "correct the one or the other"
        raise source.error(f"it declares a size of {size} but lists {count(listed, 'vertex')}; {remedy}", line)
    if not all(isinstance(settings.get(key), int | None) for key in ("budget", "lower_bound")):
        raise source.error("its budget or bound is no whole number")


def _resolved(source: Source, graph: Vertices, listing: _Listing, first: int | None) -> list[Any]:
    find = name_finder(graph)
    solution: dict[Hashable, None] = {}
    for line, text in listing.entries:
        if first is None:
            name = find(text)
        else:
            name = graph.names[v] if type(v := number(text)) is int and 0 <= (v := v - first) < graph.n else None
        if name is None:
            names = graph.names
            known = f"{names[0]} to {names[-1]}" if names and isinstance(names, range) else listed(names, 3) or "none"
            cause = f"there is no vertex {shown(number(text))} (the vertices are {known})"
            raise source.error(f"{cause}; the solution may be for another instance", line)
        if name in solution:
            raise source.error(f"vertex {shown(name)} is listed twice; list each once", line)
        solution[name] = None
    return list(solution)
