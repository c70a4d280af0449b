"""Checks and hypothesis strategies for your own reduction or solver. Needs the `testing` extra."""

from fcrit.errors import require_extra

require_extra("hypothesis", "testing", "hypothesis pytest")

from fcrit.campaigns.validation.checks import check_reduction  # noqa: E402
from fcrit.campaigns.validation.claims import check_structure  # noqa: E402
from fcrit.campaigns.validation.counterexamples import Counterexample, Undecided  # noqa: E402
from fcrit.campaigns.validation.questions import (  # noqa: E402
    Question,
    clique_question,
    cover_question,
    critical_set_question,
    independent_set_question,
    question_for,
    sat_question,
)
from fcrit.testing.solvers import check_solver  # noqa: E402
from fcrit.testing.strategies import formulas, graphs, instances, planar_graphs  # noqa: E402

__all__ = [
    "Counterexample",
    "Question",
    "Undecided",
    "check_reduction",
    "check_solver",
    "check_structure",
    "clique_question",
    "cover_question",
    "critical_set_question",
    "formulas",
    "graphs",
    "independent_set_question",
    "instances",
    "planar_graphs",
    "question_for",
    "sat_question",
]
