"""`read` and `read_graph`: the path that every graph file takes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from fcrit.errors import InputError, listed, shown
from fcrit.formats.files.source import FilePath, Source, opened
from fcrit.formats.graphs import dimacs, dimacs_binary, edge_list, gml, graph6, graphml, matrix_market, metis, pajek
from fcrit.formats.graphs.parsed import Choices, Options, Parsed, number
from fcrit.formats.graphs.sniffing import sniff
from fcrit.formats.graphs.threshold_file import read_thresholds
from fcrit.graph import Graph, simplifications
from fcrit.instance import Instance
from fcrit.thresholds import threshold_array

_READERS = {
    "dimacs": dimacs.read,
    "dimacs-binary": dimacs_binary.read,
    "metis": metis.read,
    "mtx": matrix_market.read,
    "graphml": graphml.read,
    "gml": gml.read,
    "pajek": pajek.read,
    "graph6": graph6.read,
    "edgelist": edge_list.read,
}
_ALIASES = {"gr": "dimacs", "sparse6": "graph6", "csv": "edgelist"}
_HOLD_SEVERAL = ("dimacs", "graphml", "gml", "pajek", "graph6")


def read(path: FilePath, thresholds: Any = None, budget: int | None = None, **choices: Unpack[Choices]) -> Instance:
    """An instance file, or any graph file together with `thresholds`. Both arguments override the file's own.

    `thresholds` is whatever Instance takes, "attr:NAME" for a vertex attribute, or "file:PATH". `choices` are format,
    index, header, allow_truncated and encoding, as on the command line.
    """
    with loaded(path, Options(**choices)) as file:
        return file.instance(thresholds, budget)


def read_graph(path: FilePath, **choices: Unpack[Choices]) -> Graph:
    """The graph in a file of any format, with its own vertex names. `choices` are as for `read`."""
    with loaded(path, Options(**choices)) as file:
        file.ignore("weight", "threshold")
        return file.graph


@dataclass(frozen=True)
class GraphFile:
    source: Source
    format: str
    graph: Graph
    attributes: dict[str, Any]
    budget: int | None

    @property
    def has_thresholds(self) -> bool:
        return "threshold" in self.attributes

    def instance(self, thresholds: Any = None, budget: int | None = None, seed: int = 0) -> Instance:
        rule, _, argument = thresholds.partition(":") if isinstance(thresholds, str) else ("", "", "")
        if thresholds is None:
            thresholds = self._own_thresholds()
        elif rule == "attr":
            thresholds = self._attribute(argument)
        else:
            self.ignore("weight", "threshold")
            thresholds = read_thresholds(argument, self.graph) if rule == "file" else thresholds
        checked = threshold_array(self.graph, thresholds, seed)
        return Instance(self.graph, checked, self.budget if budget is None else budget)

    def ignore(self, *attributes: str) -> None:
        for name in attributes:
            if name in self.attributes and self.graph.n:
                self.source.note(f"ignored the file's vertex {name}s")

    def _own_thresholds(self) -> Any:
        if self.has_thresholds:
            return self._attribute("threshold")
        if "weight" in self.attributes and self.format.startswith("dimacs"):
            self.source.note("took the weights on the `n` lines for thresholds, though fcrit did not write this file")
            return self._attribute("weight")
        remedy = "make an instance of it with `fcrit convert IN OUT --threshold RULE`, or use `fcrit reduce`"
        raise self.source.error(f"this is a graph without thresholds; {remedy}")

    def _attribute(self, name: str) -> Any:
        if name not in self.attributes:
            known = listed(sorted(self.attributes), 10) or "none"
            raise self.source.error(f"its vertices have no attribute {shown(name)}; they have {known}")
        values = self.attributes[name]
        return values if isinstance(values, np.ndarray) else list(map(number, values))


@contextmanager
def loaded(path: FilePath, options: Options) -> Iterator[GraphFile]:
    """The file's content. Errors raised inside name the file, and notes join its one warning."""
    wanted = options.format and _ALIASES.get(options.format.lower(), options.format.lower())
    if wanted and wanted not in _READERS:
        raise InputError(f"unknown input format {shown(wanted)}; choose from {', '.join([*_READERS, *_ALIASES])}")
    with opened(path) as source:
        if wanted in (None, "dimacs") and dimacs_binary.START.match(source.data):
            wanted = "dimacs-binary"
        if wanted != "dimacs-binary":
            source.decode(options.encoding)
        yield _built(source, wanted or sniff(source), options)


def _built(source: Source, format: str, options: Options) -> GraphFile:
    if options.index not in (None, 1) and format not in _HOLD_SEVERAL:
        raise source.error("--index counts from 1 and the file holds 1 graph")
    parsed: Parsed = _READERS[format](source, options)
    source.data = b""
    records = np.asarray(parsed.records).reshape(-1, 2)
    graph = Graph(parsed.n, records, range(1, parsed.n + 1) if parsed.names is None else parsed.names)
    source.notes += simplifications(graph, records, parsed.directed)
    return GraphFile(source, format, graph, parsed.attributes, parsed.budget)
