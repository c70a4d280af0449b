"""The one way in: open, decompress and decode a file, within the size limits."""

import codecs
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from itertools import islice
from lzma import LZMAError
from pathlib import Path
from typing import BinaryIO

from fcrit.errors import InputError, TooLargeError, byte_size, option, shown, warn

FilePath = str | os.PathLike[str]

MAX_BYTES = 16 * 10**9
# Text that packs better than this is padding or one line repeated; our own GraphML reaches about 130 with xz.
MAX_EXPANSION, FREE_EXPANSION = 200, 32 * 10**6
# Isolated vertices take no room in a file, so a header could claim any number of them.
MAX_UNSEEN_VERTICES = 10_000_000

_COMPRESSIONS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9](1AY&SY|\x17rE8P)": "bz2", rb"\xfd7zXZ\x00": "lzma"}
_UNREAD = {
    b"PK\x03\x04": "a spreadsheet (xlsx, ods) or another zip file",
    b"\xd0\xcf\x11\xe0": "an Excel spreadsheet",
    b"\x28\xb5\x2f\xfd": "a zstd file",
    b"\x93NUMPY": "a numpy .npy file",
    b"MATLAB ": "a MATLAB file",
    b"PAR1\x15": "a Parquet file",
    b"\x80\x04\x95": "a Python pickle",
    b"\x80\x05\x95": "a Python pickle",
}
_MARKS = {b"\xff\xfe\0\0": "utf-32", b"\0\0\xfe\xff": "utf-32", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}


@dataclass
class Source:
    """A file's content and what a reader needs to report on it. After `decode`, `data` is UTF-8 with LF line ends."""

    name: str
    data: bytes
    notes: list[str] = field(default_factory=list)

    @property
    def extension(self) -> str:
        return extension_of(self.name)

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


@contextmanager
def opened(path: FilePath) -> Iterator[Source]:
    """The file, or standard input for "-", decompressed. Notes made on it come out as one warning at the end."""
    name = "standard input" if path == "-" else os.fspath(path)
    try:
        source = Source(name, _decompressed(name, _raw_bytes(name, path)))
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
    return Path(re.sub(r"\.(gz|bz2|xz)$", "", os.fspath(name).lower())).suffix


def _raw_bytes(name: str, path: FilePath) -> bytes:
    try:
        if path == "-":
            return _limited(name, sys.stdin.buffer, MAX_BYTES, "")
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size > MAX_BYTES:
                raise TooLargeError(f"{name}: {byte_size(size)} is over the limit of {byte_size(MAX_BYTES)}")
            return file.read() if size else _limited(name, file, MAX_BYTES, "")
    except OSError as fault:
        raise InputError(f"{name}: cannot read it: {fault.strerror}") from None


def _decompressed(name: str, data: bytes) -> bytes:
    for magic, kind in _UNREAD.items():
        if data.startswith(magic):
            raise InputError(f"{name}: this is {kind}, which fcrit does not read; unpack it, or save it as CSV")
    for magic, module in _COMPRESSIONS.items():
        if re.match(magic, data):
            limit = min(MAX_BYTES, FREE_EXPANSION + MAX_EXPANSION * len(data))
            try:
                with import_module(module).open(io.BytesIO(data)) as file:
                    return _limited(
                        name, file, limit, " for a compressed file of its size; if it is genuine, unpack it"
                    )
            except (OSError, EOFError, zlib.error, LZMAError) as fault:
                raise InputError(f"{name}: the compressed data is damaged or cut off ({fault})") from None
    return data


def _limited(name: str, file: BinaryIO, limit: int, remedy: str) -> bytes:
    collected = io.BytesIO()
    while chunk := file.read(1 << 22):
        collected.write(chunk)
        if collected.tell() > limit:
            raise TooLargeError(f"{name}: the content is over {byte_size(limit)}, the limit{remedy}")
    return collected.getvalue()


def _marked_encoding(data: bytes) -> str | None:
    for mark, codec in _MARKS.items():
        if data.startswith(mark):
            return codec
    # UTF-16 without a mark shows in the zero half of its ASCII characters.
    even, odd = data[0:200:2], data[1:200:2]
    for codec, zeros, letters in ("utf-16-le", odd, even), ("utf-16-be", even, odd):
        if 2 * zeros.count(0) > len(zeros) and 10 * letters.count(0) < len(letters):
            return codec
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", data)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None
