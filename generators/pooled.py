"""Items in pools, with a budget that only a set meeting every pool's threshold exactly can keep.

It is the Clique reduction's budget argument on a random set system, and a relative of market split.

There are n items and m pools, and each item lies in c pools. A pool's threshold is its count among the s ≈ 0.45n
planted items. Each item is also joined to c + 1 anchors, which leave it free. In the sum of the pools' rows an item
counts c and a pool less, so no critical set is smaller than s + c + 1, and one of that size meets every count exactly.
Each pool has a label modulo 7 (3 below 16 pools), and each item's labels add up to 0. The NO twin moves one unit of
threshold between pools of different labels, so that the labelled counts no longer add up to 0. One more item mends
that, and gives the optimum.
"""

import math
from dataclasses import dataclass, replace
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState

from fcrit.arrays import Ints, pairs, whole
from fcrit.errors import InputError, option
from fcrit.generators import certificates
from fcrit.generators.interface import Family, FamilyOutput, numbered_graph, setting
from fcrit.generators.sampling import check_edges, chosen
from fcrit.instance import Instance
from fcrit.process import Process

# Set systems are drawn until their items times their pools add up to so many.
_EFFORT = 30_000
# An item gets the best of about this many random choices of pools.
_CANDIDATES = 20
# How often the pools of each item are chosen.
_PASSES = 3
# How many random sets are drawn, of which `_typical_order` picks one as the planted set.
_DRAWS = 31
# Of the pools, those that hold an item. Half would tell a little more, but each one takes an anchor.
_SHARE = 1 / 3


class _SetSystem(NamedTuple):
    """Items spread over pools, with the planted items first."""

    member_of: Ints
    """A row for each item, with its pools."""
    labels: Ints
    """A number for each pool. Those of any item's pools add up to 0, modulo the modulus."""
    giver: int
    """The pool whose threshold is one lower in the NO twin."""
    taker: int
    """The pool whose threshold is one higher in the NO twin."""


@dataclass(frozen=True)
class PooledOptions:
    """The options of this family."""

    answer: str = setting("yes", str, "yes|no", "Which twin.", draws=("yes", "no"))
    pools: int | None = setting(None, int, "M", "How many.  [default: near the hardest]")
    pools_per_item: int | None = setting(None, int, "C", "In how many each item lies.  [default: about a third]")


