"""`read` and `read_graph`: the path that every graph file takes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from fcrit.errors import InputError, listed, option, shown
from fcrit.formats.files.source import FilePath, Source, opened
from fcrit.formats.format import Reader
from fcrit.formats.graphs import (
    dimacs,
    dimacs_binary,
    dot,
    foreign,
    gexf,
    gml,
    graph6,
    graphml,
    house_of_graphs,
    konect,
    kthlist,
    matrix_market,
    metis,
    nauty_text,
    nde,
    node_link,
    pajek,
    plantri,
)
from fcrit.formats.graphs.parsed import Options, Parsed, number
from fcrit.formats.graphs.tables import reading as tables
from fcrit.formats.graphs.threshold_file import read_thresholds
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.process import Process, process_of_nodes
from fcrit.thresholds import Thresholds, threshold_array

# In the order in which they are tried. Those that go by a mark come first, and the tables last.
_MARKED = [
    dimacs_binary.READER,
    plantri.CODE_READER,
    graphml.READER,
    gexf.READER,
    matrix_market.READER,
    konect.READER,
    dot.READER,
    *node_link.READERS,
    dimacs.READER,
    pajek.READER,
    gml.READER,
    kthlist.READER,
    nde.READER,
    nauty_text.READER,
    house_of_graphs.READER,
    graph6.READER,
    plantri.ASCII_READER,
]
READERS = [*_MARKED, metis.READER, *tables.READERS]
_READERS = {name: reader for reader in READERS for name in reader.names}


def read(
    path: FilePath,
    thresholds: Thresholds | None = None,
    budget: int | None = None,
    *,
    process: str | None = None,
    format: str | None = None,
    index: int | None = None,
    header: bool | None = None,
    allow_truncated: bool = False,
    encoding: str | None = None,
    columns: Sequence[int | str] | None = None,
) -> Instance:
    """Read an instance, or make one of any graph file.

    Parameters
    ----------
    path : path
        The file, or "-" for standard input. It may be compressed.
    thresholds : int, str, mapping or sequence, optional
        In place of the file's own: whatever `Instance` takes, "attr:NAME" for a vertex attribute, or "file:PATH".
    budget : int, optional
        In place of the file's own.
    process : {"reversible", "irreversible"}, optional
        In place of the file's own, which is reversible unless the file says otherwise.
    format : str, optional
        The file's format, such as "metis" or "edgelist". By default it is recognised by the content.
    index : int, optional
        Which graph of a file that holds several, counted from 1.
    header : bool, optional
        Whether the first row of an edge list is no edge, where that is unclear.
    allow_truncated : bool, default False
        Read a file that has fewer edges than it declares.
    encoding : str, optional
        The code page of a file that is not Unicode.
    columns : pair of int or str, optional
        The two columns of a table that hold the ends, by their titles or counted from 1.

    Returns
    -------
    Instance
        Its vertices have the names that the file gives them.

    Raises
    ------
    InputError
        If the file is damaged, or has two readings that differ. The message names the line and the remedy.

    Warns
    -----
    InputWarning
        If anything was merged, dropped or assumed.
    """
    with loaded(path, Options(format, index, header, allow_truncated, encoding, columns)) as file:
        return file.instance(thresholds, budget, process=process)


def read_graph(
    path: FilePath,
    *,
    format: str | None = None,
    index: int | None = None,
    header: bool | None = None,
    allow_truncated: bool = False,
    encoding: str | None = None,
    columns: Sequence[int | str] | None = None,
) -> Graph:
    """Read a graph from a file in any of the formats. The arguments, errors and warnings are those of `read`."""
    with loaded(path, Options(format, index, header, allow_truncated, encoding, columns)) as file:
        file.ignore("weight", "threshold")
        return file.graph


@dataclass(frozen=True)
class GraphFile:
    """A graph file that has been read, with all that it says beside the graph."""

    source: Source
    format: str
    graph: Graph
    attributes: dict[str, Any]
    budget: int | None
    process: Process | None

    @property
    def has_thresholds(self) -> bool:
        """Whether the file is an instance, and not only a graph."""
        return "threshold" in self.attributes or self.format == "ds"

    def instance(
        self, thresholds: Thresholds | None = None, budget: int | None = None, seed: int = 0, process: str | None = None
    ) -> Instance:
        """Make the instance. Each argument that is given takes the place of what the file says."""
        rule = ""
        if isinstance(thresholds, str):
            rule, _, argument = thresholds.partition(":")
        if thresholds is None:
            thresholds = self._own_thresholds()
            if not process and not self.process and not self.format.startswith("dimacs"):
                remedy = option("process") + " names one"
                self.source.note("it names no process, so the reversible one was assumed; " + remedy)
        elif rule == "attr":
            thresholds = self._attribute(argument)
        else:
            self.ignore("weight", "threshold")
            if rule == "file":
                thresholds = read_thresholds(argument, self.graph)
        checked = threshold_array(self.graph, thresholds, seed)
        return Instance(self.graph, checked, self.budget if budget is None else budget, process or self.process)

    def ignore(self, *attributes: str) -> None:
        """Note that the file has these vertex attributes, and that they go unused."""
        for name in attributes:
            if name in self.attributes and self.graph.n:
                self.source.note(f"ignored the file's vertex {name}s")

    def _own_thresholds(self) -> Thresholds:
        """Return the thresholds that the file holds or implies, or refuse a bare graph."""
        if "threshold" in self.attributes:
            return self._attribute("threshold")
        if self.format == "ds":
            return 1
        if "weight" in self.attributes and self.format.startswith("dimacs"):
            self.source.note("took the weights on the `n` lines for thresholds, though fcrit did not write this file")
            return self._attribute("weight")
        remedy = "give it some with " + option("thresholds") + ", or reduce it"
        raise self.source.error("this is a graph without thresholds; " + remedy)

    def _attribute(self, name: str) -> Thresholds:
        """Return a vertex attribute's values, as numbers where they are such."""
        if name not in self.attributes:
            known = listed(sorted(self.attributes), 10) or "none"
            raise self.source.error(f"its vertices have no attribute {shown(name)}; they have {known}")
        values = self.attributes[name]
        if not isinstance(values, np.ndarray):
            converted = cache(number)
            values = [converted(value) if isinstance(value, str) else value for value in values]
        return values


