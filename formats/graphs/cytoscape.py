"""Cytoscape's JSON. Its `elements` are one list of nodes and edges, or a list of `nodes` and one of `edges`."""

from typing import Any

from fcrit.errors import shown
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.declared_nodes import Declarations, by_attribute, names_of_nodes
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
    """Make the graph of the elements that `elements_in` has found."""
    declared = Declarations(source)
    for element in elements:
        data = element.get("data") if isinstance(element, dict) else None
        if not isinstance(data, dict):
            raise source.error(f"each of Cytoscape's elements needs its `data`, but found {shown(element)}")
        has_ends = "source" in data and "target" in data
        if element.get("group", "edges" if has_ends else "nodes") == "edges":
            declared.add_edge(data)
            if "weight" in data:
                source.note("ignored edge weights")
        else:
            declared.add_node(data, attributes=data)
            if data.get("parent") is not None:
                declared.groups.add(str(data["parent"]))
    declared.drop_bare_groups()

    attributes = by_attribute(declared.nodes.values())
    labels = {}
    for key in attributes.keys() & {"name", "label"}:
        labels[key] = [str(label) if label else None for label in attributes[key]]
    directed = isinstance(content, dict) and content.get("directed") is True
    names = names_of_nodes(source, list(declared.nodes), labels)
    budget, process = budget_and_process(_graph_attributes(content))
    return Parsed(len(names), declared.records(), names, directed, attributes, budget, "cytoscape", process)


def _graph_attributes(content: Any) -> dict[str, Any]:
    """Find the graph's attributes: an object under `data` from Cytoscape, a list of pairs from networkx."""
    data = content.get("data") if isinstance(content, dict) else None
    if isinstance(data, list):
        return {str(pair[0]): pair[1] for pair in data if isinstance(pair, list) and len(pair) == 2}
    return data if isinstance(data, dict) else {}


def _in_group(element: object, group: str) -> object:
    return element | {"group": group} if isinstance(element, dict) else element
