"""The left-right planarity test, after Brandes, "The Left-Right Planarity Test" (2009), on arrays.

A depth-first search directs each edge: tree edges lead away from the root, and back edges return to an ancestor. The
graph is planar exactly if the back edges can be put left and right of the tree so that no two cross. The three passes
are plain Python, which numba compiles for large inputs.

An arc is one direction of an edge, and the arcs of each vertex stand together. NONE as an index reaches a spare place
at the end of each array, so that a missing arc needs no test of its own.
"""

from typing import NamedTuple

from fcrit.arrays import Ints

NONE = -1
# The columns of a conflict pair: two intervals of back edges that must lie on different sides.
LEFT_LOW, LEFT_HIGH, RIGHT_LOW, RIGHT_HIGH = range(4)


class Tree(NamedTuple):
    """The graph and its search tree. Each field is an array of whole numbers."""

    head: Ints
    """For each arc, the vertex that it leads to."""
    twin: Ints
    """For each arc, its reverse."""
    height: Ints
    """For each vertex, its distance from the root."""
    parent_arc: Ints
    lowpoint: Ints
    """For each directed edge, the least height to which a back edge from it or beyond it returns."""
    nesting: Ints
    """For each directed edge, its rank among the edges that leave its vertex; NONE for the arcs not chosen."""


class Sides(NamedTuple):
    """What is known of the sides of the edges."""

    reference: Ints
    """The edge that this one's side is relative to."""
    side: Ints
    """1 for the same side as the reference, or for the right if there is none; otherwise -1."""
    lowpoint_arc: Ints
    """The back edge that gives an edge its lowpoint."""
    stack_bottom: Ints
    """How many conflict pairs there were before an edge was traversed."""
    pairs: Ints
    """The stack of conflict pairs, one to a row."""


def orient(tree: Tree, roots: Ints, cursor: Ints, stops: Ints, second_lowpoint: Ints) -> None:
    """Search from each root in turn. A vertex's arcs run from its `cursor`, which is used up, to its stop."""
    head, twin, height, parent_arc, lowpoint, nesting = tree
    for root in roots:
        if height[root] != NONE:
            continue
        height[root] = 0
        vertex = root
        while vertex != root or cursor[vertex] < stops[vertex]:
            if cursor[vertex] == stops[vertex]:
                arc = parent_arc[vertex]
                vertex = head[twin[arc]]
            else:
                arc = cursor[vertex]
                cursor[vertex] += 1
                if lowpoint[twin[arc]] != NONE:
                    continue
                second_lowpoint[arc] = height[vertex]
                if height[head[arc]] == NONE:
                    lowpoint[arc] = height[vertex]
                    height[head[arc]] = height[vertex] + 1
                    vertex = head[arc]
                    parent_arc[vertex] = arc
                    continue
                lowpoint[arc] = height[head[arc]]

            # All beyond the arc is known. An edge with a second way back must lie outside those that have none.
            nesting[arc] = 2 * lowpoint[arc]
            if second_lowpoint[arc] < height[vertex]:
                nesting[arc] += 1
            parent = parent_arc[vertex]
            if parent == NONE:
                continue
            if lowpoint[arc] < lowpoint[parent]:
                second_lowpoint[parent] = min(lowpoint[parent], second_lowpoint[arc])
                lowpoint[parent] = lowpoint[arc]
            elif lowpoint[arc] > lowpoint[parent]:
                second_lowpoint[parent] = min(second_lowpoint[parent], lowpoint[arc])
            else:
                second_lowpoint[parent] = min(second_lowpoint[parent], second_lowpoint[arc])


