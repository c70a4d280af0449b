"""Node-link JSON, as networkx and D3 write it: a list of `nodes`, and one of `links` or `edges`."""

import re
from collections.abc import Hashable
from typing import Any

from fcrit.arrays import whole
from fcrit.errors import shown
from fcrit.formats.files.source import Source
from fcrit.formats.format import Reader
from fcrit.formats.graphs.parsed import Options, Parsed, by_attribute
from fcrit.formats.records.documents import parse_json
from fcrit.vertices import restored_name


def read(source: Source, options: Options) -> Parsed:
    content = parse_json(source)
    if isinstance(content, dict) and "fcrit" in content:
        raise source.error(
            f"this is fcrit's {shown(content['fcrit'])} file, not a graph; a map goes to extract or lift"
        )
    keys = [key for key in ("links", "edges") if key in content] if isinstance(content, dict) else []
    if len(keys) != 1 or not all(isinstance(content.get(key), list) for key in ("nodes", *keys)):
        raise source.error("this JSON is no node-link graph, which has `nodes` and `links` or `edges`; save it as CSV")
    nodes = [node if isinstance(node, dict) else {"id": node} for node in content["nodes"]]
    key = next((key for key in ("id", "key", "name") if all(key in node for node in nodes)), None)
    names = [_name(source, node[key]) if key else position for position, node in enumerate(nodes)]
    ends = [_name(source, end) for link in content[keys[0]] for end in _ends(source, link)]
    positions: dict[Hashable, int] = {name: position for position, name in enumerate(names)}
    # D3 and early networkx give places in the list of nodes; only numbers that name no node can be those.
    if not any(type(name) is int for name in names) and all(type(end) is int for end in ends):
        positions = {position: position for position in range(len(names))}
    for end in ends:
        if end not in positions:
            raise source.error(f"an edge ends at {shown(end)}, but no node has that id")
    settings = content["graph"] if isinstance(content.get("graph"), dict) else {}
    budget = whole(settings["budget"], "the budget") if "budget" in settings else None
    records = [positions[end] for end in ends]
    return Parsed(len(names), records, names, content.get("directed") is True, by_attribute(nodes), budget)


def _ends(source: Source, link: Any) -> list[Any]:
    if isinstance(link, list) and len(link) == 2:
        return link
    for first, second in ("source", "target"), ("from", "to"):
        if isinstance(link, dict) and first in link and second in link:
            return [link[first], link[second]]
    raise source.error(f"an edge needs a source and a target, but found {shown(link)}")


def _name(source: Source, value: Any) -> Hashable:
    try:
        hash(name := restored_name(value))
    except (TypeError, RecursionError):
        raise source.error(f"a node's id must be a number, text or a list, not {shown(value)}") from None
    return name


READER = Reader(("json", "node-link"), read, lambda source: re.match(r'(\[\s*)?\{\s*"[^"]*"\s*:', source.head))
