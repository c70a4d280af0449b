"""`read_solution`: which form a solution file has, and the checked set that it gives."""

import os
import re
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Any

from fcrit.errors import InputError, SolutionError, count, listed, option, shown
from fcrit.formats.files.source import FilePath, Source, opened_text
from fcrit.formats.graphs.parsed import FORMAT_VERSION, check_version, name_finder, number
from fcrit.formats.solutions import mip_output, sat_output
from fcrit.formats.solutions.assignments import read_assignment
from fcrit.formats.solutions.claim import Claim
from fcrit.formats.solutions.lists import Listing, from_json, from_lines, numbers_in_bulk, without_size
from fcrit.formats.solutions.successive import cut_between, listing_starts, undecorated
from fcrit.formula import Variables
from fcrit.stream import Stream
from fcrit.vertices import Vertices

Check = Callable[[list[Any]], object]

_VERDICT_ABOVE_A_LIST = re.compile(rb"(?m)^s (SATISFIABLE|OPTIMUM FOUND)[ \t]*$")
_NO_BARE_LIST = re.compile(rb"(?m)^[ \t]*+[^\dcos#%\s]|^[\d \t]*+-")
_EMPTY_BRACKETS = re.compile(rb"(?m)^[ \t]*+(\[\s*+\]|\{\s*+\})[ \t]*$")


class IncompleteSolution(SolutionError):
    """A set is wrong, but its file looks cut off, so the solver may have been right."""


def read_solution(
    path: FilePath, graph: Vertices, *, first: int | None = None, size_first: bool | None = None
) -> list[Any] | None:
    """Read a set of vertices, from a list or from a solver's output.

    The names are not checked for being a solution. The result is None if the solver says that there is none. With
    `first`, which is 0 or 1, the listed numbers are positions counted from there. `size_first` says whether the first
    line is the set's size, where that is unclear.
    """
    with opened_text(path) as source:
        return decided(source, read_claim(source, graph, first, size_first=size_first)).solution


def decided(source: Source, claim: Claim) -> Claim:
    """Return the claim, or refuse a file that has neither a set nor a refutation."""
    if claim.status == "unknown":
        cause = "the solver gave neither a solution nor the verdict that there is none"
        raise source.error(f"{cause}; give it more time, or have it write its status")
    return claim


def read_claim(
    source: Source,
    graph: Vertices,
    first: int | None = None,
    check: Check | None = None,
    size_first: bool | None = None,
) -> Claim:
    """Read a file in any of the forms, and put its set through `check`. A failure comes with its likely cause."""
    if not source.data.strip() and graph.n:
        raise source.error(f"it is empty, as a failed run leaves it; the empty set is written `s set {graph.n} 0`")
    source.data = undecorated(source.data)
    if isinstance(graph, Variables):
        return _checked(source, _assignment(source, graph), check)
    if (first is not None or size_first) and (verdict := _verdict_above_a_list(source)):
        source.data = re.sub(rb"(?m)^[os] .*", b"", source.data)
        return replace(_one_claim(source, graph, first, check, size_first), status=verdict)
    *earlier, last = _listings(source, graph)
    try:
        return _one_claim(last, graph, first, check, size_first)
    except InputError:
        if not earlier:
            raise
        source.note("its last set cannot be read, so the one before it was taken")
        return _one_claim(earlier[-1], graph, first, check, size_first)


def _verdict_above_a_list(source: Source) -> str:
    """Return the status if the file has a SAT solver's verdict but, in place of a model, numbers without signs."""
    verdict = _VERDICT_ABOVE_A_LIST.search(source.data)
    if not verdict or _NO_BARE_LIST.search(source.data):
        return ""
    return "feasible" if verdict[1] == b"SATISFIABLE" else "optimal"


def _listings(source: Source, graph: Vertices) -> list[Source]:
    """Return the last two sets of a file that lists several, each under a header, and otherwise the whole file."""
    starts = listing_starts(source.data)
    # Only among numbered vertices can no name look like a header.
    if len(starts) < 2 or not isinstance(graph.names, range):
        return [source]
    spans = pairwise(cut_between(source.data, starts)[-3:])
    return [replace(source, data=b"\n" * (source.line_at(start) - 1) + source.data[start:end]) for start, end in spans]


def _one_claim(
    source: Source, graph: Vertices, first: int | None, check: Check | None, size_first: bool | None
) -> Claim:
    """Read and check a file with one answer. A form that the user has named wins over any that could be guessed."""
    find = name_finder(graph)
    if first is None and (in_bulk := numbers_in_bulk(source, graph.names)):
        header, solution = in_bulk
        _check_settings(source, graph, header.settings, len(solution))
        claim = Claim(header.settings.get("status", "feasible"), solution, noun=header.noun)
        # A wrong set takes the slow way, which looks for the cause.
        with suppress(SolutionError):
            return _checked(source, _with_settings(claim, header), check)
    listing = from_json(source)
    if listing is None:
        listing = from_lines(source, find)
        all_names = listing.entries and all(find(text) is not None for _, text in listing.entries)
        if not all_names and (output := mip_output.read(source, graph) or sat_output.read(source, graph)):
            _check_settings(source, graph, listing.settings | {"size": None})
            return _checked(source, _with_settings(output, listing), check)
        if "size" not in listing.settings:
            if not listing.entries and graph.n and not _EMPTY_BRACKETS.search(source.data):
                return Claim("unknown")
            marked = None if size_first or first is not None else _indicated(source, graph, listing, size_first)
            if marked is not None:
                return _checked(source, Claim("feasible", marked, noun=listing.noun), check)
            listing = without_size(source, listing, find, first, size_first)
    return _listed_claim(source, graph, listing, first, check)


