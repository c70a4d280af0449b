"""Random building blocks that several families use."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import TypeVar

import numpy as np
from numpy.random import RandomState

from fcrit.arrays import Ints, edge_keys, pairs
from fcrit.errors import InputError, TooLargeError, option, shown
from fcrit.graph import Graph
from fcrit.process import Process
from fcrit.reductions import vertex_cover
from fcrit.reductions.framework.construction import Construction
from fcrit.reductions.framework.shuffled import shuffled

# Unlike `reduce`, a generator holds its instance in memory in order to shuffle it.
MAX_EDGES = 50_000_000

Choice = TypeVar("Choice")


def check_edges(edges: float) -> None:
    """Refuse to build about so many edges, if that is over the limit."""
    if edges > MAX_EDGES:
        raise TooLargeError(
            f"that would take about {int(edges):,} edges and the limit is {MAX_EDGES:,}; lower " + option("size")
        )


def chosen(choices: Mapping[str, Choice], name: str, what: str) -> Choice:
    """Look up an option's value, or raise InputError with the values that there are."""
    if name not in choices:
        raise InputError(f"unknown {what} {shown(name)}; choose from {', '.join(choices)}")
    return choices[name]


def within(value: float, what: str, low: float, high: float = math.inf) -> float:
    """Return a finite number from `low` to `high`, or raise an InputError that calls it `what`."""
    if not isinstance(value, Real) or not low <= value <= high or math.isinf(value):
        bounds = f"at least {low}" if math.isinf(high) else f"from {low} to {high}"
        raise InputError(f"{what} must be {bounds}, not {shown(value)}")
    return value


def child_seed(random: RandomState) -> int:
    """Draw a seed for a step that has a random generator of its own."""
    return int(random.randint(2**53, dtype=np.int64))


def disguised(reduction: Construction, random: RandomState, shuffle: bool) -> Construction:
    """Check the target's size and, with `shuffle`, number its vertices at random."""
    check_edges(reduction.m)
    return shuffled(reduction, child_seed(random)) if shuffle else reduction


def regular_edges(n: int, degree: int, random: RandomState) -> Ints:
    """Return the edges of a random regular graph. n·degree must be even, and the degree below n."""
    vertices = np.arange(n)[:, None]
    circulant = pairs(vertices, (vertices + np.arange(1, degree // 2 + 1)) % n)
    diameters = np.arange(n // 2 if degree % 2 else 0)
    return switched(np.vstack([circulant, pairs(diameters, diameters + n // 2)]), random, keep_sides=False)


def switched(edges: Ints, random: RandomState, keep_sides: bool) -> Ints:
    """Randomise a simple graph by swapping ends between edges. Degrees stay, and it cannot get stuck as pairing can.

    With `keep_sides`, the first column's vertices stay apart from the second's.
    """
    half = len(edges) // 2
    # In a large sparse graph nearly every swap succeeds, so few rounds are enough.
    for _ in range(40 if len(edges) < 10_000 else 4):
        edges = edges[random.permutation(len(edges))]
        if not keep_sides:
            edges = np.where(random.random_sample(len(edges))[:, None] < 0.5, edges, edges[:, ::-1])
        # Each edge of the first half trades its second end with its counterpart in the second half.
        proposed = pairs(edges[: 2 * half, 0], np.roll(edges[: 2 * half, 1], half))
        keys = edge_keys(proposed)
        ordered = np.sort(np.r_[keys, edge_keys(edges)])
        repeated = ordered[1:][ordered[1:] == ordered[:-1]]
        is_loop = proposed[:, 0] == proposed[:, 1]
        clashes = np.isin(keys, repeated) | is_loop
        accepted = np.flatnonzero(~(clashes | np.roll(clashes, half)))
        edges[accepted] = proposed[accepted]
    return edges


def through_gadgets(planar_graph: Graph, scheme: str, process: Process) -> Construction:
    """Reduce by a scheme. The default process gives way to the scheme's own."""
    asked = None if process == Process.REVERSIBLE else process
    reduction = vertex_cover(planar_graph, allow_nonplanar=True, gadgets=scheme, process=asked)
    check_edges(reduction.m)
    return reduction
