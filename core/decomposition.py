"""Tree decompositions and their check."""

from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass

from fcrit.errors import InputError, shown
from fcrit.graph import Graph


@dataclass(frozen=True)
class TreeDecomposition:
    """A tree of sets of vertices, called bags.

    Each edge of the graph lies in some bag, and the bags that hold any one vertex form a subtree.

    Attributes
    ----------
    bags : sequence of collections
        The names of each bag's vertices.
    edges : sequence of pairs
        The tree's edges, as positions in `bags`.
    """

    bags: Sequence[Collection[Hashable]]
    edges: Sequence[tuple[int, int]]

    @property
    def width(self) -> int:
        """The size of the largest bag, less 1."""
        return max(map(len, self.bags), default=0) - 1

    def check(self, graph: Graph) -> None:
        """Insist that this is a tree decomposition of a graph.

        Parameters
        ----------
        graph : Graph
            The graph.

        Raises
        ------
        InputError
            If it is not. The message gives the reason.
        """
        elimination_order(self, graph)


def elimination_order(decomposition: TreeDecomposition, graph: Graph) -> list[int]:
    """Check the decomposition and list the positions in the order a walk from the leaves forgets them."""
    bags = [set(map(graph.position, bag)) for bag in decomposition.bags]
    parents = _rooted(len(bags), decomposition.edges)

    # Each vertex, with the topmost bag of each subtree that holds it.
    topmost_bags = []
    for bag, parent in parents.items():
        is_root = bag == parent
        introduced = bags[bag] if is_root else bags[bag] - bags[parent]
        topmost_bags += [(vertex, bag) for vertex in sorted(introduced)]

    subtree_counts = Counter(vertex for vertex, _ in topmost_bags)
    for vertex in range(graph.n):
        if subtree_counts[vertex] != 1:
            fault = "are not connected" if subtree_counts[vertex] else "are missing"
            raise InputError(f"not a tree decomposition: the bags of vertex {shown(graph.names[vertex])} {fault}")

    # If two subtrees meet, one holds the topmost bag of the other.
    topmost_bag = dict(topmost_bags)
    for u, v in graph.edges.tolist():
        if u not in bags[topmost_bag[v]] and v not in bags[topmost_bag[u]]:
            edge = f"{shown(graph.names[u])} - {shown(graph.names[v])}"
            raise InputError(f"not a tree decomposition: no bag holds the edge {edge}")
    return [vertex for vertex, _ in reversed(topmost_bags)]


def _rooted(size: int, edges: Sequence[tuple[int, int]]) -> dict[int, int]:
    """Root the tree at bag 0, and map each bag to its parent. Parents come first, and the root is its own."""
    adjacent: list[list[int]] = [[] for _ in range(size)]
    for a, b in edges:
        if not (0 <= a < size and 0 <= b < size):
            raise InputError("not a tree decomposition: an edge of the tree ends at a bag that does not exist")
        adjacent[a].append(b)
        adjacent[b].append(a)
    parents = {0: 0} if size else {}
    stack = list(parents)
    while stack:
        bag = stack.pop()
        children = [child for child in adjacent[bag] if child not in parents]
        parents.update(dict.fromkeys(children, bag))
        stack += children
    if len(parents) != size or len(edges) != max(size - 1, 0):
        raise InputError("not a tree decomposition: the bags do not form a tree")
    return parents
