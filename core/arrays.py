"""Array types and the few numpy idioms that several modules need."""

from collections.abc import Callable, Iterator, Sequence
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fcrit.errors import InputError, shown

Ints: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]

BLOCK = 1 << 18


class Computed(Sequence[Any]):
    """A sequence too long to hold, whose items are worked out when asked for."""

    def __init__(self, length: int, item: Callable[[int], Any]) -> None:
        self._indices = range(length)
        self._item = item

    def __len__(self) -> int:
        return len(self._indices)

    def __getitem__(self, index: Any) -> Any:
        chosen = self._indices[index]
        return list(map(self._item, chosen)) if isinstance(chosen, range) else self._item(chosen)


def spans(total: int, width: int = 1) -> Iterator[Ints]:
    """0..total-1 in pieces that make about one block when each number stands for `width` entries."""
    step = max(1, BLOCK // max(1, width))
    for start in range(0, total, step):
        yield np.arange(start, min(start + step, total))


def pairs(first: Ints | int, second: Ints | int) -> Ints:
    """The two arguments broadcast against each other, as an array of pairs."""
    return np.stack(np.broadcast_arrays(first, second), axis=-1).reshape(-1, 2)


def ranks(lengths: Ints) -> Ints:
    """0..length-1 for each length, joined: [2, 3] gives [0, 1, 0, 1, 2]."""
    return np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)


def edge_keys(edges: Ints) -> Ints:
    """One number per edge, the same for both directions."""
    keys = np.minimum(edges[:, 0], edges[:, 1], dtype=np.int64)
    keys <<= 32
    keys |= np.maximum(edges[:, 0], edges[:, 1])
    return keys


def frozen(array: Ints) -> Ints:
    array.flags.writeable = False
    return array


def whole(value: object, what: str, least: int = 0) -> int:
    """`value` as an int, or an InputError that says what is wrong with it."""
    integral = isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())
    if isinstance(value, bool) or not integral:
        raise InputError(f"{what} must be a whole number, not {shown(value)}")
    number = int(value)  # type: ignore[call-overload]
    if number < least:
        raise InputError(f"{what} must be at least {least}, not {number}")
    return number


def random_state(seed: int) -> np.random.RandomState:
    """A private generator. numpy promises that RandomState's stream, unlike Generator's, never changes."""
    return np.random.RandomState(np.random.MT19937(whole(seed, "the seed")))


def distinct_values(values: Ints) -> tuple[Ints, Ints]:
    """Return the distinct values in order, and each value's place among them, as `np.unique` does.

    Values from a narrow range, such as vertex numbers, take no sorting.
    """
    lowest = int(values.min(initial=0))
    span = int(values.max(initial=0)) - lowest + 1
    if span > 4 * values.size + 1000:
        distinct, places = np.unique(values, return_inverse=True)
        return distinct, places.reshape(values.shape)
    offsets = values - lowest if lowest else values
    is_present = np.zeros(span, dtype=bool)
    is_present[offsets] = True
    present = np.flatnonzero(is_present)
    if len(present) and present[-1] - present[0] + 1 == len(present):
        return present + lowest, offsets - int(present[0])
    return present + lowest, (np.cumsum(is_present, dtype=np.int32) - 1)[offsets]
