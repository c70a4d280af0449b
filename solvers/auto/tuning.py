"""Every number by which `auto` divides its time. benchmarks/portfolio.py checks them against the single solvers.

Where a comment names an instance of the mixed set or a network, that instance does worse with the method or the number
switched off. The other numbers have not been switched off one by one.
"""

from typing import NamedTuple


class Shares(NamedTuple):
    """Each method's weight when processor time is divided. The largest starts first, and 0 keeps one out."""

    local_search: float
    rc2: float = 0
    cpsat: float = 0
    scip: float = 0
    cutting_planes: float = 0
    cover_search: float = 0
    relaxation: float = 0
    cadical: float = 0
    bucket_elimination: float = 0.9

    def mixed_with(self, other: "Shares", weight: float) -> "Shares":
        """Return the weighted mean, in which `other` has this weight."""
        return Shares(*((1 - weight) * own + weight * theirs for own, theirs in zip(self, other, strict=True)))


SHARES = {
    "small cover": Shares(local_search=0.08, cover_search=1, rc2=0.12, cutting_planes=0.03),
    "colouring": Shares(local_search=0.12, cover_search=1, rc2=0.06, bucket_elimination=0),
    "dense cover": Shares(local_search=0.7, rc2=1, cover_search=0.3, scip=0.03),
    "sparse cover": Shares(local_search=0.4, rc2=1, cutting_planes=0.6, scip=0.05, cover_search=0.03),
    "clauses": Shares(local_search=0.06, rc2=1, scip=0.12, cutting_planes=0.12),
    "choices": Shares(local_search=0.2, cadical=1, bucket_elimination=0),
    "budget": Shares(local_search=0.15, cpsat=1, cutting_planes=0.15, scip=0.1, relaxation=0.1),
    "small": Shares(local_search=0.06, cutting_planes=1, cpsat=0.2, scip=0.05, rc2=0.03),
    "medium": Shares(local_search=0.2, scip=1, cutting_planes=0.7, cpsat=0.15, rc2=0.03, relaxation=0.3),
    "network": Shares(local_search=0.3, scip=1, cpsat=0.05, relaxation=0.4),
}
"""By the kind of part, as `Traits` tells it.

ds-exact_018 needs RC2, pooled-70-no CP-SAT, wheel-2000 SCIP, random-regular6-80 the cutting planes, tight-700 the
relaxation, and planarized-20 bucket elimination.
"""

ENTRY_SECONDS = 0.25
"""A method other than the first starts once it is owed this much time (ds-exact_018)."""
OPENING_TURN_SECONDS = 1.5
"""The first turn of the method that starts, which settles most parts before another is loaded (grid-12-majority)."""
RISING_FACTOR = 3
"""The share of the engine that has last raised the bound is multiplied by this, until it has stalled
(domination-regular3-120)."""
STALLED_AFTER = 0.5
"""An engine has stalled once this share of its time has passed since it raised the bound."""
TURN_SECONDS = 0.05
SECONDS_BEFORE_TREEWIDTH = 1
"""The portfolio has this long for loading, on top of the time that the solver `treewidth` would take.

Dominating Set on a grid of 10 by 60 needs that solver.
"""

# What makes a part one of the kinds above.
COVER_LIKE_FROM = 0.9
"""The share of the terms in rows that say that at most one of their literals is false."""
CLAUSES_FROM = 0.9
SMALL_COVER_FADES = (320, 440)
"""Between these numbers of vertices, a cover passes from the shares of a small one to those of its other kind."""
NEARLY_BOUNDED = 8
"""With set and bound this close, a dense cover is likelier to be settled by a better set than by colouring
(model-rb-40)."""
DENSE_FROM_DEGREE = 25
SMALL_UP_TO_TERMS = 2_000

# Large parts, whose local search is `LargeSearch`. The first two sizes are numbers of variables.
LARGE_FROM = 2_000
FULLY_LARGE_FROM = 12_000
LARGE_LOCAL_SEARCH = 1.5
"""This is added to the share of local search in a part that is fully large, and in proportion in a smaller one
(astro-ph)."""
LARGE_BLOCKS = 0.7
"""The share of the engine `blocks` (hep-th)."""
# Up to so many terms, `blocks` and the exact engines start without a wait.
BLOCKS_AT_ONCE = 700_000
ENGINES_AT_ONCE = 300_000
NETWORK_ENGINES_AT_ONCE = 40_000
ENGINES_WAIT_SECONDS_PER_TERM = 2e-4
"""The exact engines wait this long for each term beyond those, since they would get nowhere in less time (4elt)."""
EARLY_REPORT_FROM_TERMS = 300_000

# Where a method stops to pay.
PARTITION_FROM = 1_000  # vc-exact_131
PARTITION_UP_TO_EDGES = 400_000
PARTITION_SECONDS = 12
AT_ONCE_UP_TO = 100
AT_ONCE_SETS = 10_000
COVER_SEARCH_UP_TO = 1_000
COLOURING_UP_TO = 5_000
COLOURING_FROM_DENSITY = 0.08
PROVER_UP_TO_TERMS = 8_000
RC2_UP_TO_NODES = 2_000_000
SHORT_ENGINE_UP_TO_TERMS = 3_000
SHORT_RELAXATION_UP_TO_TERMS = 200_000
QUICK_TABLES = (20, 30_000_000)
"""For bucket elimination: the most variables in one table, and the most entries in all tables."""
RACING_TABLES = (28, 20_000_000_000)

# The short runs, which come before any process is started.
WITH_SHORT_CPSAT = ("choices", "budget")  # pooled-40-no
WITH_SHORT_SCIP = ("small", "medium")  # majority-netscience
WITH_SHORT_LOCAL_SEARCH = ("small cover", "small")  # random-regular16-56
"""Here an early set may meet a bound, or shortens the engines' search. A part with a budget always gets this run."""
SHORT_CPSAT_EFFORT = 0.05
SHORT_SCIP_SECONDS = 0.3
SHORT_RELAXATION_SECONDS = 1
SHORT_LOCAL_SEARCH_TURNS = 3
SHORT_COVER_SEARCH_TURNS = 30  # san1000
