"""Whatever networkx, igraph, pandas, numpy and scipy write is read as that graph, or refused."""

import json
import random
import warnings
from collections import Counter
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from fcrit import InputError, formats

WORDS = ["ann", "bob", "cy", "dee", "eve", "fay", "gus", "hal", "ivy", "jo", "kim", "lou"]
NAMES = {
    "from 0": lambda i: i,
    "from 1": lambda i: i + 1,
    "with gaps": lambda i: 7 * i + 3,
    "words": WORDS.__getitem__,
    "two words": lambda i: f"{WORDS[i]} {WORDS[i * i % 5]}".title(),
    "some two words": lambda i: WORDS[i] + " Bay" * (i % 2),
    "tuples": lambda i: divmod(i, 3),
}


def text(make):
    return lambda graph, path: Path(path).write_text(make(graph))


def edges(graph):
    return nx.to_pandas_edgelist(graph)


def unweighted(graph):
    return edges(graph)[["source", "target"]]


def untitled(graph):
    return pd.DataFrame(list(graph.edges))


def square(graph):
    frame = pd.DataFrame(nx.to_numpy_array(graph))
    frame.index = frame.columns = list(map(str, graph))
    return frame


def transposed(graph):
    if graph.size() == 2:
        raise ValueError("two rows of two numbers are two edges")
    return np.array(graph.edges).T


def by_igraph(method, **options):
    def write(graph, path):
        other = igraph.Graph.from_networkx(graph)
        del other.vs["_nx_name"]
        other.vs["name"] = list(map(str, graph))
        getattr(other, method)(path, **options)

    return write


def framed(frame, method, **options):
    return lambda graph, path: getattr(frame(graph), method)(path, **options)


