"""Graphviz DOT. pydot's parser takes minutes on graphs of moderate size and reports no line, so this is our own."""

import re
from collections import ChainMap
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NoReturn

from fcrit.errors import shown
from fcrit.formats.files.limits import MAX_DOCUMENT_LINE, MAX_NESTING
from fcrit.formats.files.source import Source
from fcrit.formats.format import Reader
from fcrit.formats.graphs.declared_nodes import by_attribute, names_of_nodes
from fcrit.formats.graphs.parsed import Options, Parsed, chosen_index

_SKIPPED = r"(?:\s+|//[^\n]*|/\*.*?\*/|(?<![^\n])#[^\n]*)*+"
_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_START = re.compile(rf"(?is){_SKIPPED}(strict\s+)?(di)?graph\b\s*+({_QUOTED}|[\w.]+)?{_SKIPPED}\{{")
_NUMBER = r"-?(?:\d+\.?\d*|\.\d+)"
# Any character beyond ASCII counts as a letter. A range over all of them would take long to compile.
_WORD = r"(?:[A-Za-z_]|[^\x00-\x7f])(?:\w|[^\x00-\x7f])*+"
_TOKEN = re.compile(rf"(?s){_SKIPPED}({_QUOTED}|--|->|{_NUMBER}|{_WORD}|.|\Z)")


def read(source: Source, options: Options) -> Parsed:
    """Read one of the file's graphs."""
    parser = _Parser(source)
    first_lines = []
    graphs = []
    while parser.token:
        first_lines.append(parser.line)
        graphs.append(parser.graph())
    return graphs[chosen_index(source, options, first_lines)]


@dataclass
class _Scope:
    """A graph or subgraph. One that is opened again by its name goes on where it stopped."""

    parent: "_Scope | None" = None
    depth: int = 0
    members: dict[str, None] = field(default_factory=dict)
    """Its vertices, with those of its own subgraphs, in order."""
    defaults: dict[str, str] = field(default_factory=dict)
    """The attributes of its `node [...]` statements so far."""
    subgraphs: dict[str, "_Scope"] = field(default_factory=dict)

    def outwards(self) -> Iterator["_Scope"]:
        """Yield this scope and each one around it."""
        scope: _Scope | None = self
        while scope:
            yield scope
            scope = scope.parent


