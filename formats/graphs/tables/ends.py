"""Which two columns of a table hold the ends of the edges.

Every other column must be an index or an attribute of the edges, and no other pair of columns may fit as well.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from fcrit.arrays import Ints, distinct_values
from fcrit.errors import InputError, listed, option, shown
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import Options
from fcrit.formats.graphs.tables.header import Header
from fcrit.formats.graphs.tables.table import EMPTY, Codebook, Table, is_number

Pair = tuple[int, int]

_INDEX_TITLE = re.compile(r"(?i)|#|x|no\.?|nr\.?|row|idx|index|(edge[ _]?)?id|edge|unnamed: ?0").fullmatch
_VALUE_TITLE = re.compile(r"(?i)weight|value|label|threshold|degree|cost|length|distance|time|count|age|type").fullmatch
_DATE_OR_GAP = re.compile(r"\d+[-/:.]\d+[-/:.]|NA$").match
# Beyond this, the user has to name the columns.
_MAX_COLUMNS = 200


def _is_number_date_or_gap(cell: str) -> bool:
    return is_number(cell) or bool(_DATE_OR_GAP(cell))


@dataclass(eq=False)
class _Column:
    """A column's cells in the rows that have more than one."""

    index: int
    codes: Ints
    codebook: Codebook

    @cached_property
    def values(self) -> Ints:
        """The distinct codes, without that of the empty cell."""
        distinct = distinct_values(self.codes)[0]
        return distinct[distinct != EMPTY]

    @cached_property
    def is_full(self) -> bool:
        """Whether no cell is empty."""
        return not (self.codes == EMPTY).any()

    @property
    def has_no_repeats(self) -> bool:
        """Whether no two cells are equal."""
        return len(self.values) + (not self.is_full) == len(self.codes)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether it holds only numbers, dates and gaps."""
        fits = self.codebook.test(self.values, _is_number_date_or_gap, numbers=True, fractions=True)
        return bool(fits.all())

    @cached_property
    def whole_numbers(self) -> Ints | None:
        """The cells' values, if all are whole numbers."""
        if self.codes.min(initial=0) >= 0:
            return self.codes
        if not self.is_full:
            return None
        numbers = []
        for cell in map(self.codebook.text, self.values):
            if "," in cell or not is_number(cell) or not float(cell).is_integer():
                return None
            numbers.append(float(cell))
        return np.array(numbers)[np.searchsorted(self.values, self.codes)]

    @cached_property
    def counts_from(self) -> int | None:
        """The number of the first row, 0 or 1, if the column numbers the rows."""
        numbers = self.whole_numbers
        if numbers is None or not len(numbers) or numbers[0] not in (0, 1) or (np.diff(numbers) != 1).any():
            return None
        return int(numbers[0])

    def opens_braces(self) -> Ints:
        """Tell which cells are networkx's {attributes}."""
        return self.codebook.test(self.codes, lambda cell: cell.startswith("{"), fractions=False)

    def shares_a_value(self, other: "_Column") -> bool:
        """Tell whether some name stands in both columns, as it would in the two ends of a real graph."""
        return bool(np.isin(self.values, other.values).any())

    def makes_a_loop(self, other: "_Column") -> bool:
        """Tell whether some row has the same cell in both columns."""
        return bool((self.codes == other.codes).any())

    def decimals(self) -> list[int]:
        """Return the distinct cells that are all digits, as numbers."""
        cells = map(self.codebook.text, self.values.tolist())
        return [int(cell) if len(cell) < 19 else 10**18 for cell in cells if cell.isdecimal()]


def end_columns(source: Source, options: Options, header: Header, body: Table) -> Pair:
    """Return the two columns, counted from 0, or refuse the table if they are in doubt."""
    width = body.width or 2
    if options.columns:
        first, second = (_column_named(source, wanted, header.titles or [], width) for wanted in options.columns)
        return first, second
    if header.ends:
        return header.ends
    if not header.titles and (options.format or width == 2):
        return 0, 1

    columns = _candidates(source, header, body)
    fitting = _fitting_pairs(columns, has_titles=header.titles is not None)
    if len(fitting) == 1:
        return fitting[0]
    if not fitting:
        raise _nothing_fits(source, body)
    choices = " or ".join(option("columns", [first + 1, second + 1]) for first, second in fitting)
    cause = "two pairs of columns may hold the ends, and give different graphs"
    raise source.error(f"{cause}; pass {choices}", int(body.lines[np.argmax(body.widths)]))


def _candidates(source: Source, header: Header, body: Table) -> list[_Column]:
    """Return the columns whose titles do not rule them out."""
    titles = header.titles or []
    width = max(body.width or 2, len(titles))
    has_several_cells = body.widths > 1
    line = int(body.lines[0]) - 1 if len(body) else 1
    remedy = f"pass {option('columns', ['A', 'B'])}"

    first = _Column(0, body.column(0)[has_several_cells], body.codebook)
    words = [body.codebook[title.encode()] for title in set(titles[1:]) if title and not title.isdecimal()]
    if width > 2 and len(words) > 1 and np.isin(words, first.values).sum() > 1:
        cause = "its titles recur in the first column, as in an adjacency matrix, but rows and columns do not match"
        raise source.error(f"{cause}; correct it, or {remedy} if it is an edge list", line)
    if width > _MAX_COLUMNS:
        raise _nothing_fits(source, body)

    columns = [first, *(_Column(i, body.column(i)[has_several_cells], body.codebook) for i in range(1, width))]
    if width > 2 and titles and _INDEX_TITLE(titles[0]) and first.has_no_repeats:
        columns.remove(first)
    columns = [column for column in columns if column.index >= len(titles) or not _VALUE_TITLE(titles[column.index])]
    if len(columns) < 2:
        cause = "by its titles this lists vertices and their values, not edges"
        raise source.error(f"{cause}; {remedy} if two columns are the ends", line)
    return columns


