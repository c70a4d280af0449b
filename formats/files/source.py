"""The one way in: open, decompress and decode a file, within the size limits."""

import codecs
import io
import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path

from fcrit.errors import InputError, Text, TooLargeError, byte_size, joined, option, shown, warn
from fcrit.formats.files.limits import MAX_DOCUMENT_LINE, MAX_NESTING, MAX_UNSEEN_VERTICES
from fcrit.formats.files.unpacking import raw_bytes, unpacked

FilePath = str | os.PathLike[str]

# In order of preference. Short UTF-8 may well look more like Windows-1252 to the library.
_ENCODINGS = ["utf_8", "utf_32", "utf_16", "cp1252"]
_PACKING = re.compile(r"(?i)(\.tar)?\.(gz|bz2|xz|lzma|zst|tgz|tar)$")
_FORMAT_EXTENSIONS = re.compile(
    r"(?i)\.((clq|col)\.b|b|dimacs|clq|col|mis|gr|ds|graph|metis|chaco|mtx|graphml|xml|gml|gexf|net|paj|dot|gv|json|cyjs"
    r"|[gsd]6|pc|kthlist|nde|sif|adjlist|edges|edgelist|el|csv|tsv|txt|dat|in|lst|mat|cnf|opb|hgr)$"
)
_OUR_COMMENTS = re.compile(rb"(?:c fcrit .*+\n)*+")
_COMMENT = re.compile(r"[#%]|//|c(\s|$)")


@dataclass
class Source:
    """A file's content and what a reader needs to report on it. After `decode`, `data` is UTF-8 with LF line ends."""

    name: str
    data: bytes
    notes: list[Text] = field(default_factory=list)
    member: str = ""
    """The file's name inside its archive, if it came in one."""

    @property
    def extension(self) -> str:
        return extension_of(self.member or self.name)

    def error(self, cause: Text, line: int | None = None, kind: type[InputError] = InputError) -> InputError:
        """Return the error for a fault in this file, for the caller to raise."""
        place = f"{self.name}, line {line}" if line else self.name
        return kind(f"{place}: " + cause)

    def offset_after(self, line: int) -> int:
        """Return where the line after this one begins."""
        return sum(map(len, islice(io.BytesIO(self.data), line)))

    def line_at(self, offset: int) -> int:
        """Return the number of the line that holds the byte at this offset."""
        return self.data.count(b"\n", 0, offset) + 1

    @property
    def last_line(self) -> int:
        return self.line_at(max(len(self.data) - 1, 0))

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield every line, stripped, with its number."""
        return ((number, line.decode().strip()) for number, line in enumerate(io.BytesIO(self.data), 1))

    @cached_property
    def top(self) -> list[tuple[int, str]]:
        """The first lines that are no comments in any format."""
        # A comment for each vertex may stand above the first line that counts.
        start = _OUR_COMMENTS.match(self.data).end()  # type: ignore[union-attr]
        file = io.BytesIO(self.data)
        file.seek(start)
        texts = enumerate((line.decode().strip() for line in file), self.line_at(start))
        lines = ((line, text) for line, text in texts if text and not _COMMENT.match(text))
        return list(islice(lines, 100))

    @cached_property
    def head(self) -> str:
        """Those lines with single spaces, for recognising a format."""
        return "".join(" ".join(text[:10_000].split()) + "\n" for _, text in self.top)

    def integer(self, token: str, line: int, what: str) -> int:
        """Read a whole number without a sign, or raise an error that calls it `what`."""
        if token.isascii() and token.isdecimal() and len(token) < 99:
            return int(token)
        raise self.error(f"expected {what}, a whole number, but found {shown(token)}", line)

    def vertex_count(self, token: str, line: int) -> int:
        """Read a header's number of vertices. An absurd one is refused before anything is allocated for it."""
        n = self.integer(token, line, "the number of vertices")
        if n > min(MAX_UNSEEN_VERTICES + len(self.data), 2**31 - 1):
            raise TooLargeError(
                f"{self.name}, line {line}: the header claims {n:,} vertices, too many for a file of "
                f"{byte_size(len(self.data))} (the limit is {MAX_UNSEEN_VERTICES:,} plus one per byte); correct it"
            )
        return n

    def check_line_lengths(self, limit: int) -> None:
        """Refuse a line of more than `limit` bytes."""
        start = 0
        while start + limit < len(self.data):
            line_end = self.data.rfind(b"\n", start, start + limit + 1)
            if line_end < 0:
                cause = f"the line is longer than {byte_size(limit)}, the limit; break it into several"
                raise self.error(cause, self.line_at(start), TooLargeError)
            start = line_end + 1

    def too_deep(self, line: int | None) -> InputError:
        """Return the error for nesting past the limit."""
        return self.error(f"it is nested more than {MAX_NESTING} deep, the limit; flatten it", line, TooLargeError)

    def note(self, note: Text) -> None:
        """Keep a remark for the one warning about this file."""
        if note not in self.notes:
            self.notes.append(note)

    def decode(self, encoding: str | None = None, has_flag: bool = False) -> None:
        """Turn `data` into UTF-8 with LF line ends. `has_flag` tells whether the user can name this file's encoding."""
        remedy = "name its encoding with " + option("encoding") if has_flag else "save it as UTF-8"
        data = self.data if self.data.isascii() and not encoding else self._text(encoding, remedy).encode()
        if b"\r" in data:
            # Line ends that were converted twice have two carriage returns.
            data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        # Ctrl-Z ends some DOS files.
        self.data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
        first_zero = self.data.find(b"\0")
        if first_zero >= 0:
            raise self.error(
                "binary data, or UTF-16 without its mark; if it is text, " + remedy, self.line_at(first_zero)
            )
        self.check_line_lengths(MAX_DOCUMENT_LINE)

    def _text(self, encoding: str | None, remedy: Text) -> str:
        """Decode `data`, which is Unicode or Windows-1252 unless the user or an XML declaration names its encoding."""
        from charset_normalizer import from_bytes

        declared = re.match(rb"<\?xml[^>]*encoding=.(?!(?i:utf))([\w.-]+)", self.data)
        named = encoding or (declared and declared[1].decode())
        try:
            if named:
                return self.data.decode(named)
        except (LookupError, UnicodeError):
            raise self.error(f"not text in the encoding {shown(named)}; " + remedy) from None
        fitting = from_bytes(self.data, cp_isolation=_ENCODINGS, threshold=math.inf, preemptive_behaviour=False)
        text = next((own for name in _ENCODINGS for own in fitting if name in own.could_be_from_charset), None)
        if text is None or (text.encoding == "cp1252" and not self.data.decode(errors="ignore").isascii()):
            line = self.data.decode(errors="replace").partition("\ufffd")[0].count("\n") + 1
            raise self.error("binary data, or text that is neither all Unicode nor all Windows-1252; " + remedy, line)
        if text.encoding == "cp1252":
            self.note("not UTF-8, so read as Windows-1252 (if that garbles a name, " + remedy + ")")
        return str(text)


