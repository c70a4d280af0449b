"""Cytoscape's JSON. Its `elements` are one list of nodes and edges, or a list of `nodes` and one of `edges`."""

from typing import Any

from fcrit.errors import shown
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.declared_nodes import by_attribute, names_of_nodes, positions_by_id, without_boxes
from fcrit.formats.graphs.parsed import Parsed, budget_and_process


def elements_in(content: Any) -> list[Any] | None:
    """Return the nodes and edges as one list; None if the JSON is not Cytoscape's."""
    is_named = isinstance(content, dict) and "elements" in content
    elements = content["elements"] if is_named else content
    if isinstance(elements, dict):
        nodes = elements.get("nodes", [])
        edges = elements.get("edges", [])
        if not isinstance(nodes, list) or not isinstance(edges, list):
            return None
        elements = [_in_group(node, "nodes") for node in nodes] + [_in_group(edge, "edges") for edge in edges]
    if not isinstance(elements, list):
        return None
    # Without the word `elements`, only the shape tells: each has its id or its ends under `data` and not beside it.
    has_shape = elements and all(
        isinstance(element, dict) and "data" in element and not {"id", "source"} & element.keys()
        for element in elements
    )
    return elements if is_named or has_shape else None


def parsed(source: Source, content: Any, elements: list[Any]) -> Parsed:
    """Make the graph. As in Cytoscape, ids are text, even where the file has numbers."""
    nodes: dict[str, dict[str, Any]] = {}
    edges = []
    for element in elements:
        data = element.get("data") if isinstance(element, dict) else None
        if not isinstance(data, dict):
            raise source.error(f"each of Cytoscape's elements needs its `data`, but found {shown(element)}")
        has_ends = "source" in data and "target" in data
        if element.get("group", "edges" if has_ends else "nodes") == "edges":
            if not has_ends:
                raise source.error(f"an edge needs a source and a target, but found {shown(data)}")
            edges.append((str(data["source"]), str(data["target"]), 0))
            if "weight" in data:
                source.note("ignored edge weights")
        elif "id" not in data or str(data["id"]) in nodes:
            raise source.error(f"each node needs an id of its own, but found {shown(data)}")
        else:
            nodes[str(data["id"])] = data

    groups = {str(node["parent"]) for node in nodes.values() if node.get("parent") is not None}
    nodes = without_boxes(source, nodes, groups, (end for *ends, _ in edges for end in ends))
    ids = {name: position for position, name in enumerate(nodes)}
    attributes = by_attribute(nodes.values())
    labels: dict[str, Any] = {
        key: [label and str(label) for label in attributes[key]] for key in ("name", "label") if key in attributes
    }
    directed = isinstance(content, dict) and content.get("directed") is True
    names = names_of_nodes(source, list(ids), labels)
    budget, process = budget_and_process(_graph_attributes(content))
    return Parsed(
        len(ids), positions_by_id(source, ids, edges), names, directed, attributes, budget, "cytoscape", process
    )


def _graph_attributes(content: Any) -> dict[str, Any]:
    """Cytoscape has them as an object under `data`, and networkx as a list of pairs."""
    data = content.get("data") if isinstance(content, dict) else None
    if isinstance(data, list):
        return {str(pair[0]): pair[1] for pair in data if isinstance(pair, list) and len(pair) == 2}
    return data if isinstance(data, dict) else {}


def _in_group(element: Any, group: str) -> Any:
    return element | {"group": group} if isinstance(element, dict) else element
