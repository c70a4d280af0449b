"""`generate`: from a family's name, a size and a seed to an instance and its answer."""

import os
import shlex
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from fcrit.answer import Answer
from fcrit.arrays import random_state, whole
from fcrit.errors import InputError, shown
from fcrit.generators import clique_twins, decoding, model_rb, planar_cover, planarized, pooled, random_graphs, tight
from fcrit.generators.certificates import answer_from
from fcrit.generators.interface import Family, Generated, flag_for
from fcrit.generators.sampling import check_edges
from fcrit.process import Process, process_named

_MODULES = planar_cover, clique_twins, model_rb, tight, random_graphs, pooled, planarized, decoding
_FAMILIES: dict[str, Family] = {module.FAMILY.name: module.FAMILY for module in _MODULES}
FAMILIES = tuple(_FAMILIES)


def generate(
    family: str,
    size: int,
    seed: int = 0,
    *,
    shuffle: bool = True,
    budget: int | None = None,
    process: str = "reversible",
    **options: Any,
) -> Generated:
    """Make a benchmark instance, with an answer that can be checked without a solver.

    Parameters
    ----------
    family : str
        One of `FAMILIES`.
    size : int
        How large to make it. Each family says what this counts.
    seed : int, default 0
        The same seed and options give the same instance.
    shuffle : bool, default True
        Number the vertices at random, so that their order does not give the answer away.
    budget : int, optional
        A budget for the instance, in the families that do not set their own.
    process : {"reversible", "irreversible"}, default "reversible"
        The instance's process. The families "pooled" and "tight" have only the first.
    **options
        The family's own options, which differ from family to family. They are named as on the command line, with
        underscores for hyphens, and `fcrit generate FAMILY --help` lists them.

    Returns
    -------
    Generated
        The instance, its answer and any reduction that it came through.

    Raises
    ------
    InputError
        If the family does not exist, or an option does not suit it.
    TooLargeError
        If the instance would have more than 50 million edges.

    Examples
    --------
    >>> generate("model-rb", 30, seed=1).answer.optimum
    420
    """
    kind = named(family)
    rule = process_named(process)
    known = [own.name for own in kind.settings]
    if unknown := sorted(options.keys() - known):
        raise InputError(f"{family} has no option {shown(unknown[0])}; it has {', '.join(known)}")
    if rule not in kind.processes:
        others = ", ".join(name for name, other in _FAMILIES.items() if rule in other.processes)
        raise InputError(f"the construction of {family} does not hold for the {rule} process; choose from {others}")
    size = whole(size, "the size", least=1)
    check_edges(size)
    seed = whole(seed, "the seed")
    budget = None if budget is None else whole(budget, "the budget")
    given = [own for own in kind.settings if own.name in options]
    chosen = kind.options(**{own.name: _plain(options[own.name], own.kind) for own in given})
    instance, solution, certificate, reduction = kind.make(size, random_state(seed), shuffle, rule, chosen)
    if budget is not None:
        if instance.budget is not None:
            raise InputError(f"{family} sets its own budget")
        instance = instance.with_budget(budget)

    rule = instance.process
    lower = certificate.bound(instance)
    assert solution is None or instance.is_critical(solution)
    settings = {"size": size, "seed": seed, **vars(chosen), "budget": budget, "no_shuffle": not shuffle}
    if rule != Process.REVERSIBLE:
        settings["process"] = rule
    command = shlex.join(["fcrit", "generate", family, *_flags(settings)])
    answer = answer_from(instance, certificate, lower, solution, command=command)
    return Generated(instance, answer, reduction)


def regenerated(command: str) -> Generated:
    """Do what an answer's recorded command would. Its words are only read as options, and nothing is run."""
    try:
        program, verb, family, *words = shlex.split(command)
        if (program, verb) != ("fcrit", "generate"):
            raise ValueError
        if "--reduction" in words:
            raise ValueError  # It would load the code that it names.
        kinds = {"size": int, "seed": int, "process": str, "no_shuffle": bool, "budget": int}
        kinds |= {own.name: own.kind for own in named(family).settings}
        names = {flag_for(name): name for name in kinds}
        given: dict[str, Any] = {}
        while words:
            name = names[words.pop(0)]
            given[name] = True if kinds[name] is bool else kinds[name](words.pop(0))
        size = given.pop("size")
    except (ValueError, LookupError):
        raise InputError(f"the command {shown(command)} is none that `fcrit generate` has recorded") from None
    return generate(family, size, shuffle=not given.pop("no_shuffle", False), **given)


def named(family: str) -> Family:
    """Look a family up, or raise InputError with the names that there are."""
    if family not in _FAMILIES:
        raise InputError(f"unknown family {shown(family)}; choose from {', '.join(FAMILIES)}")
    return _FAMILIES[family]


def _plain(value: object, kind: type) -> object:
    """Return an option's value in a form that a command line can give too."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        value = [value.get(vertex) for vertex in range(1, len(value) + 1)]
    if isinstance(value, Iterable) and not isinstance(value, str):
        return "list:" + ",".join(str(_plain(threshold, int)) for threshold in value)
    if isinstance(value, Real) and not isinstance(value, int):
        return int(float(value)) if kind is not float and float(value).is_integer() else float(value)
    return value


def _flags(settings: dict[str, Any]) -> list[str]:
    """Spell the settings as the words of a command that makes the same instance again."""
    words = []
    for name, value in settings.items():
        if value is True:
            words.append(flag_for(name))
        elif value is not None and value is not False:
            words += [flag_for(name), str(value)]
    return words


def family_of(answer: Answer) -> str:
    """Return the family that an answer's command names, if it names one."""
    match answer.command.split():
        case ["fcrit", "generate", family, *_]:
            return family
    return ""
