"""Translation between vertex names and positions."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from fcrit.arrays import Mask
from fcrit.errors import InputError, listed, shown

MAX_VERTICES = 2**31 - 1


class Vertices:
    """Anything with `n` named vertices."""

    n: int
    names: Sequence[Hashable]

    @property
    def numbered(self) -> bool:
        """Whether the names are just 1..n."""
        return self.names == range(1, self.n + 1)

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {name: position for position, name in enumerate(self.names)}

    def position(self, name: Hashable) -> int:
        """Where a vertex stands in this object's arrays."""
        if isinstance(self.names, range):
            if type(name) is int and name in self.names:
                return name - self.names.start
            if isinstance(name, Integral) and not isinstance(name, bool) and int(name) in self.names:
                return int(name) - self.names.start
            known = f"{self.names.start} to {self.names.stop - 1}"
        else:
            if name in self._positions:
                return self._positions[name]
            known = listed(self.names, 3)
        raise InputError(f"there is no vertex {shown(name)}; the vertices are {known if self.n else 'none'}")

    def mask(self, vertices: Iterable[Hashable]) -> Mask:
        """One truth value per position, true for the named vertices."""
        if not isinstance(vertices, Iterable):
            raise InputError(f"expected a set of vertices, not {shown(vertices)}")
        mask = np.zeros(self.n, dtype=bool)
        mask[[self.position(name) for name in vertices]] = True
        return mask

    def named(self, mask: Mask) -> list[Any]:
        """The names of the vertices where `mask` is true, in the graph's order."""
        return [self.names[position] for position in np.flatnonzero(mask).tolist()]


def checked_names(n: int, names: Iterable[Hashable] | None) -> Sequence[Hashable]:
    """`names` validated, as a range where they are consecutive numbers."""
    if names is None:
        return range(n)
    kept = names if isinstance(names, range) and names.step == 1 else tuple(names)
    if len(kept) != n:
        raise InputError(f"{n} vertices need {n} names, not {len(kept)}")
    if isinstance(kept, range) or n == 0:
        return kept if n else range(0)
    first = kept[0]
    if isinstance(first, int) and all(type(name) is int and name == first + i for i, name in enumerate(kept)):
        return range(first, first + n)
    seen: set[Hashable] = set()
    for name in kept:
        if name in seen:
            raise InputError(f"two vertices are named {shown(name)}")
        seen.add(name)
    return tuple(name.item() if isinstance(name, np.generic) else name for name in kept)


def plain_name(name: Hashable) -> Any:
    """A vertex name as JSON can hold it: numbers, text and tuples of these stay; anything else becomes text."""
    if isinstance(name, tuple):
        return [plain_name(part) for part in name]
    return name if isinstance(name, int | float | str) else str(name)


def restored_name(value: Any) -> Hashable:
    return tuple(map(restored_name, value)) if isinstance(value, list) else value
