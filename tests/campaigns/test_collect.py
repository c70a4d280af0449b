"""`collect`, and checking what it has written."""

import json
import shutil
import subprocess
from collections import Counter
from dataclasses import replace
from itertools import cycle
from pathlib import Path

import networkx as nx
import oracle
import pytest
from support import ROOT, file, program

from fcrit import Graph, InputWarning, campaigns, formats
from fcrit.campaigns.collecting import candidates
from fcrit.campaigns.collecting.candidates import Candidate
from fcrit.campaigns.collecting.folder import sha256, treewidth_bound
from fcrit.campaigns.collecting.grading import Grading
from fcrit.campaigns.trials.verdicts import Verdict

ANY_TIME = "0:20"


@pytest.fixture(scope="module")
def solver(tmp_path_factory):
    """The command of a right solver that starts in a millisecond."""
    path = tmp_path_factory.mktemp("solver") / "solver"
    subprocess.run([program("cc"), "-O2", "-DMENDED", "-o", path, ROOT / "examples" / "branch_and_bound.c"], check=True)
    return f"{path} {{instance}}"


@pytest.fixture
def collect(fcrit, solver):
    def run(*flags, command=solver, seconds=ANY_TIME, count=2, family="pooled", code=0):
        words = ["--external", "c", "dimacs", command, "--seconds", seconds, "--count", count, "--family", family]
        return fcrit("collect", "set", *words, "--jobs", 1, *flags, code=code)

    return run


@pytest.fixture(scope="module")
def finished(tmp_path_factory, solver):
    """A blind collection in two formats. Its seeds come from the system, so no test may count on its instances."""
    folder = tmp_path_factory.mktemp("finished") / "set"
    external = campaigns.External("c", "dimacs", solver)
    with pytest.warns(InputWarning, match="gives its answers away to a contestant"):
        campaigns.collect(
            folder, external, (0, 20), 4, families=["pooled", "random"], to=["dimacs", "opb"], blind=True, jobs=1
        )
    return folder


@pytest.fixture
def copy(finished):
    return Path(shutil.copytree(finished, "set"))


def entries_of(folder):
    return json.loads(Path(folder, "manifest.json").read_text())["instances"]


def answers_of(folder):
    return [formats.read_answer(Path(folder, entry["answer_file"])) for entry in entries_of(folder)]


def renew_checksums(folder):
    files = sorted(path for path in (folder / "instances").iterdir() if path.name != "SHA256SUMS")
    (folder / "instances" / "SHA256SUMS").write_text("".join(f"{sha256(path)}  {path.name}\n" for path in files))


def test_half_are_yes_and_half_no(finished):
    assert Counter(answer.answer for answer in answers_of(finished)) == {"yes": 2, "no": 2}


def test_the_count_is_spread_over_the_families(finished):
    assert Counter(entry["family"] for entry in entries_of(finished)) == {"pooled": 2, "random": 2}


def test_each_answer_is_the_oracles(finished):
    for entry, answer in zip(entries_of(finished), answers_of(finished), strict=True):
        instance = formats.read(finished / entry["file"])
        is_yes = oracle.optimum(instance) <= instance.budget
        assert answer.answer == ("yes" if is_yes else "no")


def test_sha256sum_accepts_the_checksums(finished):
    printed = subprocess.check_output([program("sha256sum"), "--check", "SHA256SUMS"], cwd=finished / "instances")
    assert printed.count(b": OK") == 8


def test_a_blind_collections_public_files_name_no_family_or_seed(finished):
    public = "".join(path.name + path.read_text() for path in (finished / "instances").iterdir())
    seeds = [answer.command.partition("--seed ")[2].split()[0] for answer in answers_of(finished)]
    assert [secret for secret in ["pooled", "random", "yes", "answer", *seeds] if secret in public] == []


def test_blind_seeds_are_too_long_to_guess_and_stay_out_of_the_manifest(finished):
    manifest = (finished / "manifest.json").read_text()
    for answer in answers_of(finished):
        seed = answer.command.partition("--seed ")[2].split()[0]
        assert len(seed) > 25
        assert seed not in manifest


def test_the_public_files_all_have_one_present_time(finished):
    (time,) = {path.stat().st_mtime for path in (finished / "instances").iterdir()}
    assert time >= (finished / "answers" / "journal.jsonl").stat().st_mtime


def test_verify_checks_every_answer(fcrit, finished):
    assert json.loads(fcrit("verify", finished, "--json").stdout)["answers"] == 4


