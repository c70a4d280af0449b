"""`validate`: a reduction's claims on every small graph."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any

import networkx as nx

from fcrit import formats
from fcrit.campaigns.executors import unordered
from fcrit.campaigns.validation.checks import Counterexample, Undecided, written_out
from fcrit.campaigns.validation.claims import CLAIMS, Claims
from fcrit.campaigns.validation.own import own_claims
from fcrit.errors import InputError, TooLargeError, option, shown
from fcrit.formats.files.output import created, explained
from fcrit.formats.files.source import FilePath
from fcrit.formula import Formula
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.solvers.table import solver_named

ATLAS_UP_TO = 7


@dataclass
class Validation:
    """A case is a source with one k. `checked` counts those decided, passed or failed; `undecided` the others."""

    graphs: int = 0
    checked: int = 0
    undecided: int = 0
    counterexamples: list[tuple[Path, str]] = field(default_factory=list)
    """Each one's file and what went wrong."""


def validate(
    reduction: str,
    max_vertices: int | None = None,
    graphs: Iterable[Any] | None = None,
    *,
    source: str | None = None,
    solver: str = "auto",
    time_limit: float = 60,
    save: FilePath = "counterexamples",
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Validation:
    """Check a reduction on the atlas of all graphs up to `max_vertices`, which ends at 7, and on `graphs`.

    `reduction` is the name of one of ours, or "MODULE:FUNCTION" with its `source`: "vertex-cover", "clique" or
    "instance". The function takes a graph and k, or an instance with its budget.
    """
    claims = own_claims(reduction, source) if ":" in reduction else _built_in(reduction, source)
    solver_named(solver)
    sources = _sources(max_vertices, graphs)
    total = Validation()
    work = partial(_check_graph, claims, solver, time_limit)
    for passed, undecided, failures in unordered(work, sources, jobs, scheduler):
        total.graphs += 1
        total.checked += passed + len(failures)
        total.undecided += undecided
        for case, k, fault in failures:
            path = _saved(Path(save), reduction.rpartition(":")[2], case, k)
            total.counterexamples.append((path, f"{fault}\n  source = {written_out(case)}; k = {k}"))
        if progress:
            progress(total.graphs, len(sources))
    # The smallest first, whichever worker came first.
    total.counterexamples.sort(key=lambda found: (len(found[1].rpartition("\n")[2]), found))
    return total


def _built_in(reduction: str, source: str | None) -> Claims:
    if reduction not in CLAIMS:
        raise InputError(f"unknown reduction {shown(reduction)}; give MODULE:FUNCTION, or one of {', '.join(CLAIMS)}")
    if source is not None:
        raise InputError(f"{option('source')} is for a reduction of your own; leave it out")
    return CLAIMS[reduction]


def _sources(max_vertices: int | None, graphs: Iterable[Any] | None) -> list[Graph]:
    if graphs is None and (max_vertices is None or max_vertices > ATLAS_UP_TO):
        raise InputError(
            f"pass {option('max_vertices')} up to {ATLAS_UP_TO}, where the atlas ends, "
            f"or give larger ones with {option('graphs')}"
        )
    given = list(map(Graph.of, graphs or ()))
    # A stream that came out empty must not pass for one that was checked.
    if max_vertices is None or (graphs is not None and not given):
        return given
    largest = max((graph.n for graph in given), default=0)
    if largest > max_vertices:
        raise InputError(
            f"a given graph has {largest} vertices; raise {option('max_vertices')}, or leave it out to skip the atlas"
        )
    if largest < max_vertices > ATLAS_UP_TO:
        raise InputError(f"none of the given graphs has {max_vertices} vertices, and the atlas ends at {ATLAS_UP_TO}")
    atlas = [Graph.of(graph) for graph in nx.graph_atlas_g() if len(graph) <= max_vertices]
    return atlas + given


def _check_graph(claims: Claims, solver: str, time_limit: float, graph: Graph) -> tuple[int, int, list[Any]]:
    passed, undecided, failures = 0, 0, []
    for source, k in claims.cases(graph):
        try:
            claims.check(source, k, solver, time_limit)
            passed += 1
        except (Undecided, TooLargeError):
            undecided += 1
        except Counterexample as fault:
            failures.append((source, k, str(fault)))
    return passed, undecided, failures


def _saved(folder: Path, reduction: str, source: Graph | Instance | Formula, k: int | None) -> Path:
    """The source as a file that `fcrit reduce` takes, with k in its name."""
    with explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
    suffix = "" if k is None else f"{option('k')}{k}"
    if isinstance(source, Instance):
        formats.write(source, path := folder / f"{reduction}-{source.digest[:8]}{suffix}.dimacs")
        return path
    if isinstance(source, Formula):
        extension, word, rows = "cnf", "cnf", [[*clause, 0] for clause in source.clauses]
    else:
        extension, word, rows = "gr", "tw", (source.edges_and_loops() + 1).tolist()
    text = f"p {word} {source.n} {len(rows)}\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows)
    with created(path := folder / f"{reduction}-{sha256(text.encode()).hexdigest()[:8]}{suffix}.{extension}") as out:
        out.text(text)
    return path
