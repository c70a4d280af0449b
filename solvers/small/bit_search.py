"""Branch and bound over bit sets, which numba compiles. A node is the vertices put in the set, and those kept out."""

from fcrit.arrays import Ints
from fcrit.compiled import callable_when_compiled, compiled

GAVE_UP = -1
_DEAD_END = -1


@compiled
def smallest_sets(neighbours: Ints, outside: Ints, inside: Ints, counting: bool, max_nodes: int) -> tuple[int, int]:
    """Return the optimum of a graph of at most 62 vertices, and its number of smallest critical sets.

    The number is 0 if there is no set, and GAVE_UP after `max_nodes` nodes. Without `counting` it is at most 1.
    """
    n = len(neighbours)
    best = n + 1
    count = 0
    stack = [(0, 0)]
    for _ in range(max_nodes):
        if not stack:
            return best, count
        members, excluded = stack.pop()
        members, excluded = _propagated(neighbours, outside, inside, members, excluded)
        if members == _DEAD_END:
            continue
        lacking, options = _what_is_lacking(neighbours, outside, inside, members, excluded)
        size = _size(members)
        if size + lacking > best or (size + lacking == best and not counting):
            continue
        if lacking == 0:
            # The members are critical, and every other set below this node is larger.
            count = count + 1 if size == best else 1
            best = size
            continue
        choice = options & -options
        stack.append((members, excluded | choice))
        stack.append((members | choice, excluded))
    return best, GAVE_UP


@callable_when_compiled
def _propagated(neighbours: Ints, outside: Ints, inside: Ints, members: int, excluded: int) -> tuple[int, int]:
    """Decide the vertices that have no choice left."""
    while True:
        before = members | excluded
        for vertex in range(len(neighbours)):
            bit = 1 << vertex
            available = neighbours[vertex] & ~excluded
            supply = _size(available)
            if supply < outside[vertex]:
                members |= bit
            if supply < inside[vertex]:
                excluded |= bit
            if (members & bit and supply == inside[vertex]) or (excluded & bit and supply == outside[vertex]):
                members |= available
        if members & excluded:
            return _DEAD_END, excluded
        if members | excluded == before:
            return members, excluded


@callable_when_compiled
def _what_is_lacking(neighbours: Ints, outside: Ints, inside: Ints, members: int, excluded: int) -> tuple[int, int]:
    """Bound from below how many more members are needed, and return the fewest vertices of which one must join."""
    undecided = ~(members | excluded)
    largest_lack = 0
    disjoint_lack = 0
    used = 0
    fewest_options = 0
    for vertex in range(len(neighbours)):
        bit = 1 << vertex
        chosen = _size(neighbours[vertex] & members)
        lack = (inside[vertex] if members & bit else outside[vertex]) - chosen
        if lack <= 0:
            continue
        if undecided & bit:
            lack = min(lack, 1 + max(inside[vertex] - chosen, 0))
        options = (neighbours[vertex] | bit) & undecided
        largest_lack = max(largest_lack, lack)
        if not options & used:
            used |= options
            disjoint_lack += lack
        if fewest_options == 0 or _size(options) < _size(fewest_options):
            fewest_options = options
    return max(largest_lack, disjoint_lack), fewest_options


@callable_when_compiled
def _size(bits: int) -> int:
    """Count the ones, by adding neighbouring groups of bits of twice the width each time."""
    bits = bits - ((bits >> 1) & 0x5555555555555555)
    bits = (bits & 0x3333333333333333) + ((bits >> 2) & 0x3333333333333333)
    bits = (bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F
    bits += bits >> 8
    bits += bits >> 16
    return (bits + (bits >> 32)) & 0x7F
