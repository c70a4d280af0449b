"""Sets as lists of vertices: PACE, DIMACS, cliquer, plain lists, a 0 or 1 for each vertex, and our JSON."""

import json
import re
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fcrit.errors import option, shown
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import check_version, number
from fcrit.formats.records.documents import parse_json
from fcrit.vertices import restored_name

_HEADER = re.compile(r"s\s+[^\d\s]\S*(?:\s+([0-9]{1,18}))?\s+([0-9]{1,18})")
_BULK_FROM_BYTES = 10_000
_KINDS = {"vc": "vertex cover", "is": "independent set", "mis": "independent set"}
_COMMENT = re.compile(r"c(\s|$)|[#%]|//")
# pandas and R leave the title of their row numbers empty.
_COLUMN_TITLE = re.compile(r'(?i)(?P<index>("")?[,;])?"?(vertex|vertices|nodes?|id|name|solution|v1|x|(?<=,)0)"?[,;]*')
_WORD = re.compile(r'"(?:[^"\\]|\\.)*"|\'[^\']*\'|[^\s,;\[\]{}]+')


@dataclass
class Listing:
    """The entries of a solution file, before they are matched with vertices."""

    entries: list[tuple[int | None, str]] = field(default_factory=list)
    """Each vertex as text, with its line."""
    settings: dict[str, Any] = field(default_factory=dict)
    noun: str = ""
    """What the `s` line or the last comment above the list calls the set."""
    has_title: bool = False
    """Whether it is a table's column, which has no size above it."""


def from_json(source: Source) -> Listing | None:
    """Read our own JSON; None if the file is something else."""
    if not re.match(rb'\s*\{\s*"(?!SolutionInfo")[^"]*"\s*:', source.data):
        return None
    content = parse_json(source)
    if "solution" not in content or not isinstance(content["solution"], list | None):
        raise source.error("this JSON has no list under `solution`; give the output of a solver")
    if "format_version" in content:
        check_version(source, content["format_version"])
    settings = {key: content.get(key) for key in ("digest", "budget", "size", "lower_bound")}
    if content["solution"] is None:
        # What `extract` prints of a NO is about the source, whose budget is k.
        settings["budget"] = content.get("k", settings["budget"])
        settings["basis"] = str(content.get("infeasible_by") or "")
        refuted = content.get("status") == "infeasible" or content.get("answer") == "no"
        return Listing([], settings | {"status": "infeasible" if refuted else "unknown"})
    settings["status"] = "optimal" if content.get("status") == "optimal" else "feasible"
    return Listing([(None, str(restored_name(name))) for name in content["solution"]], settings)


def from_lines(source: Source, find: Callable[[str], Hashable | None]) -> Listing:
    """Sort a file's lines into vertices, settings and comments. `find` looks a name up."""
    listing = Listing()
    has_row_numbers = False
    for line, text in source.lines():
        # A line that is a vertex's name means that vertex, whatever else it looks like.
        if text and text[0] != '"' and find(text) is not None:
            listing.entries.append((line, text))
        elif re.match(r"c fcrit\b(?! (export:|name|role|process) | solution$)", text):
            if not (own := re.fullmatch(r"c fcrit (format|digest|budget) (-?\w+)", text)):
                raise source.error(f"{shown(text)} means nothing; write `c fcrit budget K`, or reword it", line)
            listing.settings[own[1]] = own[2] if own[1] == "digest" else number(own[2])
        elif (header := _HEADER.fullmatch(text)) and "size" not in listing.settings:
            # Above the `s` line, a bare `c` is a comment after all.
            listing.entries = [entry for entry in listing.entries if not _COMMENT.match(entry[1])]
            listing.settings |= {"vertices": header[1] and int(header[1]), "size": int(header[2]), "line": line}
            listing.noun = _KINDS.get(text.split()[1], "")
        elif text.startswith("c optimal by "):
            listing.settings["status"] = "optimal"
        elif text.startswith("c infeasible by "):
            listing.settings["basis"] = _unquoted(text.removeprefix("c infeasible by "))
        elif _COMMENT.match(text):
            said = [noun for noun in ("vertex cover", "independent set") if noun in text.lower()]
            is_above_the_list = not listing.entries and "size" not in listing.settings
            if len(said) == 1 and is_above_the_list:
                listing.noun = said[0]
        elif not listing.entries and (title := _COLUMN_TITLE.fullmatch(text)):
            has_row_numbers = bool(title["index"])
            listing.has_title = True
        else:
            cells = re.split("[,;\t]", text, maxsplit=1)[-1] if has_row_numbers else text
            listing.entries += [(line, _unquoted(word)) for word in _words(cells, find)]
    return listing


def numbers_in_bulk(source: Source, names: Sequence[Hashable]) -> tuple[Listing, list[int]] | None:
    """Read a long file in PACE's form at once. Returns its header and its vertices; None if anything is unusual."""
    header = re.search(rb"(?m)^s [a-z]+ \d+ \d+\n", source.data[:1000])
    if not header or len(source.data) < _BULK_FROM_BYTES or not isinstance(names, range):
        return None
    body = source.data[header.end() :]
    if body.translate(None, b"0123456789\n") or b"\n0" in b"\n" + body:
        return None
    listing = from_lines(Source(source.name, source.data[: header.end()]), lambda _: None)
    numbers = np.fromstring(body, dtype=np.int64, sep="\n")
    is_plain = not listing.entries and len(numbers) and (np.diff(numbers) > 0).all()
    return (listing, numbers.tolist()) if is_plain and int(numbers[0]) in names and int(numbers[-1]) in names else None


def without_size(
    source: Source, listing: Listing, find: Callable[[str], Hashable | None], first: int | None, size_first: bool | None
) -> Listing:
    """Take a first number that counts the other entries for their size, or refuse it if it may be a vertex."""
    if not listing.entries or size_first is False or listing.has_title:
        return listing
    (line, text), *rest = listing.entries
    lines = [other for other, _ in rest]
    if size_first is None:
        if text != str(len(rest)) or line in lines:
            return listing
        is_vertex = (find(text) is not None or first is not None) and all(text != other for _, other in rest)
        if is_vertex and len(set(lines)) == len(lines):
            cause = f"{text} may be the size of the set or one of its vertices"
            remedy = "pass " + option("size_first", True) + " or " + option("size_first", False)
            raise source.error(f"{cause}; " + remedy + "; a first line `s set VERTICES SIZE` settles it too", line)
    return replace(listing, entries=rest, settings=listing.settings | {"size": number(text), "line": line})


def _words(text: str, find: Callable[[str], Hashable | None]) -> list[str]:
    """Split a line that lists several vertices. Spaces part them only if the cells as a whole are no names."""
    # DIMACS puts a `v` first, and cliquer a summary.
    text = re.sub(r"^(v\s+(?=\d)|size=\d+, weight=\d+:)", "", text)
    cells = [cell.strip() for cell in re.split("[,;\t]", text) if cell.strip()]
    if all(cell[0] != '"' and find(cell) is not None for cell in cells):
        return cells
    return _WORD.findall(text)


def _unquoted(word: str) -> str:
    """Take off the quotes that JSON or Python has put around a name."""
    if word[0] == '"':
        with suppress(ValueError):
            return json.loads(word)
    elif word[0] == word[-1] == "'":
        return word[1:-1]
    return word
