"""`search`: a small proved scheme for a class of planar graphs.

It lists candidates for a proof, and notes for each the first gadget that suits it in each place of a scheme.
"""

import math
import time
from collections.abc import Callable, Collection, Iterable
from functools import cache
from itertools import product

import numpy as np

from fcrit.arrays import Ints, Mask, whole
from fcrit.errors import FcritError, InputError, Text, count, option, shown
from fcrit.process import process_named
from fcrit.reductions.gadgets.checker import Theorem
from fcrit.reductions.gadgets.growing import Grown, VertexKind, behaviours
from fcrit.reductions.gadgets.proving import ALL_ROLES, BARE_EDGE, as_vertices_see, prove
from fcrit.reductions.gadgets.scheme import Scheme
from fcrit.reductions.gadgets.tables import MAX_PORTS, Costs

MAX_MEGABYTES = 500
_BYTES_PER_BEHAVIOUR = 2000
# The candidates: these prices, each of the roles, and these values of b.
_PRICES = np.array([(0, *others) for others in product(np.arange(-4, 5) / 2, repeat=3)], dtype=np.float32)
_VALUES_OF_B = np.array([[1], [2]], dtype=np.float32)
_EDGE = 0
"""The place of the edges' gadget. The other places are the source's degrees."""


class NoScheme(FcritError):
    """The search has found no scheme. That does not mean that the class is easy.

    Its `reason` is what has run out, namely "time", "memory" or "behaviours", or that "parity" rules a scheme out.
    It is "ports" if the search cannot begin.
    """

    reason = ""


def search(
    degrees: Collection[int],
    thresholds: Collection[int] | str,
    *,
    bipartite: bool = False,
    process: str = "reversible",
    source_degrees: Collection[int] | None = None,
    seconds: float = 60,
    progress: Callable[[int, int], None] | None = None,
) -> Theorem:
    """Find a reduction from planar Vertex Cover to a class of planar graphs, with its proof.

    The same class gives the same scheme each time, and the search holds at most about 500 MB.

    Parameters
    ----------
    degrees : collection of int
        Those that the target's vertices may have, from 1 to 6.
    thresholds : collection of int, or "majority"
        Those that they may have.
    bipartite : bool, default False
        Whether the target must be bipartite.
    process : {"reversible", "irreversible"}, default "reversible"
        The target's process.
    source_degrees : collection of int, optional
        The degrees to find gadgets for. The default is 1, 2 and 3, or 2 and 4 where parity rules those out.
    seconds : float, default 60
        How long to search.
    progress : callable, optional
        Called with the number of behaviours found, and the vertices of the latest gadget.

    Returns
    -------
    Theorem
        What has been proved, with its `scheme`.

    Raises
    ------
    NoScheme
        If none is found.

    Examples
    --------
    >>> search([1, 2, 3], [1, 2], bipartite=True).formula
    'm + τ'
    """
    deadline = time.monotonic() + seconds
    process = process_named(process)
    kinds = _kinds(degrees, thresholds)
    obstacle = _obstacle_to_odd_sources({kind.degree for kind in kinds}, bipartite)
    if source_degrees is None:
        source_degrees = (2, 4) if obstacle else (1, 2, 3)
    places = _checked_degrees(source_degrees, "source_degrees")
    if obstacle and any(place % 2 for place in places):
        remedy = "for sources of even degrees, pass " + option("source_degrees", "2,4")
        raise _failure("parity", f"parity rules it out, since {obstacle}; " + remedy)
    found = 0
    for most_ports in range(max(4, *places, kinds[0].degree), MAX_PORTS + 1):
        # Ports of one colour suit every source. Ports whose colours alternate suit the planar ones.
        colourings = (False, True) if bipartite and not any(degree % 2 for degree in places) else (False,)
        tallies = [_Tally(places, bipartite, is_alternating) for is_alternating in colourings]
        bytes_held = size = 0
        for grown in behaviours(kinds, process, bipartite, most_ports):
            if grown.size > size and (scheme := _smallest(tallies, process)):
                return prove(scheme)
            size = grown.size
            found += 1
            bytes_held += grown.costs.nbytes + _BYTES_PER_BEHAVIOUR
            for tally in tallies:
                tally.add(grown)
            if progress:
                progress(found, size)
            if bytes_held > MAX_MEGABYTES * 10**6 or time.monotonic() > deadline:
                reason = "time" if time.monotonic() > deadline else "memory"
                raise _failure(
                    reason, f"ran out of {reason}, after {count(found, 'behaviour')} of up to {size} vertices"
                )
        if scheme := _smallest(tallies, process):
            return prove(scheme)
    if (ports := 2 * kinds[0].degree - 2) > MAX_PORTS:
        cause = f"two joined vertices have at least {ports} ports, and it grows only gadgets of up to {MAX_PORTS}"
        raise _failure("ports", f"the search cannot begin, since {cause}")
    raise _failure(
        "behaviours", f"ran out of behaviours: no gadget that it can grow with up to {MAX_PORTS} ports is new"
    )


def _failure(reason: str, cause: Text) -> NoScheme:
    failure = NoScheme("found no scheme: " + cause + ". That does not mean that the class is easy.")
    failure.reason = reason
    return failure


def _checked_degrees(degrees: Iterable[int], keyword: str) -> list[int]:
    checked = sorted({whole(degree, "a degree", least=1) for degree in degrees})
    if not checked or checked[-1] > MAX_PORTS:
        raise InputError(option(keyword) + f" takes degrees from 1 to {MAX_PORTS}")
    return checked


