"""What a format's file declares. `reading` and `writing` each have one table of these."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from fcrit.formats.files.limits import MAX_LINE
from fcrit.formats.files.output import Output, Target
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import Options, Parsed
from fcrit.stream import Stream


class Reader(NamedTuple):
    """How to recognise and read one input format."""

    names: tuple[str, ...]
    """For --from. The first is the one that `info` reports."""
    read: Callable[[Source, Options], Parsed]
    recognises: Callable[[Source], object]
    extensions: tuple[str, ...] = ()
    """These decide only where no format recognises the content."""
    several: bool = False
    """Whether a file may hold several graphs."""
    binary: bool = False
    longest_line: int = MAX_LINE
    read_each: Callable[[Source], Iterator[Parsed]] | None = None
    """Yields all the graphs of a file."""


class Writer(NamedTuple):
    """How to write one output format, and how to estimate the file's size first."""

    names: tuple[str, ...]
    """For --to, and as extensions."""
    write: Callable[[Target, Output], None]
    per_vertex: tuple[float, float]
    per_unit: tuple[float, float]
    """Bytes of fixed text, and how many vertex numbers come with them."""
    unit: str = "edge"
    """What the size limit counts."""
    units: Callable[[Stream], int] = lambda instance: instance.m
