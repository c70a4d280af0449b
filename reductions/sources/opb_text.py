"""Reading the general OPB format: named variables, `*` after a weight, `max:`, and every relation but `!=`."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

from fcrit.errors import count, option, shown
from fcrit.reductions.framework.problem import InputFile

_NAME = r"x[0-9]++(?=[-+])|[^\W\d](?:[\w.^#$'-]|\[[^\]\s]*+\]|\{[^}\s]*+\}|\([^)\s]*+\))*+"
_TERM = re.compile(rf"\s*+([+-]?)\s*+(?:([0-9]{{1,1000}}+)(?:\s*+\*\s*+|\s++))?+(~?)({_NAME})")
_NUMBERED = re.compile(r"x[1-9][0-9]{0,9}")
_OBJECTIVE = re.compile(r"(min|max)\s*+:")
_ROW = re.compile(r"(?:@\S++)?+([^<>=!≥≤≠]*+)([<>=!]=?|[≥≤≠])\s*+([+-]?)\s*+([0-9]{1,1000})")
# Each relation as one of ours, with what that adds to the whole number on its right.
_RELATIONS = {">=": (">=", 0), "≥": (">=", 0), ">": (">=", 1), "=": ("=", 0), "==": ("=", 0)}
_RELATIONS |= {"<=": ("<=", 0), "≤": ("<=", 0), "<": ("<=", -1)}
# SCIP writes only whole weights and no constant, and keeps in comments what it has changed for that.
_UNCHANGED_BY_SCIP = {"offset": 0, "scale": 1}

_Term = tuple[int, bool, str]
"""A weight, whether the variable is negated, and its name."""


def read_model(file: InputFile) -> tuple[dict[str, Any], bool]:
    """Return the arguments of `Inequalities`, and whether a comment rescales the objective. Comments begin with *."""
    comments = takewhile(lambda text: text[:1] in ("", "*"), (text for _, text in file.lines()))
    header = "\n".join(comments)
    declared = dict(reversed(re.findall(r"#(variable|constraint)= *+([0-9]{1,18})", header)))
    sums = _Sums(file)
    rows = []
    objective = None
    maximize = False
    for line, text in _statements(file):
        if text.startswith(("soft:", "[")):
            remedy = "state the costs as an objective with new variables"
            raise file.error(f"this is a soft constraint, as in a WBO file; {remedy}", line)
        if (goal := _OBJECTIVE.match(text)) and objective is None:
            objective = sums.read(text[goal.end() :], line)
            maximize = goal[1] == "max"
        elif not (row := _ROW.fullmatch(text)):
            raise file.error(f"expected a row such as `+2 x1 -1 ~x3 >= 1 ;`, but found {shown(text)}", line)
        elif row[2] not in _RELATIONS:
            raise file.error("the relation `!=` is not linear; choose between `<` and `>` with a new variable", line)
        else:
            relation, shift = _RELATIONS[row[2]]
            rows.append((sums.read(row[1], line), relation, int(row[3] + row[4]) + shift))
    if not rows and objective is None and not declared:
        raise file.error("the file holds no row and no objective")
    _check_row_count(file, int(declared.get("constraint", len(rows))), len(rows))
    is_rescaled = bool(objective) and _scip_has_changed_the_objective(file, header)

    numbers, labels = sums.numbering()
    variables = file.vertex_count(declared["variable"], 1) if "variable" in declared else None
    if variables is not None and variables < (used := max(numbers.values(), default=0)):
        cause = f"the header declares {count(variables, 'variable')} but the file uses {used:,}"
        raise file.error(f"{cause}; correct `#variable=`")

    def numbered(terms: list[_Term]) -> list[tuple[int, int]]:
        return [(weight, -numbers[name] if is_negated else numbers[name]) for weight, is_negated, name in terms]

    arguments = {
        "rows": [(numbered(terms), relation, bound) for terms, relation, bound in rows],
        "variables": None if labels else variables,
        "objective": None if objective is None else numbered(objective),
        "maximize": maximize,
        "labels": labels,
    }
    return arguments, is_rescaled


class _Sums:
    """Reads sums, and remembers their variables' names with the line on which each first stands."""

    def __init__(self, file: InputFile) -> None:
        self._file = file
        self._names: dict[str, int] = {}
        self._leaves_weights_out = False

    def read(self, text: str, line: int) -> list[_Term]:
        """Read a sum such as `+2 x1 -1 ~x3`."""
        terms: list[_Term] = []
        end = 0
        while term := _TERM.match(text, end):
            sign, weight, negation, name = term.groups()
            if terms and not sign and not weight:
                break
            self._leaves_weights_out |= not weight
            self._names.setdefault(name, line)
            terms.append((int(sign + (weight or "1")), bool(negation), name))
            end = term.end()
        rest = text[end:].strip()
        if terms and re.match(r"\*?\s*+~?[^\W\d]", rest):
            raise self._file.error("this has a product of variables; replace each product by a new variable", line)
        if rest:
            expected = "a whole weight and a variable, such as `-2 x3`"
            raise self._file.error(f"expected {expected}, but found {shown(rest)}", line)
        return terms

    def numbering(self) -> tuple[dict[str, int], list[str] | None]:
        """Return each name's number, and the names in order unless all are x1, x2 and so on."""
        if all(map(_NUMBERED.fullmatch, self._names)):
            return {name: int(name[1:]) for name in self._names}, None
        for name, line in self._names.items():
            if self._leaves_weights_out and "-" in name:
                remedy = "put spaces around a minus, or give every term a weight"
                raise self._file.error(f"{shown(name)} may be a name or a difference; {remedy}", line)
        return {name: number for number, name in enumerate(self._names, 1)}, list(self._names)


def _statements(file: InputFile) -> Iterator[tuple[int, str]]:
    """Yield the text before each semicolon, with the line on which it begins."""
    pieces: list[str] = []
    first_line = 0
    for line, text in file.lines():
        if text.startswith("*"):
            continue
        *finished, rest = text.split(";")
        for piece in finished:
            yield first_line or line, " ".join([*pieces, piece]).strip()
            pieces = []
            first_line = 0
        # A comment may follow a row on its line.
        if rest.strip() and not (finished and rest.lstrip().startswith("*")):
            pieces.append(rest.strip())
            first_line = first_line or line
    if pieces:
        if not re.match(r"m(in|ax):|[+-]|[0-9]++\s*+([*~x]|$)", pieces[0]):
            raise file.error(f"expected a row that ends in a semicolon, but found {shown(pieces[0])}", first_line)
        file.cut_off(f"the row on line {first_line} does not end in a semicolon")


def _check_row_count(file: InputFile, declared: int, found: int) -> None:
    cause = f"the header declares {count(declared, 'constraint')} but the file lists {found:,}"
    if found < declared:
        file.cut_off(cause)
    elif found > declared:
        file.note(cause)


def _scip_has_changed_the_objective(file: InputFile, header: str) -> bool:
    is_changed = False
    for change, value in re.findall(r"Obj\. (offset|scale) *+: *+([-+]?\d++(?:\.\d*+)?(?:e[-+]?\d++)?)", header):
        if float(value) != _UNCHANGED_BY_SCIP[change]:
            file.note(f"a comment gives the objective's {change} as {value}, which " + option("k") + " leaves out")
            is_changed = True
    return is_changed
