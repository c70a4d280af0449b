"""A user's function or class, named as FILE.py:NAME or MODULE:NAME, and the faults that come out of it."""

import sys
import traceback
import types
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path

from fcrit.errors import FcritError, InputError, Text, shown
from fcrit.graph import Graph


class UsersCodeError(InputError):
    """A user's own code has raised an exception. Its traceback is kept as a note."""


@dataclass(frozen=True)
class UsersModule:
    """A user's module, in a form that can be sent to another machine."""

    name: str
    path: str
    code: bytes | None
    """None for a part of a package, which must be imported."""
    folder: str

    def load(self) -> types.ModuleType:
        """Import it, once in each process."""
        return _imported(self)


@dataclass(frozen=True)
class UsersName:
    """Something that a user's module defines."""

    module: UsersModule
    name: str

    def load(self, kind: str = "function") -> object:
        """Return it, or raise an InputError that calls it a `kind`."""
        found = getattr(self.module.load(), self.name, None)
        if found is None or (kind == "function" and not callable(found)):
            raise InputError(f"{self.module.path} has no {kind} {shown(self.name)}")
        return found


def located(spelled: str) -> UsersName:
    """Find what FILE.py:NAME or MODULE:NAME stands for. A module is looked for as `python -m` would."""
    module, colon, name = spelled.rpartition(":")
    if not colon or not module:
        raise InputError(f"{shown(spelled)} names no code; write it as FILE.py:NAME or MODULE:NAME")
    path = Path(module)
    here = str(Path.cwd())
    if not module.endswith(".py"):
        spec = None if "." in module else PathFinder.find_spec(module, [here]) or find_spec(module)
        if spec is None or spec.submodule_search_locations is not None or not str(spec.origin).endswith(".py"):
            return UsersName(UsersModule(module, module, None, here), name)
        path = Path(str(spec.origin))
    if not path.is_file():
        raise InputError(f"{module}: no such file; name a reduction as MODULE:FUNCTION or FILE.py:FUNCTION")
    return UsersName(UsersModule(path.stem, str(path), path.read_bytes(), str(path.resolve().parent)), name)


@cache
def _imported(own: UsersModule) -> types.ModuleType:
    """Run a user's module, with its folder on the path for its own imports."""
    if own.folder not in sys.path:
        sys.path.append(own.folder)
    with users_code(f"{own.path} cannot be imported"):
        if own.code is None:
            return import_module(own.name)
        # Under a name of its own, so that it hides no installed module.
        module = types.ModuleType(f"_own_{own.name}")
        sys.modules[module.__name__] = module
        module.__file__ = own.path
        exec(compile(own.code, own.path, "exec"), vars(module))
        return module


@contextmanager
def users_code(failure: Text) -> Iterator[None]:
    """Show an exception from inside with the user's own traceback. What the code prints stays out of our output."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as fault:
        own_traceback = users_traceback(fault)
        is_deliberate = isinstance(fault, FcritError) and (not own_traceback or was_raised_by_user(fault))
        if is_deliberate or isinstance(fault, UsersCodeError | MemoryError):
            raise
        cause = f"{type(fault).__name__}: {fault}"
        error = UsersCodeError(failure + f": {cause}{networkx_hint(fault)}")
        if own_traceback:
            error.add_note(own_traceback)
        raise error from fault


def networkx_hint(fault: BaseException) -> str:
    """Return a remedy if the fault looks like that of code which takes one of our graphs for one of networkx's."""
    frames = [frame for frame, _ in traceback.walk_tb(fault.__traceback__)]
    has_our_graph = any(isinstance(value, Graph) for frame in frames for value in frame.f_locals.values())
    is_in_networkx = any(str(frame.f_globals.get("__name__")).startswith("networkx.") for frame in frames)
    lacks_a_member = isinstance(fault, AttributeError) and isinstance(fault.obj, Graph)
    signs = "'Graph' object", "of type 'Graph'", "'numpy.ndarray' object is not callable"
    is_about_a_graph = is_in_networkx or any(sign in str(fault) for sign in signs)
    is_misused = isinstance(fault, TypeError) and has_our_graph and is_about_a_graph
    if lacks_a_member or is_misused:
        return "; the source arrives as a fcrit.Graph, and its to_networkx() gives a graph of networkx"
    return ""


def users_traceback(fault: BaseException) -> str:
    """Return the traceback from the first frame that is not ours, without any of ours; empty if all are."""
    frames = [(frame, line) for frame, line in traceback.walk_tb(fault.__traceback__) if not _is_ours(frame)]
    if not frames:
        return ""
    lines = traceback.StackSummary.extract(iter(frames)).format()
    return "".join(["Traceback (most recent call last):\n", *lines, *traceback.format_exception_only(fault)]).rstrip()


def was_raised_by_user(fault: BaseException) -> bool:
    """Tell whether the user's code raised an exception itself. One from inside fcrit means that it made a mistake."""
    *_, (last_frame, _) = traceback.walk_tb(fault.__traceback__)
    return not _is_ours(last_frame)


def _is_ours(frame: types.FrameType) -> bool:
    package = str(frame.f_globals.get("__name__")).partition(".")[0]
    return package in ("fcrit", "contextlib", "functools", "importlib", "_frozen_importlib")
