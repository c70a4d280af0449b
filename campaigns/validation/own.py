"""A user's reduction, named MODULE:FUNCTION. Its file travels with each task, so workers need no copy of it."""

import sys
import types
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path
from traceback import extract_tb
from typing import Any

from fcrit.campaigns.validation import checks
from fcrit.campaigns.validation.claims import Claims, clique_cases, cover_cases, instance_cases
from fcrit.errors import InputError, TooLargeError, option, shown
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.reductions import Reduction


def _budgeted_cover_cases(graph: Graph) -> Any:
    return (case for case in cover_cases(graph) if case[1] is not None)


SOURCES: dict[str, tuple[Callable[[Graph], Any], Callable[[Any, int], checks.Question]]] = {
    "vertex-cover": (_budgeted_cover_cases, checks.cover_question),
    "clique": (clique_cases, checks.clique_question),
    "instance": (instance_cases, lambda instance, _: checks.critical_set_question(instance)),
}


@dataclass(frozen=True)
class _Function:
    module: str
    name: str
    path: str
    code: bytes | None
    """None for a part of a package, which must be imported."""
    folder: str


def own_claims(reduction: str, source: str | None) -> Claims:
    if source not in SOURCES:
        raise InputError(f"say what {reduction} reduces from, with {option('source')}: {' or '.join(SOURCES)}")
    module, _, name = reduction.rpartition(":")
    function = _located(module, name)
    _loaded.cache_clear()
    _loaded(function)
    return Claims(SOURCES[source][0], partial(_check, function, source))


def _located(module: str, name: str) -> _Function:
    """MODULE is a file, or is found as `python -m` would."""
    path, here = Path(module), str(Path.cwd())
    if not module.endswith(".py"):
        spec = None if "." in module or not module else PathFinder.find_spec(module, [here]) or find_spec(module)
        if spec is None or spec.submodule_search_locations is not None or not str(spec.origin).endswith(".py"):
            return _Function(module, name, module, None, here)
        path = Path(str(spec.origin))
    if not path.is_file():
        raise InputError(f"{module}: no such file; name a reduction as MODULE:FUNCTION or FILE.py:FUNCTION")
    return _Function(path.stem, name, str(path), path.read_bytes(), str(path.resolve().parent))


@cache
def _loaded(function: _Function) -> Callable[..., Any]:
    if function.folder not in sys.path:
        sys.path.append(function.folder)
    try:
        if function.code is None:
            module = __import__(function.module, fromlist=["_"])
        else:
            # Under a name of its own, so that it hides no installed module.
            module = sys.modules[f"_own_{function.module}"] = types.ModuleType(f"_own_{function.module}")
            module.__file__ = function.path
            exec(compile(function.code, function.path, "exec"), vars(module))
    except Exception as fault:
        raise InputError(f"{function.path} cannot be imported: {_described(fault)}") from None
    if not callable(found := getattr(module, function.name, None)):
        raise InputError(f"{function.path} has no function {shown(function.name)}")
    return found


def _check(function: _Function, kind: str, source: Graph | Instance, k: int, solver: str, time_limit: float) -> None:
    reduce = _loaded(function)
    try:
        reduction = reduce(source) if kind == "instance" else reduce(source, k)
        fits = isinstance(reduction, Reduction) and isinstance(reduction.instance, Instance)
        checks.require(
            fits, f"its result is of type {type(reduction).__name__}, without `instance`, `lift` and `extract`"
        )
        checks.check_reduction(reduction, SOURCES[kind][1](source, k), solver=solver, time_limit=time_limit)
    except (checks.Counterexample, checks.Undecided, TooLargeError):
        raise
    except Exception as fault:
        raise checks.Counterexample(f"it fails with {_described(fault)}") from None


def _described(fault: Exception) -> str:
    """With the last line of the user's own that led to it."""
    ours = str(Path(__file__).parents[2])
    frames = [frame for frame in extract_tb(fault.__traceback__) if not frame.filename.startswith((ours, "<"))]
    where = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return f"{type(fault).__name__}: {fault}{where}"
