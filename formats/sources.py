"""The files of any source problem, ours or a user's: its inputs, and their solutions."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from typing import Any

from fcrit.errors import InputError, Text
from fcrit.formats import reading
from fcrit.formats.files.output import created
from fcrit.formats.files.replacing import keep_a_copy
from fcrit.formats.files.source import FilePath, Source, extension_of, opened
from fcrit.formats.graphs.parsed import Options, cut_off
from fcrit.formats.models.formulas import formula_in
from fcrit.formats.records.documents import parse_json, write_document
from fcrit.formats.solutions.assignments import plain_literals
from fcrit.formats.solutions.claim import Claim
from fcrit.formats.solutions.earlier import earlier_result, keep_if_better
from fcrit.formats.solutions.sets import read_claim
from fcrit.formats.solutions.writing import write_solution
from fcrit.formula import Formula
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.reductions.framework.kinds import Assignment, Solution, Value, VertexSet
from fcrit.reductions.framework.loading import users_code
from fcrit.reductions.framework.problem import Input, Problem
from fcrit.reductions.users import AnyProblem, problem_of
from fcrit.vertices import plain_names

# The problems of PACE 2025, whose solution files have the size and then the vertices' numbers.
_PACE_2025 = ("ds", "hs")
_NO_SOLUTION = re.compile(rb'(?m)^s (UNSATISFIABLE|UNKNOWN)\s*$|"solution": ?null')


@dataclass
class _OpenFile:
    """What `Problem.read` is given."""

    source: Source
    options: Options
    process: str | None = None
    is_decoded: bool = False

    def graph(self) -> Graph:
        content = self._graph_file()
        content.ignore("weight", "threshold")
        return content.graph

    def instance(self) -> Instance:
        return self._graph_file().instance(process=self.process)

    def formula(self) -> Formula:
        return formula_in(self.source, self.options)

    def lines(self) -> Iterator[tuple[int, str]]:
        if not self.is_decoded:
            self.source.decode(self.options.encoding, has_flag=True)
            self.is_decoded = True
        return self.source.lines()

    @property
    def format(self) -> str | None:
        return self.options.format

    def error(self, cause: Text, line: int | None = None) -> InputError:
        return self.source.error(cause, line)

    def note(self, note: Text) -> None:
        self.source.note(note)

    def cut_off(self, cause: str) -> None:
        cut_off(self.source, self.options, cause, effect="may turn a NO into a YES")

    def vertex_count(self, token: str, line: int) -> int:
        return self.source.vertex_count(token, line)

    def _graph_file(self) -> reading.GraphFile:
        options = reading.checked(self.options)
        return reading.built(self.source, reading.reader_for(self.source, options), options)


def read_source(path: FilePath, problem: AnyProblem, *, process: str | None = None, **choices: Any) -> "Input":
    """Read an input of a source problem.

    `problem` is your own, or the name of one of ours, such as "hitting-set" or "opb". The other keywords are those of
    `read`.
    """
    kind = problem_of(None, problem)
    with opened(path) as source, _guard(kind, f"{source.name}: the problem {kind.name} fails to read it"):
        return kind.read(_OpenFile(source, Options(**choices), process))


@dataclass(frozen=True)
class _SetFiles:
    """The files of one input's solutions, where those are sets of vertices."""

    source: Input
    problem: Problem

    def read(self, file: Source, check: Callable[[Solution], object], **form: Any) -> Claim:
        """Read a solution or a NO, and put a solution through `check`."""
        try:
            return read_claim(file, self.source, check=check, **form)
        except InputError as doubt:
            if self.problem.file_word not in _PACE_2025 or ("size_first", True) not in doubt.options:
                raise
        return read_claim(file, self.source, check=check, **form | {"size_first": True})

    def write(self, solution: Solution, path: FilePath) -> None:
        """Write a solution in its problem's usual form, or as JSON if the name ends in .json."""
        word = self.problem.file_word
        if word in _PACE_2025:
            # That form has no place for names, so a graph that has some gets the older one.
            word = "ds" if self.source.numbered and extension_of(path) != ".json" else "set"
        write_solution(solution, self.source, path, word)

    def make_way(self, new: Claim, path: FilePath) -> None:
        """Have an earlier result kept if it tells more than the new one."""
        problem = self.problem

        def check(solution: Solution) -> None:
            problem.check_packed(self.source, problem.solution_form.packed(self.source, solution), None)

        keep_if_better(path, earlier_result(path, self.source, check), new, problem.goal)

    def facts(self, solution: Solution) -> dict[str, Any]:
        """Return a solution for JSON."""
        return {"size": len(solution), "solution": plain_names(solution, self.source)}


class _AssignmentFiles(_SetFiles):
    """The same for assignments, which the readers and writers of sets take too."""

    def facts(self, solution: Solution) -> dict[str, Any]:
        return {"size": len(solution), "solution": plain_literals(solution, self.source)}


class _ValueFiles(_SetFiles):
    """The same for solutions that only their problem understands. JSON holds their text too, as it may lose types."""

    def read(self, file: Source, check: Callable[[Solution], object], **form: Any) -> Claim:
        """Read the problem's own text, which may stand inside our JSON, or a NO."""
        problem = self.problem
        if _NO_SOLUTION.search(file.data):
            return read_claim(file, Formula([]))
        if re.match(rb'\s*\{\s*"(fcrit|size)":', file.data) and b'"text":' in file.data:
            file = replace(file, data=str(parse_json(file)["text"]).encode())
        with _guard(problem, f"{file.name}: the problem {problem.name} fails to read it"):
            solution = problem.read_solution(self.source, _OpenFile(file, Options(), is_decoded=True))
        with _guard(problem, f"{file.name}: the problem {problem.name} fails to check it"):
            check(solution)
        return Claim("feasible", solution)

    def make_way(self, new: Claim, path: FilePath) -> None:
        keep_a_copy(path)  # Such a solution has no mark, and cannot be compared with another.

    def write(self, solution: Solution, path: FilePath) -> None:
        if extension_of(path) == ".json":
            write_document("solution", self.facts(solution), path)
        else:
            with created(path) as out:
                out.text(self.facts(solution)["text"])

    def facts(self, solution: Solution) -> dict[str, Any]:
        with _guard(self.problem, f"the problem {self.problem.name} fails to write a solution"):
            text = self.problem.solution_to_text(self.source, solution)
        return {"size": None, "solution": _for_json(solution), "text": text}


_FILES = {VertexSet: _SetFiles, Assignment: _AssignmentFiles, Value: _ValueFiles}


def solution_files(source: Input, problem: Problem) -> _SetFiles:
    """Return what reads and writes the solutions of an input, by their kind."""
    return _FILES[type(problem.solution_form)](source, problem)


def _guard(problem: Problem, failure: str) -> AbstractContextManager[None]:
    """Show a fault of a user's own problem as theirs."""
    return nullcontext() if type(problem).__module__.startswith("fcrit.") else users_code(failure)


def _for_json(value: object) -> object:
    """Return the nearest thing to a value that JSON has."""
    if isinstance(value, dict):
        return {str(key): _for_json(entry) for key, entry in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(_for_json, value), key=json.dumps)
    if isinstance(value, list | tuple):
        return list(map(_for_json, value))
    if hasattr(value, "tolist"):
        return value.tolist()
    return value if isinstance(value, int | float | str | None) else str(value)
