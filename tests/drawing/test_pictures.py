from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from matplotlib.figure import Figure
from support import PATH, TOWNS

from fcrit import Graph, InputError, Instance, drawing, reductions
from fcrit.drawing import cover_paths, draw, layout
from fcrit.testing import planar_graphs


def texts(path):
    return ["".join(element.itertext()) for element in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def test_crossings_are_counted():
    square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    assert layout.crossings(square[Graph.of(nx.complete_graph(4)).edges]) == 1


@settings(max_examples=15)
@given(planar_graphs(8, min_vertices=1))
def test_a_cover_reduction_is_drawn_without_crossings(graph):
    reduction = reductions.vertex_cover(graph)
    shape = cover_paths.geometry(reduction)
    for curve, (u, v) in zip(shape.curves, reduction.instance.graph.edges, strict=True):
        assert np.allclose(curve[[0, -1]], shape.target[[u, v]])
    assert not layout.crossings(np.vstack([np.stack([curve[:-1], curve[1:]], axis=1) for curve in shape.curves]))
    assert not layout.crossings(shape.source[graph.edges])


@pytest.mark.parametrize(
    ("kind", "source", "k", "expected"),
    [
        ("vertex-cover", TOWNS, 4, "Glen"),
        ("independent-set", TOWNS, 3, "after independent-set"),
        ("clique", TOWNS, 3, "'Ash', 'Bay', 'Cove'"),
        ("uniform", PATH, 2, "size 20"),
    ],
)
def test_reductions_from_their_maps(kind, source, k, expected, fcrit):
    fcrit("reduce", kind, source, "-k", k, "-o", "x.dimacs")
    fcrit("solve", "x.dimacs", "-o", "x.sol")
    fcrit("draw", "x.dimacs.map.json", "--solution", "x.sol", "-o", "x.svg")
    assert expected in " ".join(texts("x.svg"))


def test_the_process_as_png(fcrit):
    fcrit("draw", PATH, "--solution", "1,2", "--steps", "-o", "x.png")
    assert Path("x.png").read_bytes().startswith(b"\x89PNG")


def test_names_stay_text_and_bytes_repeat():
    instance = Instance(Graph(3, [(0, 1)], ["$\\frac$", "<b>&", "a\nb"]), 1)
    draw(instance, "x.svg", ["<b>&"])
    draw(instance, "y.svg", ["<b>&"])
    assert {"$\\frac$", "<b>&", "a\\nb", "fails"} <= set(texts("x.svg"))
    assert Path("x.svg").read_bytes() == Path("y.svg").read_bytes()


@pytest.mark.parametrize("n", [0, 1, 2])
def test_the_smallest_graphs(n):
    for subject in Instance(Graph(n), 1), reductions.vertex_cover(Graph(n)), reductions.clique(Graph(n), 1):
        draw(subject, "x.svg")
        assert "vert" in " ".join(texts("x.svg"))


@pytest.mark.parametrize(
    ("subject", "path", "fault"),
    [
        (nx.path_graph(5000), "x.svg", "too many to draw"),
        (nx.path_graph(2), "x.jpg", ".svg or .png"),
        (reductions.vertex_cover(nx.complete_graph(5), allow_nonplanar=True), "x.svg", "not planar"),
    ],
)
def test_refusals(subject, path, fault):
    with pytest.raises(InputError, match=fault):
        draw(subject, path)


def test_a_title_and_a_size(fcrit):
    fcrit("draw", TOWNS, "--title", "$Seven$ towns", "--size", "3x9", "-o", "x.svg")
    width = float(ElementTree.parse("x.svg").getroot().get("width").removesuffix("pt")) / 72
    assert "$Seven$ towns" in texts("x.svg") and 2.8 < width < 3.1


def test_labels_keep_clear_of_the_discs():
    points = np.array([[0, 0], [0, -0.5], [0, 0.5], [-0.8, 0]])
    place = layout.label_places(points, 0.2, np.array([[1, 0.2]] * 4))[0]
    assert place[0] > 0.7 and place[1] == 0


def test_an_instance_too_large_for_labels_is_drawn_without():
    draw(Instance(nx.path_graph(401), 1), "x.svg")
    assert texts("x.svg") == ["401 vertices, 400 edges"]


def test_without_a_path_the_figure_is_returned():
    instance = Instance(nx.path_graph(3), 1)
    assert drawing.draw(instance)._repr_png_().startswith(b"\x89PNG")
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert drawing.draw(instance, ax=right, pos={0: (0, 0), 1: (0, 1), 2: (1, 1)}, title="$x") is figure
    discs = right.collections[1].get_offsets()
    assert not left.collections and (discs / discs.max()).tolist() == [[0, 0], [0, 1], [1, 1]]
    with pytest.raises(InputError, match="has none for 2"):
        drawing.draw(instance, pos={0: (0, 0), 1: (0, 1)})


@pytest.mark.parametrize(
    "graph",
    [
        nx.petersen_graph(),
        nx.complete_graph(7),
        nx.complete_bipartite_graph(3, 4),
        nx.hypercube_graph(4),
        nx.wheel_graph(9),
    ],
)
def test_no_edge_of_the_process_passes_behind_another_vertex(graph):
    graph = nx.convert_node_labels_to_integers(graph)
    discs = drawing.draw(Instance(graph, 1), solution=[0], steps=True).axes[0].collections[1]
    centres = np.asarray(discs.get_offsets())
    for u, v in graph.edges:
        along = np.linspace(centres[u], centres[v], 200)
        for other in set(graph) - {u, v}:
            assert np.linalg.norm(along - centres[other], axis=1).min() > discs.get_widths()[0] / 2
