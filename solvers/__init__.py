"""Reference solvers for f-Critical Set, behind one `solve`, and exact answers for the source problems."""

from fcrit.solvers.api import solve
from fcrit.solvers.paper.kernels import kernel
from fcrit.solvers.result import Result
from fcrit.solvers.sources import Reference, maximum_clique, minimum_vertex_cover, reference
from fcrit.solvers.table import NAMES

__all__ = ["NAMES", "Reference", "Result", "kernel", "maximum_clique", "minimum_vertex_cover", "reference", "solve"]
