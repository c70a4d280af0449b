"""For formats that declare each node with an id and attributes, and give edges by those ids."""

import re
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from fcrit.arrays import Ints
from fcrit.errors import count, shown
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import typed_names


def labels_or_ids(source: Source, ids: Sequence[str], labels: Sequence[str | None]) -> Sequence[Hashable]:
    """Labels name the vertices if each has its own."""
    given = [label for label in labels if label]
    if len(set(given)) == len(ids):
        return typed_names(given)
    if given:
        source.note("vertices are named by id, as their labels are missing or repeated")
    return typed_names(ids)


def positions_by_id(source: Source, ids: dict[str, int], edges: list[tuple[str, str, int]]) -> Ints:
    """Edges given as (id, id, line), for the formats that declare their nodes."""
    for *ends, line in edges:
        for end in ends:
            if end not in ids:
                raise source.error(f"an edge ends at {shown(end)}, but no node has that id", line)
    return np.array([(ids[u], ids[v]) for u, v, _ in edges], dtype=np.int64)


def without_boxes(source: Source, nodes: dict[str, Any], groups: set[str], ends: Iterable[str]) -> dict[str, Any]:
    """A drawing program's group is a vertex only if an edge ends at it."""
    boxes = groups.difference(ends) if groups else groups
    if groups:
        source.note(f"flattened {count(len(groups), 'group')}, leaving out the {len(boxes)} without an edge")
    return {name: data for name, data in nodes.items() if name not in boxes}


def by_attribute(nodes: Collection[dict[str, Any]]) -> dict[str, list[Any]]:
    return {key: [node.get(key) for node in nodes] for key in {key for node in nodes for key in node}}


def names_of_nodes(source: Source, ids: Sequence[str], attributes: dict[str, Any]) -> Sequence[Hashable]:
    """Ids that a program made up give way to labels."""
    names = typed_names(ids)
    label = next((key for key in ("name", "label", "Label", "yEd label") if key in attributes), None)
    if not label or not all(map(re.compile(r"n?\d+(::n\d+)*").fullmatch, ids)):
        return names
    if (labelled := labels_or_ids(source, ids, attributes[label])) != names:
        source.note(f"vertices are named by their {label}, not their id")
    return labelled
