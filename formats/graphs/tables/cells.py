"""Text to rows of cells: comments, fences, delimiters, quotes and brackets."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import NamedTuple

from fcrit.errors import shown
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import number

SHEET_ERROR = re.compile(r"#(N/[AD]|NV|[¡¿]?[A-Z/0]+[!?])").fullmatch
"""What a spreadsheet writes for a formula that failed, such as #REF!."""
_MARKS = ("#", "%", "//")
_DECORATION = re.compile(r"```\w*|~~~\w*|sep=.|(?=.*---)[-+|:= \t]+")
_ARROW = re.compile(r"\s+(?:<?-{1,2}>?|[–—→↔])\s+|\s*(?:<?-{1,2}>|--|[→↔])\s*")
_HYPHEN = re.compile(r"(?<=\w)[-–](?=\w)")
_PIECE = re.compile(r""""[^"]*"|(?<![\w'])'[^']*'(?!\w)|\s+|\w+|.""", re.DOTALL)


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Without the empty ones at the end."""
    padded: bool = False
    """Whether there were any."""


@dataclass
class Table:
    rows: list[Row] = field(default_factory=list)
    delimiter: str = " "
    """A character, "->" for any arrow or dash between spaces, or "()" for printed tuples."""
    comments: list[Row] = field(default_factory=list)
    """Each split like a row, with its mark."""


def is_number(cell: str) -> bool:
    return not isinstance(number(cell.replace(",", ".", 1)), str)


def table(source: Source) -> Table:
    sample = list(islice((text for _, text in source.lines() if text and not _is_skipped(text)), 200))
    if rows := _printed_rows(source, sample):
        return Table(rows, "()")
    result = Table(delimiter=_delimiter(sample))
    for row in _rows(source, result):
        if row.cells:
            result.rows.append(row)
    return result


def with_marked_names(source: Source, found: Table) -> Table:
    """A line such as `#red,ann` is a row if other names start that way, and else must not look like one."""
    widths, names = {len(row.cells) for row in found.rows}, {cell for row in found.rows for cell in row.cells[:2]}
    for row in found.comments if found.rows else ():
        first = row.cells[0]
        if re.fullmatch(r"(#|%|//)[^\s#%/].*", first) and (first in names or len(row.cells) in widths - {1}):
            if first in names or SHEET_ERROR(first) or any(cell.startswith(first[0]) for cell in names):
                found.rows.append(row)
            elif any(cell in names and not is_number(cell) for cell in row.cells[1:2]):
                cause = f"{shown(first)} may start a comment or be a name"
                raise source.error(f"{cause}; put a space after the {first[0]}, or put the name in quotes", row.line)
    found.rows.sort(key=lambda row: row.line)
    return found


def _is_skipped(text: str) -> bool:
    return text.startswith(_MARKS) or bool(_DECORATION.fullmatch(text))


def _delimiter(sample: list[str]) -> str:
    # Quoted text, tuples and networkx's {attributes} may hold any character.
    bare = [re.sub(r'"[^"]*"|\{.*\}|\([^()]*\)|\[[^][]*\]|\s#\s.*', "_", text) for text in sample]

    def mostly(found: Iterator[object]) -> bool:
        return 2 * sum(map(bool, found)) > len(bare) - (len(bare) > 1)

    if mostly(_ARROW.search(text) and not re.search(r"\t|[,;|].", text) for text in bare):
        return "->"
    if bare and all(re.match(r"[^:,;\t]+:(\s|$)", text) for text in bare):
        return ":"
    for delimiter in "\t;,|":
        if mostly(delimiter in text for text in bare):
            # In `1 2 0,5` the comma is a decimal sign, and in `1 2<tab>5` spaces and tabs mix.
            mixed = all(re.match(r"-?\d+ +(?!0\d\d\b)-?\d+\s+\S", text) for text in bare if delimiter in text)
            return " " if mixed else delimiter
    return "-" if bare and all(" " not in text and len(_HYPHEN.findall(text)) == 1 for text in bare) else " "


def _rows(source: Source, result: Table) -> Iterator[Row]:
    lines = enumerate(io.StringIO(source.data.decode()), 1)
    for line, raw in lines:
        text = raw.strip()
        if text.startswith(_MARKS):
            result.comments.append(Row(line, _cells(text, result.delimiter)))
        elif text and not _DECORATION.fullmatch(text):
            if '"' in text and result.delimiter in "\t;,|":
                cells = _quoted_cells(source, line, raw, (more for _, more in lines), result.delimiter)
            else:
                cells = _cells(raw.strip(" \n"), result.delimiter)
            if result.delimiter == "|" and text[0] == text[-1] == "|":
                cells = cells[1:-1]
            length = len(cells)
            while cells and not cells[-1]:
                cells.pop()
            yield Row(line, cells, len(cells) < length)


def _cells(text: str, delimiter: str) -> list[str]:
    if delimiter == "->":
        return [_unquoted(cell) for cell in _ARROW.split(text.rstrip(";,"))]
    if delimiter == "-":
        return _HYPHEN.split(text.strip())
    if delimiter == ":":
        vertex, _, others = text.partition(":")
        return [_unquoted(vertex), *_split(others, "," if "," in re.sub(r"\(.*?\)", "", others) else " ", unwrap=True)]
    if delimiter == "\t" and "\t" not in text and re.fullmatch(r"\d+ +(?!0\d\d\b)\d+( +\S+)?", text):
        delimiter = " "
    if delimiter == " ":
        text = re.sub(r"\s#\s.*", "", text) if "#" in text else text
        return _split(text, " ") if re.search(r"""["({[]""", text) else text.split()
    if re.search("[({[]", text):
        return _split(text, delimiter)
    return [cell.strip() for cell in text.split(delimiter)]


