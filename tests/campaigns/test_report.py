import csv
import io
import json
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from support import PATH, ROOT, file, program

from fcrit import InputError, campaigns
from fcrit.campaigns import Row
from fcrit.formats.records.results import read_results, write_results

BLANK = Row("", "", "optimal", True, 1.0, 5, 5, None, None, 99, "", 10, 4000, 1, 0, "", "")
ODD = "=a_b & $c$ 100% \\input{x} #1 ~^ [é] <ж> | `q`"


def run(instance, solver, seconds, **more):
    unsolved = {} if seconds else {"status": "timeout", "solved": False, "size": 6, "lower_bound": 3}
    return replace(
        BLANK, instance=instance, sha256=instance * 9, solver=solver, seconds=seconds or 10.2, **unsolved | more
    )


ROWS = [run("x", "a", 1.5), run("x", ODD, 4.0), run("y", "a", None), run("y", ODD, 2.5, solving_seconds=0.25)]


def lines(name):
    return list(csv.reader(Path(name).read_text().splitlines()))


def test_the_tables_hold_the_right_figures(fcrit):
    write_results(ROWS[:3], "one.csv"), write_results(ROWS[2:], "two.jsonl")
    fcrit("report", "one.csv", "two.jsonl", "-o", "t.csv")
    assert [line[:-1] for line in lines("t.csv")[:7]] == [
        ["instance", "budget", "best set", "a", f"'{ODD}", "virtual best"],
        ["x", "", "5", "1.5", "4.0", "1.5"],
        ["y", "", "5", "timeout", "2.5", "2.5"],
        ["all: solved", "", "", "1", "2", "2"],
        ["all: runs", "", "", "2", "2", "2"],
        ["all: PAR-2 (s)", "", "", "10.75", "3.25", "2.0"],
        ["all: gap (%)", "", "", "10.0", "0.0", "0.0"],
    ]
    assert r"\| \`q\` | 2 | 2 | 3.25 |" in fcrit("report", "one.csv", "two.jsonl", "-o", "-").stdout


def test_solving_time_is_never_mixed_with_the_other(fcrit):
    write_results(ROWS, "all.csv"), write_results(ROWS[2:], "y.csv")
    assert "no solving time" in fcrit("report", "all.csv", "--time", "solving", code=2).stderr
    fcrit("report", "y.csv", "--time", "solving", "-o", "t.csv")
    assert lines("t.csv")[1][-2:] == ["0.25", "solving"]


def test_only_like_is_compared_with_like(fcrit):
    write_results([*ROWS[:3], run("x", "a", 3.0, threads=2)], "r.csv")
    result = fcrit("report", "r.csv", "--json")
    solvers = {line["solver"]: line["runs"] for line in json.loads(result.stdout)["solvers"]}
    assert solvers == dict.fromkeys(["a (1 thread)", "a (2 threads)", ODD, "virtual best"], 1)
    assert "left out 1 run" in result.stderr


def test_a_claim_is_wrong_across_files(fcrit):
    (
        write_results([run("x", "a", 0.5, size=7, lower_bound=7)], "one.csv"),
        write_results([run("x", "b", 2.0)], "two.csv"),
    )
    fcrit("report", "one.csv", "two.csv", "-o", "t.csv", code=1)
    assert lines("t.csv")[1] == ["x", "", "5", "wrong", "2.0", "2.0", "process"]


def test_a_refusal_writes_nothing(fcrit):
    write_results(ROWS, "r.csv")
    for words in ["-o", "r.csv"], ["-o", "t.doc"], ["-o", "t.md", "--plot", "p.gif"], ["--scatter", "a", "z", "p.svg"]:
        fcrit("report", "r.csv", *words, code=2)
    assert [path.name for path in Path().iterdir()] == ["r.csv"] and read_results("r.csv") == ROWS


def test_latex_and_tikz_compile_and_names_stay_text(fcrit):
    pdflatex, pdftotext = program("pdflatex"), program("pdftotext")
    write_results([*ROWS, *(replace(row, instance="[1] --x") for row in ROWS[:2])], "r.csv")
    fcrit("report", "r.csv", "-o", "t.tex", "--plot", "c.tikz", "--scatter", "a", ODD, "s.pdf")
    fcrit("draw", PATH, "--title", "50% of $x_1$", "--size", 3, "-o", "p.tikz")
    body = r"\input{t}\input{c.tikz}\par\input{p.tikz}\par\includegraphics{s}"
    file(r"\documentclass{article}\usepackage{booktabs,tikz}\begin{document}" + body + r"\end{document}", "paper.tex")
    subprocess.run([pdflatex, "-halt-on-error", "paper"], check=True, capture_output=True, stdin=subprocess.DEVNULL)
    text = subprocess.check_output([pdftotext, "-layout", "paper.pdf", "-"], text=True)
    assert all(part in text for part in ("100% \\input{x} #1", "[1] --x", "50% of $x", "runs solved"))


@pytest.mark.parametrize("delimiter", ",;\t")
def test_results_that_a_spreadsheet_saved_again(delimiter):
    write_results(ROWS, "r.csv")
    spelled = {"99": "99.0", "True": "TRUE", "False": "FALSE", "1.5": "1,5" if delimiter == ";" else "1.50"}
    saved = io.StringIO()
    cells = [[spelled.get(cell, cell) for cell in reversed(line)] for line in lines("r.csv")]
    csv.writer(saved, delimiter=delimiter, quoting=csv.QUOTE_ALL).writerows([*cells, [""] * len(cells[0])])
    assert read_results(file("\ufeff" + saved.getvalue(), "again.csv")) == ROWS


@pytest.mark.parametrize(("old", "new"), [("True", "perhaps"), ("4000", "4.000"), ("optimal", "best"), ("1.5", "nan")])
def test_a_cell_that_means_nothing_is_refused(old, new):
    write_results(ROWS, "r.csv")
    with pytest.raises(InputError, match="line 2"):
        read_results(file(Path("r.csv").read_text().replace(old, new), "r.csv"))


@pytest.mark.parametrize("name", ["results.csv", "results.jsonl"])
def test_version_1_takes_new_runs_and_version_2_opens(name):
    fixtures = ROOT / "tests" / "fixtures"
    old = read_results(shutil.copy(fixtures / "v1" / name, name))
    campaigns.bench(
        fixtures / "v1" / "generated", ["auto", campaigns.External("none", "dimacs", "true {instance}")], name
    )
    assert read_results(name)[:3] == old and len(read_results(name)) == 6
    assert [row.solving_seconds for row in read_results(fixtures / "v2" / name)] == [None, 0.25]
