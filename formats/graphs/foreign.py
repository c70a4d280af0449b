"""Files that are no graphs, or graphs in a format that fcrit does not read. They are refused by name."""

import re
from itertools import islice

from fcrit.errors import option
from fcrit.formats.files.source import Source
from fcrit.formats.files.xml import root_tag
from fcrit.formats.graphs.parsed import is_numeral

_SOLUTION = "a solution, not a graph; give it to verify, extract or lift"
_EXPORT = "a model for an outside solver, not a graph; give the instance it was made from"
_UNREAD = "{}, which fcrit does not read; save the graph as GraphML, GML or an edge list"
_FORMULA = "a formula, not a graph; give it to `fcrit reduce sat`"
_HYPERGRAPH = "a hypergraph, not a graph; fcrit takes only edges with two ends"
_OTHER_PROBLEMS = {
    **dict.fromkeys(("cnf", "wcnf", "gcnf", "inccnf", "knf", "xnf", "sat", "sate", "satx", "satex"), _FORMULA),
    **dict.fromkeys(("hs", "htd", "htw", "hg", "hgr", "hyper", "sc", "setcover"), _HYPERGRAPH),
    **dict.fromkeys(("geom", "aux"), "a list of coordinates or queries, not a graph; give the file with the edges"),
}
# These patterns are tried on the lines that are no comments in any format.
_SOLUTION_PATTERNS = (
    r"s ((UN)?SATISFIABLE|OPTIMUM FOUND|UNKNOWN)\n|Model status\n|(objective value|solution status):",
    r"s \w+ \d+ \d+\n(\S+\n|\Z)|s (vc|fcs|clique|is) \d+ \d+\n|s \w+( \d+)+\n(v \d+\n)+\Z",
    r"o -?\d+\n(o -?\d+\n)*[sv] |(un)?sat\n-?\d+( -?\d+){2,}\n|\d+\.\d+/\d+\.\d+ [cosv] ",
)
_PATTERNS = {
    r"s td \d+ \d+ \d+\n": (
        "a tree decomposition, not a graph; give it to solve, with "
        + option("solver", "treewidth")
        + " and "
        + option("decomposition")
    ),
    **dict.fromkeys(_SOLUTION_PATTERNS, _SOLUTION),
    r"(h( -?\d+)+ 0\n){2}|\* #variable=|Minimize\n|NAME( \S+)?\nROWS\n": _EXPORT,
    r"(?m)(.*\n)*?(DIMENSION ?:|(EDGE_DATA|NODE_COORD|EDGE_WEIGHT)_SECTION$)": _UNREAD.format("TSPLIB"),
    r"g\d+ := Graph<|f\d+ := Matrix\(|graphs := \[": _UNREAD.format("input for Magma, Maple or GAP"),
    r"Graph \d+ has \d+ vert": "a summary of graphs, without their edges; give the graph6 file",
    r"N ?= ?\d+\n\d+ ?:": _UNREAD.format("an adjacency list of the Edge Addition Planarity Suite"),
    r"LEDA\.GRAPH": _UNREAD.format("LEDA"),
    r"(?i)dl[ ,\n]+n ?=": _UNREAD.format("UCINET's DL"),
    r"(?i)nodedef>": _UNREAD.format("GDF"),
    r"(?i)\*node data": _UNREAD.format("VNA"),
    r"\(tlp ": _UNREAD.format("Tulip's TLP"),
    r"33D32945|SECTION Graph\n": _UNREAD.format("SteinLib's STP"),
    r"(graph|flowchart) (TD|TB|LR|RL|BT);?\n": _UNREAD.format("Mermaid"),
    r".*\n(\d+ ){3,4}\d+\n[RPCI][SUHZR][AE] \d": _UNREAD.format("Harwell-Boeing"),
    r" ?\\(documentclass|begin\{)": _UNREAD.format("LaTeX"),
    r"(╙|╟── |\+-- )": _UNREAD.format("a graph drawn as text"),
    r"<.* sparse (matrix|array)": _UNREAD.format("a printed sparse matrix"),
}


