"""The inner loop of the local search, which numba compiles.

It stays just below the best cost so far: make room, mend a violated row, and make the rows that stay violated weigh
more. On a Vertex Cover model this is NuMVC (Cai, Su, Luo and Sattar, 2013).
"""

from typing import Any

import numpy as np

from fcrit.compiled import callable_when_compiled, compiled

VARIABLE = np.dtype(
    [("score", "i8"), ("per_cost", "f8"), ("flipped_at", "i8"), ("cost", "i4"), ("value", "i2"), ("disturbed", "i2")]
)
"""`score` is the weighted violation that a flip would mend; `disturbed`, if its rows changed since its flip."""
ROW = np.dtype([("slack", "i4"), ("heaviest", "i4"), ("weight", "i4"), ("start", "u4"), ("stop", "u4")])
# Unsigned indices spare numba its check for negative ones.
TERM = np.dtype([("index", "u4"), ("coefficient", "i4")])
STATE = np.dtype([(name, "i8") for name in ("step", "cost", "ceiling", "enough", "random", "weights", "last", "work")])

# A larger set of members is sampled.
_SCAN_UP_TO = 1500
_SAMPLE = 64
# One step in so many is random, which breaks cycles.
_NOISE = 200


@compiled
def walk(
    state: Any,
    variables: Any,
    rows: Any,
    terms: Any,
    column_starts: Any,
    columns: Any,
    members: Any,
    violated: Any,
    best: Any,
    work: int,
) -> bool:
    """Go on until so many terms have been visited in all. Returns whether `best` holds a better solution.

    `members` and `violated` are sets: the count and the items in their first line, and each item's place in the second.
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
            if now.cost >= now.ceiling + mended and now.cost > 0:
                v = _least_useful(now, variables, rows, terms, column_starts, columns, members)
            elif violated[0, 0]:
                row = rows[violated[0, 1 + _below(now, violated[0, 0])]]
                v = now.last = _best_mender(now, variables, row, terms)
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
def _least_useful(now: Any, variables: Any, rows: Any, terms: Any, starts: Any, columns: Any, members: Any) -> int:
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
def _best_mender(now: Any, variables: Any, row: Any, terms: Any) -> Any:
    """Choose a variable whose flip helps a violated row. Those that would undo a recent flip come last."""
    chosen = np.int64(-1)
    chosen_is_fresh = False
    recent = now.step - (_below(now, 3) if row.stop - row.start > 2 else -1)
    if row.stop - row.start > 2 and _below(now, _NOISE) == 0:
        term = row.start + _below(now, row.stop - row.start)
        if (terms[term].coefficient > 0) != variables[terms[term].index].value:
            return np.int64(terms[term].index)
    for term in range(row.start, row.stop):
        v = np.int64(terms[term].index)
        if (terms[term].coefficient > 0) != variables[v].value:
            fresh = variables[v].disturbed and variables[v].flipped_at < recent
            if (
                chosen < 0
                or fresh > chosen_is_fresh
                or (fresh == chosen_is_fresh and _beats(variables[v], variables[chosen]))
            ):
                chosen = v
                chosen_is_fresh = fresh
    return chosen


@callable_when_compiled
def _beats(one: Any, other: Any) -> bool:
    """Tell whether one variable has a better score for its cost than another, or has waited longer."""
    gain = one.score * one.per_cost
    rival = other.score * other.per_cost
    return gain > rival or (gain == rival and one.flipped_at < other.flipped_at)


@callable_when_compiled
def _flip(now: Any, v: int, variables: Any, rows: Any, terms: Any, starts: Any, columns: Any, violated: Any) -> None:
    """Change a variable's value, and update its rows' slacks and the scores of the variables in them."""
    flipped = variables[v]
    sign = 1 - 2 * flipped.value
    score = flipped.score
    work = 0
    for entry in range(starts[v], starts[v + 1]):
        row = rows[columns[entry].index]
        before = row.slack
        weight = row.weight
        row.slack = after = before + sign * columns[entry].coefficient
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
def _add_scores(now: Any, variables: Any, row: Any, terms: Any, weight: int) -> None:
    """Add to each of a row's variables what its flip would mend there, times `weight`."""
    for term in range(row.start, row.stop):
        variable = variables[terms[term].index]
        variable.score += weight * _mends(row.slack, terms[term].coefficient * (1 - 2 * variable.value))
    now.work += row.stop - row.start


@callable_when_compiled
def _scale_weights(now: Any, variables: Any, rows: Any, terms: Any) -> None:
    """Forget most of what the weights have learnt. A weight of 0, as at the start, becomes 1."""
    now.weights = 0
    for r in range(len(rows)):
        weight = max(1, rows[r].weight * 3 // 10)
        _add_scores(now, variables, rows[r], terms, weight - rows[r].weight)
        rows[r].weight = weight
        now.weights += weight


@callable_when_compiled
def _toggle(pool: Any, item: int) -> None:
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
        pool[0, pool[0, 0]], pool[1, item] = item, pool[0, 0]


@callable_when_compiled
def _below(now: Any, limit: int) -> int:
    """A random number, by Knuth's linear congruential generator."""
    now.random = now.random * 6364136223846793005 + 1442695040888963407
    return ((now.random >> 33) & 0x7FFFFFFF) * limit >> 31
