"""The instances that `auto` is tuned and judged on: members of the suite, public graphs, and graphs like them.

In the order of their names, they fall by turns into two halves. Both have had a say in the tuning.
"""

import warnings
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

from fcrit import Instance, formats, generators, reductions
from fcrit.campaigns.collecting.recipes import RECIPES

FROM_THE_SUITE = """clique-k4-20-no clique-k4-20-yes cover-cubic-1000-unplanted cover-grid-1400-unplanted
cover-triangulation-700-unplanted model-rb-22 model-rb-30 model-rb-39 model-rb-40 planarized-12 planarized-20
pooled-40-no pooled-70-no pooled-70-yes random-geometric-60 random-regular16-56 random-regular6-40 random-regular6-80
tight-200 tight-700""".split()  # noqa: SIM905
COVERS = "vc-exact_005.gr", "vc-exact_035.gr", "vc-exact_059.gr", "delaunay_n10.graph", "frb30-15-1.mis"
CLIQUES = "brock200_2.clq", "C125.9.clq", "p_hat300-1.clq", "johnson8-4-4.clq"
OTHERS = "ds-exact_018.gr", "netscience.graph", "homer.col"


def streets(n: int, seed: int) -> nx.Graph:
    """Make a graph like a road network: a spanning tree of a triangulation, and some of its short edges."""
    random = np.random.RandomState(seed)
    points = random.random_sample((n, 2))
    mesh = nx.Graph()
    for triangle in Delaunay(points).simplices.tolist():
        for u, v in zip(triangle, triangle[1:] + triangle[:1], strict=True):
            mesh.add_edge(u, v, weight=np.linalg.norm(points[u] - points[v]))
    graph = nx.minimum_spanning_tree(mesh)
    others = sorted(mesh.edges - graph.edges, key=lambda edge: (mesh.edges[edge]["weight"], edge))
    graph.add_edges_from(edge for edge in others[:n] if random.random_sample() < 0.45)
    return graph


def instances(graphs: Path) -> Iterator[tuple[str, Instance]]:
    """Yield each instance with its name."""
    for recipe in RECIPES:
        if recipe.name in FROM_THE_SUITE:
            yield recipe.name, generators.generate(recipe.family, recipe.size, recipe.seed, **recipe.options).instance
    for name in COVERS:
        yield name, reductions.vertex_cover(formats.read_graph(graphs / name), allow_nonplanar=True).instance
    for name in CLIQUES:
        yield name, reductions.clique(formats.read_graph(graphs / name), via="cover", process="irreversible").instance
    yield OTHERS[0], formats.read(graphs / OTHERS[0])
    for name in OTHERS[1:]:
        yield f"majority-{name}", formats.read(graphs / name, "majority")
    for n in 800, 1200, 1600:
        yield f"streets-{n}", Instance(streets(n, n), 1, process="irreversible")
    for n in 500, 2000:
        yield f"wheel-{n}", Instance(nx.wheel_graph(n), "majority")
    for n in 100, 120:
        yield f"domination-regular3-{n}", Instance(nx.random_regular_graph(3, n, n), 1, process="irreversible")
    yield "grid-12-majority", Instance(nx.grid_2d_graph(12, 12), "majority")


def write(graphs: Path, folder: Path) -> None:
    """Write the two halves into `folder`, as tuning/ and held-out/."""
    with warnings.catch_warnings(action="ignore"):
        for place, (name, instance) in enumerate(sorted(instances(graphs), key=lambda pair: pair[0])):
            half = folder / ("tuning", "held-out")[place % 2]
            half.mkdir(parents=True, exist_ok=True)
            formats.write(instance, half / f"{name}.dimacs")
