"""The fuzzer, against solvers with one planted bug each, and against right ones."""

import json
import shlex
import signal
import subprocess
from pathlib import Path

import oracle
import pytest
from support import FCRIT, ROOT, file, program, refused, wait_until

from fcrit import campaigns, formats
from fcrit.campaigns.fuzzing.fuzz import _Campaign
from fcrit.campaigns.fuzzing.samples import sample, solved
from fcrit.campaigns.fuzzing.shrinking import shrunk
from fcrit.process import Process

SOURCE = (ROOT / "examples" / "branch_and_bound.c").read_text()
BEFORE_THE_ANSWER = "    if (!has_best) return puts"
FALSE_BOUND = json.dumps({"solution": [1, 2], "lower_bound": 3})
# For each kind of failure, a line that plants it, and the fewest vertices on which it shows.
BUGS = {
    "invalid-set": ("if (n > 2 && degree[2] > 1) best[0] = best[1] = best[2] = OUT;", 3),
    "over-budget": ("if (n > 1 && budget == best_size) for (v = 0; v < n; v++) best[v] = IN;", 2),
    "false-no": ("if (n > 1 && degree[1] == 0 && budget == best_size) has_best = 0;", 2),
    "false-optimum": ("if (budget < 0 && n > 3) for (v = 0; v < n; v++) best[v] = IN;", 4),
    "false-bound": (f"if (n == 2 && budget < 0 && has_best) return puts({json.dumps(FALSE_BOUND)}) < 0;", 2),
    "false-cost": ('if (n > 1 && has_best) puts("o 99");', 2),
    "crash": ("if (n > 32) abort();", 33),
    "unreadable": ('if (n == 3) return puts("done") < 0;', 3),
    "timeout": ("while (n > 1 && degree[0] == 1) continue;", 2),
}


def compiled(planted="", flags=("-DMENDED",)):
    source = file(SOURCE.replace(BEFORE_THE_ANSWER, f"{planted}\n{BEFORE_THE_ANSWER}"), "solver.c")
    subprocess.run([program("cc"), "-O0", *flags, "-o", "solver", source], check=True)
    return "./solver {instance}"


@pytest.fixture
def few_runs(monkeypatch):
    """End the search after a fixed number of runs, however slow the machine is."""
    next_task = _Campaign.__next__

    def up_to_200_runs(campaign):
        if campaign._next_to_send == 10:
            campaign._seconds = 0
        return next_task(campaign)

    monkeypatch.setattr(_Campaign, "__next__", up_to_200_runs)


def fuzz(command, folder="found", **settings):
    return campaigns.fuzz(command, folder, **{"jobs": 1, "time_limit": 0.3} | settings)


@pytest.mark.parametrize("kind", BUGS)
def test_each_kind_of_bug_is_found_and_shrunk(few_runs, kind):
    planted, fewest_vertices = BUGS[kind]
    (failure,) = fuzz(compiled(planted)).failures
    assert (failure.kind, failure.repeats) == (kind, True)
    assert formats.read(failure.instance).n == fewest_vertices
    assert list(Path("found").iterdir()) == [failure.instance.parent]


def test_a_right_solver_is_not_blamed_for_being_slow_on_larger_instances(few_runs):
    outcome = fuzz(compiled("while (n > 12) continue;"), time_limit=0.1)
    assert outcome.failures == []
    assert outcome.too_slow > 0


@pytest.mark.parametrize(("name", "format"), [("cadical", "cnf"), ("clasp", "opb-classic")])
@pytest.mark.parametrize("process", ["reversible", "irreversible"])
def test_an_outside_solver_is_not_blamed(few_runs, name, format, process):
    outcome = fuzz(f"{program(name)} {{instance}}", format=format, process=process)
    assert outcome.failures == []
    assert outcome.runs > 150