class _Parser:
    """Recursive descent along Graphviz's grammar. `token` is the next one, and "" at the end."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._text = source.data.decode()
        self._start = 0
        self._end = 0
        self._nodes: dict[str, dict[str, str]] = {}
        self._edges: list[tuple[str, str]] = []
        self.token = ""
        self._take()

    @property
    def line(self) -> int:
        """The line of the next token."""
        return self._text.count("\n", 0, min(self._start, len(self._text) - 1)) + 1

    def graph(self) -> Parsed:
        """Parse the next graph of the file."""
        self._nodes = {}
        self._edges = []
        self._accept("strict")
        directed = self._accept("digraph")
        if not directed:
            self._expect("graph")
        if self.token != "{":
            self._name()
        self._block(_Scope())
        self._accept(";")

        # Graphviz writes an attribute that is not set as "", and a label that is the name as \N.
        nodes = [{key: text for key, text in node.items() if text not in ("", "\\N")} for node in self._nodes.values()]
        attributes = by_attribute(nodes)
        positions = {name: position for position, name in enumerate(self._nodes)}
        names = names_of_nodes(self._source, list(positions), attributes)
        return Parsed(len(names), [(positions[u], positions[v]) for u, v in self._edges], names, directed, attributes)

    def _block(self, scope: _Scope) -> None:
        """Parse the statements between a pair of braces."""
        if scope.depth > MAX_NESTING:
            raise self._source.too_deep(self.line)
        self._expect("{")
        while not self._accept("}"):
            if self._accept("node"):
                scope.defaults |= self._attributes()
            elif self._accept("graph") or self._accept("edge"):
                self._attributes()
            elif not self._accept(";"):
                self._statement(scope)

    def _statement(self, scope: _Scope) -> None:
        """Parse a chain of edges, or a list of vertices, with the attributes that follow it."""
        chain = [self._ends(scope)]
        while self._accept("--") or self._accept("->"):
            chain.append(self._ends(scope))
        attributes = self._attributes()
        # An edge to a subgraph goes to each vertex that the subgraph has by now.
        groups = [ends.members if isinstance(ends, _Scope) else ends for ends in chain]
        for tails, heads in pairwise(groups):
            self._edges += product(tails, heads)
        if len(chain) == 1 and not isinstance(chain[0], _Scope):
            for name in chain[0]:
                self._nodes[name] |= attributes

    def _ends(self, scope: _Scope) -> _Scope | list[str]:
        """Parse a subgraph, or vertices with commas between them. A graph's attribute gives no vertices."""
        if self._accept("subgraph") or self.token == "{":
            subgraph = _Scope(scope, scope.depth + 1)
            if self.token != "{":
                subgraph = scope.subgraphs.setdefault(self._name(), subgraph)
            self._block(subgraph)
            return subgraph
        names: list[str] = []
        while not names or self._accept(","):
            names.append(self._name())
            if self._accept("="):
                self._name()
                return []
            while self._accept(":"):
                self._name()  # A port, which is a place on the vertex.
            self._mention(names[-1], scope)
        return names

    def _mention(self, name: str, scope: _Scope) -> None:
        """Add a vertex to a scope. A new one gets the defaults that hold there, of which the innermost win."""
        if name not in self._nodes:
            self._nodes[name] = dict(ChainMap(*(outer.defaults for outer in scope.outwards())))
        for outer in scope.outwards():
            outer.members[name] = None

    def _attributes(self) -> dict[str, str]:
        """Parse any number of lists such as `[color=red]`."""
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._name()
                attributes[key] = self._name() if self._accept("=") else "true"
                if not self._accept(","):
                    self._accept(";")
        return attributes

    def _name(self) -> str:
        """Parse what the grammar calls an ID: a word, a number, quoted text or HTML."""
        if self.token == "<":
            return self._html()
        if self._is_quoted():
            pieces = [self._take()[1:-1]]
            while self._accept("+"):
                if not self._is_quoted():
                    self._fail("more text in quotes")
                pieces.append(self._take()[1:-1])
            return "".join(pieces).replace("\\\n", "").replace('\\"', '"')
        if self.token in ("--", "->") or not re.match(r"[-.]?[\w\x80-\U0010ffff]", self.token):
            self._fail("a name")
        if re.match(r"-?[\d.]", self.token) and re.match(r"[\w.]", self._text[self._end : self._end + 1]):
            self._fail("a number, or a name in quotes")
        return self._take()

    def _is_quoted(self) -> bool:
        return len(self.token) > 1 and self.token[0] == '"'

    def _html(self) -> str:
        """Parse text between < and its matching >, which is not split into tokens."""
        depth = 0
        for bracket in re.compile("[<>]").finditer(self._text, self._start):
            depth += 1 if bracket[0] == "<" else -1
            if depth == 0:
                text = self._text[self._start + 1 : bracket.start()]
                self._end = bracket.end()
                self._take()
                return text
        self._fail("a closing >")

    def _take(self) -> str:
        """Return the current token, and move on to the next."""
        taken = self.token
        match = _TOKEN.match(self._text, self._end)
        assert match
        self.token = match[1]
        self._start = match.start(1)
        self._end = match.end()
        return taken

    def _accept(self, word: str) -> bool:
        """Take the next token if it is this word, and tell whether it was."""
        if self.token.lower() != word:
            return False
        self._take()
        return True

    def _expect(self, word: str) -> None:
        if not self._accept(word):
            self._fail(f"`{word}`")

    def _fail(self, expected: str) -> NoReturn:
        found = f"found {shown(self.token)}" if self.token else "the file ends, so it is cut off"
        raise self._source.error(f"expected {expected} in this DOT file, but {found}", self.line)


READER = Reader(
    ("dot",),
    read,
    lambda source: _START.match(source.data[:100_000].decode(errors="ignore")),
    (".dot", ".gv"),
    several=True,
    longest_line=MAX_DOCUMENT_LINE,
)
