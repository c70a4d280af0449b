"""`read` and `read_graph`: the path that every graph file takes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Unpack

import numpy as np

from fcrit.errors import InputError, listed, option, shown
from fcrit.formats.files.source import FilePath, Source, opened
from fcrit.formats.format import Reader
from fcrit.formats.graphs import (
    dimacs,
    dimacs_binary,
    dot,
    foreign,
    gexf,
    gml,
    graph6,
    graphml,
    konect,
    kthlist,
    matrix_market,
    metis,
    nauty_text,
    node_link,
    pajek,
    plantri,
)
from fcrit.formats.graphs.parsed import Choices, Options, Parsed, number
from fcrit.formats.graphs.tables import reading as tables
from fcrit.formats.graphs.threshold_file import read_thresholds
from fcrit.graph import Graph, simplifications
from fcrit.instance import Instance
from fcrit.thresholds import threshold_array

# In the order in which they are tried. Those that go by a mark come first, and the tables last.
_MARKED = [
    dimacs_binary.READER,
    plantri.CODE_READER,
    graphml.READER,
    gexf.READER,
    matrix_market.READER,
    konect.READER,
    dot.READER,
    *node_link.READERS,
    dimacs.READER,
    pajek.READER,
    gml.READER,
    kthlist.READER,
    nauty_text.READER,
    graph6.READER,
    plantri.ASCII_READER,
]
READERS = [*_MARKED, metis.READER, *tables.READERS]
_READERS = {name: reader for reader in READERS for name in reader.names}


def read(path: FilePath, thresholds: Any = None, budget: int | None = None, **choices: Unpack[Choices]) -> Instance:
    """An instance file, or any graph file together with `thresholds`. Both arguments override the file's own.

    `thresholds` is whatever Instance takes, "attr:NAME" for a vertex attribute, or "file:PATH". `choices` are format,
    index, header, allow_truncated, encoding and columns, as on the command line.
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
        remedy = f"give it some with {option('thresholds')}, or reduce it"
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
    if options.format and options.format.lower() not in _READERS:
        raise InputError(f"unknown input format {shown(options.format)}; choose from {', '.join(_READERS)}")
    if (options.columns is not None and len(set(map(str, options.columns))) != 2) or isinstance(options.columns, str):
        raise InputError(f"{option('columns')} takes two different columns, by title or by number from 1")
    wanted = _READERS[options.format.lower()] if options.format else None
    options = replace(options, format=wanted and wanted.names[0])
    with opened(path) as source:
        if wanted in (None, dimacs.READER):
            wanted = next((reader for reader in _MARKED if reader.binary and reader.recognises(source)), wanted)
        if not (wanted and wanted.binary):
            source.decode(options.encoding, has_flag=True)
        yield _built(source, wanted or _recognised(source, options), options)


def _recognised(source: Source, options: Options) -> Reader:
    for reader in _MARKED:
        if not reader.binary and reader.recognises(source):
            return reader
    foreign.refuse(source)
    for reader in _MARKED:
        if source.extension in reader.extensions and (reader is not graph6.READER or " " not in source.head):
            return reader
    is_table = options.columns or (options.header is not None and source.extension not in metis.EXTENSIONS)
    return metis.READER if not is_table and metis.recognises(source) else _READERS["edgelist"]


def _built(source: Source, reader: Reader, options: Options) -> GraphFile:
    if options.index not in (None, 1) and not reader.several:
        raise source.error(f"{option('index')} counts from 1 and the file holds 1 graph")
    if options.columns and reader.names[0] not in ("edgelist", "counted"):
        raise source.error(
            f"{option('columns')} is for edge lists, and this is read as {reader.names[0]}; leave it out"
        )
    if not reader.binary:
        source.check_line_lengths(reader.longest_line)
    parsed: Parsed = reader.read(source, options)
    source.data = b""
    records = np.asarray(parsed.records).reshape(-1, 2)
    graph = Graph(parsed.n, records, range(1, parsed.n + 1) if parsed.names is None else parsed.names)
    source.notes += simplifications(graph, records, parsed.directed)
    _note_names_alike(source, graph)
    return GraphFile(source, parsed.format or reader.names[0], graph, parsed.attributes, parsed.budget)


def _note_names_alike(source: Source, graph: Graph) -> None:
    """Two names that differ only in case, or in a full stop at the end, may be meant for one vertex."""
    if isinstance(graph.names, range):
        return
    seen: dict[str, str] = {}
    for name in graph.names:
        if isinstance(name, str) and (other := seen.setdefault(name.casefold().rstrip("."), name)) != name:
            source.note(f"kept names such as {shown(other)} and {shown(name)} apart")
            return
