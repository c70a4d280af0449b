"""What all commands share in talking to the user: errors, notes, progress and JSON."""

import gc
import json
import os
import re
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import click

from fcrit.answer import CERTIFICATE, Answer
from fcrit.errors import FcritError, InputWarning, Message, Option, SolutionError, count, with_notes
from fcrit.formats.files.replacing import guarding_files

_has_lone_bar = ContextVar("has_lone_bar", default=False)


class Program(click.Group):
    """The group of commands. It turns each error into one message and an exit code."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> object:
        """Run the command, and turn a failure into one line on standard error."""
        # Commands make many objects and few cycles, so looking for cycles at Python's usual rate doubles their time.
        gc.set_threshold(200_000)
        try:
            with _notes_on_stderr(), guarding_files(), _termination_as_interrupt():
                return super().invoke(ctx)
        except FcritError as fault:
            message = with_flags(with_notes(fault.message, fault))
            code = 1 if isinstance(fault, SolutionError) else 2
        except MemoryError:
            message = "out of memory; try a smaller input or a larger machine"
            code = 2
        except KeyboardInterrupt as interrupt:
            message = "; ".join(["interrupted", *getattr(interrupt, "__notes__", [])])
            code = 130
        except BrokenPipeError:
            # The reader has seen enough. Python must not try to flush again on its way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(141)
        except OSError as fault:
            message = f"{fault.filename or 'output'}: {fault.strerror}"
            code = 2
        click.echo(f"error: {message}", err=True)
        ctx.exit(code)


def note(text: object) -> None:
    """Print a remark on standard error."""
    click.echo(f"note: {with_flags(text)}", err=True)


def report(text: str, facts: dict[str, Any], as_json: bool, output: str | None = None) -> None:
    """Print a command's result, as text or JSON. It moves to stderr when a file is being written to stdout."""
    if as_json:
        text = json.dumps(facts)
    else:
        encoding = sys.stdout.encoding or "utf-8"
        text = text.encode(encoding, "backslashreplace").decode(encoding)
    click.echo(text, err=output == "-")


def named(vertices: Iterable[object]) -> str:
    """Join the names of vertices with commas."""
    return ", ".join(_quoted_if_needed(str(vertex)) for vertex in vertices)


def _quoted_if_needed(name: str) -> str:
    """Quote a name as JSON if it could be taken for several, or for part of the line."""
    if not name.isprintable():
        return json.dumps(name)
    if re.fullmatch(r'[^\s,;"]([^,;"]*[^\s,;"])?', name):
        return name
    return json.dumps(name, ensure_ascii=False)


def described(vertices: int, edges: int, budget: int | None) -> str:
    """Give an instance's size in words."""
    budget_text = "no budget" if budget is None else f"budget {budget:,}"
    return f"{count(vertices, 'vertex')}, {count(edges, 'edge')}, {budget_text}"


@contextmanager
def progress(label: str, total: float | None = None, alone: bool = False) -> Iterator[Callable[..., None]]:
    """Show a bar on a terminal, and yield a function for rich's `advance`, `completed`, `total` or `description`.

    A bar that is `alone` keeps those of the work inside from showing.
    """
    if not sys.stderr.isatty() or _has_lone_bar.get():
        yield lambda **_: None
        return
    from rich import console
    from rich import progress as bars

    description = bars.TextColumn("{task.description}", markup=False)
    columns = (description, bars.BarColumn(), bars.TaskProgressColumn(), bars.TimeElapsedColumn())
    screen = console.Console(stderr=True)
    with bars.Progress(*columns, console=screen, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=total)
        token = _has_lone_bar.set(alone)
        try:
            yield lambda **changes: bar.update(task, **changes)
        finally:
            _has_lone_bar.reset(token)


@contextmanager
def resumable(kept_in: str) -> Iterator[None]:
    """Have an interrupt of a campaign say how to go on."""
    try:
        yield
    except KeyboardInterrupt as interrupt:
        interrupt.add_note(f"what is finished is kept in {kept_in}, so run the same command to resume")
        raise


@contextmanager
def _notes_on_stderr() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = lambda message, *_, **__: note(message)
        yield


@contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    """Let SIGTERM and a hang-up act as Ctrl-C does, so that they too give the best answer so far."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    numbers = [signal.SIGTERM]
    # Windows has no hang-up, and under nohup it stays ignored.
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        numbers.append(signal.SIGHUP)
    before = [signal.signal(number, signal.default_int_handler) for number in numbers]
    try:
        yield
    except Exception as fault:
        # An interrupt during an import can come out wrapped in another error.
        if isinstance(fault.__cause__, KeyboardInterrupt):
            raise KeyboardInterrupt from None
        raise
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)


def known(answer: Answer) -> str:
    """Say in a few words what an answer holds, and what that rests on unless it is certified."""
    parts = [f"optimum {answer.optimum:,}"] if answer.optimum is not None else [f"lower bound {answer.lower_bound:,}"]
    basis = ""
    if answer.rests_on != CERTIFICATE:
        basis = f", by {answer.rests_on}"
        if answer.optimum is None and answer.upper_bound is not None:
            parts.append(f"upper bound {answer.upper_bound:,}")
    if answer.answer:
        parts.append(f"answer {answer.answer}")
    return ", ".join(parts) + basis


# Any other keyword is its own flag, with hyphens for underscores.
_FLAGS = {
    "budget": "-k",
    "decomposition": "--td",
    "families": "--family",
    "format": "--from",
    "fuzz.format": "--format",
    "k": "-k",
    "own.problem": "--source",
    "results": "-o",
    "solvers": "--solver or --external",
    "search.thresholds": "--thresholds",
    "thresholds": "--threshold",
    "write.format": "--to",
}


def as_flag(recommended: Option) -> str:
    """Spell an option as a shell user would type it."""
    keyword, value = recommended
    if keyword == "first":
        return "--one-based" if value else "--zero-based"
    flag = _FLAGS.get(keyword, "--" + keyword.replace("_", "-"))
    if value is None or value is True:
        return flag
    if value is False:
        return "--no-" + flag.removeprefix("--")
    values = value if isinstance(value, list) else [value]
    return " ".join([flag, *map(str, values)])


def with_flags(told: object) -> str:
    """Return the text of an error, a warning or anything else, as the command line shows it."""
    message = told.message if isinstance(told, FcritError | InputWarning) else told
    return message.spelled(as_flag) if isinstance(message, Message) else str(message)
