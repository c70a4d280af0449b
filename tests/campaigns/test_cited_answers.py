"""Cited answers, sets of instances, and heuristics measured over time."""

import json
import shlex
import sys
from dataclasses import replace
from pathlib import Path

import networkx as nx
import oracle
import pandas
import pytest
from support import PATH, ROOT, TOWNS, file, refused

from fcrit import campaigns, formats
from fcrit.campaigns import External

SUBDIVISION = f"{ROOT}/examples/subdivision.py:Subdivision"
HEURISTIC = shlex.join([sys.executable, "-S", str(ROOT / "examples" / "heuristic.py"), "{seed}"])
# The towns have a smallest cover of 4, a largest independent set of 3 and a largest clique of 3.
ROUTES = [
    ("vertex-cover", oracle.smallest_cover, []),
    ("vertex-cover", oracle.smallest_cover, ["--gadgets", "small", "--max-degree", 3]),
    ("independent-set", lambda graph: range(graph.n - len(oracle.smallest_cover(graph))), []),
    ("clique", oracle.largest_clique, ["--via", "cover", "--gadgets", "small"]),
    (SUBDIVISION, oracle.smallest_cover, []),
]


@pytest.mark.parametrize(("problem", "best", "flags"), ROUTES)
@pytest.mark.parametrize("change", [None, -1, 0, 1])
def test_a_cited_optimum_carries_over_as_the_oracle_finds_it(fcrit, problem, best, flags, change):
    value = len(best(formats.read_graph(TOWNS)))
    k = [] if change is None else ["-k", value + change]
    fcrit("reduce", problem, TOWNS, *flags, *k, "--optimum", value, "-o", "t.dimacs")
    instance, answer = formats.read("t.dimacs"), formats.read_answer("t.dimacs.answer.json")
    if change is None:
        assert oracle.solutions(instance.with_budget(answer.optimum), 1)
        assert not oracle.solutions(instance.with_budget(answer.optimum - 1), 1)
    else:
        assert answer.answer == ("yes" if oracle.solutions(instance, 1) else "no")
    said = fcrit("verify", "t.dimacs", "t.dimacs.answer.json").stdout
    assert "rests on the citation" in said
    assert "certif" not in said


@pytest.mark.parametrize(("k", "expected"), [([], None), (["-k", 4], "yes"), (["-k", 3], None)])
def test_a_value_that_is_not_proved_is_only_a_bound(fcrit, k, expected):
    fcrit("reduce", "vertex-cover", TOWNS, *k, "--solu", file("=best= towns 4.0\n"), "-o", "d/")
    answer = formats.read_answer("d/towns.dimacs.answer.json")
    assert (answer.optimum, answer.lower_bound, answer.answer) == (None, 0, expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("towns 4\n", "line 1: expected"),
        ("=opt= towns 4.5\n", "no whole number"),
        ("=opt= towns 4\n=opt= towns 5\n", "differs"),
        ("=opt= towns 8\n", "has 7 vertices"),
    ],
)
def test_a_doubtful_solu_file_is_refused(fcrit, text, message):
    assert message in fcrit("reduce", "vertex-cover", TOWNS, "--solu", file(text), "-o", "t.dimacs", code=2).stderr
    assert not Path("t.dimacs").exists()


def test_a_released_answer_with_a_citation_opens():
    fifth = ROOT / "tests" / "fixtures" / "v5"
    assert formats.verify(fifth / "gadgets.dimacs", fifth / "gadgets.dimacs.answer.json").facts["optimum"] == 24


def saying(text):
    return External("mine", "dimacs", shlex.join(["printf", text]))


@pytest.fixture
def folder():
    """It holds a path of three vertices, whose optimum is 2."""
    Path("d").mkdir()
    formats.write(formats.read(PATH).with_budget(None), "d/path.dimacs")
    return "d"


def test_a_false_optimum_is_caught_by_a_citation_that_comes_later(folder):
    liar = saying("s OPTIMUM FOUND\\nv 1 2 3\\n")
    assert campaigns.bench(folder, [liar], "r.csv")[0].solved
    file("=opt= path 2\n", "d/optima.solu")
    [row] = campaigns.bench(folder, [liar], "r.csv")
    assert (row.status, row.rests_on) == ("wrong", "citation")
    assert "the citation gives one of size 2" in row.note


def test_a_checked_set_refutes_a_citation_and_not_the_solver(fcrit, folder):
    file("=opt= path 3\n", "d/optima.solu")
    [row] = campaigns.bench(folder, [saying("1 2\\n")], "r.csv")
    assert row.status == "feasible"
    assert "the citation (optima.solu, line 1) is wrong" in row.note
    assert "refutes the citation for path.dimacs" in fcrit("report", "r.csv").stdout


def test_verify_blames_the_citation_beside_an_instance(fcrit):
    fcrit("reduce", "vertex-cover", TOWNS, "--gadgets", "small", "--optimum", 5, "-o", "t.dimacs")
    fcrit("solve", "t.dimacs", "-o", "t.sol", "--threads", 1)
    assert "the citation (optimum 5) is wrong" in fcrit("verify", "t.dimacs", "t.sol").stderr


