"""GraphML, as yEd, Gephi, igraph and networkx write it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from fcrit.errors import InputError, shown
from fcrit.formats.files.formatting import texts
from fcrit.formats.files.limits import MAX_DOCUMENT_LINE
from fcrit.formats.files.output import Output, Target, name_texts
from fcrit.formats.files.source import Source
from fcrit.formats.files.xml import Xml, root_tag
from fcrit.formats.format import Reader, Writer
from fcrit.formats.graphs.bulk import in_bulk
from fcrit.formats.graphs.declared_nodes import names_of_nodes, positions_by_id, without_boxes
from fcrit.formats.graphs.parsed import (
    Options,
    Parsed,
    budget_and_process,
    check_version,
    chosen_index,
    number,
    version_for,
)
from fcrit.process import Process, process_named

_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}
)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_YED_LABEL = "yEd label"
_PLAIN_EDGE = re.compile(
    rb'<edge(?: id="[^"<&]*")? source="([^"<&\t\n]*)" target="([^"<&\t\n]*)"(?: id="[^"<&]*")? ?'
    rb'(?:/>|>\s*(?:<data key="[^"<&]*">[^<&]*</data>\s*)*</edge>)\s*'
)


@dataclass
class _Graph:
    line: int
    directed: bool = False
    data: dict[str, str] = field(default_factory=dict)
    nodes: dict[str, dict[str, str]] = field(default_factory=dict)
    edges: list[tuple[str, str, int]] = field(default_factory=list)
    groups: set[str] = field(default_factory=set)


def read(source: Source, options: Options) -> Parsed:
    return in_bulk(source, _PLAIN_EDGE, b"\n", _is_plain, partial(_parsed, options))


def _is_plain(data: bytes) -> bool:
    """Whether text that looks like an edge can be nothing but an edge of the file's only graph."""
    first = data.find(b"<edge ")
    only_graph = data.count(b"<graph ") == 1 and b"<graph>" not in data
    inside = data.find(b"<graph ") < first and data.rfind(b"<edge ") < data.find(b"</graph>")
    no_comment = data.rfind(b"<!") <= data.rfind(b"-->", 0, first)
    return only_graph and inside and no_comment


def _parsed(options: Options, source: Source) -> tuple[Parsed, list[str]]:
    reader = _Reader(source)
    graph = reader.graphs[chosen_index(source, options, [graph.line for graph in reader.graphs])]
    graph.nodes = without_boxes(source, graph.nodes, graph.groups, (end for *ends, _ in graph.edges for end in ends))
    ids = {name: position for position, name in enumerate(graph.nodes)}
    defaults = reader.defaults["node"]
    keys = {*defaults, *chain.from_iterable(graph.nodes.values())} | (set() if ids else {"threshold"})
    attributes = {key: [data.get(key, defaults.get(key)) for data in graph.nodes.values()] for key in keys}
    settings = reader.defaults["graph"] | graph.data
    if "fcrit_format" in settings:
        check_version(source, number(settings["fcrit_format"]))
        process_named(settings.get("process", Process.REVERSIBLE))
    budget, process = budget_and_process(settings)

    names = names_of_nodes(source, list(ids), attributes)
    return Parsed(
        len(ids), positions_by_id(source, ids, graph.edges), names, graph.directed, attributes, budget, process=process
    ), list(ids)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.graphs: list[_Graph] = []
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "graph": {}}
        self._source = source
        self._key_names: dict[str, str] = {}
        self._open: list[tuple[str, dict[str, str]]] = [("", {})]
        self._text: list[str] = []
        self._data_depth = 0
        self._xml = Xml(source)
        self._xml.parse(self._start, self._end, lambda text: self._text.append(text) if self._data_depth else None)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        (parent, parent_attributes) = self._open[-1]
        self._open.append((tag, attributes))
        if self._data_depth or tag in ("data", "default"):
            if not self._data_depth or tag == "NodeLabel":
                self._text.clear()
            self._data_depth += 1
        elif not parent and tag != "graphml" and tag != "graph":
            raise self._source.error(f"this XML is <{tag}>, not GraphML; export it as GraphML", self._xml.line)
        elif tag == "key":
            self._key_names[attributes.get("id", "")] = attributes.get("attr.name", attributes.get("id", ""))
        elif tag == "graph":
            if not any(outer == "graph" for outer, _ in self._open[:-1]):
                self.graphs.append(_Graph(self._xml.line))
            elif parent == "node":
                self.graphs[-1].groups.add(parent_attributes["id"])
            self.graphs[-1].directed |= attributes.get("edgedefault") == "directed"
        elif tag in ("node", "edge"):
            self._add(tag, attributes, parent)
        elif tag in ("hyperedge", "locator"):
            raise self._source.error(f"a <{tag}> has no place in a simple graph; replace it by edges", self._xml.line)

    def _add(self, tag: str, attributes: dict[str, str], parent: str) -> None:
        if parent != "graph":
            raise self._source.error(f"a <{tag}> stands outside any <graph>", self._xml.line)
        graph = self.graphs[-1]
        if tag == "node":
            if "id" not in attributes or attributes["id"] in graph.nodes:
                cause = f"each node needs an id of its own, but found {shown(attributes.get('id'))}"
                raise self._source.error(cause, self._xml.line)
            graph.nodes[attributes["id"]] = {}
        elif "source" in attributes and "target" in attributes:
            graph.edges.append((attributes["source"], attributes["target"], self._xml.line))
            graph.directed |= attributes.get("directed") == "true"
        else:
            raise self._source.error("an edge needs a source and a target", self._xml.line)

    def _end(self, _: str) -> None:
        tag, attributes = self._open.pop()
        if not self._data_depth:
            return
        self._data_depth -= 1
        if self._data_depth and tag != "NodeLabel":
            return
        text = "".join(self._text)
        owner, owner_attributes = self._open[-1 - self._data_depth]
        key = attributes.get("key", owner_attributes.get("id", ""))
        name = _YED_LABEL if tag == "NodeLabel" else self._key_names.get(key, key)
        if owner == "node":
            self.graphs[-1].nodes[owner_attributes["id"]].setdefault(name, text if name == "role" else text.strip())
        elif owner == "graph" and sum(outer == "graph" for outer, _ in self._open) == 1:
            self.graphs[-1].data.setdefault(name, text.strip())
        elif owner == "edge" and name.lower() in ("weight", "value"):
            self._source.note("ignored edge weights")
        elif owner == "key":
            for domain, defaults in self.defaults.items():
                if owner_attributes.get("for", "all") in (domain, "all"):
                    defaults[name] = text.strip()


