"""Every kind of step that a map file can name, listed once."""

from fcrit.errors import InputError, shown
from fcrit.reductions.framework.construction import Construction
from fcrit.reductions.framework.step import Step
from fcrit.reductions.from_clique import CliqueReduction
from fcrit.reductions.from_vertex_cover import VertexCoverReduction
from fcrit.reductions.irreversible.from_clique import IrreversibleCliqueReduction
from fcrit.reductions.irreversible.from_vertex_cover import IrreversibleCoverReduction
from fcrit.reductions.steps.complement import CliqueAsCover, IndependentSetAsCover
from fcrit.reductions.steps.crossings import Crossings
from fcrit.reductions.steps.loops import Loops
from fcrit.reductions.steps.sat import SatAsCover
from fcrit.reductions.steps.split import Split
from fcrit.reductions.to_uniform import UniformReduction

STEPS: list[type[Step]] = [
    VertexCoverReduction,
    CliqueReduction,
    UniformReduction,
    IrreversibleCoverReduction,
    IrreversibleCliqueReduction,
    CliqueAsCover,
    IndependentSetAsCover,
    SatAsCover,
    Loops,
    Crossings,
    Split,
]


def step_named(name: str) -> type[Step]:
    """Look a kind of step up, or raise InputError."""
    for kind in STEPS:
        if kind.name == name:
            return kind
    raise InputError(f"unknown reduction {shown(name)}")


def with_own_command() -> dict[str, type[Construction]]:
    """Return the reductions that ask for a command of their own. Each is built from a graph and k."""
    return {kind.name: kind for kind in STEPS if issubclass(kind, Construction) and kind.command_help}
