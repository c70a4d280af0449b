"""Graphviz DOT. pydot's parser takes minutes on graphs of moderate size and reports no line, so this is our own."""

import re
from itertools import product
from typing import NoReturn

from fcrit.errors import shown
from fcrit.formats.files.source import Source
from fcrit.formats.format import Reader
from fcrit.formats.graphs.parsed import Options, Parsed, by_attribute, chosen_index, names_of_nodes

_SKIPPED = r"(?:\s+|//[^\n]*|/\*.*?\*/|(?<![^\n])#[^\n]*)*+"
_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_START = re.compile(rf"(?is){_SKIPPED}(strict\s+)?(di)?graph\b\s*({_QUOTED}|[\w.]+)?{_SKIPPED}\{{")
_NUMBER, _WORD = r"-?(?:\d+\.?\d*|\.\d+)", r"[A-Za-z_\x80-\U0010ffff][\w\x80-\U0010ffff]*"
_TOKEN = re.compile(rf"(?s){_SKIPPED}({_QUOTED}|--|->|{_NUMBER}|{_WORD}|.|\Z)")


def read(source: Source, options: Options) -> Parsed:
    parser, graphs = _Parser(source), []
    try:
        while parser.token:
            graphs.append((parser.line, parser.graph()))
    except RecursionError:
        raise source.error("its subgraphs are nested too deeply; flatten them", parser.line) from None
    return graphs[chosen_index(source, options, [line for line, _ in graphs])][1]


class _Parser:
    """Recursive descent along Graphviz's grammar. `token` is the next one, and "" at the end."""

    def __init__(self, source: Source) -> None:
        self._source, self._text = source, source.data.decode()
        self._start = self._end = 0
        self._nodes: dict[str, dict[str, str]] = {}
        self._edges: list[tuple[str, str]] = []
        self.token = ""
        self._take()

    @property
    def line(self) -> int:
        return self._text.count("\n", 0, min(self._start, len(self._text) - 1)) + 1

    def graph(self) -> Parsed:
        self._nodes, self._edges = {}, []
        self._accept("strict")
        if not (directed := self._accept("digraph")):
            self._expect("graph")
        if self.token != "{":
            self._name()
        self._block()
        self._accept(";")
        positions, attributes = {name: i for i, name in enumerate(self._nodes)}, by_attribute(self._nodes.values())
        names = names_of_nodes(self._source, list(positions), attributes)
        return Parsed(len(names), [(positions[u], positions[v]) for u, v in self._edges], names, directed, attributes)

    def _block(self) -> list[str]:
        """Returns the vertices that it mentions, as an edge to a subgraph goes to all of them."""
        self._expect("{")
        members = []
        while not self._accept("}"):
            if self._accept("graph") or self._accept("node") or self._accept("edge"):
                self._attributes()
            elif not self._accept(";"):
                members += self._statement()
        return list(dict.fromkeys(members))

    def _statement(self) -> list[str]:
        ends = self._ends()
        members, is_edge = list(ends), False
        while self._accept("--") or self._accept("->"):
            following, is_edge = self._ends(), True
            self._edges += product(ends, following)
            members += (ends := following)
        attributes = self._attributes()
        for name in () if is_edge else members:
            self._nodes[name] |= attributes
        return members

    def _ends(self) -> list[str]:
        if self._accept("subgraph") and self.token != "{":
            self._name()
            return self._block()
        if self.token == "{":
            return self._block()
        name = self._name()
        if self._accept("="):
            self._name()
            return []
        while self._accept(":"):
            self._name()
        self._nodes.setdefault(name, {})
        return [name, *(self._ends() if self._accept(",") else ())]

    def _attributes(self) -> dict[str, str]:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._name()
                attributes[key] = self._name() if self._accept("=") else "true"
                _ = self._accept(",") or self._accept(";")
        return attributes

    def _name(self) -> str:
        if self.token == "<":
            return self._html()
        if len(self.token) > 1 and self.token[0] == '"':
            text = self._take()[1:-1].replace("\\\n", "").replace('\\"', '"')
            return text + self._name() if self._accept("+") else text
        if self.token in ("--", "->") or not re.match(r"[-.]?[\w\x80-\U0010ffff]", self.token):
            self._fail("a name")
        if re.match(r"-?[\d.]", self.token) and re.match(r"[\w.]", self._text[self._end : self._end + 1]):
            self._fail("a number, or a name in quotes")
        return self._take()

    def _html(self) -> str:
        depth = 0
        for bracket in re.compile("[<>]").finditer(self._text, self._start):
            if not (depth := depth + (1 if bracket[0] == "<" else -1)):
                text, self._end = self._text[self._start + 1 : bracket.start()], bracket.end()
                self._take()
                return text
        self._fail("a closing >")

    def _take(self) -> str:
        taken, match = self.token, _TOKEN.match(self._text, self._end)
        assert match
        self.token, self._start, self._end = match[1], match.start(1), match.end()
        return taken

    def _accept(self, word: str) -> bool:
        return self.token.lower() == word and bool(self._take())

    def _expect(self, word: str) -> None:
        if not self._accept(word):
            self._fail(f"`{word}`")

    def _fail(self, expected: str) -> NoReturn:
        found = f"found {shown(self.token)}" if self.token else "the file ends, so it is cut off"
        raise self._source.error(f"expected {expected} in this DOT file, but {found}", self.line)


READER = Reader(
    ("dot",), read, lambda source: _START.match(source.data[:100_000].decode(errors="ignore")), several=True
)
