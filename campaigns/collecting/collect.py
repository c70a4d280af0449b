"""`collect`: certified instances that take a given solver a given time."""

import hashlib
import math
import secrets
from collections.abc import Callable, Collection, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import count as counting_up
from pathlib import Path
from random import Random
from statistics import fmean
from typing import Any

from fcrit import __version__
from fcrit.arrays import whole
from fcrit.campaigns.collecting import folder as files
from fcrit.campaigns.collecting.candidates import BY_THE_OPTIMUM, Attempt, Candidate, Order, attempt
from fcrit.campaigns.collecting.grading import Grading
from fcrit.campaigns.collecting.journal import Journal
from fcrit.campaigns.trials.builds import build_of
from fcrit.campaigns.trials.external import External
from fcrit.campaigns.trials.trial import AnySolver, check_can_run, check_solver, spread_with_scratch
from fcrit.errors import InputError, option, warn
from fcrit.formats.files.output import locked, together
from fcrit.formats.files.replacing import guarding_files
from fcrit.formats.files.source import FilePath
from fcrit.generators.families import FAMILIES, named
from fcrit.process import process_named
from fcrit.system.machine import available_cores

_SECRET_SEED_BITS = 128
_SEEDS_PER_COLLECTION = 10**6


@dataclass(frozen=True)
class Collected:
    """What `collect` has made.

    Attributes
    ----------
    instances : list of dict
        The manifest's entries. There are fewer than were asked for if no family could supply the rest.
    out_of_reach : dict
        For each family without an instance, the reason.
    tried : int
        How many candidates were tried, in this run and in earlier ones.
    """

    instances: list[dict[str, Any]]
    out_of_reach: dict[str, str]
    tried: int