@contextmanager
def loaded(path: FilePath, options: Options) -> Iterator[GraphFile]:
    """Read a graph file. Errors raised inside the block name the file, and notes join its one warning."""
    options = checked(options)
    with opened(path) as source:
        yield built(source, reader_for(source, options), options)


def checked(options: Options) -> Options:
    """Refuse options that no file could satisfy, and give the format its main name."""
    columns = options.columns
    if columns is not None and (isinstance(columns, str) or len(set(map(str, columns))) != 2):
        raise InputError(option("columns") + " takes two different columns, by title or by number from 1")
    return replace(options, format=reader_named(options.format).names[0]) if options.format else options


def reader_for(source: Source, options: Options) -> Reader:
    """Return the reader that the options name or the content calls for. A file of text is decoded on the way."""
    wanted = reader_named(options.format) if options.format else None
    if wanted in (None, dimacs.READER):
        wanted = _marked_reader(source, binary=True) or wanted
    if not (wanted and wanted.binary):
        source.data = plantri.with_letters_as_text(source.data)
        source.decode(options.encoding, has_flag=True)
    return wanted or _recognised(source, options)


def _marked_reader(source: Source, binary: bool = False) -> Reader | None:
    """Return the reader whose mark the file has, among those of binary files or of decoded text."""
    return next((reader for reader in _MARKED if reader.binary == binary and reader.recognises(source)), None)


def reader_named(name: str) -> Reader:
    """Look a format up, or raise InputError with the names that there are."""
    if name.lower() not in _READERS:
        raise InputError(f"unknown input format {shown(name)}; choose from {', '.join(_READERS)}")
    return _READERS[name.lower()]


def _recognised(source: Source, options: Options) -> Reader:
    """Choose the reader by a mark in the content, then by the extension, and else take the file for a table."""
    if marked := _marked_reader(source):
        return marked
    foreign.refuse(source)
    for reader in READERS:
        if source.extension in reader.extensions:
            return reader._replace(read=partial(_read_as_named, reader))
    is_table = options.columns or options.header is not None
    return metis.READER if not is_table and metis.recognises(source) else _READERS["edgelist"]


def _read_as_named(reader: Reader, source: Source, options: Options) -> Parsed:
    """Read a file in the format of its extension. If that fails, say that the name may be at fault."""
    try:
        return reader.read(source, options)
    except InputError as fault:
        if reader.recognises(source) or type(fault) is not InputError:
            raise
        remedy = f"if it is not {reader.names[0]} as its extension says, name its format with " + option("format")
        raise InputError(fault.message + "; " + remedy) from None


def built(source: Source, reader: Reader, options: Options) -> GraphFile:
    """Read the file with this reader, and make its graph."""
    if options.index not in (None, 1) and not reader.several:
        raise source.error(option("index") + " counts from 1 and the file holds 1 graph")
    if options.columns and reader.names[0] not in ("edgelist", "counted"):
        raise source.error(
            option("columns") + f" is for edge lists, and this is read as {reader.names[0]}; leave it out"
        )
    if not reader.binary:
        source.check_line_lengths(reader.longest_line)
    parsed: Parsed = reader.read(source, options)
    source.data = b""
    graph, losses = parsed.simple_graph()
    source.notes += losses
    _note_names_alike(source, graph)
    process = parsed.process or process_of_nodes(parsed.attributes.get("process", ()))
    return GraphFile(source, parsed.format or reader.names[0], graph, parsed.attributes, parsed.budget, process)


def _note_names_alike(source: Source, graph: Graph) -> None:
    """Note two names that differ only in case or in a last full stop, as they may mean one vertex."""
    if isinstance(graph.names, range) or str not in set(map(type, graph.names)):
        return
    words = [name for name in graph.names if isinstance(name, str)]
    folded = [word.casefold().rstrip(".") for word in words]
    if folded == words:
        return
    seen: dict[str, str] = {}
    for word, key in zip(words, folded, strict=True):
        if (other := seen.setdefault(key, word)) != word:
            source.note(f"kept names such as {shown(other)} and {shown(word)} apart")
            return