def _kinds(degrees: Collection[int], thresholds: Collection[int] | str) -> list[VertexKind]:
    """List the vertices that the class allows, by rising degree."""
    allowed = _checked_degrees(degrees, "degrees")
    if thresholds == "majority":
        return [VertexKind(degree, degree // 2 + 1) for degree in allowed]
    if isinstance(thresholds, str) or not thresholds:
        raise InputError(option("search.thresholds") + f" takes whole numbers or majority, not {shown(thresholds)}")
    values = sorted({whole(threshold, "a threshold") for threshold in thresholds})
    return [VertexKind(degree, threshold) for degree in allowed for threshold in values]


def _obstacle_to_odd_sources(degrees: set[int], bipartite: bool) -> str:
    """Say why a scheme for this class cannot serve a source's odd degrees; empty if nothing speaks against it."""
    if not any(degree % 2 for degree in degrees):
        return "no gadget has an odd number of ports if all degrees are even"
    if bipartite and math.gcd(*degrees) > 2:
        return "the ports of an edge's gadget would have opposite colours, so a cycle of the source could stay odd"
    return ""


class _Tally:
    """For each place of a scheme and each candidate, the first gadget that suits it."""

    def __init__(self, places: list[int], bipartite: bool, is_alternating: bool) -> None:
        self._is_alternating = is_alternating
        self._gadgets: list[Grown | None] = [None]
        shape = len(ALL_ROLES), len(_VALUES_OF_B), len(_PRICES)
        self._firsts = {place: np.full(shape, -1, dtype=np.int32) for place in (_EDGE, *places)}
        if is_alternating or not bipartite:
            self._firsts[_EDGE][_suits_an_edge(BARE_EDGE)] = 0

    def add(self, grown: Grown) -> None:
        """Try a gadget in each place that has its number of ports."""
        ports = len(grown.ports)
        if any((grown.colours[port] != grown.colours[port - 1]) != self._is_alternating for port in range(ports)):
            return
        suited = {ports: _suits_a_vertex(grown.costs)} if ports in self._firsts else {}
        if ports == 2:
            suited[_EDGE] = _suits_an_edge(as_vertices_see(grown.costs))
        for place, suits in suited.items():
            if suits.any() and (is_first := suits & (self._firsts[place] < 0)).any():
                self._firsts[place][is_first] = len(self._gadgets)
                self._gadgets.append(grown)

    def smallest(self) -> dict[int, Grown | None]:
        """Return the gadgets of the candidate that has them all, and the fewest vertices; empty if there is none."""
        # The last entry is for the places without a gadget.
        sizes = np.array([0 if grown is None else grown.size for grown in self._gadgets] + [np.inf])
        totals = np.sum([sizes[firsts] for firsts in self._firsts.values()], axis=0)
        if totals.min() == np.inf:
            return {}
        return {place: self._gadgets[firsts.flat[totals.argmin()]] for place, firsts in self._firsts.items()}


def _smallest(tallies: list[_Tally], process: str) -> Scheme | None:
    for chosen in filter(None, map(_Tally.smallest, tallies)):
        gadgets = {place: grown.gadget() for place, grown in chosen.items() if grown is not None}
        edge = gadgets.pop(_EDGE, None)
        return Scheme(gadgets, edge, process)
    return None


@cache
def _states(ports: int) -> tuple[Ints, Costs]:
    """Return for each entry of a table the set of its states, as bits, and for each list of prices their sum."""
    states = np.indices((4,) * ports).reshape(ports, -1)
    return np.bitwise_or.reduce(1 << states), _PRICES.T[states].sum(axis=0)


def _bits(states: Iterable[int]) -> int:
    return sum(1 << state for state in set(states))


def _suits_a_vertex(costs: Costs) -> Mask:
    """Tell for each candidate whether a gadget meets conditions 1 and 3."""
    sets, prices = _states(costs.ndim)
    flat = costs.ravel()
    suits = np.zeros((len(ALL_ROLES), len(_VALUES_OF_B), len(_PRICES)), dtype=bool)
    is_possible = flat < np.inf
    has_gaps = np.bincount(sets[~is_possible], minlength=16) > 0
    priced = cache(lambda bits: flat[is_possible & (sets == bits), None] + prices[is_possible & (sets == bits)])
    lowest = cache(lambda bits: priced(bits).min(axis=0, initial=np.inf))

    @cache
    def least(signals: frozenset[int], with_signal: bool) -> Costs:
        return np.min([lowest(bits) for bits in range(1, 16) if bool(bits & _bits(signals)) == with_signal], axis=0)

    for place, (signals, out, needed, spare) in enumerate(ALL_ROLES):
        mixes = {1 << needed, 1 << spare, _bits((needed, spare))}
        if not any(has_gaps[bits] for bits in (1 << out, *mixes)):
            a = lowest(1 << out)
            dearest = np.max([priced(bits).max(axis=0, initial=-np.inf) for bits in mixes], axis=0)
            is_tight = (a == least(signals, False)) & (dearest == least(signals, True))
            suits[place] = is_tight & (dearest - a == _VALUES_OF_B)
    return suits


def _suits_an_edge(costs: Costs) -> Mask:
    """Tell for each candidate whether a gadget meets conditions 2 and 3."""
    sets, prices = _states(2)
    priced = costs.reshape(-1, 1) - prices
    suits = np.zeros((len(ALL_ROLES), len(_VALUES_OF_B), len(_PRICES)), dtype=bool)
    for place, (signals, out, needed, spare) in enumerate(ALL_ROLES):
        if max(costs[out, needed], costs[needed, out], costs[spare, spare]) < np.inf:
            has_signal = sets & _bits(signals) > 0
            c = priced[[4 * out + needed, 4 * needed + out, 5 * spare]].max(axis=0)
            is_tight = c == priced[has_signal].min(axis=0)
            suits[place] = is_tight & (priced[~has_signal].min(axis=0) >= c + _VALUES_OF_B)
    return suits
