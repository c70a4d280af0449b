"""Which kind of table a file is. That is an edge list, unless the user, the file's name or its form says otherwise."""

import re
from dataclasses import replace

from fcrit.errors import option
from fcrit.formats.files.source import Source
from fcrit.formats.format import Reader
from fcrit.formats.graphs.parsed import Options, Parsed
from fcrit.formats.graphs.tables import adjacency, counts, edge_list, matrix
from fcrit.formats.graphs.tables.rows import Rows

_FORMAT_OF_EXTENSION = {".sif": "sif", ".adjlist": "adjlist"}
# networkx starts its adjacency lists with the command and the time.
_FROM_NETWORKX = re.compile(rb"#.*\n# GMT ")


def read(source: Source, options: Options) -> Parsed:
    """Read a table of any kind."""
    rows = Rows(source)
    if not rows.top:
        raise source.error("the file holds no graph")
    line = rows.top[0].line
    wanted = options.format or ("edgelist" if options.columns else _FORMAT_OF_EXTENSION.get(source.extension))
    if wanted == "sif":
        return replace(adjacency.interactions(rows), format="sif")
    if wanted == "adjlist" or (not wanted and (rows.delimiter == ":" or _FROM_NETWORKX.match(source.data))):
        return replace(adjacency.lists(rows, options), format="adjlist")
    if wanted in (None, "matrix") and (parsed := matrix.read(rows, is_wanted=bool(wanted))):
        return replace(parsed, format="matrix")
    if wanted == "matrix":
        remedy = "correct it, or name its format with " + option("format")
        raise source.error("an adjacency matrix is a square of numbers; " + remedy, line)
    if not wanted and all(len(row.cells) == 1 for row in rows):
        raise source.error("each line has one entry, so this looks like a solution, not a graph", line)
    may_have_counts = wanted == "counted" or options.header is None
    parsed = counts.read(rows, options) if may_have_counts else None
    return replace(parsed or edge_list.read(rows, options), format="edgelist")


READERS = [
    Reader(names, read, recognises=lambda _: False)
    for names in (("edgelist", "csv"), ("counted",), ("adjlist",), ("matrix",), ("sif",))
]
