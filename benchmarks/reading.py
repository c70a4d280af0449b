"""Whole processes on 3 million edges: our readers beside igraph's, and our model writers beside our DIMACS writer."""

import os
import sys
import tempfile
from pathlib import Path

import igraph
import numpy as np
import scipy.io
from measuring import FCRIT, heading, process, row

from fcrit import Graph, Instance, formats
from fcrit.arrays import random_state
from fcrit.encoding.model import adjacency

VERTICES = 600_000
EDGES = 3_000_000
OURS = "import sys; from fcrit import formats; assert formats.read_graph(sys.argv[1]).m == int(sys.argv[2])"
# igraph would import matplotlib, where it is installed, and that is no part of reading.
THEIRS = "import sys; sys.modules['matplotlib'] = None; import igraph; igraph.Graph.{}"
EDGE_LIST = "Read_Edgelist('graph.txt', directed=False)"
PEERS = {
    **dict.fromkeys(("txt", "csv", "mtx", "metis"), EDGE_LIST),
    "names": "Read_Ncol('graph.names', directed=False)",
    "weights": "Read_Ncol('graph.weights', directed=False, weights=True)",
    "graphml": "Read_GraphML('graph.graphml')",
    "gml": "Read_GML('graph.gml')",
    "net": "Read_Pajek('graph.net')",
}


def write_files(graph: Graph) -> None:
    """Write the graph in each format, with another library's writer where there is one."""
    peer = igraph.Graph(graph.n, graph.edges)
    for extension, write in ("txt", "edgelist"), ("graphml", "graphml"), ("gml", "gml"), ("net", "pajek"):
        getattr(peer, f"write_{write}")(f"graph.{extension}")
    Path("graph.csv").write_text("source,target\n" + Path("graph.txt").read_text().replace(" ", ","))
    edges = graph.edges.tolist()
    Path("graph.names").write_text("".join(f"town{u} town{v}\n" for u, v in edges))
    weights = random_state(2).random_sample(graph.m).tolist()
    Path("graph.weights").write_text("".join(f"{u} {v} {w:.6f}\n" for (u, v), w in zip(edges, weights, strict=True)))
    scipy.io.mmwrite("graph.mtx", adjacency(graph), field="pattern", symmetry="symmetric")
    lines = (" ".join(str(u + 1) for u in near) + "\n" for near in graph.neighbours())
    Path("graph.metis").write_text(f"{graph.n} {graph.m}\n" + "".join(lines))
    formats.write(Instance(graph, "majority"), "graph.dimacs")


def readers(graph: Graph) -> None:
    """Print each reader's time and memory, and their ratios to igraph's."""
    heading("file", "seconds", "peak MB", "igraph's reader", "time ratio", "memory ratio")
    theirs = {call: process(sys.executable, "-c", THEIRS.format(call), repeats=2) for call in set(PEERS.values())}
    for extension, call in PEERS.items():
        ours = process(sys.executable, "-W", "ignore", "-c", OURS, f"graph.{extension}", graph.m, repeats=2)
        name = f"`{call.partition('(')[0]}`"
        row(f".{extension}", ours.seconds, round(ours.megabytes), name, *np.divide(ours, theirs[call]).tolist())


def writers() -> None:
    """Print each model writer's time, and its ratio to the DIMACS writer's."""
    heading("`convert` from DIMACS to", "seconds", "ratio")
    base = 0.0
    for extension in "dimacs", "opb", "lp", "mps":
        seconds = process(*FCRIT, "convert", "graph.dimacs", f"out.{extension}", repeats=2).seconds
        base = base or seconds
        row(f".{extension}", seconds, seconds / base)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        pairs = random_state(1).randint(0, VERTICES, (EDGES, 2))
        source = Graph(VERTICES, pairs[pairs[:, 0] != pairs[:, 1]], range(1, VERTICES + 1))
        write_files(source)
        readers(source)
        writers()
