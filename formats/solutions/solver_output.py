"""What SAT, MaxSAT, pseudo-Boolean and MIP solvers print. Variable i is the i-th vertex; later ones are auxiliary."""

import re
from dataclasses import dataclass
from typing import Any

from fcrit.errors import count, shown
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import number
from fcrit.vertices import Vertices

_NO = re.compile(
    r"(?im)^[ \t]*(s\s+UNSAT(ISFIABLE)?|UNSAT(ISFIABLE)?|(model|solution) status\s*:?\s*infeasible|status\s+infeasible"
    r"|SCIP Status\s*:.*\[infeasible\])\s*$"
)
_YES = re.compile(r"(?m)^[ \t]*(s\s+(SAT(ISFIABLE)?|OPTIMUM( FOUND)?)|SAT)\s*$")
_OPTIMAL = re.compile(r"(?im)^[ \t]*(s\s+OPTIMUM|(model|solution|SCIP) status\s*:?\s*(.*\[)?optimal)")
_GAVE_UP = re.compile(r"(?im)^[ \t]*([sc]\s+(UNKNOWN|INDETERMINATE)|INDET|no solution available|# Primal.*\s+None)\s*$")
_MIP = re.compile(r"(?im)^[ \t]*(model status|(# )?objective value|solution status|columns\s*$|x\d+\s+-?[\d.]+)")
_ASSIGNMENT = re.compile(
    r"(?m)^[ \t]*v\s.*[-x~]|^[ \t]*v\s+[01]{2,}\s*\Z|^[ \t]*v(\s+\d+)+[ \t]+0\s*$|\A\s*(-?\d+\s+)*-\d"
)
_LITERAL = re.compile(r"([-~]?)(x?)([0-9]{1,18})")


@dataclass(frozen=True)
class Claim:
    """What a file says. The status is "optimal" or "feasible" with a set, else "infeasible" or "unknown"."""

    status: str
    solution: list[Any] | None = None
    budget: int | None = None
    """The budget that the solver was given, if the file tells."""
    lower_bound: int | None = None
    doubt: str = ""
    """What may explain it if the set turns out wrong."""


def read(source: Source, graph: Vertices) -> Claim | None:
    """None if this is no solver's output."""
    text = source.data.decode()
    if _NO.search(text):
        if _YES.search(text):
            raise source.error("the log says both satisfiable and unsatisfiable; keep the output of one run")
        return Claim("infeasible")
    doubt = ""
    if _YES.search(text) or (_ASSIGNMENT.search(text) and not re.search(r"(?m)^s\s+\w+\s+\d", text)):
        values = _from_literals(source, graph.n)
        if (given := sum(v <= graph.n for v in values)) < graph.n:
            doubt = f"it sets {given:,} of {count(graph.n, 'variable')}, so it is cut off or for another instance"
    elif _GAVE_UP.search(text):
        return Claim("unknown")
    elif _MIP.search(text):
        values = _from_columns(source, graph.n)
    else:
        return None
    solution = [graph.names[v - 1] for v in sorted(values) if values[v] and v <= graph.n]
    return Claim("optimal" if _OPTIMAL.search(text) else "feasible", solution, doubt=doubt)


def _from_literals(source: Source, n: int) -> dict[int, bool]:
    lines = [(line, text.split()[1:]) for line, text in source.lines() if re.match(r"v(\s|$)", text)]
    # MiniSat's result file has no `v`.
    lines = lines or [(line, text.split()) for line, text in source.lines() if re.fullmatch(r"[-\d\s]+", text)]
    if not lines and n:
        raise source.error("the log says that a solution exists but has no `v` lines; have the solver print its model")
    if lines and all(len(words) == 1 and re.fullmatch("[01]+", words[0]) for _, words in lines):
        pieces = [words[0] for _, words in lines]
        if pieces != ["1", "0"] or n > 1:
            bits = pieces[-1] if len(pieces[-1]) >= n and len(set(map(len, pieces))) == 1 else "".join(pieces)
            return {v: bit == "1" for v, bit in enumerate(bits[:n], 1)}
    values: dict[int, bool] = {}
    for line, words in lines:
        for place, word in enumerate(words):
            if not (literal := _LITERAL.fullmatch(word)):
                raise source.error(f"expected a literal such as 3, -3 or x3, but found {shown(word)}", line)
            if (variable := int(literal[3])) in values:
                if place:
                    raise source.error(f"variable {variable} is given twice", line)
                # A solver that prints each better model: the last one counts.
                values.clear()
            if literal[2]:
                _check_variable(source, variable, n, line)
            if variable:
                values[variable] = not literal[1]
    return values


def _from_columns(source: Source, n: int) -> dict[int, bool]:
    values: dict[int, bool] = {}
    for line, text in source.lines():
        if values and re.match(r"#? ?(Rows|Dual|Basis)\b", text):
            break
        if (listed := re.fullmatch(r"# Columns (\d{1,18})", text)) and int(listed[1]) != n:
            raise source.error(f"it is for another instance: it has {listed[1]} variables and this one {n}", line)
        words = text.split()
        for place, word in enumerate(words):
            if re.fullmatch(r"x[0-9]{1,18}", word) and len(words) > 1 and (place < 2 or place == len(words) - 1):
                # HiGHS's table ends with the primal value, perhaps the dual, the type and the name.
                after = [w for w in words[:-1] if not w.isalpha()][3:4] if place > 1 else words[place + 1 : place + 2]
                value = number(after[0] if after else "")
                if isinstance(value, str) or not min(abs(value), abs(value - 1)) < 1e-4:
                    cause = f"{word} is {shown(value)}, not 0 or 1; solve the integer programme, not its relaxation"
                    raise source.error(cause, line)
                _check_variable(source, int(word[1:]), n, line)
                values[int(word[1:])] = value > 0.5
    if not values and n:
        raise source.error("the file gives no variable a value; have the solver write its solution file")
    return values


def _check_variable(source: Source, variable: int, n: int, line: int) -> None:
    if not 1 <= variable <= n:
        raise source.error(f"it is for another instance: it sets x{variable}, and this one has x1 to x{n}", line)