def write(target: Target, out: Output) -> None:
    instance = target.instance
    settings: dict[str, object] = {"fcrit_format": version_for(instance.process)}
    keys = [("fcrit_format", "graph", "int")]
    if instance.budget is not None:
        settings["budget"] = instance.budget
        keys.append(("budget", "graph", "int" if instance.budget < 2**31 else "long"))
    if instance.process != Process.REVERSIBLE:
        settings["process"] = instance.process
        keys.append(("process", "graph", "string"))
    keys.append(("threshold", "node", "int"))
    if target.roles is not None:
        keys.append(("role", "node", "string"))
    out.text('<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
    out.lines(f'<key id="{key}" for="{owner}" attr.name="{key}" attr.type="{kind}"/>\n' for key, owner, kind in keys)
    out.text('<graph edgedefault="undirected">\n')
    out.lines(f'<data key="{key}">{value}</data>\n' for key, value in settings.items())

    names = None if instance.numbered else texts([_escaped(text) for text in name_texts(instance)])
    roles: Iterator[str] = (f'<data key="role">{_escaped(str(role))}</data></node>' for role in target.roles or ())

    def ids(positions: Any) -> Any:
        return positions + 1 if names is None else names[positions]

    written = 0
    for block in instance.threshold_blocks():
        ends = "</node>" if target.roles is None else texts([next(roles) for _ in block])
        nodes = ids(np.arange(written, written + len(block)))
        out.table('<node id="', nodes, '"><data key="threshold">', block, "</data>", ends, separator="")
        written += len(block)
    for edges in instance.edge_blocks():
        out.table("<edge source=", ids(edges[:, 0]), " target=", ids(edges[:, 1]), "/>", separator='"')
    out.text("</graph>\n</graphml>\n")


def _escaped(text: str) -> str:
    if _NOT_XML.search(text):
        raise InputError(f"XML cannot hold a control character in {shown(text)}; rename the vertex, or write .dimacs")
    return text.translate(_ESCAPES)


READER = Reader(
    ("graphml",),
    read,
    lambda source: root_tag(source) in ("graphml", "graph"),
    (".graphml",),
    several=True,
    longest_line=MAX_DOCUMENT_LINE,
)
WRITER = Writer(("graphml",), write, (50, 1), (28, 2))
