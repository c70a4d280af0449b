"""GEXF, Gephi's format, of any version. networkx refuses the versions that it does not know, and reports no line."""

from fcrit.errors import shown
from fcrit.formats.files.source import Source
from fcrit.formats.files.xml import Xml, root_tag
from fcrit.formats.format import Reader
from fcrit.formats.graphs.parsed import Options, Parsed, by_attribute, names_of_nodes, positions_by_id, without_boxes


def read(source: Source, options: Options) -> Parsed:
    nodes: dict[str, dict[str, str]] = {}
    edges: list[tuple[str, str, int]] = []
    titles: dict[str, str] = {}
    groups: set[str] = set()
    kinds: list[str] = []
    inside: list[tuple[str, dict[str, str]]] = []
    xml = Xml(source)

    def start(tag: str, given: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        owner = next((outer["id"] for kind, outer in reversed(inside) if kind == "node"), None)
        if tag == "node":
            if "id" not in given or given["id"] in nodes:
                raise source.error(f"each node needs an id of its own, but found {shown(given.get('id'))}", xml.line)
            nodes[given["id"]] = {"label": given["label"]} if "label" in given else {}
            groups.update([] if owner is None else [owner])
        elif tag == "edge":
            if "source" not in given or "target" not in given:
                raise source.error("an edge needs a source and a target", xml.line)
            edges.append((given["source"], given["target"], xml.line))
            if "weight" in given:
                source.note("ignored edge weights")
        elif tag == "graph":
            kinds.append(given.get("defaultedgetype", ""))
        elif tag == "attribute" and inside and inside[-1][1].get("class") == "node":
            titles[given.get("id", "")] = given.get("title", "")
        elif tag == "attvalue" and owner is not None:
            key = given.get("for", given.get("id", ""))
            nodes[owner][titles.get(key, key)] = given.get("value", "")
        inside.append((tag, given))

    def end(_: str) -> None:
        inside.pop()

    xml.parse(start, end)
    if len(kinds) != 1:
        raise source.error(f"a GEXF file holds one <graph>, and this has {len(kinds)}")
    nodes = without_boxes(source, nodes, groups, (end for *ends, _ in edges for end in ends))
    ids, attributes = {name: position for position, name in enumerate(nodes)}, by_attribute(nodes.values())
    names = names_of_nodes(source, list(ids), attributes)
    return Parsed(len(ids), positions_by_id(source, ids, edges), names, kinds == ["directed"], attributes)


READER = Reader(("gexf",), read, lambda source: root_tag(source) == "gexf")
