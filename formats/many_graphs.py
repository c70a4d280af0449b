"""`read_graphs`: every graph of a file or a pipe, with only a piece of it in memory at a time."""

import io
import re
from collections.abc import Callable, Iterator
from itertools import count
from typing import IO

from fcrit.compression import decompressing
from fcrit.errors import TooLargeError, byte_size
from fcrit.formats.files.limits import MAX_BYTES, MAX_LINE
from fcrit.formats.files.source import FilePath, Source, reported_on
from fcrit.formats.files.unpacking import binary_file, read_at_most, unpacked
from fcrit.formats.format import Reader
from fcrit.formats.graphs import graph6, plantri
from fcrit.formats.graphs.parsed import Options, Parsed, SeveralGraphsError
from fcrit.formats.reading import built, reader_for, reader_named
from fcrit.graph import Graph

_HEADER = re.compile(r">>\w+6<<")
_LINE_FORMATS = (graph6.READER, plantri.ASCII_READER)
# The format is told from so many bytes, and the rest of the line that they end in.
_FIRST_BYTES = 4096


def read_graphs(path: FilePath, *, format: str | None = None) -> Iterator[Graph]:
    """Yield every graph of a file, such as the output of nauty's geng or of plantri.

    Files in graph6, sparse6, digraph6, planar_code and plantri's ascii form are read as a stream, so they may be of any
    length. A file in another format is read whole. The vertices have the names that `read_graph` gives them.
    """
    for graph in graphs_or_lines(path, format):
        yield graph6.graph_of(graph) if isinstance(graph, str) else graph


def graphs_or_lines(path: FilePath, format: str | None = None) -> Iterator[Graph | str]:
    """Yield each graph. One that the file has in short graph6 stays text, which is quicker to decode in bulk."""
    with reported_on(path) as source, binary_file(path) as file:
        yield from _graphs(source, decompressing(file), format)


def _graphs(source: Source, file: io.BufferedReader, format: str | None) -> Iterator[Graph | str]:
    """Choose the reader from the first lines, and yield what it reads."""
    start = file.peek()
    if not start.strip():
        return
    reader = _streaming_reader(Source(source.name, start[: start.find(b"\n", _FIRST_BYTES) + 1 or None]), format)
    if reader is plantri.CODE_READER:
        for parsed in plantri.coded_graphs(source, file.read):
            yield _graph(source, parsed)
    elif reader is plantri.ASCII_READER:
        for line, text in _lines(source, file, plantri.with_letters_as_text):
            yield _graph(source, plantri.ascii_graph(source, line, " ".join(text.split())))
    elif reader is graph6.READER:
        yield from _graph6_graphs(source, file)
    else:
        yield from _whole_file_graphs(source, file, format)


def _streaming_reader(start: Source, format: str | None) -> Reader | None:
    """Return the reader if the file can be read piece by piece."""
    if format is not None:
        return reader_named(format)
    if plantri.CODE_READER.recognises(start):
        return plantri.CODE_READER
    if (text := plantri.with_letters_as_text(start.data)) != start.data:
        return plantri.ASCII_READER if plantri.recognises_ascii(Source(start.name, text)) else None
    if not start.data.isascii() or b"\0" in start.data:
        return None
    return next((reader for reader in _LINE_FORMATS if reader.recognises(start)), None)


def _graph6_graphs(source: Source, file: IO[bytes]) -> Iterator[Graph | str]:
    """Yield the graph of each line, and keep the last one for a line of incremental sparse6."""
    previous: Parsed | str | None = None
    for line, text in _lines(source, file):
        if graph6.is_short_graph6(text):
            previous = text
            yield text
        elif not _HEADER.fullmatch(text):
            if isinstance(previous, str):
                previous = graph6.next_graph(source, line, previous, None)
            previous = graph6.next_graph(source, line, text, previous)
            yield _graph(source, previous)


def _whole_file_graphs(source: Source, file: IO[bytes], format: str | None) -> Iterator[Graph | str]:
    """Yield the graphs of a file whose format cannot be read piece by piece."""
    source.data, source.member = unpacked(read_at_most(file, MAX_BYTES))
    options = Options(format)
    reader = reader_for(source, options)
    if reader.read_each:
        for parsed in reader.read_each(source):
            yield _graph(source, parsed)
    elif reader in (graph6.READER, plantri.CODE_READER):
        # It was in an archive, or in another encoding.
        yield from _graphs(source, io.BufferedReader(io.BytesIO(source.data)), reader.names[0])
    else:
        try:
            yield built(source, reader, options).graph
        except SeveralGraphsError:
            raise source.error(
                "it holds several graphs in a format that is read one at a time; save them as graph6"
            ) from None


def _lines(source: Source, file: IO[bytes], as_utf8: Callable[[bytes], bytes] = bytes) -> Iterator[tuple[int, str]]:
    """Yield each line that is not blank, with its number."""
    for line in count(1):
        data = file.readline(MAX_LINE + 1)
        if not data:
            return
        if len(data) > MAX_LINE:
            raise TooLargeError(f"{source.name}, line {line}: the line is longer than {byte_size(MAX_LINE)}, the limit")
        for piece in data.splitlines():
            if text := as_utf8(piece).decode(errors="replace").strip("\ufeff\x1a \t"):
                yield line, text


def _graph(source: Source, parsed: Parsed) -> Graph:
    """Make a simple graph. One note serves for all the graphs of a file."""
    graph, losses = parsed.simple_graph()
    if losses:
        source.note("some graphs were made simple: directions, repeated edges and self-loops do not count")
    return graph
