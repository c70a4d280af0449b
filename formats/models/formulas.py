"""DIMACS CNF as a source problem."""

import re
from collections.abc import Iterable

from fcrit.errors import count, shown
from fcrit.formats.files.source import FilePath, Source, opened
from fcrit.formats.graphs.parsed import Options, cut_off
from fcrit.formula import Formula

_LITERALS = re.compile(r"([-+]?[0-9]{1,18}(\s+|$))++")
# Extensions of DIMACS CNF, by a line that only they have.
_DIALECTS = {
    r"p\s+wcnf|h\s": "a weighted formula",
    r"p\s+xnf|x\s*-?\d": "a formula with XOR clauses",
    r"[aed]\s+\d": "QDIMACS, a formula with quantifiers",
    r"p\s+inccnf": "iCNF, a formula with assumptions for incremental solving",
    r"p\s+(knf|cnf\+)|k\s+\d": "a formula with cardinality constraints",
    r"p\s+gcnf": "a formula with groups of clauses",
}


def read_formula(path: FilePath, *, allow_truncated: bool = False, encoding: str | None = None) -> Formula:
    """Read a formula from a DIMACS CNF file.

    `allow_truncated` reads a file with fewer clauses than it declares, which may turn a NO into a YES.
    """
    options = Options(allow_truncated=allow_truncated, encoding=encoding)
    with opened(path) as source:
        return formula_in(source, options)


def formula_in(source: Source, options: Options) -> Formula:
    """Read an open file as DIMACS CNF."""
    source.decode(options.encoding, has_flag=True)
    lines = ((line, text) for line, text in source.lines() if text and text[0] not in "c#")
    line, header = next(lines, (1, ""))
    _refuse_dialects(source, header, line)
    words = header.split()
    if words[:2] != ["p", "cnf"] or len(words) != 4:
        raise source.error(f"expected the line `p cnf VARIABLES CLAUSES`, but found {shown(header)}", line)
    n = source.vertex_count(words[2], line)
    declared = source.integer(words[3], line, "the number of clauses")

    *clauses, unended = _clauses(source, lines, n)
    if len(clauses) < declared:
        _refuse_missing_zeros(source, declared)
    if unended and len(clauses) >= declared - 1:
        clauses.append(unended)
        if source.data.rstrip(b" \t").endswith(b"\n"):
            source.note("took the last line for a whole clause, though it has no 0 at its end")
        else:
            cut_off(source, options, "the last clause has neither a 0 nor a line end", "may turn a YES into a NO")
    cause = f"the header declares {count(declared, 'clause')} but the file lists {len(clauses):,}"
    if len(clauses) > declared:
        raise source.error(f"{cause}; correct the header, or remove a stray 0, which is an empty clause", line)
    if len(clauses) < declared:
        # Further clauses are missing, so one without its 0 has lost literals too, and would ask for too much.
        whole_ones = f"{cause} whole ones" if unended else cause
        cut_off(source, options, whole_ones, effect="may turn a NO into a YES")
    return Formula(clauses, n)


def _refuse_missing_zeros(source: Source, declared: int) -> None:
    """Refuse a file that has a line for each clause, if some lack their 0. Clauses have then run together."""
    rows = [(line, text) for line, text in source.lines() if _LITERALS.fullmatch(text)]
    unended = [line for line, text in rows if int(text.split()[-1])]
    # The last line alone may have been cut off.
    if unended and unended[0] != rows[-1][0] and len(rows) in (declared, len(unended)):
        raise source.error("this clause does not end in 0; put a 0 after each clause", unended[0])


def _refuse_dialects(source: Source, text: str, line: int) -> None:
    for pattern, dialect in _DIALECTS.items():
        if re.match(pattern, text):
            raise source.error(f"this is {dialect}, which fcrit does not read; convert it to plain CNF", line)


def _clauses(source: Source, lines: Iterable[tuple[int, str]], n: int) -> list[list[int]]:
    """Split the literals at each 0. The last list is what follows the last 0."""
    clauses: list[list[int]] = [[]]
    ended = False
    for line, text in lines:
        # SATLIB's files end in the lines `%` and `0`.
        ended = ended or text == "%"
        if ended and text in ("%", "0"):
            continue
        if ended or not _LITERALS.fullmatch(text):
            _refuse_dialects(source, text, line)
            expected = "nothing after the `%` line" if ended else "literals such as 3 or -3"
            raise source.error(f"expected {expected}, but found {shown(text)}", line)
        for literal in map(int, text.split()):
            if abs(literal) > n:
                raise source.error(f"variable {abs(literal)} is out of range: the header allows 1 to {n}", line)
            if literal:
                clauses[-1].append(literal)
            else:
                clauses.append([])
    return clauses
