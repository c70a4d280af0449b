"""The linear relaxation, by SciPy's HiGHS: a bound, and a solution if rounding gives one."""

from functools import partial

import numpy as np
from scipy import sparse

from fcrit.encoding.model import LinearModel
from fcrit.solvers.search import Search


def run(model: LinearModel, search: Search, seconds: float = np.inf) -> bool:
    """False if it did not finish."""
    from scipy.optimize import linprog

    solved = partial(linprog, bounds=(0, 1), method="highs-ipm", options={"time_limit": seconds})
    if (first := solved(model.cost, -model.matrix, -model.need)).status != 0:
        return first.status != 1
    # Any weights on the rows give a bound, so it does not rest on HiGHS's tolerances.
    weights = np.maximum(-first.ineqlin.marginals, 0)
    search.prove(weights @ model.need + np.minimum(model.cost - weights @ model.matrix, 0).sum())
    _try_rounded(model, search, first.x)
    if not search.settled:
        # Where one corner of the optimal face is fractional, the opposite one may be whole.
        on_the_face = sparse.vstack([-model.matrix, model.cost[None, :]]), np.r_[-model.need, first.fun + 1e-6]
        if (opposite := solved(first.x - first.x.mean(), *on_the_face)).status == 0:
            _try_rounded(model, search, opposite.x)
        return opposite.status != 1
    return True


def _try_rounded(model: LinearModel, search: Search, values: np.ndarray) -> None:
    if (model.matrix @ (values > 0.5).astype(np.int64) >= model.need).all():
        search.found(values > 0.5)
