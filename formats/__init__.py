"""Users' files. Input is recognised by content and output by extension; docs/formats.md describes each format."""

from fcrit.formats.graphs.pace_td import read_decomposition
from fcrit.formats.models.formulas import read_formula
from fcrit.formats.reading import read, read_graph
from fcrit.formats.records.answers import read_answer, write_answer
from fcrit.formats.records.maps import read_map, write_map
from fcrit.formats.solutions.sets import read_solution
from fcrit.formats.solutions.writing import write_solution
from fcrit.formats.writing import write

__all__ = [
    "read",
    "read_answer",
    "read_decomposition",
    "read_formula",
    "read_graph",
    "read_map",
    "read_solution",
    "write",
    "write_answer",
    "write_map",
    "write_solution",
]