# These lose the vertices that have no edge.
EDGES_ONLY = {
    "nx edgelist": nx.write_edgelist,
    "nx edgelist, bare": lambda g, p: nx.write_edgelist(g, p, data=False),
    "nx edgelist, commas": lambda g, p: nx.write_edgelist(g, p, delimiter=","),
    "nx edgelist, tabs": lambda g, p: nx.write_edgelist(g, p, delimiter="\t", data=False),
    "nx weighted": nx.write_weighted_edgelist,
    "printed edges": text(lambda g: str(g.edges)),
    "printed pairs": text(lambda g: "".join(f"{edge}\n" for edge in g.edges(data=True))),
    **{f"igraph {name}": by_igraph(f"write_{name}") for name in ("edgelist", "ncol", "lgl")},
    "pandas csv": framed(edges, "to_csv"),
    "pandas csv, untitled": framed(untitled, "to_csv"),
    "pandas csv, no index": framed(edges, "to_csv", index=False),
    "pandas csv, no header": framed(unweighted, "to_csv", header=False),
    "pandas csv, neither": framed(edges, "to_csv", header=False, index=False),
    "pandas csv, like R": framed(edges, "to_csv", sep=" ", index_label=False, quoting=2),
    "pandas tsv": framed(edges, "to_csv", sep="\t"),
    "pandas string, untitled": framed(untitled, "to_string"),
    **{f"pandas {name}": framed(edges, f"to_{name}") for name in ("json", "html", "string", "pickle")},
    "pandas xml": framed(edges, "to_xml", parser="etree"),
    "pandas records": framed(edges, "to_json", orient="records"),
    "pandas values": framed(unweighted, "to_json", orient="values"),
    "numpy edges": lambda g, p: np.savetxt(p, np.array(g.edges)),
    "numpy edges, as text": lambda g, p: np.savetxt(p, np.array(g.edges), fmt="%s", delimiter=",", header="u,v"),
    "numpy edges, transposed": lambda g, p: np.savetxt(p, transposed(g), fmt="%d"),
    "numpy printed": text(lambda g: str(np.array(g.edges).reshape(g.size(), 2))),
    "numpy tofile": lambda g, p: np.array(g.edges).tofile(p, sep=" "),
}
WHOLE = {
    **{f"nx {name}": getattr(nx, f"write_{name}") for name in ("adjlist", "multiline_adjlist", "gexf", "graphml")},
    **{f"nx {name}": getattr(nx, f"write_{name}") for name in ("pajek", "graph6", "sparse6", "network_text")},
    "nx gml": lambda g, p: nx.write_gml(g, p, stringizer=str),
    "nx latex": lambda g, p: nx.write_latex(g, p, pos=nx.circular_layout(g)),
    "nx dot": nx.nx_pydot.write_dot,
    "nx adjlist, no comment": text(lambda g: "".join(line + "\n" for line in nx.generate_adjlist(g))),
    **{
        f"nx {name}": text(lambda g, name=name: json.dumps(getattr(nx, name)(g)))
        for name in ("node_link_data", "adjacency_data", "cytoscape_data")
    },
    **{
        f"igraph {name}": by_igraph(f"write_{name}")
        for name in ("adjacency", "dot", "gml", "graphml", "graphmlz", "leda", "pajek", "pickle", "svg")
    },
    "igraph dimacs": by_igraph("write_dimacs", source=0, target=1),
    "pandas matrix": framed(square, "to_csv"),
    "pandas matrix, no index": framed(square, "to_csv", index=False),
    "pandas matrix, no header": framed(square, "to_csv", header=False),
    "pandas matrix, printed": framed(square, "to_string"),
    "numpy matrix": lambda g, p: np.savetxt(p, nx.to_numpy_array(g)),
    "numpy matrix, whole": lambda g, p: np.savetxt(p, nx.to_numpy_array(g, weight=None), fmt="%d", delimiter=","),
    "numpy matrix, printed": text(lambda g: str(nx.to_numpy_array(g))),
    "numpy save": lambda g, p: np.save(p + ".npy", nx.to_numpy_array(g)) or Path(p + ".npy").rename(p),
    "scipy sparse": lambda g, p: (
        scipy.io.mmwrite(p + ".mtx", nx.to_scipy_sparse_array(g)) or Path(p + ".mtx").rename(p)
    ),
    "scipy dense": lambda g, p: scipy.io.mmwrite(p + ".mtx", nx.to_numpy_array(g)) or Path(p + ".mtx").rename(p),
    "scipy harwell": lambda g, p: scipy.io.hb_write(p, nx.to_scipy_sparse_array(g, dtype=float, format="csc")),
    "scipy matlab": lambda g, p: scipy.io.savemat(p, {"A": nx.to_numpy_array(g)}, appendmat=False),
    "scipy printed": text(lambda g: str(nx.to_scipy_sparse_array(g))),
}
# These must be read, not refused, unless the names hold spaces.
READ = ["nx edgelist", "nx adjlist", "nx gexf", "nx dot", "nx node_link_data", "igraph adjacency", "igraph dot"]
READ += [
    "pandas csv",
    "pandas csv, like R",
    "pandas tsv",
    "pandas matrix",
    "numpy matrix",
    "printed pairs",
    "printed edges",
]


def random_graphs(number):
    draw = random.Random(0)
    for kind in list(NAMES) * number:
        n = draw.randint(3, 9)
        graph = nx.gnm_random_graph(n, draw.randint(2, 2 * n), draw.randrange(10**6))
        if draw.random() < 0.5:
            nx.set_edge_attributes(graph, {edge: draw.choice([1, 2, 5, 0.5]) for edge in graph.edges}, "weight")
        yield kind, nx.relabel_nodes(graph, NAMES[kind])


@pytest.mark.parametrize("writer", EDGES_ONLY | WHOLE)
def test_each_file_gives_its_graph_or_a_refusal(writer):
    outcomes = Counter()
    for kind, graph in random_graphs(12):
        with warnings.catch_warnings(action="ignore"):
            try:
                (EDGES_ONLY | WHOLE)[writer](graph, "written")
            except (ValueError, TypeError, nx.NetworkXError, igraph.InternalError):
                continue  # The library cannot write such names.
            try:
                found = formats.read_graph("written").to_networkx()
            except InputError as refusal:
                assert writer not in READ or "two words" in kind, f"{refusal}\n{Path('written').read_text()}"
                outcomes["refused"] += 1
                continue
        expected = nx.Graph(graph.edges) if writer in EDGES_ONLY else graph
        assert nx.is_isomorphic(found, expected), Path("written").read_text()
        if kind not in ("from 0", "from 1", "with gaps") and set(map(str, found)) == set(map(str, expected)):
            assert nx.utils.edges_equal(nx.relabel_nodes(found, str).edges, nx.relabel_nodes(expected, str).edges)
        outcomes["read"] += 1
    assert outcomes.total() >= 20
