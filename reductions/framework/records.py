"""A reduction as plain data, for map files and certificates."""

from fcrit.arrays import whole
from fcrit.errors import InputError, shown
from fcrit.reductions.framework.construction import Construction, chained
from fcrit.reductions.framework.shuffled import Shuffled
from fcrit.reductions.framework.step import Link, Record
from fcrit.reductions.from_clique import CliqueReduction
from fcrit.reductions.from_vertex_cover import VertexCoverReduction
from fcrit.reductions.steps.complement import CliqueAsCover, IndependentSetAsCover
from fcrit.reductions.steps.crossings import Crossings
from fcrit.reductions.steps.loops import Loops
from fcrit.reductions.steps.sat import SatAsCover
from fcrit.reductions.steps.split import Split
from fcrit.reductions.to_uniform import UniformReduction

_KINDS: list[type[Link]] = [
    VertexCoverReduction,
    CliqueReduction,
    UniformReduction,
    CliqueAsCover,
    IndependentSetAsCover,
    SatAsCover,
    Loops,
    Crossings,
    Split,
]


def to_record(reduction: Construction) -> Record:
    """Everything that determines the target: the first link with its source, and under `then` any that follow."""
    first, *rest = reduction.links
    record = {"reduction": first.name, "k": first.k, "source": first.source_record(), **first.record()}
    return record | ({"then": [{"reduction": link.name, **link.record()} for link in rest]} if rest else {})


def from_record(record: Record) -> Construction:
    """The reduction again. A malformed record raises ValueError, TypeError or LookupError."""
    links = [_link(record, _kind(record).restored_source(record["source"]), record["k"])]
    for following in record.get("then", ()):
        if _kind(following).solution_noun != links[-1].target_noun:
            raise InputError(f"{following['reduction']} cannot follow {links[-1].name} in a chain")
        links.append(_link(following, links[-1].target, links[-1].budget))
    if not isinstance(links[-1], Construction):
        raise InputError("the chain does not end in an f-Critical Set instance")
    return chained(links)


def _kind(record: Record) -> type[Link]:
    for kind in _KINDS:
        if kind.name == record["reduction"]:
            return kind
    raise InputError(f"unknown reduction {shown(record['reduction'])}")


def _link(record: Record, source: object, k: int | None) -> Link:
    link = _kind(record).restored(source, k, record)
    if "shuffle" in record and isinstance(link, Construction):
        return Shuffled(link, whole(record["shuffle"], "the seed"))
    return link