def test_verify_checks_an_answer_against_a_model(fcrit, finished):
    entry = entries_of(finished)[0]
    assert "valid" in fcrit("verify", finished / entry["files"]["opb"], finished / entry["answer_file"]).output


def test_verify_refuses_an_answer_for_another_model(fcrit, finished):
    first, second, *_ = entries_of(finished)
    fcrit("verify", finished / first["files"]["opb"], finished / second["answer_file"], code=1)


def test_verify_notices_a_changed_instance(fcrit, copy):
    with open(copy / "instances" / "001.opb", "a") as file:
        file.write("+1 x1 >= 1 ;\n")
    assert "checksum does not fit" in fcrit("verify", copy, code=1).output


def test_verify_notices_a_changed_model_with_a_new_checksum(fcrit, copy):
    with open(copy / "instances" / "001.opb", "a") as file:
        file.write("+1 x1 >= 1 ;\n")
    renew_checksums(copy)
    assert "not what fcrit writes" in fcrit("verify", copy, code=1).output


def test_verify_notices_a_missing_instance(fcrit, copy):
    (copy / "instances" / "002.opb").unlink()
    assert "lacks" in fcrit("verify", copy, code=1).output


def test_verify_notices_a_flipped_answer(fcrit, copy):
    path = copy / entries_of(copy)[0]["answer_file"]
    answer = formats.read_answer(path)
    formats.write_answer(replace(answer, answer="no" if answer.answer == "yes" else "yes"), path)
    assert "wrong: 001" in fcrit("verify", copy, code=1).output


def test_verify_notices_a_missing_proof(fcrit, collect):
    # The counting bound certifies most graphs this small, so it takes many to get a proof.
    collect(family="random", count=12)
    next(Path("set/answers").glob("*.pbp.gz")).unlink()
    assert "is missing" in fcrit("verify", "set", code=1).output


def test_bench_finds_the_answers(finished, solver):
    rows = campaigns.bench(finished, [campaigns.External("c", "dimacs", solver)], "results.csv", jobs=1)
    assert [row.expected for row in rows] == [answer.answer for answer in answers_of(finished)]


def test_instances_to_minimize_have_an_optimum_and_no_budget(collect):
    collect("--minimize", count=1)
    instance = formats.read(Path("set", entries_of("set")[0]["file"]))
    assert instance.budget is None
    assert answers_of("set")[0].optimum == oracle.optimum(instance)


def test_a_second_run_keeps_what_was_found_and_a_line_cut_short_does_no_harm(collect):
    collect(count=2)
    before = {entry["digest"] for entry in entries_of("set")}
    with open("set/answers/journal.jsonl", "a") as journal:
        journal.write('{"family": "poo')
    collect(count=4)
    assert before < {entry["digest"] for entry in entries_of("set")}


def published():
    return {path: path.read_bytes() for path in Path("set/instances").glob("0*")}


@pytest.mark.parametrize(("flags", "count"), [([], 5), (["--blind"], 5), ([], 1)], ids=["more", "more, blind", "fewer"])
def test_what_is_published_keeps_its_names_and_bytes(collect, flags, count):
    collect(*flags, "--to", "opb", count=3)
    before = published()
    collect(*flags, count=count)
    assert before.items() <= published().items()
    assert campaigns.verify_collection("set") == max(count, 3)


def test_a_released_collection_grows_under_its_names(fcrit):
    shutil.copytree(ROOT / "tests" / "fixtures" / "v4" / "collection", "set")
    before = published()
    fcrit("collect", "set", "--solver", "brute-force", "--seconds", ANY_TIME, "--count", 3, "--jobs", 1)
    assert before.items() < published().items()


def test_a_mended_solver_is_tried_again(collect, solver):
    file("exit 3", "mine.sh")
    collect(command="sh mine.sh {instance}", code=2)
    file(solver.replace("{instance}", "$1"), "mine.sh")
    collect(command="sh mine.sh {instance}")


def test_the_advice_to_choose_another_range_can_be_followed(collect):
    assert "--seconds" in collect(seconds="0:0.00001", code=2).stderr
    collect()


def with_manifest(folder, change):
    manifest = json.loads((folder / "manifest.json").read_text())
    change(manifest["instances"])
    (folder / "manifest.json").write_text(json.dumps(manifest))
    return folder


FORGERIES = {"process": "irreversible", "treewidth_bound": 1, "degrees": [0, 0], "thresholds": [0, 0], "name": "009"}
FORGERIES |= {"lower_bound": 0, "upper_bound": 0, "proved_optimum": 0, "family": "tight", "command": "true"}


