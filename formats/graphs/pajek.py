"""Pajek .net: `*Vertices` with labels, then `*Edges`, `*Arcs`, their list forms or `*Matrix`."""

import re

import numpy as np

from fcrit.errors import shown
from fcrit.formats.files import blocks
from fcrit.formats.files.source import Source
from fcrit.formats.format import Reader
from fcrit.formats.graphs.declared_nodes import labels_or_ids
from fcrit.formats.graphs.parsed import Options, Parsed, chosen_index, cut_off, number, position

_WORD = re.compile(r'"((?:[^"\\]|\\.)*)"|"([^"]*)"|(\S+)')
_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def read(source: Source, options: Options) -> Parsed:
    """A large file's last section, if it is the only network's plain edges, is parsed in bulk."""
    data = source.data
    star = data.rfind(b"*")
    last = re.compile(rb"(?i)\*(edges|arcs) *\n").match(data, star) if star > 0 and data[star - 1] == 10 else None
    if last and len(data) - star >= blocks.WORTH_IT and len(re.findall(rb"(?i)\*vertices", data[:star])) == 1:
        parsed = _by_lines(Source(source.name, data[: last.end()], source.notes), options)
        if plain := blocks.numbered_edges(data, last.end(), blocks.content_end(data), parsed.n):
            if plain[1] is not None:
                source.note("ignored edge weights")
            parsed.records = np.vstack([np.array(parsed.records, dtype=np.int32).reshape(-1, 2), plain[0]])
            return parsed
    return _by_lines(source, options)


def _by_lines(source: Source, options: Options) -> Parsed:
    """Split a file into its networks, and read the chosen one line by line."""
    networks: list[list[tuple[int, str]]] = []
    inside = False
    data_follows = False
    for line, text in source.lines():
        keyword = text.split()[0].lower() if text.startswith("*") else ""
        if keyword == "*vertices" and not data_follows:
            networks.append([])
            inside = True
        elif keyword and keyword not in _LINKS:
            # In a project file, partitions and vectors have *Vertices sections of their own.
            inside = False
            data_follows = keyword != "*network"
            if data_follows:
                source.note(f"ignored the {shown(keyword)} section")
        if text and text[0] not in "%#" and inside:
            networks[-1].append((line, text))
        elif text and text[0] not in "%#" and not data_follows and keyword != "*network":
            raise source.error(f"expected `*Vertices N`, but found {shown(text)}", line)
    return _network(source, options, networks[chosen_index(source, options, [lines[0][0] for lines in networks])])


def _network(source: Source, options: Options, lines: list[tuple[int, str]]) -> Parsed:
    """Read one network's sections, from its `*Vertices` line on."""
    line = lines[0][0]
    header = lines[0][1].split()
    n = source.vertex_count([*header, ""][1], line)
    # The matrix of a two-mode network has a row for each vertex of the first kind and a column for each other.
    first_kind = source.integer(header[2], line, "the size of the first mode") if len(header) > 2 else 0
    parsed = Parsed(n, [])
    section = "*vertices"
    row = 0
    labels: dict[int, str] = {}
    for line, text in lines[1:]:
        words = ["".join(groups).replace('\\"', '"') for groups in _WORD.findall(text)]
        if text.startswith("*"):
            section = words[0].lower()
            row = 0
            parsed.directed |= "arcs" in section
        elif section == "*vertices":
            labels[position(source, words[0], line, n)] = [*words, words[0]][1]
        elif section == "*matrix":
            values = [number(word) for word in words]
            if len(values) != n - first_kind or row >= (first_kind or n) or any(isinstance(x, str) for x in values):
                raise source.error(f"expected a matrix of {first_kind or n} rows of {n - first_kind} numbers", line)
            parsed.records += [(row, first_kind + column) for column, value in enumerate(values) if value]
            row += 1
        elif section.endswith("list") or len(words) >= 2:
            # In a list, a minus sign gives the edge the weight -1.
            ends = [words[0], *(word.removeprefix("-") for word in words[1:])] if "list" in section else words[:2]
            u, *others = (position(source, word, line, n) for word in ends)
            parsed.records += [(u, v) for v in others]
            if "list" not in section and len(words) > 2:
                source.note("ignored edge weights")
        elif line == lines[-1][0]:
            cut_off(source, options, "the last edge lacks a vertex")
        else:
            raise source.error(f"an edge needs two vertices, but found {shown(text)}", line)
    if section == "*matrix" and row < (first_kind or n):
        cut_off(source, options, f"the matrix ends after {row} rows")
    elif section == "*vertices" and 0 < len(labels) < n:
        cut_off(source, options, f"the file ends after {len(labels)} of {n} vertices, before any edges")
    if labels:
        parsed.names = labels_or_ids(source, [str(v + 1) for v in range(n)], [labels.get(v) for v in range(n)])
    return parsed


READER = Reader(("pajek",), read, lambda source: re.search(r"(?im)^\*(vertices \d|network)", source.head), several=True)
