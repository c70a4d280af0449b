"""Run it with `pytest test_own_reduction.py`; the `testing` extra has all it needs."""

from hypothesis import given, settings
from hypothesis import strategies as st
from own_reduction import reduce

from fcrit.testing import check_reduction, cover_question, graphs


@settings(deadline=None, max_examples=50, derandomize=True)
@given(graphs(max_vertices=7), st.integers(0, 6))
def test_it_is_a_reduction(graph, k):
    check_reduction(reduce(graph, k), cover_question(graph, k))