@pytest.mark.parametrize("key", FORGERIES)
def test_verify_notices_a_false_field(fcrit, copy, key):
    assert key in fcrit("verify", with_manifest(copy, lambda all: all[0].update({key: FORGERIES[key]})), code=1).output


@pytest.mark.parametrize("change", [list.clear, lambda entries: [entry.pop("files") for entry in entries]])
def test_verify_checks_the_checksums_whatever_the_manifest_leaves_out(fcrit, copy, change):
    assert "disagree" in fcrit("verify", with_manifest(copy, change), code=1).output


def test_verify_names_what_it_cannot_check(fcrit, copy):
    report = fcrit("verify", with_manifest(copy, lambda entries: entries[0].update(planar=True)), "--json")
    assert {"planar", "seconds"} <= set(json.loads(report.stdout)["unchecked"])


@pytest.mark.parametrize(
    ("seconds", "outcome"),
    [([1, 2], "kept"), ([0.9], "too easy"), ([2.1], "too hard"), ([1.5, 0.9], "unsteady"), ([1.5, 2.1], "unsteady")],
)
def test_only_two_times_within_the_range_keep_a_candidate(monkeypatch, seconds, outcome):
    left = iter(seconds)

    def trial(solver, instance, limits, *_, **__):
        taken = next(left)
        in_time = taken <= limits.seconds
        return Verdict("feasible" if in_time else "timeout", solved=in_time, seconds=taken)

    monkeypatch.setattr(candidates, "trial", trial)
    order = candidates.Order("auto", 1, 2, "reversible", None, 3)
    tried, _ = candidates.attempt(candidates.Attempt(order, Candidate("pooled", "yes", 8, 0, {}), None))
    assert (tried.outcome, tried.seconds) == (outcome, seconds)


def test_other_settings_for_the_same_folder_are_refused(collect):
    collect()
    assert "another range" in collect(seconds="0:30", code=2).output


def test_a_solver_that_contradicts_a_certificate_is_sent_to_fuzz(collect):
    assert "fcrit fuzz" in collect(command="sh -c 'echo s UNSATISFIABLE' {instance}", code=1).output


def test_a_rival_of_the_same_speed_leaves_no_instance(collect, solver):
    result = collect("--against-external", "twin", "dimacs", solver, "--factor", 1000, count=1, code=2)
    assert "no gap" in result.output


def test_a_much_slower_rival_gets_its_time_into_the_manifest(collect):
    collect("--against-external", "slow", "dimacs", "sh -c 'sleep 30' {instance}", count=1)
    (entry,) = entries_of("set")
    assert entry["rival_seconds"] >= 2 * entry["seconds"]


def graded(outcome_at, families):
    """Climb the ladders with an imagined solver, whose outcome depends on the family and the size."""
    grading = Grading(families, 4, ("yes", "no"))
    while ladder := grading.next_ladder():
        outcome = outcome_at(ladder.family, ladder.size)
        grading.take(Candidate(ladder.family, ladder.kind, ladder.size, 0, {}, outcome))
    return grading


def within(low, high, size):
    return "too easy" if size < low else "too hard" if size > high else "kept"


def test_a_narrow_range_of_sizes_is_found():
    grading = graded(lambda _, size: within(60, 64, size), ["pooled"])
    assert [60 <= candidate.size <= 64 for candidate in grading.kept] == [True] * 4


def test_a_smallest_size_that_is_often_too_hard_is_not_given_up():
    outcomes = cycle(["kept", "kept", "too hard", "too hard", "too hard", "too hard"])
    assert len(graded(lambda *_: next(outcomes), ["decoding"]).kept) == 4


def test_a_family_that_cannot_reach_the_range_is_named_and_the_others_fill_in():
    grading = graded(
        lambda family, size: "too hard" if family == "tight" else within(20, 40, size), ["pooled", "tight"]
    )
    assert grading.out_of_reach() == {"tight": "its smallest instances are too hard"}
    assert len(grading.kept) == 4


@pytest.mark.parametrize(
    ("graph", "treewidth"),
    [(nx.empty_graph(3), 0), (nx.balanced_tree(2, 3), 1), (nx.cycle_graph(9), 2), (nx.complete_graph(6), 5)],
)
def test_the_bound_on_treewidth_is_exact_for_simple_graphs(graph, treewidth):
    assert treewidth_bound(Graph.of(graph)) == treewidth


def test_the_bound_on_treewidth_still_holds_when_its_work_is_cut_short(monkeypatch):
    monkeypatch.setattr("fcrit.campaigns.collecting.folder._MAX_WORK", 20)
    assert treewidth_bound(Graph.of(nx.grid_2d_graph(8, 8))) >= 8