def _with_settings(claim: Claim, listing: Listing) -> Claim:
    """Add what the file says of the question that it answers."""
    settings = listing.settings
    return replace(claim, budget=settings.get("budget"), basis=settings.get("basis", ""), digest=settings.get("digest"))


def _listed_claim(source: Source, graph: Vertices, listing: Listing, first: int | None, check: Check | None) -> Claim:
    """Match a list with the vertices and check it. If it fails, see whether another numbering would explain that."""
    _check_settings(source, graph, listing.settings, len(listing.entries))
    status = listing.settings.get("status", "feasible")
    claim = Claim(status, lower_bound=listing.settings.get("lower_bound"), noun=listing.noun)
    claim = _with_settings(claim, listing)
    if claim.status in ("infeasible", "unknown"):
        return claim

    def numbered_from(lowest: int | None) -> Claim:
        return _checked(source, replace(claim, solution=_resolved(source, graph, listing, lowest)), check)

    try:
        return numbered_from(first)
    except (InputError, SolutionError) as fault:
        if check is None:
            raise
        for other in {0, 1} - {first}:
            try:
                numbered_from(other)
            except (InputError, SolutionError):
                continue
            shifted = "shifted by one" if isinstance(graph.names, range) else "its numbers were positions"
            cause = f"it would be right if {shifted}, so it seems to be {other}-based; pass " + option("first", other)
            raise type(fault)(f"{source.name}: the set is wrong as it stands, but " + cause) from None
        raise


def _indicated(source: Source, graph: Vertices, listing: Listing, size_first: bool | None) -> list[Any] | None:
    """Return the set if the file has a 0 or a 1 for each vertex, and None otherwise."""
    bits = [number(text) for _, text in listing.entries]
    if len(bits) != graph.n or not bits or not set(bits) <= {0, 1}:
        return None
    if len(set(bits)) == len(bits) and all(bit in graph.names for bit in bits):
        if bits != [1]:
            raise source.error(
                "this may list vertices, or give each a 0 or 1; pass " + option("first", 0) + " if it lists them"
            )
        return None
    lines = {line for line, _ in listing.entries}
    if size_first is None and graph.n == len(lines) == 2 and bits[0] == 1 and bits[1] in graph.names:
        remedy = "pass " + option("size_first", True) + " or " + option("size_first", False)
        raise source.error("this may be a size above one vertex, or give each vertex a 0 or 1; " + remedy)
    return [name for name, bit in zip(graph.names, bits, strict=True) if bit]


def _assignment(source: Source, variables: Variables) -> Claim:
    """Read an assignment, or a NO with what the file says of its question."""
    listing = from_json(source)
    if listing and listing.settings["status"] in ("infeasible", "unknown"):
        claim = Claim(listing.settings["status"])
    elif listing:
        literals = " ".join(text for _, text in listing.entries)
        return read_assignment(Source(source.name, f"s SATISFIABLE\nv {literals}\n".encode()), variables)
    elif (claim := read_assignment(source, variables)).solution is not None:
        return claim
    listing = listing or from_lines(source, lambda _: None)
    _check_settings(source, variables, listing.settings)
    return _with_settings(claim, listing)


def _checked(source: Source, claim: Claim, check: Check | None) -> Claim:
    """Put the claim's set through `check`, and name the file in any failure."""
    try:
        if check and claim.solution is not None:
            check(claim.solution)
    except SolutionError as fault:
        if claim.doubt:
            raise IncompleteSolution(f"{source.name}: " + fault.message + f"\n{claim.doubt}") from None
        raise SolutionError(f"{source.name}: " + fault.message) from None
    return claim


def _check_settings(source: Source, graph: Vertices, settings: dict[str, Any], listed: int = 0) -> None:
    """Refuse a file whose header shows that it is for another instance, or is cut off."""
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


def _resolved(source: Source, graph: Vertices, listing: Listing, first: int | None) -> list[Any]:
    """Match the entries with vertices: as names, or as positions counted from `first`."""
    find = name_finder(graph)
    solution: dict[Hashable, None] = {}
    for line, text in listing.entries:
        name = find(text) if first is None else _at_position(graph, text, first)
        if name is None:
            names = graph.names
            known = f"{names[0]} to {names[-1]}" if names and isinstance(names, range) else listed(names, 3) or "none"
            cause = f"there is no vertex {shown(number(text))} (the vertices are {known})"
            raise source.error(f"{cause}; the solution may be for another instance", line)
        if name in solution:
            raise source.error(f"vertex {shown(name)} is listed twice; list each once", line)
        solution[name] = None
    return list(solution)


def _at_position(graph: Vertices, text: str, first: int) -> Hashable | None:
    """Return the name of the vertex that a number stands for if the positions count from `first`; None if none."""
    value = number(text)
    if isinstance(value, int | float) and value % 1 == 0 and 0 <= value - first < graph.n:
        return graph.names[int(value) - first]
    return None


def typed_set(argument: str, graph: Vertices) -> Source | None:
    """Return an argument that lists vertices as if it were a file's content; None if it is the name of a file."""
    is_file = argument == "-" or os.path.exists(argument)
    if not is_file and ("," in argument or name_finder(graph)(argument) is not None):
        return Source(argument, argument.encode())
    return None
