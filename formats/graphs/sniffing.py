"""Which format a file is in: by its content, with the extension as a hint."""

import re
from itertools import islice

from fcrit.errors import InputError
from fcrit.formats.files.source import Source
from fcrit.formats.graphs import graph6, metis
from fcrit.formats.graphs.parsed import Options

_SOLUTION = "a solution, not a graph; give it to verify, extract or lift"
_EXPORT = "a model for an outside solver, not a graph; give the instance it was made from"
# Tried on the lines that are no comments in any format.
_REFUSALS = {
    r"s td \d+ \d+ \d+\n": "a tree decomposition, not a graph; give it to `solve --solver treewidth --td`",
    r"s ((UN)?SATISFIABLE|OPTIMUM FOUND|UNKNOWN)\n|Model status\n|(objective value|solution status):": _SOLUTION,
    r"s \w+ \d+ \d+\n(\S+\n|\Z)|s (vc|fcs|clique) \d+ \d+\n|s \w+( \d+)+\n(v \d+\n)+\Z": _SOLUTION,
    r"(h( -?\d+)+ 0\n){2}|\* #variable=|Minimize\n|NAME( \S+)?\nROWS\n": _EXPORT,
    r'\{\s*"|\[\s*[\[{]': "JSON, which is no graph format that fcrit reads; a map goes to extract or lift",
    r"(strict )?(di)?graph( \S+)?\s*\{\s": "Graphviz DOT, which fcrit does not read; save it as GraphML or GML",
}
_BY_EXTENSION = {".mtx": "mtx", ".g6": "graph6", ".s6": "graph6", ".d6": "graph6"}
_METIS_EXTENSIONS = (".graph", ".metis", ".chaco")
_EDGE_LIST_EXTENSIONS = (".csv", ".tsv", ".edges", ".edgelist", ".el")


def sniff(source: Source) -> str:
    start = source.data[:1000].lstrip().lower()
    if re.match(rb"<(\?xml|!--|!doctype|(\w+:)?(graph|gexf|html))", start):
        return "graphml"
    if re.match(rb"%*\s*matrix\s*market|%+\s*matrix\s+(coordinate|array)", start):
        return "mtx"
    if re.match(rb"[c*\\] fcrit export", start):
        raise source.error(f"this is {_EXPORT}", 1)
    lines = ((line, text) for line, text in source.lines() if text and not re.match(r"[#%]|//|c(\s|$)", text))
    numbered = list(islice(lines, 100))
    head = "".join(" ".join(text[:10_000].split()) + "\n" for _, text in numbered)
    if re.search(r"(?im)^p [^\d\s]\S* \d+ \d+", head):
        return "dimacs"
    for pattern, kind in _REFUSALS.items():
        if re.match(pattern, head):
            raise source.error(f"this is {kind}", numbered[0][0])
    if re.search(r"(?im)^\*(vertices \d|network)", head):
        return "pajek"
    if re.search(r"(?i)(^|\s)graph\s*\[", head):
        return "gml"
    if re.fullmatch(r"(p .*\n)?([en] \d+ \d+.*\n){2,}", head) or re.match(r"p (edge|col|tw|td) \S+ \S+\n", head):
        return "dimacs"
    if numbered and graph6.resembles(numbered[0][1]) and " " not in head:
        return "graph6"
    if source.extension in _BY_EXTENSION and (source.extension == ".mtx" or " " not in head):
        return _BY_EXTENSION[source.extension]
    if source.extension in (".gr", ".dimacs", ".clq", ".col") and re.match(rb"c\s", start):
        return "dimacs"
    return "metis" if re.match(r"\d{1,18} \d{1,18}( [01]{1,3}( \d+)?)?\n", head) and _is_metis(source) else "edgelist"


def _is_metis(source: Source) -> bool:
    """Both are lines of numbers. A flawless METIS file is one; for a flawed one, two signs must agree."""
    header, *rows = islice((text.split() for _, text in source.lines() if text and text[0] not in "%#"), 5000)
    n, m = map(int, header[:2])
    named = source.extension in _METIS_EXTENSIONS
    widths = set(map(len, rows))
    pairs_only = widths <= {2}
    if pairs_only and not named and (n < 2 or source.extension in _EDGE_LIST_EXTENSIONS):
        return False
    trial = Source(source.name, source.data)
    try:
        metis.read(trial, Options())
    except InputError:
        pass
    else:
        if all(note.startswith("ignored") for note in trial.notes):
            if pairs_only and rows and not named:
                source.note("read as METIS (pass --from edgelist if its lines are edges)")
            return True
    weighted = "1" in "".join(header[2:3])
    in_range = weighted or all(word.isdecimal() and len(word) < 19 and int(word) <= n for row in rows for word in row)
    fits = in_range and len(rows) <= n and not (pairs_only and len(rows) == m > 0)
    return named + fits + (len(widths) > 1) >= 2
