"""`generate`: from a family's name, a size and a seed to an instance and its answer."""

import shlex
from typing import Any

from fcrit import __version__
from fcrit.answer import Answer
from fcrit.arrays import random_state, whole
from fcrit.errors import InputError, shown
from fcrit.generators import clique_twins, model_rb, planar_cover, planarized, pooled, random_graphs, tight
from fcrit.generators.certificates import certified_bound
from fcrit.generators.drafts import Family, Generated
from fcrit.generators.sampling import check_edges

_MODULES = planar_cover, clique_twins, model_rb, tight, random_graphs, pooled, planarized
_FAMILIES: dict[str, Family] = {module.FAMILY.name: module.FAMILY for module in _MODULES}
FAMILIES = tuple(_FAMILIES)


def generate(
    family: str, size: int, seed: int = 0, *, shuffle: bool = True, budget: int | None = None, **options: Any
) -> Generated:
    """Make an instance. `options` are the family's own, named as on the command line; docs/generators.md lists them.

    >>> generate("model-rb", 30, seed=1).answer.optimum
    420
    """
    make, defaults = named(family).make, named(family).defaults
    for name in sorted(options.keys() - defaults.keys()):
        raise InputError(f"{family} has no option {shown(name)}; it has {', '.join(defaults)}")
    size = whole(size, "the size", least=1)
    check_edges(size)
    instance, solution, certificate, reduction = make(size, random_state(seed), shuffle, **options)
    if budget is not None:
        if instance.budget is not None:
            raise InputError(f"{family} sets its own budget")
        instance = instance.with_budget(budget)

    lower = certified_bound(instance, certificate)
    assert solution is None or instance.is_critical(solution)
    optimum = lower if solution is not None and len(solution) == lower else None
    verdict = None
    if instance.budget is not None and instance.budget < lower:
        verdict = "no"
    elif instance.budget is not None and solution is not None and len(solution) <= instance.budget:
        verdict = "yes"
    settings = {"size": size, "seed": seed, **defaults, **options, "budget": budget, "no_shuffle": not shuffle}
    command = shlex.join(["fcrit", "generate", family, *_flags(settings)])
    answer = Answer(optimum, verdict, lower, instance.digest, command, __version__, solution, certificate)
    return Generated(instance, answer, reduction)


def named(family: str) -> Family:
    if family not in _FAMILIES:
        raise InputError(f"unknown family {shown(family)}; choose from {', '.join(FAMILIES)}")
    return _FAMILIES[family]


def _flags(settings: dict[str, Any]) -> list[str]:
    words = []
    for name, value in settings.items():
        flag = "-k" if name in ("k", "budget") else "--" + name.replace("_", "-")
        if value is not None and value is not False:
            words += [flag] if value is True else [flag, str(value)]
    return words
