"""A file's bytes, decompressed and out of any archive, within the limits on size."""

import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from fcrit.compression import decompressing
from fcrit.errors import InputError, TooLargeError, byte_size, listed
from fcrit.formats.files.limits import FREE_EXPANSION, MAX_BYTES, MAX_EXPANSION

_UNREAD = "{}, which fcrit does not read; unpack it, or save it as CSV"
_HTTP_ERROR = (
    r"(bad|invalid) (request|gateway)|unauthorized|forbidden|access denied|([\w']+ ){0,3}not found|gone"
    r"|too many requests|rate limit\w*( exceeded)?|(internal )?server error|service( temporarily)? unavailable"
    r"|(gateway|request) time-?out|moved permanently|method not allowed"
)
# How files begin that hold nothing to read.
_OTHER_FILES = {
    rb"PK\x03\x04": _UNREAD.format("a spreadsheet (xlsx, ods) or another zip file"),
    rb"\xd0\xcf\x11\xe0": _UNREAD.format("an Excel spreadsheet"),
    rb"\x93NUMPY": _UNREAD.format("a numpy .npy file"),
    rb">>edge_code": _UNREAD.format("plantri's edge_code"),
    rb"MATLAB ": _UNREAD.format("a MATLAB file"),
    rb"PAR1\x15": _UNREAD.format("a Parquet file"),
    rb"\x80[\x04\x05]\x95": _UNREAD.format("a Python pickle"),
    rb"version https?://\S+\s+oid ": "a Git LFS pointer, not the file itself; fetch that with `git lfs pull`",
    rb"\S*annex/objects/": "a git-annex pointer, not the file itself; fetch that with `git annex get`",
    rb"outs:\s+- md5:": "a DVC pointer, not the file itself; fetch that with `dvc pull`",
    rb"(?i)\s*(<!doctype html|<html|HTTP/[\d.]+ \d{3}|error( code)?:? [45]\d\d\s*\Z"
    + rf"|(error:? )?([345]\d\d\W+(error\W+)?({_HTTP_ERROR})\b|({_HTTP_ERROR})\W*\Z))".encode(): (
        "a web page or a server's error message, not the file itself; download that again"
    ),
}


@contextmanager
def binary_file(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Open a file, or standard input for "-"."""
    if path == "-":
        yield sys.stdin.buffer
        return
    try:
        file = open(path, "rb")  # noqa: SIM115
    except OSError as fault:
        raise InputError(f"cannot read it: {fault.strerror}") from None
    with file:
        yield file


def raw_bytes(path: str | os.PathLike[str]) -> bytes:
    """Read a file, or standard input for "-"."""
    size = os.path.getsize(path) if path != "-" and os.path.isfile(path) else 0
    if size > MAX_BYTES:
        raise TooLargeError(f"{byte_size(size)} is over the limit of {byte_size(MAX_BYTES)}")
    with binary_file(path) as file:
        return file.read() if size else read_at_most(file, MAX_BYTES)


def unpacked(data: bytes) -> tuple[bytes, str]:
    """Return the content, and the name that it has inside its archive if it is in one."""
    limit = min(MAX_BYTES, FREE_EXPANSION + MAX_EXPANSION * len(data))
    member = ""
    data = _decompressed(data, limit)
    if data[257:263] in (b"ustar\0", b"ustar "):
        data, member = _only_file_in_tar(data)
        data = _decompressed(data, limit)
    for start, kind in _OTHER_FILES.items():
        if re.match(start, data[:1000]):
            raise InputError(f"this is {kind}")
    return data, member


def _decompressed(data: bytes, limit: int) -> bytes:
    # Text is not compressed, and is spared the library's import and a copy.
    return data if data[:1000].isascii() else read_at_most(decompressing(io.BytesIO(data)), limit)


def _only_file_in_tar(data: bytes) -> tuple[bytes, str]:
    """Return the content and the name of the archive's file, or refuse an archive with several."""
    import tarfile

    try:
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
            # macOS adds a ._ file with the attributes of each real one.
            files = [entry for entry in archive if entry.isfile() and not os.path.basename(entry.name).startswith("._")]
            if len(files) != 1:
                names = listed(entry.name for entry in files) or "none"
                raise InputError(f"the archive holds {len(files)} files ({names}); unpack it and name one")
            content = archive.extractfile(files[0])
            assert content is not None
            return read_at_most(content, min(MAX_BYTES, FREE_EXPANSION + len(data))), files[0].name
    except tarfile.TarError as fault:
        raise InputError(f"the archive is damaged or cut off ({fault})") from None


def read_at_most(file: IO[bytes], limit: int) -> bytes:
    """Read an open file to its end, or refuse it for being longer than `limit`."""
    collected = io.BytesIO()
    while chunk := file.read(1 << 22):
        collected.write(chunk)
        if collected.tell() > limit:
            remedy = " for a packed file of its size; if it is genuine, unpack it" if limit < MAX_BYTES else ""
            raise TooLargeError(f"the content is over {byte_size(limit)}, the limit{remedy}")
    return collected.getvalue()
