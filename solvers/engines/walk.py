"""The inner loop of the local search, which numba compiles.

It stays just below the best cost so far: make room, mend a violated row, and make the rows that stay violated weigh
more. On a Vertex Cover model this is NuMVC (Cai, Su, Luo and Sattar, 2013).
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fcrit.arrays import Ints, Mask
from fcrit.compiled import callable_when_compiled, compiled

Records: TypeAlias = NDArray[np.void]
"""An array with one of the four record types below."""
Record: TypeAlias = Any
"""One entry of such an array. Compiled code reads its fields as attributes."""
Pool: TypeAlias = NDArray[Any]
"""A set of numbers in two lines. The first holds the count and then the items, and the second each item's place."""

VARIABLE = np.dtype(
    [
        ("score", "i8"),  # The weighted violation that a flip would mend.
        ("per_cost", "f8"),  # The reciprocal of the cost.
        ("flipped_at", "i8"),  # The step of the last flip.
        ("cost", "i4"),
        ("value", "i2"),
        ("disturbed", "i2"),  # Whether one of its rows has changed since that flip.
    ]
)
ROW = np.dtype(
    [
        ("slack", "i4"),  # Negative if the row is violated.
        ("heaviest", "i4"),  # The largest coefficient. With so much slack, no single flip violates the row.
        ("weight", "i4"),
        ("start", "u4"),  # Where its terms start and stop.
        ("stop", "u4"),
    ]
)
# Unsigned indices spare numba its check for negative ones.
TERM = np.dtype([("index", "u4"), ("coefficient", "i4")])
STATE = np.dtype(
    [
        ("step", "i8"),
        ("cost", "i8"),
        ("ceiling", "i8"),  # The highest cost that would improve on the best solution.
        ("enough", "i8"),  # A solution of this cost settles the search.
        ("random", "i8"),  # The state of the random generator.
        ("weights", "i8"),  # The sum of the rows' weights.
        ("last", "i8"),  # The variable that mended a row last.
        ("work", "i8"),  # The number of terms visited.
    ]
)

# A larger set of members is sampled.
_SCAN_UP_TO = 1500
_SAMPLE = 64
# One step in so many is random, which breaks cycles.
_NOISE = 200


