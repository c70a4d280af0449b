"""Twins that hide a short word with given parities, or one that is just too long to allow a short one.

The parities are those of a Goppa code, in which no two such words can share them. Whoever knows the code can see that.
Anyone else has to decode, which is the problem behind McEliece's cryptosystem.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.random import RandomState

from fcrit import reductions
from fcrit.arrays import Ints, whole
from fcrit.errors import InputError, option
from fcrit.generators import certificates, codes
from fcrit.generators.interface import Family, FamilyOutput, setting
from fcrit.generators.sampling import check_edges, child_seed, chosen
from fcrit.generators.syndromes import Syndrome, parities_of
from fcrit.process import Process
from fcrit.reductions.framework.shuffled import shuffled

_MAX_DRAWS = 1000


@dataclass(frozen=True)
class DecodingOptions:
    """The options of this family."""

    weight: int | None = setting(None, int, "W", "The most ones of a solution.  [default: size ÷ (4·log₂ size) - 1]")
    answer: str = setting("yes", str, "yes|no", "Which twin.", draws=("yes", "no"))


class Code(NamedTuple):
    """A Goppa code: its secret description, and the rows that are public."""

    polynomial: int
    points: Ints
    multipliers: Ints
    rows: list[int]


def decoding(size: int, random: RandomState, shuffle: bool, process: Process, options: DecodingOptions) -> FamilyOutput:
    """Make one of the twins of a seed, which differ only in the thresholds of their rows."""
    yes = chosen({"yes": True, "no": False}, options.answer, "answer")
    bits = max(size - 1, 1).bit_length()
    weight = max(size // (4 * bits) - 1, 3) if options.weight is None else whole(options.weight, "the weight", least=3)
    if bits * (weight + 1) >= size:
        cause = f"the weight {weight} takes {bits * (weight + 1)} parities, and the length must be more"
        raise InputError(f"{cause}; raise " + option("size") + " or lower " + option("weight"))
    check_edges(2 * size * bits * (weight + 1))
    code = drawn_code(size, weight, random)
    pairs = _pairs_needed(size, weight + 1, code.rows, most=weight // 2)
    # Both words are drawn, so that both twins get the same numbering.
    short_word, long_word = (_word(size, ones, code.rows, pairs, random) for ones in (weight, weight + 1))
    seed = child_seed(random) if shuffle else None

    question = Syndrome(size, weight, code.rows, parities_of(short_word if yes else long_word, code.rows), pairs)
    reduction = reductions.opb(question.inequalities(), process=process)
    if seed is not None:
        reduction = shuffled(reduction, seed)
    certificate = certificates.Decoding(size, weight, [f"{row:x}" for row in code.rows], question.parities, pairs, seed)
    if yes:
        return FamilyOutput(reduction.instance, reduction.lift(question.assignment(short_word)), certificate, reduction)
    certificate = replace(
        certificate,
        polynomial=code.polynomial,
        points=code.points.tolist(),
        multipliers=code.multipliers.tolist(),
        word=[place + 1 for place in codes.positions(long_word)],
    )
    return FamilyOutput(reduction.instance, None, certificate, reduction)


def drawn_code(length: int, weight: int, random: RandomState) -> Code:
    """Draw a code in which any 2·weight + 2 columns are independent."""
    bits = (length - 1).bit_length()
    polynomial = next(filter(codes.is_irreducible, count((1 << bits) + 1)))
    for _ in range(_MAX_DRAWS):
        points = random.permutation(1 << bits)[:length].astype(np.int64)
        # The values of a random monic polynomial of degree weight + 1, by Horner's rule.
        values = np.ones_like(points)
        for coefficient in random.randint(1 << bits, size=weight + 1, dtype=np.int64):
            values = codes.product(values, points, polynomial) ^ coefficient
        if not values.all():
            continue
        multipliers = codes.inverse(codes.product(values, values, polynomial), polynomial)
        rows = codes.echelon_form(codes.power_rows(points, multipliers, 2 * weight + 2, polynomial))
        # A row of all ones would tell whether a solution's weight is even.
        if len(rows) <= bits * (weight + 1) and codes.reduced((1 << length) - 1, rows):
            return Code(polynomial, points, multipliers, rows)
    raise InputError(f"no code of length {length} suits the weight {weight}; raise " + option("size"))


def _pairs_needed(length: int, ones: int, rows: list[int], most: int) -> int:
    """Return the least slack that suits at least half of all words, or else `most`, which suits every solution.

    The slack takes most of the vertices, and a word seldom shares nearly all its ones with a row.
    """
    for pairs in range(1, most):
        too_many = range(2 * pairs + 2, ones + 1)
        sizes = map(int.bit_count, rows)
        misfits = sum(math.comb(size, k) * math.comb(length - size, ones - k) for size in sizes for k in too_many)
        if Fraction(misfits, math.comb(length, ones)) <= Fraction(1, 2):
            return pairs
    return most


def _word(length: int, ones: int, rows: list[int], pairs: int, random: RandomState) -> int:
    """Draw a word of so many ones, of which no row has more than the slack allows."""
    for _ in range(_MAX_DRAWS):
        word = sum(1 << place for place in random.permutation(length)[:ones].tolist())
        if all((row & word).bit_count() <= 2 * pairs + 1 for row in rows):
            return word
    raise InputError(f"no word of {ones} ones suits this code; raise " + option("size"))


def is_given_away(certificate: dict[str, Any]) -> bool:
    """Tell whether counting finds the hidden word of either twin.

    The rows are in systematic form, so the odd parities are the word's ones if it has none outside the pivots. If it
    has one there, they are after that column is taken off.
    """
    rows = [int(row, 16) for row in certificate["rows"]]
    parities = np.array(certificate["parities"])
    columns = np.array([[row >> place & 1 for row in rows] for place in range(certificate["length"])])
    lightest = min(parities.sum(), 1 + (columns ^ parities).sum(axis=1).min())
    return bool(lightest <= certificate["weight"] + 1)


FAMILY = Family(
    "decoding",
    decoding,
    DecodingOptions,
    summary="Twins that only decoding a Goppa code tells apart; certified yes or no.",
    size="bits of a word",
    sizes=range(24, 401),
    shortcut="",
    has_twins=True,
    is_given_away=is_given_away,
)
