"""An answer with certified bounds for any instance: a solver's set, and the relaxation's prices as whole weights."""

import time

import numpy as np

from fcrit.answer import CERTIFICATE
from fcrit.arrays import Ints, Mask
from fcrit.formats.files.source import FilePath
from fcrit.formats.records.answers import write_best_answer
from fcrit.generators.certificates import Certificate, Counting, Rows, answer_from, check_answer
from fcrit.generators.row_sums import LARGEST_FACTOR
from fcrit.instance import Instance
from fcrit.solvers import running
from fcrit.solvers.search import Search

# The relaxation comes before the search, so that Ctrl-C leaves a certificate too. It gets this share of a time limit.
_TIME_SHARE = 1 / 3


def best_weights(instance: Instance, search: Search) -> tuple[Ints, running.Outcome]:
    """Find a weight for each vertex's row. If there is no time for better ones, they give the counting bound."""
    weights = np.ones(instance.n, dtype=np.int64)
    if not instance.n:
        return weights, running.Outcome("", 0.0)

    def keep(better: Ints) -> None:
        weights[:] = better

    now = time.monotonic()
    job = running.SearchJob(_announce_weights, running.without_names(instance, None))
    own = Search(search.cost, threads=search.threads)
    outcome = running.run_until(now + _TIME_SHARE * (search.deadline - now), job, own, keep)
    outcome.handle_failure(has_result=True)
    return weights, outcome


def write_certified_answer(instance: Instance, weights: Ints | None, best: Mask | None, path: FilePath) -> int:
    """Check the answer as `verify` will, write it, and return its bound. Without weights that is the counting bound."""
    certificate: Certificate = Counting()
    if weights is not None:
        certificate = Rows(instance.named(weights > 0), weights[weights > 0].tolist())
    lower = certificate.bound(instance)
    answer = answer_from(instance, certificate, lower, None if best is None else instance.named(best))
    check_answer(instance, answer)
    written = write_best_answer(answer, instance, path)
    return written.lower_bound if written.rests_on == CERTIFICATE else lower


def _announce_weights(instance: Instance, search: Search) -> None:
    """Solve the relaxation in a worker, with just those vertices fixed that the certificate's check fixes."""
    from fcrit.bounds import counting_bound
    from fcrit.encoding.model import linear_model
    from fcrit.solvers.engines.pdlp import Relaxation
    from fcrit.solvers.presolve.state import Substitution

    is_forced = instance.needs.outside > instance.graph.degrees
    if is_forced.all():
        return
    model = Substitution.none(linear_model(instance)).substitute(is_forced, np.zeros_like(is_forced)).model
    relaxation = Relaxation(model)
    best = counting_bound(instance) - int(is_forced.sum())
    while not relaxation.is_settled:
        if (bound := relaxation.improve(search.threads)) > best:
            best = bound
            running.announce((relaxation.prices * (LARGEST_FACTOR - 1) / relaxation.prices.max()).astype(np.int64))
