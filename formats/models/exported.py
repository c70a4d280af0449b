"""What the formats for outside solvers share. In all of them, variable i is the i-th vertex."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING

from fcrit.errors import TooLargeError, byte_size, warn
from fcrit.formats.files.output import Target
from fcrit.instance import Instance
from fcrit.process import Process
from fcrit.reductions.framework.construction import Construction
from fcrit.stream import Stream
from fcrit.system.machine import available_memory
from fcrit.vertices import plain_name

if TYPE_CHECKING:
    from fcrit.encoding.model import LinearModel

_BYTES_PER_ENTRY = 130
# Some solvers read lines into a fixed buffer, and would take the rest of a long comment for input.
_LONGEST_LABEL = 200


def model_of(stream: Stream) -> "LinearModel":
    """Build the linear model, if it fits into memory. Only its text is streamed."""
    from fcrit.encoding.model import linear_model

    needed = _BYTES_PER_ENTRY * (stream.n + stream.m)
    if needed > 10**8 and needed > (free := available_memory()):
        cause = f"the model needs about {byte_size(needed)} of memory, and {byte_size(free)} is at hand"
        raise TooLargeError(f"{cause}; write .dimacs, which needs none, or use a larger machine")
    instance = stream.instance if isinstance(stream, Construction) else stream
    assert isinstance(instance, Instance)
    return linear_model(instance)


def preamble(target: Target, comment: str) -> Iterator[str]:
    """Yield the comments that say what the variables stand for. `comment` is the format's mark for one."""
    instance = target.instance
    yield f"{comment} fcrit export: variable i is vertex i, for i up to {instance.n}\n"
    if instance.process != Process.REVERSIBLE:
        yield f"{comment} fcrit process {instance.process}\n"
    if instance.budget is not None:
        yield f"{comment} fcrit budget {instance.budget}\n"
    if not instance.numbered:
        warn("variable i stands for the i-th vertex; the file's comments give the names")
    for key, labels in ("name", None if instance.numbered else instance.names), ("role", target.roles):
        for vertex, label in enumerate(labels or (), 1):
            yield f"{comment} fcrit {key} {vertex} {json.dumps(plain_name(label))[:_LONGEST_LABEL]}\n"
