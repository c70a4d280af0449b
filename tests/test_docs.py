"""The manual's examples and the docstrings' examples run, and print what they show."""

import doctest
import hashlib
import json
import os
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from support import GRAPHS, ROOT, SEARCH_PATH, program, require

import fcrit as package

PAGES = [ROOT / "README.md", *sorted([*ROOT.glob("docs/*.md"), *ROOT.glob("tests/examples/*.md")])]
LENIENT = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```$", page.read_text(encoding="utf-8"))


def pages_with(language):
    return pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, language)], ids=lambda p: p.name)


@pages_with("console")
def test_each_command_prints_what_the_page_shows(page, monkeypatch, fcrit):
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)
    shutil.copytree(ROOT / "examples", "examples")
    monkeypatch.setenv("PATH", os.pathsep.join([SEARCH_PATH, os.getcwd()]))
    if "$ geng " in page.read_text(encoding="utf-8"):
        Path("geng").symlink_to(shutil.which("geng") or program("nauty-geng"))
    for name in set(re.findall(r"vc-exact_\d+\.gr", "".join(blocks(page, "console")))):
        require(GRAPHS, "FCRIT_GRAPHS")
        shutil.copy(Path(GRAPHS, name), ".")
    for step in re.split(r"(?m)^\$ ", "".join(blocks(page, "console")))[1:]:
        command, _, shown = step.partition("\n")
        # A new process for each command would take longer than the commands themselves.
        if page.name != "README.md" and re.fullmatch(r"fcrit [^|>&;$*]*", command):
            printed = fcrit(*shlex.split(command)[1:]).output
        else:
            printed = subprocess.check_output(command, shell=True, stderr=subprocess.STDOUT, text=True)
        assert doctest.OutputChecker().check_output(shown, printed, LENIENT), f"$ {command}\n{printed}"


@pages_with("pycon")
def test_each_python_prompt_prints_what_the_page_shows(page):
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    outcome = doctest.DocTestRunner(optionflags=LENIENT).run(examples)
    assert outcome.attempted
    assert not outcome.failed


@pages_with("python")
def test_the_pages_own_tests_pass(page):
    for number, block in enumerate(blocks(page, "python")):
        Path(f"test_{number}.py").write_text(block, encoding="utf-8")
    finished = subprocess.run([sys.executable, "-m", "pytest", "-q"], capture_output=True, text=True)
    assert f"{number + 1} passed" in finished.stdout, finished.stdout


def test_each_example_in_a_docstring_holds():
    names = [module.name for module in pkgutil.walk_packages(package.__path__, "fcrit.")]
    outcomes = [doctest.testmod(import_module(name)) for name in names]
    assert sum(outcome.attempted for outcome in outcomes) > 10
    assert not any(outcome.failed for outcome in outcomes)


def test_the_manual_lists_exactly_the_public_names():
    rows = re.findall(r"(?m)^\| `(fcrit[.\w]*)` \|(.*)", (ROOT / "docs" / "api.md").read_text(encoding="utf-8"))
    assert len(rows) == 10
    for module, names in rows:
        assert sorted(re.findall(r"`(\w+)`", names)) == sorted(import_module(module).__all__)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [heading.lower().replace(" ", "-").replace("'", "") for heading in headings]


def test_the_notebook_runs_and_shows_its_pictures(monkeypatch):
    import nbclient
    import nbformat

    monkeypatch.setenv("PATH", SEARCH_PATH)
    notebook = nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4)
    nbclient.NotebookClient(notebook).execute()
    assert count_pictures(notebook) == 3


def test_the_notebook_is_saved_with_its_pictures():
    assert count_pictures(json.loads((ROOT / "examples" / "tour.ipynb").read_text(encoding="utf-8"))) == 3


def count_pictures(notebook):
    outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", ())]
    return sum("image/png" in output.get("data", ()) for output in outputs)


def test_the_digest_is_as_the_manual_defines_it():
    def scrambled(number):
        number += 1
        for factor in 0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9:
            number = number * factor % 2**64
            number ^= number >> 29
        return number

    edges = (scrambled(1) + scrambled(2**32 + 2)) % 2**64
    thresholds = sum(scrambled(f * 2**32 + v) for v, f in enumerate([1, 2, 1])) % 2**64
    digest = hashlib.sha256(f"3 2 {edges} {thresholds} irreversible".encode()).hexdigest()[:32]
    assert package.Instance(package.Graph(3, [(0, 1), (1, 2)]), [1, 2, 1], process="irreversible").digest == digest
