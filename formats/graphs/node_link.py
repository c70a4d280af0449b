"""Node-link JSON, as networkx and D3 write it: a list of `nodes`, and one of `links` or `edges`."""

import re
from collections.abc import Hashable
from contextlib import suppress
from typing import Any

from fcrit.errors import option, shown
from fcrit.formats.files.limits import MAX_DOCUMENT_LINE
from fcrit.formats.files.source import Source
from fcrit.formats.format import Reader
from fcrit.formats.graphs import cytoscape
from fcrit.formats.graphs.declared_nodes import by_attribute
from fcrit.formats.graphs.parsed import Options, Parsed, budget_and_process, each_edge_once
from fcrit.formats.records.documents import parse_json
from fcrit.vertices import restored_name


def read(source: Source, options: Options) -> Parsed:
    """Read node-link JSON, or Cytoscape's."""
    content = parse_json(source)
    if isinstance(content, dict) and "fcrit" in content:
        raise source.error(
            f"this is fcrit's {shown(content['fcrit'])} file, not a graph; a map goes to extract or lift"
        )
    elements = cytoscape.elements_in(content)
    if elements is not None:
        return cytoscape.parsed(source, content, elements)

    links = _links(source, content)
    nodes = [node if isinstance(node, dict) else {"id": node} for node in content["nodes"]]
    names = _names(source, nodes)
    ends = [_name(source, end) for link in links for end in _ends(source, link)]
    positions = _meaning_of_ends(source, options, names, ends)
    for end in ends:
        if end not in positions:
            raise source.error(f"an edge ends at {shown(end)}, but no node has that id")
    records: Any = [(positions[u], positions[v]) for u, v in zip(ends[::2], ends[1::2], strict=True)]
    if "adjacency" in content:
        records = each_edge_once(records)
    settings = content["graph"] if isinstance(content.get("graph"), dict) else {}
    budget, process = budget_and_process(settings)
    directed = content.get("directed") is True
    return Parsed(len(names), records, names, directed, by_attribute(nodes), budget, process=process)


def _links(source: Source, content: object) -> list[Any]:
    """Return the list of edges, or refuse JSON that is no node-link graph."""
    if isinstance(content, dict) and isinstance(content.get("nodes"), list):
        lists = [content[key] for key in ("links", "edges") if key in content]
        if len(lists) == 1 and isinstance(lists[0], list):
            return lists[0]
        # networkx's adjacency form has a list for each node, in which an undirected edge stands at both its ends.
        with suppress(LookupError, TypeError, ValueError):
            neighbours = zip(content["nodes"], content["adjacency"], strict=True)
            return [[node["id"], other["id"]] for node, others in neighbours for other in others]
    raise source.error("this JSON is no node-link graph, which has `nodes` and `links` or `edges`; save it as CSV")


def _names(source: Source, nodes: list[dict[str, Any]]) -> list[Hashable]:
    """Name the nodes by the first usual key that all of them have, or else by their places."""
    for key in "id", "key", "name":
        if all(key in node for node in nodes):
            return [_name(source, node[key]) for node in nodes]
    return list(range(len(nodes)))


def _meaning_of_ends(
    source: Source, options: Options, names: list[Hashable], ends: list[Hashable]
) -> dict[Hashable, int]:
    """Map what an edge may end at to a position. D3 and early networkx give places in the list of nodes, not ids."""
    by_id: dict[Hashable, int] = {name: position for position, name in enumerate(names)}
    by_place: dict[Hashable, int] = {position: position for position in range(len(names))}
    if options.format == "json-by-place":
        return by_place
    if any(type(name) is int for name in names) or not all(type(end) is int for end in ends):
        return by_id

    # The ends are numbers and the ids are not, but the ids may be the same numbers as text.
    by_text = {end: by_id[str(end)] for end in ends if str(end) in by_id}
    fits_ids = len(by_text) == len(set(ends))
    if options.format == "json-by-id" or (fits_ids and not by_place.keys() >= set(ends)):
        return by_text
    if fits_ids and any(position != end for end, position in by_text.items()):
        cause = "the edges' ends fit both the nodes' ids and their places in the list, which differ"
        raise source.error(
            f"{cause}; pass " + option("format", "json-by-id") + " or " + option("format", "json-by-place")
        )
    return by_place


def _ends(source: Source, link: Any) -> list[Any]:
    """Return a link's two ends, which stand in a pair or under one of the usual pairs of keys."""
    if isinstance(link, list) and len(link) == 2:
        return link
    for first, second in ("source", "target"), ("from", "to"):
        if isinstance(link, dict) and first in link and second in link:
            return [link[first], link[second]]
    raise source.error(f"an edge needs a source and a target, but found {shown(link)}")


def _name(source: Source, value: Any) -> Hashable:
    """Turn a JSON value into a vertex's name."""
    try:
        name = restored_name(value)
        hash(name)
    except (TypeError, RecursionError):
        raise source.error(f"a node's id must be a number, text or a list, not {shown(value)}") from None
    return name


def _recognises(source: Source) -> object:
    return re.match(r'(\[\s*)?\{\s*"[^"]*"\s*:', source.head)


READERS = [
    Reader(names, read, _recognises, (".json", ".cyjs"), longest_line=MAX_DOCUMENT_LINE)
    for names in (("json", "node-link", "cytoscape"), ("json-by-id",), ("json-by-place",))
]