@compiled
def walk(
    state: Records,
    variables: Records,
    rows: Records,
    terms: Records,
    column_starts: Ints,
    columns: Records,
    members: Pool,
    violated: Pool,
    best: Mask,
    work: int,
) -> bool:
    """Go on until so many terms have been visited in all. Returns whether `best` holds a better solution.

    `terms` lists the matrix by rows and `columns` by columns. `members` holds the variables that are 1 and have a cost,
    and `violated` the rows that do not hold.
    """
    now = state[0]
    improved = False
    if now.weights == 0:
        _scale_weights(now, variables, rows, terms)
    while now.work < work and not (improved and now.ceiling < now.enough):
        if violated[0, 0] == 0 and now.cost <= now.ceiling:
            for v in range(len(variables)):
                best[v] = variables[v].value
            improved = True
            now.ceiling = now.cost - 1
            continue
        now.step += 1
        mended = False
        while not mended or now.cost > now.ceiling:
            # Until a row has been mended, there must also be room for the variable that mends it.
            highest_cost = now.ceiling if mended else now.ceiling - 1
            if now.cost > highest_cost and now.cost > 0:
                v = _least_useful(now, variables, rows, terms, column_starts, columns, members)
            elif violated[0, 0]:
                row = rows[violated[0, 1 + _below(now, violated[0, 0])]]
                v = _best_mender(now, variables, row, terms)
                now.last = v
                mended = True
            else:
                break
            _flip(now, v, variables, rows, terms, column_starts, columns, violated)
            if variables[v].cost:
                _toggle(members, v)
        for place in range(min(violated[0, 0], _SAMPLE)):
            row = rows[violated[0, 1 + place]]
            _add_scores(now, variables, row, terms, 1)
            row.weight += 1
            now.weights += 1
        if now.weights > len(rows) * max(len(variables) // 2, 10):
            _scale_weights(now, variables, rows, terms)
    return improved


@callable_when_compiled
def _least_useful(
    now: Record, variables: Records, rows: Records, terms: Records, starts: Ints, columns: Records, members: Pool
) -> int:
    """Choose the member whose removal does least harm for its cost, other than the one just added."""
    count = members[0, 0]
    chosen = members[0, 1] if members[0, 1] != now.last else members[0, count]
    gain = variables[chosen].score * variables[chosen].per_cost
    for place in range(count if count <= _SCAN_UP_TO else _SAMPLE):
        v = members[0, 1 + (place if count <= _SCAN_UP_TO else _below(now, count))]
        member = variables[v]
        if member.score * member.per_cost >= gain and v != now.last and _beats(member, variables[chosen]):
            chosen = v
            gain = member.score * member.per_cost
    if count <= _SCAN_UP_TO:
        now.work += count // 2
        return chosen
    # What has just become spare is next to the last change, where a sample would miss it.
    for entry in range(starts[now.last], starts[now.last + 1]):
        row = rows[columns[entry].index]
        for term in range(row.start, min(row.stop, row.start + _SAMPLE)):
            v = terms[term].index
            if variables[v].value and v != now.last and _beats(variables[v], variables[chosen]):
                chosen = v
    now.work += 4 * _SAMPLE
    return chosen


@callable_when_compiled
def _best_mender(now: Record, variables: Records, row: Record, terms: Records) -> int:
    """Choose a variable whose flip helps a violated row. Those that would undo a recent flip come last."""
    length = row.stop - row.start
    tabu_from = now.step + 1
    if length > 2:
        tabu_from = now.step - _below(now, 3)
        if _below(now, _NOISE) == 0:
            term = terms[row.start + _below(now, length)]
            if _flip_helps(term, variables):
                return int(term.index)

    chosen = -1
    chosen_is_fresh = False
    for place in range(row.start, row.stop):
        if not _flip_helps(terms[place], variables):
            continue
        v = int(terms[place].index)
        is_fresh = variables[v].disturbed != 0 and variables[v].flipped_at < tabu_from
        if chosen < 0 or (is_fresh and not chosen_is_fresh):
            chosen = v
            chosen_is_fresh = is_fresh
        elif is_fresh == chosen_is_fresh and _beats(variables[v], variables[chosen]):
            chosen = v
    return chosen


@callable_when_compiled
def _flip_helps(term: Record, variables: Records) -> bool:
    """Tell whether flipping a term's variable adds to its row."""
    return (term.coefficient > 0) != variables[term.index].value


@callable_when_compiled
def _beats(one: Record, other: Record) -> bool:
    """Tell whether one variable has a better score for its cost than another, or has waited longer."""
    gain = one.score * one.per_cost
    rival = other.score * other.per_cost
    return gain > rival or (gain == rival and one.flipped_at < other.flipped_at)


@callable_when_compiled
def _flip(
    now: Record,
    v: int,
    variables: Records,
    rows: Records,
    terms: Records,
    starts: Ints,
    columns: Records,
    violated: Pool,
) -> None:
    """Change a variable's value, and update its rows' slacks and the scores of the variables in them."""
    flipped = variables[v]
    sign = 1 - 2 * flipped.value
    score = flipped.score
    work = 0
    for entry in range(starts[v], starts[v + 1]):
        row = rows[columns[entry].index]
        before = row.slack
        weight = row.weight
        after = before + sign * columns[entry].coefficient
        row.slack = after
        if min(before, after) < row.heaviest:
            for term in range(row.start, row.stop):
                other = variables[terms[term].index]
                change = terms[term].coefficient * (1 - 2 * other.value)
                other.score += weight * (_mends(after, change) - _mends(before, change))
                other.disturbed = 1
            work += row.stop - row.start
            if (before < 0) != (after < 0):
                _toggle(violated, columns[entry].index)
    flipped.value = 1 - flipped.value
    flipped.score = -score
    flipped.flipped_at = now.step
    flipped.disturbed = 0
    now.cost += sign * flipped.cost
    now.work += work + starts[v + 1] - starts[v] + 10


@callable_when_compiled
def _mends(slack: int, change: int) -> int:
    """Return by how much a change of a row's slack lessens its violation."""
    return min(slack + change, 0) - min(slack, 0)


@callable_when_compiled
def _add_scores(now: Record, variables: Records, row: Record, terms: Records, weight: int) -> None:
    """Add to each of a row's variables what its flip would mend there, times `weight`."""
    for term in range(row.start, row.stop):
        variable = variables[terms[term].index]
        variable.score += weight * _mends(row.slack, terms[term].coefficient * (1 - 2 * variable.value))
    now.work += row.stop - row.start


@callable_when_compiled
def _scale_weights(now: Record, variables: Records, rows: Records, terms: Records) -> None:
    """Forget most of what the weights have learnt. A weight of 0, as at the start, becomes 1."""
    now.weights = 0
    for r in range(len(rows)):
        weight = max(1, rows[r].weight * 3 // 10)
        _add_scores(now, variables, rows[r], terms, weight - rows[r].weight)
        rows[r].weight = weight
        now.weights += weight


@callable_when_compiled
def _toggle(pool: Pool, item: int) -> None:
    """Put an item into a set, or take it out if it is there."""
    place = pool[1, item]
    if place:
        last = pool[0, pool[0, 0]]
        pool[0, place] = last
        pool[1, last] = place
        pool[1, item] = 0
        pool[0, 0] -= 1
    else:
        pool[0, 0] += 1
        place = pool[0, 0]
        pool[0, place] = item
        pool[1, item] = place


@callable_when_compiled
def _below(now: Record, limit: int) -> int:
    """Draw a number below `limit`, by Knuth's linear congruential generator."""
    now.random = now.random * 6364136223846793005 + 1442695040888963407
    return ((now.random >> 33) & 0x7FFFFFFF) * limit >> 31
