"""Small files that ask for more than can be held."""

import json
from pathlib import Path

import pytest
from support import ROOT, file, refused

from fcrit import Graph, TooLargeError, formats, reductions

FIXTURES = ROOT / "tests" / "fixtures"
CASES = FIXTURES / "cases"


def test_a_formula_with_too_many_variables_is_refused_with_a_smaller_route():
    with refused("has 18,000,001 vertices .* --via opb", TooLargeError):
        reductions.sat(formats.read_formula(CASES / "wide.cnf"))


@pytest.mark.parametrize(
    ("reduce", "key", "size"),
    [
        (lambda: reductions.sat([[1]]), "variables", 2 * 10**9),
        (lambda: reductions.clique(Graph(2, [], [1, 2]), via="cover"), "vertices", 10**6),
        (lambda: reductions.vertex_cover(Graph(2, [], [1, 2])), "vertices", 2 * 10**9),
    ],
)
def test_a_map_cannot_make_us_allocate_what_will_not_fit(reduce, key, size):
    formats.write_map(reduce(), "m.json")
    content = json.loads(Path("m.json").read_text())
    content["source"][key] = size
    with pytest.raises(TooLargeError):
        formats.read_map(file(json.dumps(content), "m.json"))