def _fitting_pairs(columns: list[_Column], has_titles: bool) -> list[Pair]:
    """Return the pairs that may be the ends. Titles vouch for the cells, so that none is half of a name."""
    first, second, *others = columns
    if not has_titles and any(column.opens_braces().any() for column in others[1:]):
        return []  # networkx puts its {attributes} right after the ends, so a name holds a space.
    others = [column for column in others if not (column.opens_braces() | (column.codes == EMPTY)).all()]
    if not others:
        return [(first.index, second.index)]
    if not has_titles and len(first.codes) <= len(others):
        return []  # It is wider than long, as an array with the ends in two rows would be.
    if all(column.is_numeric for column in others):
        pairs = _beside_numbers(first, second, others, has_titles)
    else:
        pairs = _beside_words(first, second, others, has_titles)
    return [(one.index, other.index) for one, other in pairs]


def _beside_words(
    first: _Column, second: _Column, others: list[_Column], has_titles: bool
) -> list[tuple[_Column, _Column]]:
    """Find the ends beside columns of words. Just one pair may share values, so that the rest are attributes."""
    columns = [first, second, *others]
    sharing = []
    for one, other in combinations(columns, 2):
        # Further columns of numbers share values by chance.
        is_telling = (one, other) == (first, second) or not (one.is_numeric and other.is_numeric)
        if is_telling and one.shares_a_value(other):
            sharing.append((one, other))
    third = others[0]
    is_indexed = first.counts_from is not None and len(others) == 1 and not (second.is_numeric or third.is_numeric)
    if is_indexed and sharing in ([], [(second, third)]):
        return [(second, third)] if sharing or has_titles or first.codes[0] == 0 else []
    if len(sharing) != 1 or sharing[0][0].makes_a_loop(sharing[0][1]):
        return []
    if has_titles:
        return sharing
    is_regular = all(column.is_full for column in columns)
    return sharing if is_regular and (len(others) == 1 or sharing == [(first, second)]) else []


def _beside_numbers(
    first: _Column, second: _Column, others: list[_Column], has_titles: bool
) -> list[tuple[_Column, _Column]]:
    """Find the ends beside columns of numbers, which are weights unless the first column may be an index."""
    third = others[0]
    rows = len(first.codes)
    has_loops = first.makes_a_loop(second)
    if not has_titles and not third.is_full and _may_be_neighbours(first, second, third):
        return []
    # Three values of each column are enough to tell whether there are more than two in all.
    has_two_values_at_most = len(np.union1d(first.values[:3], second.values[:3])) <= 2
    if (has_two_values_at_most and rows > 2) or (len(others) > 2 and has_loops):
        return []  # It may be a matrix.
    if third.whole_numbers is None:
        return [(first, second)]
    if rows == 2 and not has_titles and (has_loops or third.shares_a_value(first) or third.shares_a_value(second)):
        return []  # The two rows may be the two ends of three edges.

    later_pair_shares = second.shares_a_value(third)
    is_indexed = first.counts_from == 0 or (first.counts_from == 1 and later_pair_shares)
    is_labelled = later_pair_shares and first.has_no_repeats and not first.shares_a_value(second)
    if second.is_numeric:
        has_rival = (is_indexed or is_labelled) and not second.makes_a_loop(third)
    else:
        has_rival = is_indexed
    return [(first, second), (second, third)] if has_rival else [(first, second)]


def _may_be_neighbours(first: _Column, second: _Column, third: _Column) -> bool:
    """Tell whether a third column with gaps may hold further neighbours, as in an adjacency list."""
    numbers = third.decimals()
    if not numbers or len(numbers) < len(third.values):
        return False
    return first.has_no_repeats or max(numbers) <= max(first.decimals() + second.decimals(), default=-1)


def _nothing_fits(source: Source, body: Table) -> InputError:
    """Return the error for a table in which no pair of columns can be the ends."""
    cause = f"this row has {body.width} entries, and nothing tells which two are the ends of an edge"
    remedy = (
        f"quote names with spaces, pass {option('columns', ['A', 'B'])}, "
        f"or name the format with {option('format', 'adjlist')}, matrix or sif"
    )
    return source.error(f"{cause}; {remedy}", int(body.lines[np.argmax(body.widths)]) if len(body) else 1)


def _column_named(source: Source, wanted: int | str, titles: list[str], width: int) -> int:
    """Find the column that the user means by a title, or by a number from 1."""
    if str(wanted).isdecimal() and 1 <= int(wanted) <= max(width, len(titles)):
        return int(wanted) - 1
    if titles.count(str(wanted)) == 1:
        return titles.index(str(wanted))
    known = f", or by one of the titles {listed(titles, 8)}" if titles else ""
    raise source.error(f"there is no column {shown(wanted)}; name it by a number from 1 to {width}{known}")
