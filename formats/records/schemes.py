"""Writing a scheme of gadgets, and reading one gadget from any graph file."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from fcrit.errors import option, shown
from fcrit.formats.files.output import created
from fcrit.formats.files.source import FilePath
from fcrit.formats.graphs.parsed import Options, name_finder
from fcrit.formats.reading import loaded
from fcrit.graph import Graph
from fcrit.reductions.gadgets import Gadget, Scheme
from fcrit.reductions.gadgets.files import FORMAT_VERSION, scheme_record
from fcrit.thresholds import threshold_array


def write_scheme(scheme: Scheme, path: FilePath) -> None:
    """Write a scheme of gadgets as JSON, with its proof if it has one."""
    record: dict[str, Any] = {"fcrit": "gadgets", "format_version": FORMAT_VERSION} | scheme_record(scheme)
    texts = {key: json.dumps(value) for key, value in record.items()}
    # People edit these files, so each gadget gets a line.
    gadgets = [f'  "{degree}": {json.dumps(gadget)}' for degree, gadget in record["vertex"].items()]
    texts["vertex"] = "{\n" + ",\n".join(gadgets) + "\n}"
    with created(path) as out:
        out.text("{\n" + ",\n".join(f'"{key}": {text}' for key, text in texts.items()) + "\n}\n")


def read_gadget(path: FilePath, ports: Sequence[str], rule: str | None, **choices: Any) -> tuple[Gadget, str | None]:
    """Read a graph file as a gadget with ports at these vertices. Returns it with any process that the file names."""
    with loaded(path, Options(**choices)) as file:
        graph = file.graph
        if not ports:
            raise file.source.error("a graph is a gadget only with ports; name their vertices with " + option("ports"))
        names = list(map(name_finder(graph), ports))
        if None in names:
            raise file.source.error(f"there is no vertex {shown(ports[names.index(None)])} for a port")
        if rule is None or rule.startswith(("attr:", "file:", "list:")):
            thresholds = file.instance(rule, process=file.process or "reversible").thresholds
        else:
            # A rule that goes by the degree must count the ports too.
            stubs = [(graph.position(name), graph.n + port) for port, name in enumerate(names)]
            thresholds = threshold_array(Graph(graph.n + len(ports), np.vstack([graph.edges, stubs])), rule)
        edges = [(graph.names[u], graph.names[v]) for u, v in graph.edges_and_loops().tolist()]
        return Gadget(dict(zip(graph.names, thresholds.tolist(), strict=False)), edges, names), file.process
