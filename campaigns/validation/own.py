"""A user's reduction, named MODULE:FUNCTION. Its file travels with each task, so workers need no copy of it."""

import sys
import types
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path
from traceback import walk_tb
from typing import Any

from fcrit.campaigns.validation import cases, questions
from fcrit.campaigns.validation.cases import Case, Cases
from fcrit.campaigns.validation.checks import Checker
from fcrit.campaigns.validation.claims import Claims
from fcrit.campaigns.validation.counterexamples import (
    Counterexample,
    Undecided,
    counterexample,
    require,
    with_users_line,
)
from fcrit.errors import InputError, TooLargeError, option, shown
from fcrit.instance import Instance
from fcrit.process import Process
from fcrit.reductions import Construction, Reduction


class Declined(Exception):
    """The reduction says that it does not take this k."""


def _instance_question(instance: Instance, _: int) -> questions.Question:
    return questions.critical_set_question(instance)


SOURCES: dict[str, tuple[Cases, Callable[[Any, Any], questions.Question]]] = {
    "vertex-cover": (cases.cover_cases, questions.cover_question),
    "clique": (cases.clique_cases, questions.clique_question),
    "independent-set": (cases.independent_set_cases, questions.independent_set_question),
    "instance": (cases.instance_cases, _instance_question),
}


@dataclass(frozen=True)
class _Function:
    """A user's function, in a form that can be sent to another machine."""

    module: str
    name: str
    path: str
    code: bytes | None
    """None for a part of a package, which must be imported."""
    folder: str


def own_claims(reduction: str, source: str | None, process: Process) -> Claims:
    """Load the function, so that a fault in its file shows at once, and return its cases and their check."""
    if source not in SOURCES:
        raise InputError(f"say what {reduction} reduces from, with {option('source')}: {' or '.join(SOURCES)}")
    module, _, name = reduction.rpartition(":")
    function = _located(module, name)
    _loaded.cache_clear()
    _loaded(function)
    own_cases, _ = SOURCES[source]
    if source == "instance":
        own_cases = partial(cases.instance_cases, process=process)
    return Claims(own_cases, partial(_check_loaded, function, source))


def table_claims(kind: type[Construction]) -> Claims:
    """Return the checks that suit any reduction, for one from the table that has no claims of its own."""
    problem = kind.source_problem.name
    return Claims(SOURCES[problem][0], partial(_check, kind, problem))


def _located(module: str, name: str) -> _Function:
    """Find a user's module, which is a file or a name that `python -m` would find."""
    path = Path(module)
    here = str(Path.cwd())
    if not module.endswith(".py"):
        spec = None
        if module and "." not in module:
            spec = PathFinder.find_spec(module, [here]) or find_spec(module)
        if spec is None or spec.submodule_search_locations is not None or not str(spec.origin).endswith(".py"):
            return _Function(module, name, module, None, here)
        path = Path(str(spec.origin))
    if not path.is_file():
        raise InputError(f"{module}: no such file; name a reduction as MODULE:FUNCTION or FILE.py:FUNCTION")
    return _Function(path.stem, name, str(path), path.read_bytes(), str(path.resolve().parent))


@cache
def _loaded(function: _Function) -> Callable[..., Any]:
    """Import a user's module, once in each process, and return the function."""
    if function.folder not in sys.path:
        sys.path.append(function.folder)
    try:
        if function.code is None:
            module = __import__(function.module, fromlist=["_"])
        else:
            # Under a name of its own, so that it hides no installed module.
            module = types.ModuleType(f"_own_{function.module}")
            sys.modules[module.__name__] = module
            module.__file__ = function.path
            exec(compile(function.code, function.path, "exec"), vars(module))
    except Exception as fault:
        raise InputError(f"{function.path} cannot be imported: {with_users_line(fault)}") from None
    found = getattr(module, function.name, None)
    if not callable(found):
        raise InputError(f"{function.path} has no function {shown(function.name)}")
    return found


def _check_loaded(function: _Function, problem: str, checker: Checker, case: Case) -> None:
    _check(_loaded(function), problem, checker, case)


def _check(reduce: Callable[..., Any], problem: str, checker: Checker, case: Case) -> None:
    """Apply a reduction to a case and check it. An exception from the reduction is a counter-example."""
    _, ask = SOURCES[problem]
    try:
        reduction = reduce(case.source) if problem == "instance" else reduce(case.source, case.k)
        is_reduction = isinstance(reduction, Reduction) and isinstance(reduction.instance, Instance)
        kind = type(reduction).__name__
        require(is_reduction, f"its result is of type {kind}, without `instance`, `lift` and `extract`")
        checker.check(reduction, ask(case.source, case.k))
    except (Counterexample, Undecided, TooLargeError):
        raise
    except Exception as fault:
        if _is_users_refusal(fault) and not case.is_on_boundary:
            raise Declined from None
        raise counterexample(f"it fails with {with_users_line(fault)}", check=type(fault).__name__) from None


def _is_users_refusal(fault: Exception) -> bool:
    """Tell whether the user's code raised InputError itself. One from inside fcrit means that it made a mistake."""
    *_, (last_frame, _) = walk_tb(fault.__traceback__)
    return isinstance(fault, InputError) and not str(last_frame.f_globals.get("__name__")).startswith("fcrit.")
