"""At least so many of some literals, in clauses of linear size: add them up in binary, and compare.

Only one direction is stated: an adder's outputs claim no more than its inputs hold. That takes 7 clauses, not 14.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from fcrit.arrays import Ints, spans

# Over the inputs 1 to 3, the sum 4 and the carry 5, with a 0 after each clause.
_FULL = np.array([-5, 1, 2, 0, -5, 1, 3, 0, -5, 2, 3, 0, -4, 1, 2, 3, 0, -4, -5, 1, 0, -4, -5, 2, 0, -4, -5, 3, 0])
# Over the inputs 1 and 2, the sum 3 and the carry 4.
_HALF = np.array([-4, 1, 0, -4, 2, 0, -3, 1, 2, 0, -3, -4, 0])
CLAUSES_PER_LITERAL = 7


def filled(template: Ints, table: Ints) -> Ints:
    """The template once for each line of `table`, whose column i stands for the template's variable i."""
    return (table[:, np.abs(template)] * np.sign(template)).ravel()


def at_least(width: int, needs: Mapping[tuple[int, ...], int], top: int) -> Iterator[Ints]:
    """Of the literals 1..width, each need is met unless one of its key's literals holds. New variables follow `top`."""
    bits = []
    column = np.arange(1, width + 1)
    while len(column):
        carries = [column[:0]]
        while len(column) > 1:
            template, inputs = (_FULL, 3) if len(column) > 2 else (_HALF, 2)
            adders = len(column) // inputs
            outputs = top + 1 + np.arange(2 * adders).reshape(adders, 2)
            top += outputs.size
            table = np.column_stack(
                [np.zeros(adders, dtype=int), column[: adders * inputs].reshape(adders, -1), outputs]
            )
            yield from (filled(template, table[span]) for span in spans(adders, len(template)))
            carries.append(outputs[:, 1])
            column = np.r_[column[adders * inputs :], outputs[:, 0]]
        bits.append(int(column[0]))
        column = np.concatenate(carries)
    for escape, need in needs.items():
        if need > width:
            yield np.array([*escape, 0])
        # The sum is too low if it lacks a 1 of the need and has no 1 above that where the need has a 0.
        for place in (place for place in range(len(bits)) if 0 < need <= width and need >> place & 1):
            above = [bits[higher] for higher in range(place + 1, len(bits)) if not need >> higher & 1]
            yield np.array([*escape, bits[place], *above, 0])
