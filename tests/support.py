"""Paths and small helpers that several test modules use."""

import os
import re
import shutil
import sys
import time
import warnings
from contextlib import contextmanager
from pathlib import Path

import click
import psutil
import pytest

from fcrit import InputError, formats
from fcrit.cli.console import with_flags

ROOT = Path(__file__).parent.parent
GRAPHS = os.environ.get("FCRIT_GRAPHS")
TOWNS, PATH = ROOT / "examples" / "towns.txt", ROOT / "examples" / "path.dimacs"
FCRIT = [sys.executable, "-m", "fcrit"]
SEARCH_PATH = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])


def require(present, what):
    """Skip without it on a user's machine; CI must have everything."""
    if not present:
        (pytest.fail if os.environ.get("FCRIT_REQUIRE_ALL") else pytest.skip)(f"needs {what}")


def program(name):
    found = shutil.which(name, path=SEARCH_PATH)
    require(found, name)
    return found


def file(content, name="input"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def read_with_notes(content, name="input", **choices):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        graph = formats.read_graph(file(content, name), **choices)
    assert len(caught) <= 1
    return graph, "".join(str(warning.message) for warning in caught)


def edge_set(graph):
    return {frozenset((graph.names[u], graph.names[v])) for u, v in graph.edges.tolist()}


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def refused(pattern, kind=InputError):
    """Like pytest.raises, with the message as the command line spells it."""
    with pytest.raises(kind) as caught:
        yield caught
    assert re.search(pattern, with_flags(caught.value)), with_flags(caught.value)


def walk(command, words=()):
    """Yield each command that does a job, with the words that call it."""
    if not isinstance(command, click.Group):
        yield " ".join(words), command
        return
    context = click.Context(command)
    for name in command.list_commands(context):
        yield from walk(command.get_command(context, name), (*words, name))
