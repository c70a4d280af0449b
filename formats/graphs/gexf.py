"""GEXF, Gephi's format, of any version. networkx refuses the versions that it does not know, and reports no line."""

from fcrit.formats.files.limits import MAX_DOCUMENT_LINE
from fcrit.formats.files.source import Source
from fcrit.formats.files.xml import Xml, root_tag
from fcrit.formats.format import Reader
from fcrit.formats.graphs.declared_nodes import Declarations, by_attribute, names_of_nodes
from fcrit.formats.graphs.parsed import Options, Parsed


def read(source: Source, options: Options) -> Parsed:
    """Read the file's graph. A node that gives no value for an attribute has the attribute's default."""
    content = _Content(source)
    if content.graphs != 1:
        raise source.error(f"a GEXF file holds one <graph>, and this has {content.graphs}")
    declared = content.declared
    declared.drop_bare_groups()
    attributes = by_attribute([content.defaults | values for values in declared.nodes.values()])
    names = names_of_nodes(source, list(declared.nodes), attributes)
    return Parsed(len(names), declared.records(), names, content.directed, attributes)


class _Content:
    """What a GEXF file says, collected as its elements go by."""

    def __init__(self, source: Source) -> None:
        self.graphs = 0
        self.directed = False
        self.declared = Declarations(source)
        self.defaults: dict[str, str] = {}
        self._source = source
        self._titles: dict[str, str] = {}
        self._open: list[tuple[str, dict[str, str]]] = []
        self._text: list[str] = []
        self._xml = Xml(source)
        self._xml.parse(self._start, self._end, self._take_text)

    def _start(self, tag: str, given: dict[str, str]) -> None:
        """Take in an element's opening tag."""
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
            self.declared.nodes[node][self._titles.get(key, key)] = given.get("value", "")
        self._open.append((tag, given))

    def _take_text(self, text: str) -> None:
        if self._open[-1][0] == "default":
            self._text.append(text)

    def _end(self, _: str) -> None:
        """Take in a closing tag, at which the text of a default value is complete."""
        tag = self._open.pop()[0]
        if tag == "default":
            if self._declares_node_attributes():
                self.defaults[self._open[-1][1].get("title", "")] = "".join(self._text).strip()
            self._text.clear()

    def _add_node(self, given: dict[str, str]) -> None:
        """Declare a node. One that holds another is a group."""
        attributes = {"label": given["label"]} if "label" in given else {}
        self.declared.add_node(given, attributes, self._xml.line)
        group = self._enclosing_node()
        if group is not None:
            self.declared.groups.add(group)

    def _add_edge(self, given: dict[str, str]) -> None:
        self.declared.add_edge(given, self._xml.line)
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


READER = Reader(("gexf",), read, lambda source: root_tag(source) == "gexf", (".gexf",), longest_line=MAX_DOCUMENT_LINE)