def collect(
    folder: FilePath,
    solver: str | External,
    seconds: tuple[float, float],
    count: int,
    *,
    families: Collection[str] = (),
    to: Collection[str] = (),
    minimize: bool = False,
    anytime: bool = False,
    blind: bool = False,
    against: str | External | None = None,
    factor: float = 3,
    process: str = "reversible",
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Collected:
    """Make a collection of certified instances on which a solver needs a time within a range.

    An instance is kept if two runs on its very bytes both end in the range. The same call goes on after a kill.

    Parameters
    ----------
    folder : path
        Where to write. It must be new, or hold a collection that was begun with the same settings.
    solver : str or External
        The name of one of our solvers, or an outside program.
    seconds : pair of float
        The least and the most time, for the whole process on one core.
    count : int
        How many instances. Half are YES and half NO. Those that the folder has already keep their names, and all stay.
    families : collection of str, optional
        The families to draw from. The default is all that have the process. For a blind collection with budgets, it is
        those whose answer no known shortcut gives away; naming another brings a warning.
    to : collection of str, optional
        The formats to write, beside any that the folder has already. The default is DIMACS.
    minimize : bool, default False
        Make instances without a budget, whose optimum is certified.
    anytime : bool, default False
        With `minimize`, take the time at which the solver reaches the optimum, without a proof. That is done anyway for
        an outside solver that claims no optimum even on a single edge.
    blind : bool, default False
        Let nothing in instances/ tell the family, the answer or the seed. Seeds are then drawn from the system.
    against : str or External, optional
        Keep only instances on which this solver and `solver` differ in time by `factor`, in either direction.
    factor : float, default 3
        That difference.
    process : {"reversible", "irreversible"}, default "reversible"
        The instances' process.
    seed : int, default 0
        Chooses the candidates' seeds, unless the collection is blind.
    jobs : int, optional
        How many runs to make at a time. The default is one for each core.
    scheduler : str, optional
        The address of a Dask scheduler to run on instead.
    progress : callable, optional
        Called with the numbers of instances kept and of candidates tried.

    Returns
    -------
    Collected
        The instances, and the families that could not reach the range.

    Raises
    ------
    InputError
        If a setting is impossible, or no instance at all meets the range.
    SolutionError
        If a solver contradicts a certificate.
    """
    folder = Path(folder)
    low, high = map(float, seconds)
    order = _checked(Order(solver, low, high, process_named(process), against, factor, anytime, blind), scheduler)
    count = whole(count, "the count", least=1)
    if minimize and "cnf" in files.checked_formats(to):
        raise InputError("CNF needs a budget; choose wcnf, or leave out " + option("minimize", True))
    if anytime and not minimize:
        raise InputError(
            option("anytime", True) + " times the way to an optimum, so it needs " + option("minimize", True)
        )
    hides_answers = blind and not minimize

    with locked(folder), guarding_files():
        journal = Journal(folder)
        earlier = files.read_manifest(folder)["instances"]
        formats = files.checked_formats(to, earlier)
        names = _families(families or journal.settings.get("choice of families", ()), order.process, hides_answers)
        settings: dict[str, Any] = {"solver": _described(solver), "range": [low, high], "process": order.process}
        settings |= {"rival": against and _described(against), "factor": factor, "choice of families": names}
        settings |= {"minimize": "anytime" if anytime else minimize, "blind": blind, "in pairs": hides_answers}
        journal.go_on_with(settings, build_of(solver) | build_of(against))
        if count < len(earlier):
            warn(f"{folder}: it has {len(earlier):,} instances already, and keeps them; for fewer, name a new folder")
            count = len(earlier)

        kinds = ("optimum",) if minimize else ("yes", "no")
        grading = Grading(names, count, kinds, in_pairs=journal.settings.get("in pairs", False))
        for tried, _ in journal.earlier:
            grading.take(tried)
        attempts = partial(_attempts, order, grading, journal, whole(seed, "the seed"))
        with closing(spread_with_scratch(attempt, attempts, jobs or available_cores(), scheduler)) as finished:
            for tried, proof in finished:
                journal.add(tried, proof)
                grading.take(tried)
                if progress:
                    progress(len(grading.kept), len(journal.earlier))
                if len(grading.kept) == count:
                    break
        out_of_reach = grading.out_of_reach()
        if not grading.kept:
            reasons = "".join(f"\n  {family}: {reason}" for family, reason in out_of_reach.items())
            remedy = "mend the solver, or choose other " + option("seconds") + " or " + option("families")
            raise InputError("no instance meets the range; " + remedy + f":{reasons}")

        proofs = {tried.seed: proof for tried, proof in journal.earlier}
        with together():
            entries = [
                _written(folder, name, kept, order, formats, proofs[kept.seed], blind)
                for name, kept in _with_names(grading.kept, earlier, order, journal.salt, blind)
            ]
        header = {"collection": journal.settings, "out_of_reach": out_of_reach}
        order = order._replace(anytime=any(kept.note == BY_THE_OPTIMUM for kept in grading.kept))
        files.finish(folder, header, entries, _introduction(order, entries, blind), earlier)
    return Collected(entries, out_of_reach, len(journal.earlier))


def _attempts(order: Order, grading: Grading, journal: Journal, seed: int, scratch: str | None) -> Iterator[Attempt]:
    """Yield candidates for as long as a ladder has a use for one."""
    used_seeds = {tried.seed for tried, _ in journal.earlier}
    seeds = (fresh for fresh in _seeds(seed, journal.settings["blind"]) if fresh not in used_seeds)
    while ladder := grading.next_ladder():
        kind = grading.next_kind(ladder)
        ladder.running += 1
        options = named(ladder.family).drawn_options(Random(f"{seed} {ladder.family} {ladder.kind}"))
        yield Attempt(order, Candidate(ladder.family, kind, ladder.size, next(seeds), options), scratch)


def _checked(order: Order, scheduler: str | None) -> Order:
    """Refuse an order that cannot be met."""
    if not 0 <= order.low < order.high < math.inf:
        raise InputError(
            option("seconds") + f" must be a lower time and a higher one, not {order.low} and {order.high}"
        )
    check_can_run(order.high, scheduler)
    if not order.factor > 1:
        raise InputError(option("factor") + f" must be above 1, not {order.factor}")
    check_solver(order.solver)
    if order.rival is not None:
        check_solver(order.rival)
    return order


def _families(wanted: Collection[str], process: str, hides_answers: bool) -> list[str]:
    """Return the families to draw from. Refuse one that lacks the process, and warn of one that betrays its answers."""
    names = [wanted] if isinstance(wanted, str) else list(dict.fromkeys(wanted))
    for name in names:
        if process not in named(name).processes:
            raise InputError(f"the family {name} has no instances of the {process} process; leave it out")
        if hides_answers and named(name).shortcut:
            warn(f"the family {name} gives its answers away to a contestant: {named(name).shortcut}")
    suitable = [family for family in map(named, FAMILIES) if process in family.processes]
    return names or [family.name for family in suitable if not (hides_answers and family.shortcut)]


def _described(solver: AnySolver) -> str:
    return solver if isinstance(solver, str) else f"{solver.name} ({solver.format}: {solver.command})"


def _seeds(seed: int, blind: bool) -> Iterator[int]:
    """Yield a seed of its own for each candidate, so that no two are twins."""
    if blind:
        return (secrets.randbits(_SECRET_SEED_BITS) for _ in counting_up())
    return counting_up(seed * _SEEDS_PER_COLLECTION)


def _with_names(
    kept: list[Candidate], earlier: list[files.Entry], order: Order, salt: str, blind: bool
) -> list[tuple[str, Candidate]]:
    """Keep the names that are published, and number the other instances on, in an order that tells nothing."""
    mixed = sorted(kept, key=lambda candidate: hashlib.sha256(f"{salt} {candidate.seed}".encode()).digest())
    if not blind:
        mixed.sort(key=lambda candidate: (candidate.family, candidate.size))
    with_names = []
    for entry in earlier:
        same = next((candidate for candidate in mixed if _is_behind(entry, candidate, order)), None)
        if same is None:
            raise InputError(f"the journal does not make the instance {entry['name']} again; name a new folder")
        mixed.remove(same)
        with_names.append((entry["name"], same))
    digits = max(len(str(len(kept))), 3)
    for number, candidate in enumerate(mixed, len(earlier) + 1):
        suffix = "" if blind else f"-{candidate.family}-{candidate.size}"
        with_names.append((f"{number:0{digits}}{suffix}", candidate))
    return with_names


def _is_behind(entry: files.Entry, candidate: Candidate, order: Order) -> bool:
    """Tell whether a manifest's entry was made from this candidate."""
    if (entry.get("family"), entry.get("seconds")) != (candidate.family, round(fmean(candidate.seconds), 3)):
        return False
    instance = candidate.made(order.process).instance
    return (entry.get("digest"), entry.get("budget")) == (instance.digest, instance.budget)


def _written(
    folder: Path, name: str, kept: Candidate, order: Order, formats: list[str], proof: bytes | None, blind: bool
) -> files.Entry:
    """Write one instance, and return its entry with the measured times."""
    made = kept.made(order.process)
    entry = files.write_member(folder, name, made, formats, proof)
    entry |= {"family": kept.family, "seconds": round(fmean(kept.seconds), 3)}
    if kept.rival_seconds:
        entry["rival_seconds"] = round(fmean(kept.rival_seconds), 3)
    if not blind:
        entry |= {key: getattr(made.answer, key) for key in ("optimum", "answer", "command")}
    return entry


def _introduction(order: Order, entries: list[files.Entry], blind: bool) -> str:
    """Say how the collection was made."""
    name = order.solver if isinstance(order.solver, str) else order.solver.name
    paragraphs = [
        "# A collection of f-Critical Set instances",
        f"`fcrit collect`, version {__version__}, chose these {len(entries)} instances of the {order.process} process. "
        f"The solver {name!r} settled each in {order.low:g} to {order.high:g} s, in both of two runs on one core. That "
        "is the wall-clock time of its whole process, and the manifest has the mean. A time depends on the machine and "
        "on how the vertices are numbered; the runs had the numbering that is published here.",
        "Every answer has a certificate or a checked proof. A solver's NO, or its claim that a set is smallest, can be "
        "guessed unless it comes with a proof: a solver that finds no set in time may simply say so. In a contest, ask "
        "for proofs, or let a wrong answer cost more than a right one gains.",
    ]
    if order.anytime:
        paragraphs.append("The solver did not have to prove an optimum. A run's time is that at which it reached it.")
    if order.rival is not None:
        rival = order.rival if isinstance(order.rival, str) else order.rival.name
        paragraphs.append(
            f"On each, the solver {rival!r} was at least {order.factor:g} times slower or faster, in two runs too. A "
            "slower run was stopped at that factor."
        )
    if blind:
        paragraphs.append("The collection is blind. Publish only `instances/`; the seeds stand in `answers/` alone.")
    return "\n\n".join(paragraphs) + "\n"
