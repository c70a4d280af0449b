"""`validate`: a reduction's claims on every small graph."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from fcrit.campaigns.executors import unordered
from fcrit.campaigns.validation.checks import Checker
from fcrit.campaigns.validation.claims import CLAIMS
from fcrit.campaigns.validation.counterexamples import Counterexample, FailedCase, Undecided, saved
from fcrit.campaigns.validation.subjects import Case, Declined, Subject, subject_named
from fcrit.errors import InputError, TooLargeError, option
from fcrit.formats.files.source import FilePath
from fcrit.graph import AnyGraph, Graph
from fcrit.instance import Instance
from fcrit.process import process_named
from fcrit.reductions.framework.claims import claims_of, made_claims
from fcrit.reductions.gadgets.reduction import AnyScheme
from fcrit.solvers.table import solver_named

ATLAS_UP_TO = 7


@dataclass
class Validation:
    """What `validate` tried and found. A case is a source with one k.

    Attributes
    ----------
    graphs : int
        How many graphs were used.
    checked : int
        The cases that passed or failed.
    undecided : int
        The cases that the solver did not settle in time.
    counterexamples : list of (Path, str)
        For each kind of failure, the file with its smallest source, and a report.
    declined : int
        The cases for which a user's reduction raised InputError, to say that it does not take that k.
    lifted : int
        How many solutions of the sources were lifted.
    extracted : int
        From how many solutions of the targets, as listed by a solver, a solution was extracted.
    partly_extracted : int
        The targets that had more solutions than were tried.
    proved : int
        The NOs and optima that rest on a checked proof.
    failed : int
        The cases that failed, in any way.
    skipped : int
        The sources outside the class that the reduction claims.
    claims : list of str
        The fields of `Claims` that were put to a test.
    unchecked_claims : list of str
        Those that a user's reduction makes, and that no case has tested.
    """

    graphs: int = 0
    checked: int = 0
    undecided: int = 0
    counterexamples: list[tuple[Path, str]] = field(default_factory=list)
    declined: int = 0
    lifted: int = 0
    extracted: int = 0
    partly_extracted: int = 0
    proved: int = 0
    failed: int = 0
    skipped: int = 0
    claims: list[str] = field(default_factory=list)
    unchecked_claims: list[str] = field(default_factory=list)


def validate(
    reduction: str,
    max_vertices: int | None = None,
    graphs: Iterable[AnyGraph] | None = None,
    *,
    source: str | None = None,
    process: str = "reversible",
    gadgets: AnyScheme | None = None,
    quick: bool = False,
    proofs: bool = False,
    solver: str = "auto",
    time_limit: float = 60,
    save: FilePath = "counterexamples",
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Validation:
    """Check a reduction on all small graphs, with every k up to n + 1.

    Each case gets the checks of `fcrit.testing.check_reduction`. Those include the reduction's `claims`.

    Parameters
    ----------
    reduction : str
        The name of one of ours, or "MODULE:FUNCTION" or "FILE.py:FUNCTION". The function takes an input and k, or an
        instance with its budget. It may raise InputError for a k that it does not take.
    max_vertices : int, optional
        Use every graph with up to so many vertices. The atlas that they come from ends at 7.
    graphs : iterable of graphs, optional
        Further graphs to use.
    source : str, optional
        The problem that a user's function reduces from: the name of one of ours, or "FILE.py:NAME" for a `Problem`.
    process : {"reversible", "irreversible"}, default "reversible"
        The process that one of our reductions leads to, or that of the instances which a user's function is given.
    gadgets : Scheme or path, optional
        The scheme that a route through Vertex Cover is to end in. Its process then counts.
    quick : bool, default False
        Try only the two values of k between which the answer changes, and the next that gives a YES.
    proofs : bool, default False
        Prove each NO and check the proof. A NO without a proof in time counts as undecided.
    solver : str, default "auto"
        The exact solver that decides the targets.
    time_limit : float, default 60
        The seconds for deciding each target.
    save : path, default "counterexamples"
        The folder for the counter-examples' files.
    jobs : int, optional
        How many local processes to use. The default is one for each core.
    scheduler : str, optional
        The address of a Dask scheduler to run on instead.
    progress : callable, optional
        Called with the number of graphs done and their total.

    Returns
    -------
    Validation
        The counts, and the counter-examples.

    Raises
    ------
    InputError
        If the reduction cannot be loaded, or the graphs do not fit `max_vertices`.
    """
    subject = subject_named(reduction, source, process_named(process), gadgets)
    solver_named(solver)
    sources = _sources(max_vertices, graphs)
    total = Validation()
    failures: list[FailedCase] = []
    work = partial(_check_graph, subject, Checker(solver, time_limit, proofs), quick)
    # A user's code always gets a worker, so that it can neither end this process nor print into its output.
    is_here = not subject.is_users and jobs == 1 and not scheduler
    for counts, failed in map(work, sources) if is_here else unordered(work, sources, jobs, scheduler):
        for name, number in vars(counts).items():
            setattr(total, name, getattr(total, name) + number)
        total.claims = [name for name in CLAIMS if name in total.claims]
        failures = _smallest_of_each_kind(failures + failed)
        if progress:
            progress(total.graphs, len(sources))

    made = made_claims(claims_of(subject.function())) if subject.is_users else set()
    total.unchecked_claims = [name for name in CLAIMS if name in made and name not in total.claims]
    name = reduction.rpartition(":")[2]
    total.counterexamples = [saved(failure, subject.problem(), Path(save), name) for failure in failures]
    return total


def _smallest_of_each_kind(failures: list[FailedCase]) -> list[FailedCase]:
    """Keep one failure for each check, whichever worker came first. The smallest come first."""
    smallest: dict[str, FailedCase] = {}
    for failure in sorted(failures, key=_size_of):
        smallest.setdefault(failure.check, failure)
    return list(smallest.values())


def _size_of(failure: FailedCase) -> tuple[int, int, int, str]:
    """Rank a failure by its source's vertices and edges, as far as it has any, and then by k."""
    return (
        getattr(failure.source, "n", len(repr(failure.source))),
        getattr(failure.source, "m", 0),
        failure.k or 0,
        failure.fault,
    )