def pooled(size: int, random: RandomState, shuffle: bool, process: Process, options: PooledOptions) -> FamilyOutput:
    """Make one of the twins of a seed, which differ in two thresholds and nothing else.

    The items come first, then the m pools, and then the c + 1 anchors. Each item is joined to c pools and to all
    anchors. The anchors are in every critical set, and keep an item in the set from dropping out.
    """
    yes = chosen({"yes": True, "no": False}, options.answer, "answer")
    pools, pools_per_item = options.pools, options.pools_per_item
    if size < 8:
        raise InputError(f"pooled needs at least 8 items, not {size}")
    check_edges(size * size / 12 if pools is None else size * whole(pools, "the number of pools", least=4))
    m = hardest_pools(size) if pools is None else int(pools)
    c = max(round(_SHARE * m), min(m // 2, 6)) if pools_per_item is None else pools_per_item
    c = whole(c, "the number of pools for each item", least=2)
    if c >= m:
        raise InputError(f"an item cannot lie in {c} of {m} pools and miss one; lower " + option("pools_per_item"))
    check_edges(size * (2 * c + 1))
    planted = _planted(size)
    modulus = 7 if m >= 16 else 3
    member_of, labels, giver, taker = _system(size, m, c, modulus, random)
    needs = np.bincount(member_of[:planted].ravel(), minlength=m)
    members = list(range(planted))
    anchors = size + m + np.arange(c + 1)
    if not yes:
        needs[giver] -= 1
        needs[taker] += 1
        members.append(next(item for item in range(planted, size) if taker in member_of[item]))

    items = np.arange(size)[:, None]
    edges = np.vstack([pairs(items, size + member_of), pairs(items, anchors)])
    graph, names = numbered_graph(size + m + c + 1, edges, random, shuffle)
    thresholds = np.r_[np.full(size, c + 1), needs, np.full(c + 1, size + 1)][np.argsort(names)]
    rows = names[size : size + m]
    by_name = np.argsort(rows)
    certificate = certificates.Rows(rows[by_name].tolist(), weights=[1] * m)
    if not yes:
        certificate = replace(certificate, modulus=modulus, labels=labels[by_name].tolist())
    solution = sorted(names[[*members, *anchors]].tolist())
    return FamilyOutput(Instance(graph, thresholds, budget=planted + c + 1), solution, certificate)


def hardest_pools(size: int) -> int:
    """Estimate the number of pools at which the planted set becomes the only solution.

    Each pool tells as much as its count could have varied.
    """
    planted = _planted(size)
    variance = planted * (size - planted) / size * _SHARE * (1 - _SHARE)
    # One pool follows from the others. The tenth more is measured; the labels and the pools' overlaps waste that much.
    return 1 + round(1.1 * 2 * math.log(math.comb(size, planted)) / math.log(2 * math.pi * math.e * variance))


def _planted(size: int) -> int:
    """Return how many of the items are planted, which is 45 in a hundred."""
    return (9 * size + 10) // 20


def _system(size: int, m: int, c: int, modulus: int, random: RandomState) -> _SetSystem:
    """Draw a set system of m pools, with c for each item, until one allows both twins."""
    planted = _planted(size)
    for _ in range(max(_EFFORT // (size * m), 3)):
        labels = random.randint(modulus, size=m, dtype=np.int64)
        member_of = _spread(size, labels, c, modulus, random)
        if member_of is None:
            continue
        member_of = member_of[_typical_order(member_of, m, random)]
        needs = np.bincount(member_of[:planted].ravel(), minlength=m)
        others = np.bincount(member_of[planted:].ravel(), minlength=m)
        # A pool in the set must give the summed rows less than an item does, in either twin.
        gains = needs - others - 1
        if needs.min() < 1 or gains.max() >= c:
            continue
        gives = needs > 1
        takes = (others > 0) & (gains + 2 < c)
        candidates = permutations(random.permutation(m)[:100].tolist(), 2)
        moves = [(a, b) for a, b in candidates if labels[a] != labels[b] and gives[a] and takes[b]]
        # Best is a move that swaps the thresholds of two pools of one size: then the twins' statistics are the same.
        swaps = [(a, b) for a, b in moves if needs[a] - needs[b] == 1 == others[b] - others[a]]
        if moves:
            giver, taker = (swaps or moves)[0]
            return _SetSystem(member_of, labels, giver, taker)
    raise InputError(
        f"{size} items cannot be spread over {m} pools, {c} each; change "
        + option("pools")
        + " or "
        + option("pools_per_item")
    )


def _typical_order(member_of: Ints, m: int, random: RandomState) -> Ints:
    """Return a random order of the items, whose first ones are to be planted.

    Each order gives the pools their thresholds. Of several orders, this takes the one whose thresholds lie at the
    median distance from their means. Near the means there are many other solutions, and far from them the thresholds
    point to the planted one.
    """
    size = len(member_of)
    orders = [random.permutation(size) for _ in range(_DRAWS)]
    incidence = np.zeros((m, size))
    incidence[member_of, np.arange(size)[:, None]] = 1
    needs = np.column_stack([incidence[:, order[: _planted(size)]].sum(axis=1) for order in orders])
    distances = (np.linalg.lstsq(incidence, needs)[0] ** 2).sum(axis=0)
    # Rounded, so that the last digits, which vary with the machine, break no tie.
    return orders[np.argsort(distances.round(4), kind="stable")[_DRAWS // 2]]


def _spread(items: int, labels: Ints, c: int, modulus: int, random: RandomState) -> Ints | None:
    """Give each item c pools whose labels add up to 0. Of some random choices, it gets the emptiest pools."""
    member_of = np.zeros((items, c), dtype=np.int64)
    sizes = np.zeros(len(labels), dtype=np.int64)
    for step in range(_PASSES * items):
        lots = random.random_sample((_CANDIDATES * modulus, len(labels)))
        # Each row chooses the pools of its c lowest lots.
        is_chosen = lots <= np.partition(lots, c - 1, axis=1)[:, c - 1, None]
        sums = is_chosen.astype(np.float32) @ labels.astype(np.float32)
        choices = np.argpartition(lots[sums % modulus == 0], c - 1, axis=1)[:, :c]
        item = step % items
        if step >= items:
            sizes[member_of[item]] -= 1
            choices = np.vstack([choices, member_of[item]])
        if not len(choices):
            return None
        member_of[item] = choices[np.argmin(sizes[choices].sum(axis=1))]
        sizes[member_of[item]] += 1
    return np.sort(member_of)


FAMILY = Family(
    "pooled",
    pooled,
    PooledOptions,
    summary="Small, hard twins that hide one solution of a 0/1 linear system; certified optimum.",
    size="items",
    sizes=range(8, 401),
    shortcut="Gaussian elimination refutes a NO",
    has_twins=True,
    processes=(Process.REVERSIBLE,),
)
