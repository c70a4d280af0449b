"""A reduction as plain data, for map files and certificates."""

from fcrit.arrays import whole
from fcrit.errors import InputError
from fcrit.reductions.framework.construction import Construction, chained
from fcrit.reductions.framework.problems import Record
from fcrit.reductions.framework.shuffled import Shuffled
from fcrit.reductions.framework.step import Step
from fcrit.reductions.table import step_named


def to_record(reduction: Construction) -> Record:
    """Return all that determines the target: the first step with its source, and under `then` any that follow."""
    first, *rest = reduction.links
    source = first.source_problem.to_record(first.source)
    record = {"reduction": first.name, "k": first.k, "source": source, **first._record()}
    if rest:
        record["then"] = [{"reduction": link.name, **link._record()} for link in rest]
    return record


def from_record(record: Record) -> Construction:
    """Build the reduction again. A malformed record raises ValueError, TypeError or LookupError."""
    source = step_named(record["reduction"]).source_problem.from_record(record["source"])
    links = [_restored(record, source, record["k"])]
    for following in record.get("then", ()):
        previous = links[-1]
        if step_named(following["reduction"]).source_problem != previous.target_problem:
            raise InputError(f"{following['reduction']} cannot follow {previous.name} in a chain")
        links.append(_restored(following, previous.target, previous.budget))
    if not isinstance(links[-1], Construction):
        raise InputError("the chain does not end in an f-Critical Set instance")
    return chained(links)


def _restored(record: Record, source: object, k: int | None) -> Step:
    """Build one step again, with its shuffle if it had one."""
    step = step_named(record["reduction"])._restored(source, k, record)
    if "shuffle" in record and isinstance(step, Construction):
        return Shuffled(step, whole(record["shuffle"], "the seed"))
    return step
