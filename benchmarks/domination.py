"""The default solver on Dominating Set: published domination numbers, and sparse graphs beside plain CP-SAT."""

import itertools

import networkx as nx
from measuring import heading, row

from fcrit import Instance
from fcrit.solvers import solve

SECONDS = 15


def queens(side: int) -> nx.Graph:
    """Return the graph of the squares that a queen joins in one move."""
    squares = itertools.product(range(side), repeat=2)
    return nx.Graph(
        (a, b)
        for a, b in itertools.combinations(squares, 2)
        if a[0] == b[0] or a[1] == b[1] or abs(a[0] - b[0]) == abs(a[1] - b[1])
    )


def outcome(graph: nx.Graph, solver: str) -> tuple[str, float]:
    """Return the optimum or the bounds, and the seconds."""
    result = solve(Instance(graph, 1, process="irreversible"), solver, time_limit=SECONDS, threads=1)
    return str(result.size) if result.status == "optimal" else f"{result.lower_bound} to {result.size}", result.seconds


if __name__ == "__main__":
    heading("graph", "published", "found", "seconds")
    # OEIS A104519, A075458 and A000983.
    for name, graph, published in (
        ("grid, 10 by 10", nx.grid_2d_graph(10, 10), 24),
        ("grid, 11 by 11", nx.grid_2d_graph(11, 11), 29),
        ("queens, 7 by 7", queens(7), 4),
        ("queens, 8 by 8", queens(8), 5),
        ("cube, dimension 6", nx.hypercube_graph(6), 12),
        ("cube, dimension 7", nx.hypercube_graph(7), 16),
    ):
        row(name, published, *outcome(graph, "auto"))

    heading("graph", "auto", "seconds", "CP-SAT", "seconds")
    for name, graph in (
        ("random, 300 vertices, mean degree 3", nx.gnm_random_graph(300, 450, seed=1)),
        ("random, 2,000 vertices, mean degree 3", nx.gnm_random_graph(2000, 3000, seed=1)),
        ("geometric, 1,000 vertices", nx.random_geometric_graph(1000, 0.05, seed=1)),
        ("preferential, 3,000 vertices", nx.barabasi_albert_graph(3000, 2, seed=1)),
    ):
        row(name, *outcome(graph, "auto"), *outcome(graph, "cpsat"))
