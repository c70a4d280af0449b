"""Writing, reading and start-up, beside igraph and networkx. Needs 5 GB of disk and 8 GB of memory."""

import os
import sys
import tempfile
from functools import partial
from itertools import combinations
from pathlib import Path

import igraph
import networkx as nx
from measuring import FCRIT, heading, process, row, seconds

from fcrit import Graph, formats, reductions


def code_graph(words: list[int], distance: int) -> Graph:
    """Join the words that differ in at least so many bits, as DIMACS's hamming and johnson graphs do."""
    far = [(i, j) for (i, a), (j, b) in combinations(enumerate(words), 2) if (a ^ b).bit_count() >= distance]
    return Graph(len(words), far, range(1, len(words) + 1))


def networkx_loop(edges: list[list[int]]) -> None:
    graph = nx.Graph()
    graph.add_edges_from(edges)
    with open("networkx.txt", "w") as file:
        for u, v in graph.edges:
            file.write(f"e {u} {v}\n")


def compare(task: str, ours: float, peer: str, theirs: float) -> None:
    row(task, ours, peer, theirs, f"{ours / theirs:.3g}")


def clique_files() -> None:
    """Time writing and reading a large Clique target, beside the peers."""
    hamming = code_graph(list(range(64)), 4)
    formats.write(hamming, "hamming.gr")
    target = reductions.clique(hamming, 4).instance
    peer = igraph.Graph(n=target.n)
    peer.add_edges(target.graph.edges)
    for format, write in ("graphml", peer.write_graphml), ("dimacs", peer.write_edgelist):
        task = f"`reduce clique` to {format}"
        path = Path(f"ours.{format}")
        ours = process(*FCRIT, "reduce", "clique", "hamming.gr", "-k", 4, "-o", path).seconds
        compare(task, ours, f"igraph `{write.__name__}`", seconds(partial(write, "igraph.out")))
        compare(task, ours, "the same bytes from memory", seconds(partial(Path("copy").write_bytes, path.read_bytes())))
    looping = 10 * seconds(partial(networkx_loop, target.graph.edges[::10].tolist()), 1)
    compare(task, ours, "networkx and a loop (a tenth of the edges, times 10)", looping)
    theirs = seconds(partial(igraph.Graph.Read_Edgelist, "igraph.out", directed=False))
    compare("`formats.read` of that file", seconds(partial(formats.read, path)), "igraph `Read_Edgelist`", theirs)


def growth() -> None:
    """Print the time and memory of `reduce clique` on three sizes of source."""
    heading("`reduce clique`, k = 4", "edges", "seconds", "peak MB")
    johnson = code_graph([word for word in range(256) if word.bit_count() == 4], 4)
    tenth = Graph(johnson.n, johnson.edges[:180], johnson.names)
    for name, source in (
        ("a tenth of johnson8-4-4", tenth),
        ("hamming6-4", code_graph(list(range(64)), 4)),
        ("johnson8-4-4", johnson),
    ):
        formats.write(source, "source.gr")
        cost = process(*FCRIT, "reduce", "clique", "source.gr", "-k", 4, "-o", "ours.dimacs")
        row(name, f"{reductions.clique(source, 4).m:,}", cost.seconds, round(cost.megabytes))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        heading("task", "seconds", "peer", "seconds", "ratio")
        importing = process(sys.executable, "-c", "import networkx", repeats=10).seconds
        compare("`fcrit --help`", process(*FCRIT, "--help", repeats=10).seconds, "`import networkx`", importing)
        clique_files()
        growth()
