"""At least so many of some literals, in clauses of linear size: add them up in binary, and compare.

Only one direction is stated: an adder's outputs claim no more than its inputs hold. That takes 7 clauses, not 14.
"""

from collections.abc import Generator, Iterable, Iterator, Mapping

import numpy as np

from fcrit.arrays import Ints, spans


def flat_clauses(clauses: Iterable[Iterable[int]]) -> Ints:
    """Join clauses into one array, with a 0 after each."""
    return np.array([literal for clause in clauses for literal in (*clause, 0)], dtype=np.int64)


# Over the inputs 1 to 3, the sum 4 and the carry 5.
_FULL_ADDER = flat_clauses([[-5, 1, 2], [-5, 1, 3], [-5, 2, 3], [-4, 1, 2, 3], [-4, -5, 1], [-4, -5, 2], [-4, -5, 3]])
# Over the inputs 1 and 2, the sum 3 and the carry 4.
_HALF_ADDER = flat_clauses([[-4, 1], [-4, 2], [-3, 1, 2], [-3, -4]])
CLAUSES_PER_LITERAL = 7


def filled(template: Ints, table: Ints) -> Ints:
    """Repeat a template for each line of `table`, whose column i stands for the template's variable i."""
    return (table[:, np.abs(template)] * np.sign(template)).ravel()


def at_least(width: int, needs: Mapping[tuple[int, ...], int], top: int) -> Iterator[Ints]:
    """Yield clauses that make the sum of the literals 1 to `width` reach each need.

    A need's key lists the literals that lift it: it does not bind if one of them holds. `top` is the highest variable
    so far, and the new ones follow it.
    """
    sum_bits = yield from _binary_sum(width, top)
    for escapes, need in needs.items():
        if need > width:
            yield np.array([*escapes, 0])
        elif need > 0:
            yield from _comparison(sum_bits, need, escapes)


def _binary_sum(width: int, top: int) -> Generator[Ints, None, list[int]]:
    """Yield the clauses of the adders, and return the variables of the sum's bits, the lowest first."""
    sum_bits = []
    # The variables that are still to be added up, and that all have the weight of the next bit.
    column = np.arange(1, width + 1)
    while len(column):
        carries = [column[:0]]
        while len(column) > 1:
            template = _FULL_ADDER if len(column) > 2 else _HALF_ADDER
            inputs_each = min(len(column), 3)
            adders = len(column) // inputs_each
            inputs = column[: adders * inputs_each].reshape(adders, inputs_each)
            outputs = top + 1 + np.arange(2 * adders).reshape(adders, 2)
            top += outputs.size
            table = np.column_stack([np.zeros(adders, dtype=int), inputs, outputs])
            for span in spans(adders, len(template)):
                yield filled(template, table[span])
            carries.append(outputs[:, 1])
            column = np.r_[column[inputs.size :], outputs[:, 0]]
        sum_bits.append(int(column[0]))
        column = np.concatenate(carries)
    return sum_bits


def _comparison(sum_bits: list[int], need: int, escapes: tuple[int, ...]) -> Iterator[Ints]:
    """Yield clauses against a sum that lacks a 1 of the need, and has no 1 above that where the need has a 0."""
    need_bits = [need >> place & 1 for place in range(len(sum_bits))]
    for place, need_bit in enumerate(need_bits):
        if need_bit:
            above = [sum_bits[higher] for higher in range(place + 1, len(sum_bits)) if not need_bits[higher]]
            yield np.array([*escapes, sum_bits[place], *above, 0])
