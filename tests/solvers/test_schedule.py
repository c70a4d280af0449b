"""How `auto` chooses the engines for a part, and whose turn it is."""

from collections import Counter

import networkx as nx
import pytest

from fcrit import Instance
from fcrit.encoding.model import linear_model
from fcrit.solvers.auto import pipeline, tuning
from fcrit.solvers.auto.race import Schedule, TurnTaker
from fcrit.solvers.search import Search

MAIN = TurnTaker(lambda: None, time_share=1)
MINOR = TurnTaker(lambda: None, time_share=0.1)
TURN = 0.05


def turns(count):
    """Return the methods in the order of their turns on one core."""
    schedule = Schedule([MINOR, MAIN])
    taken = []
    for _ in range(count):
        taken.append(min([MINOR, MAIN], key=schedule.place_in_line))
        schedule.charge(taken[-1], TURN)
    return taken


def kind_of(instance):
    model = linear_model(instance)
    return pipeline.SplitModel(model, Search(model.cost)).parts[-1].traits.kind


def test_the_method_with_the_largest_share_opens_undisturbed(monkeypatch):
    monkeypatch.setattr(tuning, "ENTRY_SECONDS", 0.001)
    length = round(tuning.OPENING_TURN_SECONDS / TURN)
    assert turns(length) == [MAIN] * length


def test_in_the_long_run_time_is_divided_by_the_shares():
    counts = Counter(turns(10_000))
    assert counts[MINOR] / counts[MAIN] == pytest.approx(MINOR.time_share, rel=0.05)


def test_one_long_row_keeps_a_wheel_from_passing_for_a_cover():
    assert kind_of(Instance(nx.wheel_graph(2000), "majority")) == "network"


def test_domination_is_a_part_of_clauses():
    assert kind_of(Instance(nx.grid_2d_graph(10, 10), 1, process="irreversible")) == "clauses"
