"""Local search with row weights on the presolved model. It proves nothing.

It stays just below the best cost so far: mend a violated row, pay for that by dropping the least useful variables,
and make rows that stay violated weigh more.
"""

import random
import time
from contextlib import suppress

import numpy as np

from fcrit.arrays import Mask, random_state
from fcrit.instance import Instance
from fcrit.model import LinearModel, descend, linear_model
from fcrit.solvers.presolve.rounds import Refuted, presolve
from fcrit.solvers.search import Search

# Without a time limit the search ends after a fixed effort, so that a seed gives the same set every time.
_STEPS_PER_VARIABLE, _MAX_STEPS = 300, 60_000
_SAMPLE = 50


def search(instance: Instance, search: Search) -> None:
    model = linear_model(instance)
    search.found(descend(model, random_state(search.seed).permutation(instance.n)))
    with suppress(Refuted):
        small = presolve(model)
        part = Search(small.model.cost, small.model.budget, search.seed, lower=search.lower - small.offset)

        def report(part: Search) -> None:
            assert part.best is not None
            search.found(small.expand(part.best))
            part.lower = part.size if search.settled else part.lower

        part.changed = report
        effort = min(_MAX_STEPS, _STEPS_PER_VARIABLE * len(small.model.cost))
        improve(small.model, part, None if search.timed else effort)


def improve(model: LinearModel, search: Search, steps: int | None) -> None:
    """Report ever cheaper solutions until `search` is settled or the steps are used up."""
    start = np.zeros(len(model.cost), dtype=bool)
    if (model.matrix.sum(axis=1) >= model.need).all():
        # Variables that give least for their cost go first.
        worth = model.matrix.sum(axis=0) / model.cost
        start = descend(model, np.lexsort((random_state(search.seed).random_sample(len(start)), worth)))
    walk = _Walk(model, start, search.seed)
    ceiling, enough = int(model.cost.sum()), search.lower if search.budget is None else search.budget
    pending, reported = None, 0.0
    while steps is None or walk.step <= steps:
        if not walk.violated.items:
            pending, ceiling = bytes(walk.value), walk.cost - 1
            if walk.cost <= enough:
                break
        # Reporting takes time linear in n, so improvements that come thick and fast are reported together.
        if pending is not None and time.monotonic() > reported + 0.1:
            search.found(np.frombuffer(pending, dtype=bool))
            pending, reported = None, time.monotonic()
            if search.settled:
                return
        if ceiling < 0:
            break
        walk.move(ceiling)
    if pending is not None:
        search.found(np.frombuffer(pending, dtype=bool))


class _Pool:
    """A set that can be sampled."""

    def __init__(self, members: Mask) -> None:
        self.items: list[int] = np.flatnonzero(members).tolist()
        self._places = {item: place for place, item in enumerate(self.items)}

    def toggle(self, item: int) -> None:
        if (place := self._places.pop(item, None)) is None:
            self._places[item] = len(self.items)
            self.items.append(item)
        elif (last := self.items.pop()) != item:
            self.items[place], self._places[last] = last, place


class _Walk:
    def __init__(self, model: LinearModel, start: Mask, seed: int) -> None:
        self.rows = [list(zip(*row, strict=True)) for row in model.rows()]
        self.columns = [list(zip(*column, strict=True)) for column in model.columns()]
        self.costs, self.cost = model.cost.tolist(), int(model.cost[start].sum())
        slack = model.matrix @ start.astype(np.int64) - model.need
        self.value, self.slack = bytearray(start.tobytes()), slack.tolist()
        self.violated, self.members = _Pool(slack < 0), _Pool(start)
        self.weight, self.flipped_at = [1] * len(slack), [-9] * len(start)
        self.random, self.step = random.Random(seed), 0

    def move(self, ceiling: int) -> None:
        self.step += 1
        nearby: list[int] = []
        if self.violated.items:
            row = self.random.choice(self.violated.items)
            helpful = [v for v, coefficient in self.rows[row] if (coefficient > 0) != self.value[v]]
            mended = self._flip_best(self._sample(helpful, _SAMPLE))
            # What has just become spare is next to the change; a large instance would hide it from random samples.
            rows = self._sample([row for row, _ in self.columns[mended]], 8)
            nearby = [v for row in rows for v, _ in self.rows[row][:_SAMPLE] if self.value[v]]
        while self.cost > ceiling:
            candidates = self._sample(nearby, 15) + self._sample(self.members.items, 15)
            self._flip_best([v for v in candidates if self.value[v]])
        for row in self.violated.items[:_SAMPLE]:
            self.weight[row] += 1

    def _sample(self, items: list[int], most: int) -> list[int]:
        return items if len(items) <= most else self.random.choices(items, k=most)

    def _flip_best(self, candidates: list[int]) -> int:
        """Flip the one that mends most weighted violation for its cost; one flipped just now only as a last resort."""
        slack, weight, recent = self.slack, self.weight, self.step - 1 - self.random.getrandbits(1)
        scores = []
        for v in candidates:
            sign, gain = -1 if self.value[v] else 1, 0
            for row, coefficient in self.columns[v]:
                before = slack[row]
                after = before + sign * coefficient
                if after < 0 or before < 0:
                    gain += weight[row] * (min(after, 0) - min(before, 0))
            scores.append((self.flipped_at[v] < recent, gain / self.costs[v], -self.flipped_at[v], v))
        v = max(scores)[-1]
        sign = -1 if self.value[v] else 1
        self.value[v] ^= 1
        self.cost += sign * self.costs[v]
        self.flipped_at[v] = self.step
        self.members.toggle(v)
        for row, coefficient in self.columns[v]:
            before = slack[row]
            slack[row] += sign * coefficient
            if (before < 0) != (slack[row] < 0):
                self.violated.toggle(row)
        return v