def _quoted_cells(source: Source, line: int, text: str, following: Iterator[str], delimiter: str) -> list[str]:
    """csv draws on the following lines only while a quote is open."""
    text = re.sub(rf'"[ ]+(?={re.escape(delimiter)}|$)', '"', text)
    try:
        cells = next(csv.reader(chain([text], following), delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error as fault:
        raise source.error(f"the CSV is damaged or cut off ({fault}); check its quotes", line) from None
    return [cell.strip() for cell in cells]


def _split(text: str, delimiter: str, unwrap: bool = False) -> list[str]:
    """Split where no bracket or quote is open. With `unwrap`, square brackets around the whole are dropped."""
    text = text.strip()[1:-1] if unwrap and re.fullmatch(r"\s*\[.*\]\s*", text) else text
    cells, depth = [""], 0
    for piece in _PIECE.findall(text):
        depth += (piece in ("(", "[", "{")) - (piece in (")", "]", "}"))
        if not depth and (
            piece.isspace() if delimiter == " " else delimiter in piece and piece.strip() in ("", delimiter)
        ):
            cells += [""] * max(piece.count(delimiter), 1)
        else:
            cells[-1] += piece
    if depth:
        cells = text.split(None if delimiter == " " else delimiter)
    return [_unquoted(cell, unwrap) for cell in cells if cell or delimiter != " "]


def _unquoted(cell: str, either: bool = False) -> str:
    cell = cell.strip()
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] and cell[0] in '"' + "'" * either else cell


def _printed_rows(source: Source, sample: list[str]) -> list[Row]:
    """Tuples or lists as Python and numpy print them, one to a line or all in one list."""
    if not sample or sample[0][0] not in "([{":
        return []
    lines = [(line, text) for line, text in source.lines() if text and not _is_skipped(text)]
    groups = [(line, text.rstrip(",")) for line, text in lines]
    joined = " ".join(text for _, text in lines)
    if re.match(r"[\[{]\s*[(\[]", joined) and _is_group(joined):
        groups = [(lines[0][0], part) for part in _inside(joined) if part]
    if not all(_is_group(text) for _, text in groups):
        return []
    return [Row(line, _inside(text)) for line, text in groups if text[1:-1].strip()]


def _is_group(text: str) -> bool:
    return text[:1] + text[-1:] in ("()", "[]", "{}") and len(_split(text, " ")) == len(_split(text, ",")) == 1


def _inside(group: str) -> list[str]:
    parts = _split(group[1:-1], ",")
    return [_unquoted(part, either=True) for part in (parts if len(parts) > 1 else _split(group[1:-1], " "))]