@pytest.mark.parametrize("asked", [[], ["--answer", "yes"], ["--answer", "no"]])
def test_a_users_reduction_is_a_family(fcrit, asked):
    fcrit(
        "generate", "planar-cover", "--size", 6, "--reduction", SUBDIVISION, "--max-degree", 3, *asked, "-o", "g.dimacs"
    )
    instance, answer = formats.read("g.dimacs"), formats.read_answer("g.dimacs.answer.json")
    assert (answer.rests_on, answer.answer) == ("user's reduction", asked[1] if asked else None)
    assert oracle.solutions(instance.with_budget(answer.lower_bound), 1)
    assert not oracle.solutions(instance.with_budget(answer.lower_bound - 1), 1)
    assert "rests on the reduction" in fcrit("verify", "g.dimacs", "g.dimacs.answer.json").stdout


def test_a_folder_from_three_commands_has_a_family_for_each_instance(fcrit):
    fcrit("generate", "tight", "--size", "10,20", "--seeds", 2, "-o", "d/")
    fcrit("convert", TOWNS, "--threshold", 2, "--threshold", "fraction:0.5", "-o", "d/")
    fcrit("convert", file("a b\nb c\n", "path.txt"), "--threshold", "degree", "-o", "d/")
    fcrit("reduce", "independent-set", TOWNS, "-o", "d/")
    families = {row.instance: row.family for row in campaigns.bench("d", [saying("s UNKNOWN")], "r.csv")}
    assert families == {
        **{f"tight-{size}-seed{seed}.dimacs": "tight" for size in (10, 20) for seed in (0, 1)},
        "towns.threshold-2.dimacs": "threshold 2",
        "towns.threshold-fraction-0.5.dimacs": "threshold fraction-0.5",
        "path.dimacs": "threshold majority",
        "towns.dimacs": "independent-set, vertex-cover",
    }


def test_one_file_takes_one_threshold(fcrit):
    assert "name a folder" in fcrit("convert", TOWNS, "t.dimacs", "--threshold", 2, "--threshold", 1, code=2).stderr
    assert not Path("t.dimacs").exists()


def test_a_heuristic_reads_standard_input_and_its_output_is_kept(folder):
    [row] = campaigns.bench(folder, [External("a/b", "dimacs", HEURISTIC)], "r.csv", time_limit=0.5, keep="kept")
    assert (row.status, row.size) == ("timeout", 2)
    assert Path("kept/path.dimacs.a%2Fb.seed0.out").read_text().startswith("v ")
    assert campaigns.report("r.csv").instances[0]["a/b"].startswith("best at ")


def test_a_function_is_no_solver(folder):
    with refused("campaigns.External"):
        campaigns.bench(folder, [len], "r.csv")


def test_fuzz_lets_a_heuristic_run_until_it_is_stopped():
    outcome = campaigns.fuzz(HEURISTIC, "f", seconds=1, time_limit=0.2, anytime=True)
    assert outcome.runs > 2
    assert not outcome.failures


def test_a_heuristic_gets_a_collection():
    late = External("late", "dimacs", shlex.join(["sh", "-c", f"sleep 0.2; exec {HEURISTIC}"]))
    made = campaigns.collect("c", late, (0.1, 1), 1, families=["model-rb"], minimize=True, jobs=1)
    assert 0.2 <= made.instances[0]["seconds"] < 1
    assert "did not have to prove" in Path("c/README.md").read_text()


@pytest.fixture
def by_hand():
    """Three seeds with a limit of 10 s. Their primal integrals are 1 + 3·0.5, 2 + 8·0.2 and 10."""
    [row] = formats.read_results(ROOT / "tests" / "fixtures" / "v5" / "results.csv")
    row = replace(row, time_limit=10, status="timeout", seconds=10, family="f")
    return [
        replace(row, seed=0, size=8, trace="1.000:16 4.000:8", best_seconds=4),
        replace(row, seed=1, size=10, trace="2.000:10", best_seconds=2),
        replace(row, seed=2, size=None, trace="", best_seconds=None),
    ]


def test_the_summary_agrees_with_an_example_worked_by_hand(by_hand):
    line = pandas.DataFrame(campaigns.report(by_hand).families).iloc[0]
    assert (line["family"], line["at best"], line["time to best (s)"]) == ("f", 1, 4)
    assert line["primal integral (s)"] == pytest.approx((2.5 + 3.6 + 10) / 3)


def test_best_mean_and_spread_agree_with_that_example(by_hand):
    [line] = campaigns.report(by_hand).sets
    assert (line["best"], line["mean"], line["sd"], line["rests on"]) == (8, 9, pytest.approx(2**0.5), "not proved")


def test_the_plot_of_progress_agrees_with_that_example(by_hand):
    [curve] = campaigns.report(by_hand).progress().axes[0].lines
    assert list(curve.get_xdata()[1:]) == [1, 2, 4, 10]
    assert list(curve.get_ydata()) == pytest.approx([100, 250 / 3, 170 / 3, 40, 40])


def test_a_sweep_keeps_the_orders_apart(fcrit):
    graphs = b"".join(nx.to_graph6_bytes(nx.complete_graph(n), header=False) for n in (2, 3, 3))
    words = "sweep", file(graphs, "g.g6"), "--threshold", 2, "--jobs", 1, "-o", "t.csv"
    assert "3 vertices: 2 graphs\n  optimum " in fcrit(*words).stdout
    assert json.loads(fcrit(*words, "--json").stdout)["orders"]["2"]["graphs"] == 1
