"""GEXF, Gephi's format, of any version. networkx refuses the versions that it does not know, and reports no line."""

from fcrit.errors import shown
from fcrit.formats.files.limits import MAX_DOCUMENT_LINE
from fcrit.formats.files.source import Source
from fcrit.formats.files.xml import Xml, root_tag
from fcrit.formats.format import Reader
from fcrit.formats.graphs.declared_nodes import by_attribute, names_of_nodes, positions_by_id, without_boxes
from fcrit.formats.graphs.parsed import Options, Parsed


def read(source: Source, options: Options) -> Parsed:
    """Read the file's graph. A node that gives no value for an attribute has the attribute's default."""
    content = _Content(source)
    if content.graphs != 1:
        raise source.error(f"a GEXF file holds one <graph>, and this has {content.graphs}")
    ends = (end for *pair, _ in content.edges for end in pair)
    nodes = without_boxes(source, content.nodes, content.groups, ends)
    ids = {name: position for position, name in enumerate(nodes)}
    attributes = by_attribute([content.defaults | values for values in nodes.values()])
    names = names_of_nodes(source, list(ids), attributes)
    return Parsed(len(ids), positions_by_id(source, ids, content.edges), names, content.directed, attributes)


class _Content:
    """What a GEXF file says, collected as its elements go by."""

    def __init__(self, source: Source) -> None:
        self.graphs = 0
        self.directed = False
        self.nodes: dict[str, dict[str, str]] = {}
        self.edges: list[tuple[str, str, int]] = []
        self.groups: set[str] = set()
        self.defaults: dict[str, str] = {}
        self._source = source
        self._titles: dict[str, str] = {}
        self._open: list[tuple[str, dict[str, str]]] = []
        self._text: list[str] = []
        self._xml = Xml(source)
        self._xml.parse(self._start, self._end, self._take_text)

    def _start(self, tag: str, given: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "node":
            self._add_node(given)
        elif tag == "edge":
            self._add_edge(given)
        elif tag == "graph":
            self.graphs += 1
            self.directed |= given.get("defaultedgetype") == "directed"
            if given.get("mode") == "dynamic":
                self._source.note("ignored the times at which vertices and edges exist")
        elif tag == "attribute" and self._declares_node_attributes():
            self._titles[given.get("id", "")] = given.get("title", "")
        elif tag == "attvalue" and (node := self._enclosing_node()) is not None:
            key = given.get("for", given.get("id", ""))
            self.nodes[node][self._titles.get(key, key)] = given.get("value", "")
        self._open.append((tag, given))

    def _take_text(self, text: str) -> None:
        if self._open[-1][0] == "default":
            self._text.append(text)

    def _end(self, _: str) -> None:
        tag = self._open.pop()[0]
        if tag == "default":
            if self._declares_node_attributes():
                self.defaults[self._open[-1][1].get("title", "")] = "".join(self._text).strip()
            self._text.clear()

    def _add_node(self, given: dict[str, str]) -> None:
        if "id" not in given or given["id"] in self.nodes:
            cause = f"each node needs an id of its own, but found {shown(given.get('id'))}"
            raise self._source.error(cause, self._xml.line)
        self.nodes[given["id"]] = {"label": given["label"]} if "label" in given else {}
        if (group := self._enclosing_node()) is not None:
            self.groups.add(group)

    def _add_edge(self, given: dict[str, str]) -> None:
        if "source" not in given or "target" not in given:
            raise self._source.error("an edge needs a source and a target", self._xml.line)
        self.edges.append((given["source"], given["target"], self._xml.line))
        self.directed |= given.get("type") == "directed"
        if "weight" in given:
            self._source.note("ignored edge weights")

    def _declares_node_attributes(self) -> bool:
        return any(tag == "attributes" and given.get("class") == "node" for tag, given in self._open)

    def _enclosing_node(self) -> str | None:
        """Return the id of the innermost open node, unless an edge is open inside it."""
        for tag, given in reversed(self._open):
            if tag in ("node", "edge"):
                return given["id"] if tag == "node" else None
        return None


READER = Reader(("gexf",), read, lambda source: root_tag(source) == "gexf", longest_line=MAX_DOCUMENT_LINE)