def test_a_failure_is_saved_with_all_that_explains_it_and_then_guards_against_its_return(few_runs, fcrit):
    words = "fuzz", compiled(BUGS["false-optimum"][0]), "-o", "found", "--jobs", 1, "--time-limit", 0.3, "--json"
    (failure,) = json.loads(fcrit(*words, code=1).stdout)["failures"]
    folder = Path(failure["instance"]).parent
    instance = formats.read(failure["instance"])
    assert failure["message"].startswith("says 4 is optimal, but {")
    assert len(formats.read_solution(folder / "right.sol", instance)) == oracle.optimum(instance)
    assert subprocess.check_output(["sh", folder / "repeat.sh"], text=True) == (folder / "output.txt").read_text()
    assert (folder / "picture.png").exists()

    assert json.loads(fcrit(*words, "--seconds", 0, code=1).stdout)["failures"] == [failure]
    compiled()
    assert json.loads(fcrit(*words, "--seconds", 0).stdout)["mended"] == 1
    assert folder.exists()


def test_a_seed_gives_the_same_failure_with_any_number_of_jobs(few_runs):
    command = compiled(BUGS["invalid-set"][0])
    names = [fuzz(command, f"by-{jobs}", jobs=jobs).failures[0].instance.parent.name for jobs in (1, 2)]
    assert names[0] == names[1]


def test_a_failure_that_does_not_repeat_is_reported_as_such(few_runs):
    compiled()
    once = "if grep -q 'p edge 3' $0 && mkdir once; then exit 3; fi; exec ./solver $0"
    (failure,) = fuzz(shlex.join(["sh", "-c", once]) + " {instance}").failures
    assert (failure.kind, failure.repeats) == ("crash", False)


def test_ctrl_c_keeps_what_was_found():
    command = [*FCRIT, "fuzz", compiled(BUGS["false-no"][0]), "-o", "found", "--json", "--jobs", "1"]
    campaign = subprocess.Popen(command, stdout=subprocess.PIPE)
    wait_until(lambda: list(Path().glob("found/*/repeat.sh")))
    campaign.send_signal(signal.SIGINT)
    (failure,) = json.loads(campaign.communicate()[0])["failures"]
    assert campaign.returncode == 1
    assert Path(failure["instance"]).exists()


@pytest.mark.parametrize(
    ("command", "message"), [("absent {instance}", "cannot run 'absent'"), ("echo {instance}", "s OPTIMUM FOUND")]
)
def test_a_command_that_never_works_gets_one_message(command, message):
    with refused(message):
        fuzz(command)
    assert not Path("found").exists()


@pytest.mark.parametrize("process", list(Process))
def test_the_samples_have_true_answers_and_reach_the_corners(process):
    cases = [sample(0, number, process, "dimacs") for number in range(400)]
    for instance, best in cases:
        if instance.n <= 8:
            assert (None if best is None else len(best)) == oracle.optimum(instance)
    sizes = {case.instance.n for case in cases}
    assert {0, 1, 16} <= sizes
    assert max(sizes) > 64
    assert {0, 1, 2**31 - 1} <= {threshold for case in cases for threshold in case.instance.thresholds.tolist()}


def test_shrinking_stops_at_its_deadline():
    large = solved(next(case for n in range(999) if (case := sample(0, n, Process.REVERSIBLE, "")).instance.n > 9)[0])
    assert shrunk(large, lambda _: True, deadline=0) == large
    assert shrunk(large, lambda _: True, deadline=float("inf")).instance.n == 0


def test_a_saved_failure_on_which_the_solver_gives_up_is_not_mended(few_runs):
    fuzz(compiled(BUGS["false-optimum"][0]))
    outcome = fuzz(compiled('if (n > 3) return puts("s UNKNOWN") < 0;'), seconds=0)
    assert (outcome.mended, outcome.unanswered) == (0, 1)


def test_crashes_by_different_signals_are_kept_apart(few_runs):
    outcome = fuzz(compiled("if (n == 3) abort(); if (n == 5) *(volatile int *)0 = 0;"))
    assert [(failure.kind, failure.vertices) for failure in outcome.failures] == [("crash", 3), ("crash", 5)]
