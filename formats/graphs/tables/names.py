"""From a table's cells to vertices: which spellings are one name, and which are no name at all."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal
from itertools import filterfalse
from typing import Any

import numpy as np

from fcrit.arrays import Ints, distinct_values
from fcrit.errors import option, shown
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import Parsed, typed_names
from fcrit.formats.graphs.tables.rows import SHEET_ERROR
from fcrit.formats.graphs.tables.table import Codebook
from fcrit.vertices import checked_names

_INTEGER = re.compile(r"-?[0-9]+").fullmatch
_WHOLE_FLOAT = re.compile(r"[-+]?[0-9]{1,30}([.,]0+)?|[-+]?[0-9](\.[0-9]{1,30})?[eE][-+]?[0-9]{1,2}").fullmatch
_GROUPED = re.compile(r"[0-9]{1,3}([ ,.'’\u00a0\u202f][0-9]{3})+([.,]0+)?|[$€£] ?[0-9].*|[0-9.,]+ ?[$€£%]").fullmatch
# Nan and Null are people's names.
_MISSING = re.compile(rf"NaN|nan|NAN|null|NULL|(?i:n/a|<na>|\.{{2,3}}|…|{SHEET_ERROR})").fullmatch
# No missing value or formatted number begins like this, so most names need no further look.
_ORDINARY_WORD = re.compile(r"[A-Za-z]\w{4}").match
MISSING_NUMBER = re.compile(r"(?i)nan?|#?n/a|null|none|nil|[-+]?inf(inity)?|[-–—?.]").fullmatch


LineFinder = Callable[[str], int | None]
"""Finds the line on which a text first stands."""


def vertex_names(source: Source, texts: Sequence[str], line_of: LineFinder, literal: bool) -> list[Hashable]:
    """Return a name for each spelling. With `literal`, one that looks like a missing value is a name too."""
    words = list(filterfalse(_INTEGER, texts))
    if not literal:
        _refuse_non_names(source, texts, words, line_of)
    if words and all(map(_WHOLE_FLOAT, words)):
        numbers = _whole_numbers(source, texts, line_of)
        if numbers is not None:
            return numbers
    if not literal:
        _check_look_alikes(source, texts, line_of)
    if all(map(str.isascii, texts)):
        return list(typed_names(texts))
    # An accent may be part of its letter or follow it. The spellings change only if both occur for one name.
    composed = [unicodedata.normalize("NFC", text) for text in texts]
    return list(typed_names(composed if len(set(composed)) < len(texts) else texts))


def _refuse_non_names(source: Source, texts: Sequence[str], words: list[str], line_of: LineFinder) -> None:
    """Refuse a missing value or a formatted number among the `words`, which are the texts that are no integers."""
    are_mostly_numbers = 2 * len(words) <= len(texts)
    # Among country codes, NA is Namibia.
    are_two_letter_codes = all(len(text) == 2 for text in words)
    for text in filterfalse(_ORDINARY_WORD, words):
        is_missing = _MISSING(text) or (text == "NA" and not are_two_letter_codes)
        if is_missing or (are_mostly_numbers and MISSING_NUMBER(text)):
            cause = f"{shown(text)} looks like a missing value; fill it in or remove the row"
        elif _GROUPED(text) and len(words) < len(texts):
            cause = f"{shown(text)} looks like a formatted number; write plain digits"
        else:
            continue
        raise source.error(f"{cause}, or pass " + option("format", "edgelist") + " if it is a name", line_of(text))


def _whole_numbers(source: Source, texts: Sequence[str], line_of: LineFinder) -> list[Hashable] | None:
    """Read names such as 2.0 and 1e3, which a spreadsheet makes of integers. None if one is no whole number."""
    values = [Decimal(text.replace(",", ".")) for text in texts]
    for text, value in zip(texts, values, strict=True):
        lacks_digits = value >= 10**5 and len(value.as_tuple().digits) <= value.adjusted()
        # R writes a number as 1e+05 only where that is exact and shorter.
        is_from_r = "e" in text and len(text) <= value.adjusted() < 15
        if lacks_digits and not is_from_r:
            raise source.error(f"{shown(text)} has lost its last digits; write the names in full", line_of(text))
    if any(value != int(value) for value in values):
        return None
    return [int(value) for value in values]


def _check_look_alikes(source: Source, texts: Sequence[str], line_of: LineFinder) -> None:
    """Refuse names that differ only in what cannot be seen."""
    unusual = [text for text in texts if not text.isascii()]
    seen = {text: text for text in texts if text.isascii()} if unusual else {}
    for text in unusual:
        # Only spaces and widths: x² is not x2.
        plain = re.sub(r"[\s\uff01-\uff5e]", lambda odd: unicodedata.normalize("NFKC", odd[0]), text)
        other = seen.setdefault(unicodedata.normalize("NFC", re.sub("[\u200b\ufeff]", "", plain)), text)
        if unicodedata.normalize("NFC", other) != unicodedata.normalize("NFC", text):
            cause = f"{text!a} looks like {other!a}; spell them alike"
            raise source.error(
                f"{cause}, or pass " + option("format", "edgelist") + " if they are two vertices", line_of(text)
            )


def graph_of(
    source: Source, codebook: Codebook, edges: Ints, other_vertices: Ints, line_of: LineFinder, literal: bool = False
) -> Parsed:
    """Make a graph of a table's codes. Numbers come in order, and words as they first appear."""
    codes = np.r_[edges.ravel(), other_vertices] if len(other_vertices) else edges.ravel()
    distinct, places = distinct_values(codes)
    if not len(distinct) or distinct[0] >= 0:
        return Parsed(len(distinct), places[: edges.size].reshape(-1, 2), checked_names(len(distinct), distinct))

    first_use = np.full(len(distinct), len(codes))
    np.minimum.at(first_use, places, np.arange(len(codes)))
    order = np.argsort(first_use)
    spellings = list(map(codebook.text, distinct[order].tolist()))
    spelled = vertex_names(source, spellings, line_of, literal)
    # Several spellings, such as 2 and 2.0, may be one name.
    names: list[Any] = list(dict.fromkeys(spelled))
    if all(type(name) is int for name in names):
        names.sort()
    positions = np.empty(len(distinct), dtype=np.int32)
    if names == spelled:
        positions[order] = np.arange(len(names))
    else:
        position = {name: place for place, name in enumerate(names)}
        positions[order] = [position[name] for name in spelled]
    return Parsed(len(names), positions[places[: edges.size]].reshape(-1, 2), names)