def assign_sides(tree: Tree, sides: Sides, roots: Ints, ordered: Ints, starts: Ints, cursor: Ints) -> bool:
    """Traverse the directed edges, which `ordered` has by vertex and nesting. Returns whether the graph is planar."""
    head, twin, height, parent_arc, lowpoint, _ = tree
    reference, side, lowpoint_arc, stack_bottom, pairs = sides
    for root in roots:
        depth = 0
        vertex = root
        while vertex != root or cursor[vertex] < starts[vertex + 1]:
            if cursor[vertex] == starts[vertex + 1]:
                arc = parent_arc[vertex]
                vertex = head[twin[arc]]
                depth = drop_back_edges(head, lowpoint, reference, side, pairs, depth, vertex, height[vertex])
                if lowpoint[arc] < height[vertex]:
                    # A tree edge takes the side of its highest back edge.
                    left = pairs[depth - 1, LEFT_HIGH]
                    right = pairs[depth - 1, RIGHT_HIGH]
                    reference[arc] = left if lowpoint[left] > lowpoint[right] else right
            else:
                arc = ordered[cursor[vertex]]
                cursor[vertex] += 1
                stack_bottom[arc] = depth
                if arc == parent_arc[head[arc]]:
                    vertex = head[arc]
                    continue
                lowpoint_arc[arc] = arc
                put_pair(pairs, depth, NONE, NONE, arc, arc)
                depth += 1

            if lowpoint[arc] >= height[vertex]:
                continue
            parent = parent_arc[vertex]
            if arc == ordered[starts[vertex]]:
                lowpoint_arc[parent] = lowpoint_arc[arc]
                continue
            depth = merge_pairs(lowpoint, reference, pairs, depth, stack_bottom[arc], arc, lowpoint_arc[parent])
            if depth == NONE:
                return False
    return True


def merge_pairs(lowpoint: Ints, reference: Ints, pairs: Ints, depth: int, bottom: int, arc: int, lowest: int) -> int:
    """Put the arc's back edges on one side, and the earlier ones that they would cross on the other.

    `lowest` is the lowest back edge beyond the arc's vertex. Returns the stack's new depth, or NONE if they must cross.
    """
    left_low = left_high = right_low = right_high = NONE
    while depth > bottom:
        depth -= 1
        low = RIGHT_LOW
        high = RIGHT_HIGH
        if pairs[depth, LEFT_LOW] != NONE:
            if pairs[depth, RIGHT_LOW] != NONE:
                return NONE
            low = LEFT_LOW
            high = LEFT_HIGH
        if lowpoint[pairs[depth, low]] <= lowpoint[lowest]:
            reference[pairs[depth, low]] = lowest
            continue
        if right_low == NONE:
            right_high = pairs[depth, high]
        else:
            reference[right_low] = pairs[depth, high]
        right_low = pairs[depth, low]

    while depth > 0:
        left_crosses = lowpoint[pairs[depth - 1, LEFT_HIGH]] > lowpoint[arc]
        right_crosses = lowpoint[pairs[depth - 1, RIGHT_HIGH]] > lowpoint[arc]
        if left_crosses and right_crosses:
            return NONE
        if not left_crosses and not right_crosses:
            break
        depth -= 1
        # Each interval is its low column and the next.
        crossing, other = (LEFT_LOW, RIGHT_LOW) if left_crosses else (RIGHT_LOW, LEFT_LOW)
        reference[right_low] = pairs[depth, other + 1]
        if pairs[depth, other] != NONE:
            right_low = pairs[depth, other]
        if left_low == NONE:
            left_high = pairs[depth, crossing + 1]
        else:
            reference[left_low] = pairs[depth, crossing + 1]
        left_low = pairs[depth, crossing]

    if left_low == NONE and right_low == NONE:
        return depth
    put_pair(pairs, depth, left_low, left_high, right_low, right_high)
    return depth + 1


