"""Random building blocks that several families use."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import TypeVar

import numpy as np

from fcrit.arrays import Ints, edge_keys, pairs
from fcrit.errors import InputError, TooLargeError, option, shown
from fcrit.reductions.framework.construction import Construction
from fcrit.reductions.framework.shuffled import shuffled

# Unlike `reduce`, a generator holds its instance in memory in order to shuffle it.
MAX_EDGES = 50_000_000

Choice = TypeVar("Choice")


def check_edges(edges: float) -> None:
    if edges > MAX_EDGES:
        raise TooLargeError(
            f"that would take about {int(edges):,} edges and the limit is {MAX_EDGES:,}; lower {option('size')}"
        )


def chosen(choices: Mapping[str, Choice], name: str, what: str) -> Choice:
    if name not in choices:
        raise InputError(f"unknown {what} {shown(name)}; choose from {', '.join(choices)}")
    return choices[name]


def within(value: float, what: str, low: float, high: float = math.inf) -> float:
    if not isinstance(value, Real) or not low <= value <= high or math.isinf(value):
        bounds = f"at least {low}" if math.isinf(high) else f"from {low} to {high}"
        raise InputError(f"{what} must be {bounds}, not {shown(value)}")
    return value


def child_seed(random: np.random.RandomState) -> int:
    return int(random.randint(2**53, dtype=np.int64))


def disguised(reduction: Construction, random: np.random.RandomState, shuffle: bool) -> Construction:
    check_edges(reduction.m)
    return shuffled(reduction, child_seed(random)) if shuffle else reduction


def regular_edges(n: int, degree: int, random: np.random.RandomState) -> Ints:
    """A random regular graph. n·degree must be even and degree below n."""
    vertices = np.arange(n)[:, None]
    circulant = pairs(vertices, (vertices + np.arange(1, degree // 2 + 1)) % n)
    diameters = np.arange(n // 2 if degree % 2 else 0)
    return switched(np.vstack([circulant, pairs(diameters, diameters + n // 2)]), random, keep_sides=False)


def switched(edges: Ints, random: np.random.RandomState, keep_sides: bool) -> Ints:
    """Randomise a simple graph by swapping ends between edges. Degrees stay, and it cannot get stuck as pairing can.

    With `keep_sides`, the first column's vertices stay apart from the second's.
    """
    half = len(edges) // 2
    # In a large sparse graph nearly every swap succeeds, so few rounds are enough.
    for _ in range(40 if len(edges) < 10_000 else 4):
        edges = edges[random.permutation(len(edges))]
        if not keep_sides:
            edges = np.where(random.random_sample(len(edges))[:, None] < 0.5, edges, edges[:, ::-1])
        proposed = pairs(edges[: 2 * half, 0], np.roll(edges[: 2 * half, 1], half))
        keys = edge_keys(proposed)
        ordered = np.sort(np.r_[keys, edge_keys(edges)])
        clashes = np.isin(keys, ordered[1:][ordered[1:] == ordered[:-1]]) | (proposed[:, 0] == proposed[:, 1])
        accepted = np.flatnonzero(~(clashes | np.roll(clashes, half)))
        edges[accepted] = proposed[accepted]
    return edges