def refuse(source: Source) -> None:
    """Raise an error that names the file's kind, if that is one which must not be taken for a table."""
    if re.match(rb"\s*[c*\\] fcrit export", source.data[:100]):
        raise source.error(f"this is {_EXPORT}", 1)
    if tag := root_tag(source):
        raise source.error(f"this is XML with the root <{tag}>, not GraphML or GEXF; export it as one of those", 1)
    if problem := re.match(r"(?i)p (\w+)( \d|(?<=inccnf)\n)", source.head):
        refuse_other_problem(source, problem[1].lower(), source.top[0][0])
    if source.extension == ".sol":
        raise source.error(f"by its name this is {_SOLUTION}", 1)
    if source.extension == ".hgr":
        raise source.error(f"by its name this is {_HYPERGRAPH}", 1)
    for pattern, kind in _PATTERNS.items():
        if re.match(pattern, source.head):
            raise source.error(f"this is {kind}", source.top[0][0])
    if re.search(rb"(?im)^c (vertex cover|independent set) size", source.data[:10_000]):
        raise source.error(f"this is {_SOLUTION}", 1)
    if _is_target_set_selection(source):
        raise source.error(f"this is {_UNREAD.format('an instance of Target Set Selection')}", 1)
    for name, resembles in ("TGF", _is_tgf), ("LGL", _is_lgl):
        if source.extension == f".{name.lower()}" or resembles(source):
            raise source.error(f"this is {_UNREAD.format(name)} without lines that begin with #", 1)


def refuse_other_problem(source: Source, word: str, line: int) -> None:
    """Refuse a DIMACS or PACE file whose `p` line introduces something other than a graph."""
    if word in _OTHER_PROBLEMS:
        raise source.error(f"this is {_OTHER_PROBLEMS[word]}", line)


def _is_target_set_selection(source: Source) -> bool:
    """Recognise the counts of vertices and arcs, a line with each vertex's threshold, and then the arcs."""
    shape = re.fullmatch(r"(?:\d+\n){0,2}(\d{1,9}) \d+\n((?:\d+\n){2,})((?:\d+ \d+\n)*)", source.head)
    if not shape:
        return False
    thresholds = shape[2].count("\n")
    if shape[3]:
        return int(shape[1]) == thresholds
    # Only the first lines have been looked at, and they may all be thresholds.
    return int(shape[1]) >= thresholds > 90


def _is_tgf(source: Source) -> bool:
    """Recognise the Trivial Graph Format: each vertex once, a bare #, and then edges between those vertices."""
    if b"#" not in source.data:
        return False
    divider = re.search(rb"\n#[ \t]*(\n|\Z)", source.data)
    if not divider:
        return False
    lines_above = source.data[: divider.start()].split(b"\n")
    lines_below = source.data[divider.end() :].split(b"\n")
    ids = [line.split()[0] for line in lines_above if line.strip()]
    if not ids or len(set(ids)) < len(ids) or any(name.startswith(b"#") for name in ids):
        return False
    ends = {end for line in lines_below for end in line.split()[:2]}
    return ends <= set(ids)


def _is_lgl(source: Source) -> bool:
    """Recognise LGL: blocks of `# VERTEX` and its neighbours, one to a line and perhaps with a weight."""
    lines = [text.split() for _, text in islice(source.lines(), 1000) if text]
    headings = [words for words in lines if words[0].startswith("#")]
    rows = [words for words in lines if not words[0].startswith("#")]
    if not headings or lines[0] != headings[0] or any(words[0] != "#" or len(words) != 2 for words in headings):
        return False
    # One heading may be a plain comment above a table, so the rows must then look like nothing else.
    has_several_blocks = len(headings) > 1
    if all(len(words) == 1 for words in rows):
        return has_several_blocks or not re.search("[,;|-]", source.head)
    if not all(len(words) == 2 and is_numeral(words[1]) for words in rows):
        return False
    owners = [words[1] for words in headings]
    neighbours = [words[0] for words in rows]
    names_are_of_one_kind = len(set(map(is_numeral, owners + neighbours))) == 1
    return names_are_of_one_kind and (has_several_blocks or len(set(neighbours)) == len(neighbours))