def drop_back_edges(
    head: Ints, lowpoint: Ints, reference: Ints, side: Ints, pairs: Ints, depth: int, vertex: int, height: int
) -> int:
    """Take the back edges that end at a vertex of this height off the stack, and return its new depth."""
    while depth > 0:
        left = pairs[depth - 1, LEFT_LOW]
        right = pairs[depth - 1, RIGHT_LOW]
        if (left != NONE and lowpoint[left] < height) or (right != NONE and lowpoint[right] < height):
            break
        side[left] = -1
        depth -= 1
    if depth == 0:
        return depth
    top = depth - 1
    for low, high, other_low in ((LEFT_LOW, LEFT_HIGH, RIGHT_LOW), (RIGHT_LOW, RIGHT_HIGH, LEFT_LOW)):
        while pairs[top, high] != NONE and head[pairs[top, high]] == vertex:
            pairs[top, high] = reference[pairs[top, high]]
        if pairs[top, high] == NONE and pairs[top, low] != NONE:
            reference[pairs[top, low]] = pairs[top, other_low]
            side[pairs[top, low]] = -1
            pairs[top, low] = NONE
    return depth


def put_pair(pairs: Ints, place: int, left_low: int, left_high: int, right_low: int, right_high: int) -> None:
    """Write a conflict pair on the stack."""
    pairs[place, LEFT_LOW] = left_low
    pairs[place, LEFT_HIGH] = left_high
    pairs[place, RIGHT_LOW] = right_low
    pairs[place, RIGHT_HIGH] = right_high


def resolve_sides(reference: Ints, side: Ints, chain: Ints) -> None:
    """Make each side absolute, by following the references. `chain` is room to work in."""
    for first in range(len(reference) - 1):
        length = 0
        arc = first
        while reference[arc] != NONE:
            chain[length] = arc
            length += 1
            arc = reference[arc]
        for place in range(length - 1, -1, -1):
            arc = chain[place]
            side[arc] *= side[reference[arc]]
            reference[arc] = NONE


class Rings(NamedTuple):
    """The arcs of each vertex as a ring, in clockwise order."""

    after: Ints
    before: Ints
    first: Ints
    """For each vertex, the arc at which its ring is taken to begin."""
    left_end: Ints
    """For each vertex, the arc before which the next back edge from the left comes in."""
    tree_arc: Ints
    """For each vertex, the tree edge by which the search has left it. Back edges from the right come in after it."""


def embed(
    tree: Tree, side: Ints, rings: Rings, roots: Ints, ordered: Ints, starts: Ints, cursor: Ints, out: Ints
) -> None:
    """Write each vertex's neighbours to `out`, clockwise. `ordered` has the directed edges from left to right."""
    head, twin, _, parent_arc, _, _ = tree
    after, before, first, left_end, tree_arc = rings
    for vertex in range(len(starts) - 1):
        for place in range(starts[vertex], starts[vertex + 1]):
            if place == starts[vertex]:
                first[vertex] = ordered[place]
            insert_before(after, before, ordered[place], first[vertex])

    for root in roots:
        vertex = root
        while vertex != root or cursor[vertex] < starts[vertex + 1]:
            if cursor[vertex] == starts[vertex + 1]:
                vertex = head[twin[parent_arc[vertex]]]
                continue
            arc = ordered[cursor[vertex]]
            cursor[vertex] += 1
            other = head[arc]
            if arc == parent_arc[other]:
                insert_before(after, before, twin[arc], twin[arc] if first[other] == NONE else first[other])
                first[other] = twin[arc]
                left_end[vertex] = arc
                tree_arc[vertex] = arc
                vertex = other
            elif side[arc] == 1:
                insert_before(after, before, twin[arc], after[tree_arc[other]])
            else:
                insert_before(after, before, twin[arc], left_end[other])
                if first[other] == left_end[other]:
                    first[other] = twin[arc]
                left_end[other] = twin[arc]

    written = 0
    for start in first:
        arc = start
        while arc != NONE:
            out[written] = head[arc]
            written += 1
            arc = NONE if after[arc] == start else after[arc]


def insert_before(after: Ints, before: Ints, arc: int, successor: int) -> None:
    """Put an arc into a ring. As its own successor, it starts a new one."""
    predecessor = arc if successor == arc else before[successor]
    after[predecessor] = arc
    before[arc] = predecessor
    after[arc] = successor
    before[successor] = arc


HELPERS = (merge_pairs, drop_back_edges, put_pair, insert_before)
