"""A blind collection, as a cheating contestant would attack it."""

import json
import math
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.stats import mannwhitneyu

from fcrit import counting_bound
from fcrit.campaigns.collecting.candidates import Candidate, Order, _drawn
from fcrit.campaigns.collecting.grading import Grading
from fcrit.encoding.model import linear_model
from fcrit.generators.families import FAMILIES, named

SAFE = [name for name in FAMILIES if not named(name).shortcut]


def relaxation(instance):
    model = linear_model(instance)
    return linprog(np.ones(instance.n), -model.matrix, -model.need, bounds=(0, 1)).fun


def clues(instance):
    """Return what a contestant can work out without any search."""
    degrees, thresholds = instance.graph.degrees, instance.thresholds
    forced = int((thresholds > 1).sum())
    paths = nx.connected_components(instance.graph.to_networkx().subgraph(instance.named(thresholds == 1)))
    path_length = max(map(len, paths), default=1)
    return {
        "vertices": instance.n,
        "edges": instance.m,
        "budget": instance.budget,
        "highest degree": degrees.max(),
        "sum of thresholds": thresholds.sum(),
        "parity of thresholds": thresholds.sum() % 2,
        "spread of thresholds": thresholds.std(),
        "thresholds by degrees": thresholds @ degrees,
        "above the counting bound": instance.budget - counting_bound(instance),
        "above the relaxation": instance.budget - math.ceil(relaxation(instance) - 1e-6),
        "cliques divide": instance.n % (instance.n - instance.budget) == 0,
        "paths divide": (instance.budget - forced) % path_length == 0,
    }


def telling_clues(family, size, seeds):
    """List the clues in which YES and NO instances differ by more than chance."""
    yes, no = (
        [clues(Candidate(family, kind, size, first + seed, {}).made("reversible").instance) for seed in range(seeds)]
        for kind, first in (("yes", 0), ("no", seeds))
    )
    values = {clue: ([float(own[clue]) for own in yes], [float(own[clue]) for own in no]) for clue in yes[0]}
    return [clue for clue, (one, other) in values.items() if mannwhitneyu(one, other).pvalue < 0.001]


@pytest.mark.parametrize("family", SAFE)
def test_no_clue_tells_the_answers_of_a_default_family(family):
    assert telling_clues(family, 48, seeds=40) == []


@pytest.mark.parametrize(
    ("family", "size", "clue"),
    [
        ("tight", 30, "above the counting bound"),
        ("model-rb", 6, "cliques divide"),
        ("planar-cover", 12, "paths divide"),
    ],
)
def test_the_same_attack_succeeds_on_a_family_with_a_shortcut(family, size, clue):
    assert clue in telling_clues(family, size, seeds=15)
    assert family not in SAFE


def test_each_size_has_as_many_yes_as_no_though_a_no_takes_longer():
    grading = Grading(["decoding"], 24, ("yes", "no"), in_pairs=True)
    random = np.random.default_rng(0)
    while ladder := grading.next_ladder():
        kind = grading.next_kind(ladder)
        seconds = 2 ** (ladder.size / 8 - 6) * (1 if kind == "no" else random.random())
        outcome = "too easy" if seconds < 1 else "too hard" if seconds > 10 else "kept"
        grading.take(Candidate("decoding", kind, ladder.size, int(random.integers(10**9)), {}, outcome))
    yes, no = (Counter(kept.size for kept in grading.kept if kept.kind == kind) for kind in ("yes", "no"))
    assert yes == no
    assert yes.total() == 12


@pytest.mark.parametrize(("flags", "families"), [([], SAFE), (["--minimize"], list(FAMILIES))])
def test_the_default_families_of_a_blind_collection(fcrit, flags, families):
    order = "--solver", "cutting-planes", "--seconds", "0:60", "--count", 1, "--blind", "--jobs", 1
    fcrit("collect", "set", *order, *flags)
    assert json.loads(Path("set/manifest.json").read_text())["collection"]["choice of families"] == families
    assert "can be guessed" in Path("set/README.md").read_text()


def counting_attacks(question):
    """Yield the fewest ones of a word that can be read off the parities, with none and with one further column."""
    rows = [int(row, 16) for row in question["rows"]]
    odd = {place for place, parity in enumerate(question["parities"]) if parity}
    yield len(odd)
    columns = [{place for place, row in enumerate(rows) if row >> bit & 1} for bit in range(question["length"])]
    yield 1 + min(len(odd ^ column) for column in columns)


@pytest.mark.parametrize("size", [24, 38])
def test_counting_the_odd_parities_tells_nothing_of_a_blind_draw(size):
    def counts(kind, is_blind):
        order = Order("auto", 0, 1, "reversible", None, 2, is_blind=is_blind)
        drawn = (_drawn(order, Candidate("decoding", kind, size, 1000 * seed, {}))[1] for seed in range(12))
        return np.array([list(counting_attacks(made.answer.certificate)) for made in drawn])

    assert (counts("yes", is_blind=False).min(axis=1) <= 3).any()
    yes, no = counts("yes", is_blind=True), counts("no", is_blind=True)
    assert min(yes.min(), no.min()) > 4
    assert (mannwhitneyu(yes, no).pvalue > 0.001).all()
