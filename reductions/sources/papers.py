"""The sources that the paper's own reductions serve, directly or by way of Vertex Cover."""

from fcrit.instance import Instance
from fcrit.process import Process
from fcrit.reductions import routes
from fcrit.reductions.framework import problems
from fcrit.reductions.framework.construction import Construction
from fcrit.reductions.framework.listing import ListedSource
from fcrit.reductions.framework.rings import SatRings
from fcrit.reductions.from_clique import CliqueReduction
from fcrit.reductions.from_vertex_cover import VertexCoverReduction
from fcrit.reductions.gadgets import Gadget, Scheme
from fcrit.reductions.gadgets.reduction import GadgetReduction
from fcrit.reductions.irreversible.from_clique import IrreversibleCliqueReduction
from fcrit.reductions.irreversible.from_vertex_cover import IrreversibleCoverReduction
from fcrit.reductions.steps.complement import CliqueAsCover, IndependentSetAsCover
from fcrit.reductions.steps.crossings import Crossings
from fcrit.reductions.steps.even import EvenDegrees
from fcrit.reductions.steps.loops import Loops
from fcrit.reductions.steps.sat import SatAsCover
from fcrit.reductions.steps.split import Split
from fcrit.reductions.to_uniform import UniformReduction, uniform

_ANY_GRAPH = {"allow_nonplanar": True}
_FOR_EVEN_DEGREES = Scheme({ports: Gadget({"v": 1}, [], "v" * ports) for ports in (2, 4)}, Gadget({"e": 2}, [], "ee"))

VERTEX_COVER = ListedSource(
    problems.VERTEX_COVER,
    routes.vertex_cover,
    (VertexCoverReduction, IrreversibleCoverReduction, GadgetReduction, Loops, Crossings, EvenDegrees, Split),
    summary="""Vertex Cover, to a planar, bipartite, subcubic instance.

A graph that is not planar needs --planarize or --allow-nonplanar.

\b
Examples:
  fcrit reduce vertex-cover towns.txt -k 5 -o towns.dimacs
  fcrit reduce vertex-cover karate.gml --planarize -o karate.dimacs""",
    meaning_of_k="The cover's budget. Without it, the optimum carries over.",
    validated={
        "vertex-cover": _ANY_GRAPH,
        "loops": _ANY_GRAPH,
        "max-degree": _ANY_GRAPH | {"max_degree": 3},
        "planarize": {"planarize": True},
        "even-degrees": _ANY_GRAPH | {"gadgets": _FOR_EVEN_DEGREES},
    },
)

INDEPENDENT_SET = ListedSource(
    problems.INDEPENDENT_SET,
    routes.independent_set,
    (IndependentSetAsCover,),
    summary="""Independent Set, through Vertex Cover.

\b
Example:
  fcrit reduce independent-set towns.txt -k 3 -o towns.dimacs""",
    meaning_of_k="The set's size. Without it, the optimum carries over.",
    validated={"independent-set": _ANY_GRAPH},
)

CLIQUE = ListedSource(
    problems.CLIQUE,
    routes.clique,
    (CliqueReduction, IrreversibleCliqueReduction, CliqueAsCover),
    summary="""Clique, to a large instance of treewidth O(k²), or to a small one --via cover.

Try --dry-run first. Without --via, an OUT that ends in .td gets the proof's tree decomposition.

\b
Examples:
  fcrit reduce clique towns.txt -k 3 -o triangle.dimacs
  fcrit reduce clique brock200_2.clq --via cover -o brock.dimacs""",
    meaning_of_k="The size of the clique; optional with --via cover.",
    via=("cover", "Go through Vertex Cover: far smaller, of any treewidth."),
    needs_k=True,
    validated={"clique": {}, "clique-via-cover": {"via": "cover", "planarize": True}},
)

SAT = ListedSource(
    problems.SAT,
    routes.sat,
    (SatAsCover, SatRings),
    summary="""SAT, from a DIMACS CNF file, through Vertex Cover or --via opb.

\b
Examples:
  fcrit reduce sat formula.cnf --via opb -o small.dimacs
  fcrit reduce sat formula.cnf --planarize -o planar.dimacs""",
    via=("opb", "Go through inequalities: far smaller, of any degree."),
    validated={"sat": {"planarize": True, "max_degree": 4}, "sat-via-opb": {"via": "opb"}},
)


def _uniform(instance: Instance, *, process: str | None = None) -> Construction:
    """The instance has been read with its process already."""
    return uniform(instance)


CRITICAL_SET = ListedSource(
    problems.CRITICAL_SET,
    _uniform,
    (UniformReduction,),
    summary="""f-Critical Set with a budget, to an instance whose thresholds are all equal.

\b
Example:
  fcrit reduce uniform path.dimacs -k 2 -o uniform.dimacs""",
    meaning_of_k="The budget, in place of the file's own.",
    needs_k=True,
    command="uniform",
    processes=(Process.REVERSIBLE,),
)
