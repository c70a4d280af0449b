"""The one way in: open, decompress and decode a file, within the size limits."""

import codecs
import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path

from fcrit.errors import InputError, TooLargeError, byte_size, option, shown, warn
from fcrit.formats.files.limits import MAX_DOCUMENT_LINE, MAX_NESTING, MAX_UNSEEN_VERTICES
from fcrit.formats.files.unpacking import raw_bytes, unpacked

FilePath = str | os.PathLike[str]

_MARKS = {b"\xff\xfe\0\0": "utf-32", b"\0\0\xfe\xff": "utf-32", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}


@dataclass
class Source:
    """A file's content and what a reader needs to report on it. After `decode`, `data` is UTF-8 with LF line ends."""

    name: str
    data: bytes
    notes: list[str] = field(default_factory=list)
    member: str = ""
    """The file's name inside its archive, if it came in one."""

    @property
    def extension(self) -> str:
        return extension_of(self.member or self.name)

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {cause}")

    def line_at(self, offset: int) -> int:
        return self.data.count(b"\n", 0, offset) + 1

    @property
    def last_line(self) -> int:
        return self.line_at(max(len(self.data) - 1, 0))

    def lines(self) -> Iterator[tuple[int, str]]:
        """Every line, stripped, with its number."""
        return ((number, line.decode().strip()) for number, line in enumerate(io.BytesIO(self.data), 1))

    @cached_property
    def top(self) -> list[tuple[int, str]]:
        """The first lines that are no comments in any format."""
        lines = ((line, text) for line, text in self.lines() if text and not re.match(r"[#%]|//|c(\s|$)", text))
        return list(islice(lines, 100))

    @cached_property
    def head(self) -> str:
        """Those lines with single spaces, for recognising a format."""
        return "".join(" ".join(text[:10_000].split()) + "\n" for _, text in self.top)

    def integer(self, token: str, line: int, what: str) -> int:
        if token.isascii() and token.isdecimal() and len(token) < 99:
            return int(token)
        raise self.error(f"expected {what}, a whole number, but found {shown(token)}", line)

    def vertex_count(self, token: str, line: int) -> int:
        """A header's number of vertices, refused if absurd before anything is allocated for it."""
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
                raise TooLargeError(self.error(cause, self.line_at(start)).template)
            start = line_end + 1

    def too_deep(self, line: int | None) -> TooLargeError:
        """Return the error for nesting past the limit."""
        return TooLargeError(
            self.error(f"it is nested more than {MAX_NESTING} deep, the limit; flatten it", line).template
        )

    def note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def decode(self, encoding: str | None = None, has_flag: bool = False) -> None:
        """`has_flag` tells whether --encoding applies to this file."""
        remedy = f"name its encoding with {option('encoding')}" if has_flag else "save it as UTF-8"
        data = self.data
        codec = encoding or _marked_encoding(data)
        try:
            if codec:
                data = data.decode(codec).encode()
            elif not data.isascii():
                try:
                    data.decode()
                except UnicodeDecodeError:
                    # UTF-8 with a stray byte: another code page would garble every other name.
                    if not data.decode(errors="ignore").isascii():
                        raise
                    data = data.decode("cp1252").encode()
                    self.note(f"not UTF-8, so read as Windows-1252 (if that garbles a name, {remedy})")
        except LookupError:
            raise self.error(f"unknown encoding {shown(codec)}; {remedy}") from None
        except UnicodeError as fault:
            line = self.line_at(getattr(fault, "start", 0))
            raise self.error(f"not text in {codec or 'UTF-8'}; {remedy}", line) from None
        if b"\r" in data:
            data = re.sub(rb"\r+\n", b"\n", data) if b"\r\r\n" in data else data.replace(b"\r\n", b"\n")
            data = data.replace(b"\r", b"\n")
        # Ctrl-Z ends some DOS files.
        self.data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
        if (zero := self.data.find(b"\0")) >= 0:
            raise self.error("binary data, not text in a format that fcrit reads", self.line_at(zero))
        self.check_line_lengths(MAX_DOCUMENT_LINE)


@contextmanager
def opened(path: FilePath) -> Iterator[Source]:
    """The file, or standard input for "-", decompressed. Notes made on it come out as one warning at the end."""
    name = "standard input" if path == "-" else os.fspath(path)
    try:
        data, member = unpacked(name, raw_bytes(name, path))
        source = Source(name, data, member=member)
        del data  # A reader frees the text as soon as it can.
        yield source
    except MemoryError:
        raise TooLargeError(f"{name}: too large for the memory available") from None
    except InputError as fault:
        if str(fault).startswith(name):
            raise
        raise type(fault)(f"{name}: {fault.template}") from None
    if source.notes:
        warn(f"{name}: {'; '.join(source.notes)}")


def extension_of(name: FilePath) -> str:
    """The extension that names the format, after any that names a compression."""
    return Path(re.sub(r"\.(gz|bz2|xz|lzma)$", "", os.fspath(name).lower())).suffix


def _marked_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark, zero bytes or an XML declaration gives away."""
    for mark, codec in _MARKS.items():
        if data.startswith(mark):
            return codec
    # UTF-16 without a mark shows in the zero half of its ASCII characters.
    even = data[0:200:2]
    odd = data[1:200:2]
    for codec, zeros, letters in ("utf-16-le", odd, even), ("utf-16-be", even, odd):
        if 2 * zeros.count(0) > len(zeros) and 10 * letters.count(0) < len(letters):
            return codec
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", data)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None
