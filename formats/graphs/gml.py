"""GML: nested `key value` lists. networkx refuses real files for missing labels, repeated edges or non-ASCII text."""

import html
import re
from typing import Any

from fcrit.errors import shown
from fcrit.formats.files.limits import MAX_DOCUMENT_LINE, MAX_NESTING
from fcrit.formats.files.source import Source
from fcrit.formats.format import Reader
from fcrit.formats.graphs.bulk import in_bulk
from fcrit.formats.graphs.declared_nodes import Declarations, by_attribute, labels_or_ids
from fcrit.formats.graphs.parsed import Options, Parsed, budget_and_process, chosen_index

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"|[\[\]\n"]|[^\s\[\]"]+')
_PLAIN_EDGE = re.compile(rb"\sedge\s*\[\s*source\s+(\d+)\s+target\s+(\d+)(?:\s+(?:weight|value)\s+[-+.\w]+)?\s*\]")

# Key, value (text or a nested list) and line.
Entries = list[tuple[str, Any, int]]


def read(source: Source, options: Options) -> Parsed:
    return in_bulk(source, _PLAIN_EDGE, b"]", _is_plain, lambda part, _: _parsed(options, part))


def _is_plain(data: bytes) -> bool:
    """Tell whether text that looks like an edge can be nothing but an edge of the file's only graph."""
    first_edge = _PLAIN_EDGE.search(data)
    if not first_edge or b"isGroup" in data:
        return False
    further_graphs = data.count(b"graph") - data.count(b"graphics") - data.count(b"graph", 0, data.find(b"["))
    last_quote_or_comment = max(data.rfind(b'"'), data.rfind(b"#"))
    return further_graphs <= 0 and last_quote_or_comment < data.rfind(b"\n", 0, first_edge.start())


def _parsed(options: Options, source: Source) -> tuple[Parsed, list[str]]:
    """Return the chosen graph and the ids of its nodes."""
    graphs = _lists(_entries(source), "graph")
    graph, _ = graphs[chosen_index(source, options, [line for _, line in graphs])]
    declared = Declarations(source)
    for node, line in _lists(graph, "node"):
        values = _values(node)
        declared.add_node(values, attributes=values, line=line)
        if values.get("isGroup") == "1":
            declared.groups.add(values["id"])
    for edge, line in _lists(graph, "edge"):
        values = _values(edge)
        declared.add_edge(values, line)
        if "weight" in values or "value" in values:
            source.note("ignored edge weights")
    declared.drop_bare_groups()

    ids = list(declared.nodes)
    labels = [node.get("label", node.get("name")) for node in declared.nodes.values()]
    names = labels_or_ids(source, ids, labels)
    attributes = by_attribute(declared.nodes.values())
    settings = _values(graph)
    budget, process = budget_and_process(settings)
    directed = settings.get("directed") == "1"
    parsed = Parsed(len(ids), declared.records(), names, directed, attributes, budget, process=process)
    return parsed, ids


def _entries(source: Source) -> Entries:
    """Parse the whole file into nested lists of keys and values."""
    stack: list[Entries] = [[]]
    key = None
    line = 1
    for token in _TOKEN.findall(source.data.decode()):
        if token == "\n" or token[0] == "#":
            pass
        elif key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and (token.isalnum() or re.fullmatch(r"\w+", token)):
            key = token
        elif key is None or token in ("]", '"'):
            raise source.error(f"expected {'a key' if key is None else 'a value'}, but found {shown(token)}", line)
        else:
            value: Any = [] if token == "[" else _unescaped(token.strip('"'))
            stack[-1].append((key, value, line))
            if token == "[":
                stack.append(value)
                if len(stack) > MAX_NESTING + 1:
                    raise source.too_deep(line)
            key = None
        line += token.count("\n")
    if key is not None or len(stack) > 1:
        raise source.error("the file ends inside a list, so it is cut off", source.last_line)
    return stack[0]


def _unescaped(text: str) -> str:
    if "&" not in text:
        return text
    return re.sub(r"&#?\w{1,30};", lambda entity: html.unescape(entity[0]), text)


def _lists(entries: Entries, wanted: str) -> list[tuple[Entries, int]]:
    return [(value, line) for key, value, line in entries if key.lower() == wanted and isinstance(value, list)]


def _values(entries: Entries) -> dict[str, str]:
    return {key: value for key, value, _ in entries if isinstance(value, str)}


READER = Reader(
    ("gml",),
    read,
    lambda source: re.search(r"(?i)(^|\s)graph\s*\[", source.head),
    (".gml",),
    several=True,
    longest_line=MAX_DOCUMENT_LINE,
)
