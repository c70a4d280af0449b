"""GraphML, as yEd, Gephi, igraph and networkx write it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain

import numpy as np

from fcrit.arrays import Ints
from fcrit.errors import InputError, shown
from fcrit.formats.files.formatting import Texts, texts
from fcrit.formats.files.limits import MAX_DOCUMENT_LINE
from fcrit.formats.files.output import Output, Target, name_texts
from fcrit.formats.files.source import Source
from fcrit.formats.files.xml import Xml, root_tag
from fcrit.formats.format import Reader, Writer
from fcrit.formats.graphs.bulk import in_bulk
from fcrit.formats.graphs.declared_nodes import Declarations, names_of_nodes
from fcrit.formats.graphs.parsed import (
    Options,
    Parsed,
    budget_and_process,
    check_version,
    chosen_index,
    number,
    version_for,
)
from fcrit.process import Process, process_named, process_of_nodes

_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}
)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_YED_LABEL = "yEd label"
_PLAIN_EDGE = re.compile(
    rb'<edge(?: id="[^"<&]*")? source="([^"<&\t\n]*)" target="([^"<&\t\n]*)"(?: id="[^"<&]*")? ?'
    rb'(?:/>|>\s*(?:<data key="[^"<&]*">[^<&]*</data>\s*)*</edge>)\s*'
)
_PLAIN_NODE = re.compile(rb'<node id="[^"<&]*" ?(?:/>|>\s*(?:<data key="[^"<&]*">[^<&]*</data>\s*)*</node>)')


@dataclass
class _Graph:
    """An outermost <graph>, with the nodes and edges of all that are nested in it."""

    line: int
    declared: Declarations
    directed: bool = False
    data: dict[str, str] = field(default_factory=dict)


def read(source: Source, options: Options) -> Parsed:
    return in_bulk(source, _PLAIN_EDGE, b"\n", _is_plain, partial(_parsed, options))


def _is_plain(data: bytes, tag: bytes = b"<edge ") -> bool:
    """Tell whether text that looks like this tag can be nothing but an element of the file's only graph."""
    first = data.find(tag)
    only_graph = data.count(b"<graph ") == 1 and b"<graph>" not in data
    inside = data.find(b"<graph ") < first and data.rfind(tag) < data.find(b"</graph>")
    no_comment = data.rfind(b"<!") <= data.rfind(b"-->", 0, first)
    return only_graph and inside and no_comment


def _without_plain_nodes(source: Source) -> tuple[Source, list[str], dict[str, list[str]]]:
    """Cut out the nodes of a large file if all have the form of the first. Returns their ids, and values by key."""
    data = source.data
    first = _PLAIN_NODE.search(data)
    if first is None or not _is_plain(data, b"<node "):
        return source, [], {}
    keys = re.findall(rb'<data key="([^"]*)"', first[0])
    values = b"".join(rb'<data key="%s">([^<&\r]*)</data>\s*' % re.escape(key) for key in keys)
    ending = rb">\s*%s</node>" % values if keys else rb"(?:/>|>\s*</node>)"
    node = re.compile(rf'<node id="([^"<&\t\n]*)" ?{ending.decode()}\s*')
    parts = node.split(data.decode())
    rest = "".join(parts[:: len(keys) + 2]).encode()
    ids, *columns = (parts[place :: len(keys) + 2] for place in range(1, len(keys) + 2))
    if re.search(rb"[<:](node|edge)\b", rest) or len(set(keys)) < len(keys) or len(set(ids)) < len(ids):
        return source, [], {}
    return Source(source.name, rest, source.notes), ids, dict(zip(map(bytes.decode, keys), columns, strict=True))


def _parsed(options: Options, source: Source, is_plain: bool) -> tuple[Parsed, list[str]]:
    """Return the chosen graph and the ids of its nodes. From a file that `is_plain`, the edges have been cut out."""
    rest, ids, columns = _without_plain_nodes(source) if is_plain else (source, [], {})
    reader = _Reader(rest)
    graph = reader.graphs[chosen_index(source, options, [graph.line for graph in reader.graphs])]
    graph.declared.drop_bare_groups()
    nodes = graph.declared.nodes

    defaults = reader.defaults["node"]
    keys = {*defaults, *chain.from_iterable(nodes.values())}
    if not nodes and not ids:
        keys.add("threshold")  # No vertex lacks one.
    attributes = {key: [data.get(key, defaults.get(key)) for data in nodes.values()] for key in keys}
    if ids:
        attributes = {name: [default] * len(ids) for name, default in defaults.items()}
    for key, values in reversed(columns.items()):
        name = reader.key_names.get(key, key)
        attributes[name] = [*values] if name == "role" else list(map(str.strip, values))

    settings = reader.defaults["graph"] | graph.data
    budget, process = budget_and_process(settings)
    if "fcrit_format" in settings:
        check_version(source, number(settings["fcrit_format"]))
        stated = settings.get("process") or process_of_nodes(attributes.get("process", ()))
        process = process_named(stated or Process.REVERSIBLE)
    ids = ids or list(nodes)
    names = names_of_nodes(source, ids, attributes)
    parsed = Parsed(len(ids), graph.declared.records(), names, graph.directed, attributes, budget, process=process)
    return parsed, ids