@contextmanager
def opened(path: FilePath) -> Iterator[Source]:
    """Read and decompress a file, or standard input for "-". Errors and notes are dealt with as in `reported_on`."""
    with reported_on(path) as source:
        source.data, source.member = unpacked(raw_bytes(path))
        yield source


@contextmanager
def opened_text(path: FilePath) -> Iterator[Source]:
    """Do as `opened` does, and decode the file."""
    with opened(path) as source:
        source.decode()
        yield source


@contextmanager
def reported_on(path: FilePath) -> Iterator[Source]:
    """Yield a source without data yet. Errors raised inside name the file, and its notes become one warning."""
    name = "standard input" if path == "-" else os.fspath(path)
    source = Source(name, b"")
    try:
        yield source
    except MemoryError:
        raise TooLargeError(f"{name}: too large for the memory available") from None
    except InputError as fault:
        if str(fault).startswith((f"{name}:", f"{name},")):
            raise
        named = type(fault)(f"{name}: " + fault.message)
        for kept_traceback in getattr(fault, "__notes__", ()):
            named.add_note(kept_traceback)
        raise named from fault.__cause__
    if source.notes:
        warn(f"{name}: " + joined("; ", source.notes))


def extension_of(name: FilePath) -> str:
    """Return the extension that names the format, which stands before any that names a compression."""
    return Path(_PACKING.sub("", os.fspath(name).lower())).suffix


def stem_of(path: FilePath) -> str:
    """Return a file's name without the extensions of its compression and its format. Any other ending stays."""
    return _FORMAT_EXTENSIONS.sub("", _PACKING.sub("", os.path.basename(path)))
