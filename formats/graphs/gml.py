"""GML: nested `key value` lists. networkx refuses real files for missing labels, repeated edges or non-ASCII text."""

import html
import re
from typing import Any

from fcrit.arrays import whole
from fcrit.errors import shown
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import Options, Parsed, chosen_index, labels_or_ids, number, positions_by_id

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"|[\[\]\n"]|[^\s\[\]"]+')

# Key, value (text or a nested list) and line.
Entries = list[tuple[str, Any, int]]


def read(source: Source, options: Options) -> Parsed:
    graphs = _lists(_entries(source), "graph")
    graph = graphs[chosen_index(source, options, [line for _, line in graphs])][0]
    settings = _values(graph)
    ids: dict[str, int] = {}
    nodes: list[dict[str, Any]] = []
    for node, line in _lists(graph, "node"):
        values = _values(node)
        if "id" not in values or values["id"] in ids:
            raise source.error("each node needs an id of its own", line)
        ids[values["id"]] = len(nodes)
        nodes.append(values)
    edges = []
    for edge, line in _lists(graph, "edge"):
        values = _values(edge)
        if "source" not in values or "target" not in values:
            raise source.error("an edge needs a source and a target", line)
        edges.append((values["source"], values["target"], line))
        if "weight" in values or "value" in values:
            source.note("ignored edge weights")
    names = labels_or_ids(source, list(ids), [node.get("label", node.get("name")) for node in nodes])
    attributes = {key: [node.get(key) for node in nodes] for key in {key for node in nodes for key in node}}
    budget = whole(number(settings["budget"]), "the budget") if "budget" in settings else None
    directed = settings.get("directed") == "1"
    return Parsed(len(ids), positions_by_id(source, ids, edges), names, directed, attributes, budget)


def _entries(source: Source) -> Entries:
    stack: list[Entries] = [[]]
    key, line = None, 1
    for match in _TOKEN.finditer(source.data.decode()):
        token = match[0]
        if token == "\n" or token[0] == "#":
            pass
        elif key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and re.fullmatch(r"\w+", token):
            key = token
        elif key is None or token in ("]", '"'):
            raise source.error(f"expected {'a key' if key is None else 'a value'}, but found {shown(token)}", line)
        else:
            value: Any = [] if token == "[" else _unescaped(token.strip('"'))
            stack[-1].append((key, value, line))
            stack += [value] if token == "[" else []
            key = None
        line += token.count("\n")
    if key is not None or len(stack) > 1:
        raise source.error("the file ends inside a list, so it is cut off", source.last_line)
    return stack[0]


def _unescaped(text: str) -> str:
    return re.sub(r"&#?\w{1,30};", lambda entity: html.unescape(entity[0]), text)


def _lists(entries: Entries, wanted: str) -> list[tuple[Entries, int]]:
    return [(value, line) for key, value, line in entries if key.lower() == wanted and isinstance(value, list)]


def _values(entries: Entries) -> dict[str, str]:
    return {key: value for key, value, _ in entries if isinstance(value, str)}