class _Reader:
    """What a GraphML file says, collected as its elements go by."""

    def __init__(self, source: Source) -> None:
        self.graphs: list[_Graph] = []
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "graph": {}}
        self._source = source
        self.key_names: dict[str, str] = {}
        self._open: list[tuple[str, dict[str, str]]] = [("", {})]
        self._text: list[str] = []
        self._data_depth = 0
        """How many elements are open from the outermost <data> or <default> inwards."""
        self._xml = Xml(source)
        self._xml.parse(self._start, self._end, self._take_text)

    def _take_text(self, text: str) -> None:
        if self._data_depth:
            self._text.append(text)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        """Take in an element's opening tag."""
        tag = tag.rpartition(":")[2]
        parent, parent_attributes = self._open[-1]
        self._open.append((tag, attributes))
        if self._data_depth or tag in ("data", "default"):
            if not self._data_depth or tag == "NodeLabel":
                self._text.clear()
            self._data_depth += 1
        elif not parent and tag != "graphml" and tag != "graph":
            raise self._source.error(f"this XML is <{tag}>, not GraphML; export it as GraphML", self._xml.line)
        elif tag == "key":
            self.key_names[attributes.get("id", "")] = attributes.get("attr.name", attributes.get("id", ""))
        elif tag == "graph":
            if not any(outer == "graph" for outer, _ in self._open[:-1]):
                self.graphs.append(_Graph(self._xml.line, Declarations(self._source)))
            elif parent == "node":
                self.graphs[-1].declared.groups.add(parent_attributes["id"])
            self.graphs[-1].directed |= attributes.get("edgedefault") == "directed"
        elif tag in ("node", "edge"):
            self._add(tag, attributes, parent)
        elif tag in ("hyperedge", "locator"):
            raise self._source.error(f"a <{tag}> has no place in a simple graph; replace it by edges", self._xml.line)

    def _add(self, tag: str, attributes: dict[str, str], parent: str) -> None:
        """Declare a node or an edge of the current graph."""
        if parent != "graph":
            raise self._source.error(f"a <{tag}> stands outside any <graph>", self._xml.line)
        graph = self.graphs[-1]
        if tag == "node":
            graph.declared.add_node(attributes, {}, self._xml.line)
        else:
            graph.declared.add_edge(attributes, self._xml.line)
            graph.directed |= attributes.get("directed") == "true"

    def _end(self, _: str) -> None:
        """Take in a closing tag. If it ends a value, give that to the node, graph or key that owns it."""
        tag, attributes = self._open.pop()
        if not self._data_depth:
            return
        self._data_depth -= 1
        if self._data_depth and tag != "NodeLabel":
            return
        text = "".join(self._text)
        owner, owner_attributes = self._open[-1 - self._data_depth]
        key = attributes.get("key", owner_attributes.get("id", ""))
        name = _YED_LABEL if tag == "NodeLabel" else self.key_names.get(key, key)
        if owner == "node":
            node = self.graphs[-1].declared.nodes[owner_attributes["id"]]
            node.setdefault(name, text if name == "role" else text.strip())
        elif owner == "graph" and sum(outer == "graph" for outer, _ in self._open) == 1:
            self.graphs[-1].data.setdefault(name, text.strip())
        elif owner == "edge" and name.lower() in ("weight", "value"):
            self._source.note("ignored edge weights")
        elif owner == "key":
            for domain, defaults in self.defaults.items():
                if owner_attributes.get("for", "all") in (domain, "all"):
                    defaults[name] = text.strip()


def write(target: Target, out: Output) -> None:
    """Write an instance. The thresholds are an attribute of the nodes, and the budget is one of the graph."""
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
    after_threshold = "</data>"
    if target.roles is not None:
        keys.append(("role", "node", "string"))
    out.text('<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
    out.lines(f'<key id="{key}" for="{owner}" attr.name="{key}" attr.type="{kind}"/>\n' for key, owner, kind in keys)
    if instance.process != Process.REVERSIBLE:
        # Gephi drops a graph's attributes, and keeps those of the nodes.
        out.text('<key id="node_process" for="node" attr.name="process" attr.type="string"/>\n')
        after_threshold += f'<data key="node_process">{instance.process}</data>'
    out.text('<graph edgedefault="undirected">\n')
    out.lines(f'<data key="{key}">{value}</data>\n' for key, value in settings.items())

    names = None if instance.numbered else texts([_escaped(text) for text in name_texts(instance)])
    roles: Iterator[str] = (f'<data key="role">{_escaped(str(role))}</data></node>' for role in target.roles or ())

    def ids(positions: Ints) -> Ints | Texts:
        return positions + 1 if names is None else names[positions]

    written = 0
    for block in instance.threshold_blocks():
        ends = "</node>" if target.roles is None else texts([next(roles) for _ in block])
        nodes = ids(np.arange(written, written + len(block)))
        out.table('<node id="', nodes, '"><data key="threshold">', block, after_threshold, ends, separator="")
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
WRITER = Writer(("graphml",), write, per_vertex=(50, 1), per_unit=(28, 2))