def _sources(max_vertices: int | None, graphs: Iterable[AnyGraph] | None) -> list[Graph]:
    """Return the graphs to check: those of the atlas, and the given ones."""
    if graphs is None and (max_vertices is None or max_vertices > ATLAS_UP_TO):
        raise InputError(
            "pass "
            + option("max_vertices")
            + f" up to {ATLAS_UP_TO}, where the atlas ends, or give larger ones with "
            + option("graphs")
        )
    given = list(map(Graph.of, graphs or ()))
    # A stream that came out empty must not pass for one that was checked.
    if max_vertices is None or (graphs is not None and not given):
        return given
    largest = max((graph.n for graph in given), default=0)
    if largest > max_vertices:
        remedy = "raise " + option("max_vertices") + ", or leave it out to skip the atlas"
        raise InputError(f"a given graph has {largest} vertices; " + remedy)
    if max_vertices > max(largest, ATLAS_UP_TO):
        raise InputError(f"none of the given graphs has {max_vertices} vertices, and the atlas ends at {ATLAS_UP_TO}")
    return _atlas(max_vertices) + given


def _atlas(max_vertices: int) -> list[Graph]:
    """Return every graph with up to so many vertices, from Read and Wilson's atlas."""
    import networkx as nx

    return [Graph.of(graph) for graph in nx.graph_atlas_g() if len(graph) <= max_vertices]


def _check_graph(subject: Subject, settings: Checker, quick: bool, graph: Graph) -> tuple[Validation, list[FailedCase]]:
    """Check all cases of one graph. This is the task that a worker gets."""
    counts = Validation(graphs=1)
    checker = replace(settings, claims=set())
    failures: dict[str, FailedCase] = {}
    for case in subject.cases(graph):
        if case is None:
            counts.skipped += 1
        elif case.is_quick or not quick:
            try:
                subject.check(checker, case)
                counts.checked += 1
            except (Undecided, TooLargeError):
                counts.undecided += 1
            except Declined:
                counts.declined += 1
            except Counterexample as fault:
                counts.checked += 1
                counts.failed += 1
                if fault.check not in failures:
                    failures[fault.check] = _numbered_from_one(subject, replace(settings, claims=set()), case, fault)
    for name in "proved", "lifted", "extracted", "partly_extracted":
        setattr(counts, name, getattr(checker, name))
    counts.claims = list(checker.claims)
    return counts, list(failures.values())


def _numbered_from_one(subject: Subject, checker: Checker, case: Case, fault: Counterexample) -> FailedCase:
    """Repeat a failure on the vertices 1..n, as they stand in its saved file.

    A reduction that depends on the names may fail in another way then. The first failure is kept in that case, and its
    file records the names.
    """
    if isinstance(case.source, Graph | Instance):
        graph = case.source.graph if isinstance(case.source, Instance) else case.source
        source: Graph | Instance = Graph(graph.n, graph.edges_and_loops(), range(1, graph.n + 1))
        if isinstance(case.source, Instance):
            source = Instance(source, case.source.thresholds, case.source.budget, case.source.process)
        try:
            subject.check(checker, case._replace(source=source))
        except Counterexample as again:
            if again.check == fault.check:
                return FailedCase.of(source, case.k, again)
        except (Undecided, TooLargeError, Declined):
            pass
    return FailedCase.of(case.source, case.k, fault)
