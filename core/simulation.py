"""The f-reversible process: all vertices at once, each changing state when f(v) neighbours have the other one."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fcrit.arrays import Mask
from fcrit.instance import Instance


@dataclass(frozen=True)
class Run:
    """`states[t]` lists the vertices that are 1 at time t. The last `period` states (1 or 2) repeat for ever."""

    states: list[list[Any]]
    period: int
    converged: bool
    """Whether the process ends with every vertex 1."""


def step(instance: Instance, vertices: Iterable[Hashable]) -> list[Any]:
    """The vertices that are 1 one step after exactly `vertices` were."""
    return instance.named(_next(instance, instance.mask(vertices)))


def run(instance: Instance, vertices: Iterable[Hashable]) -> Run:
    """Follow the process from `vertices` to its fixed point or 2-cycle.

    It is a threshold network with symmetric weights, so it has no longer cycle (Goles and Olivos, 1980).
    """
    recent = [instance.mask(vertices)]
    states = []
    while True:
        states.append(instance.named(recent[0]))
        following = _next(instance, recent[0])
        for period, earlier in enumerate(recent, 1):
            if np.array_equal(following, earlier):
                return Run(states, period, converged=period == 1 and bool(following.all()))
        recent = [following, recent[0]]


def _next(instance: Instance, state: Mask) -> Mask:
    return state ^ (instance.opposite(state) >= instance.thresholds)
