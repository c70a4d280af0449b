"""Our JSON files. Each says what it is and which format version it follows."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np

from fcrit.errors import InputError, shown
from fcrit.formats.files.limits import MAX_NESTING
from fcrit.formats.files.output import created
from fcrit.formats.files.source import FilePath, Source, opened_text
from fcrit.formats.graphs.parsed import check_version

Json: TypeAlias = Any
"""Whatever a JSON file holds. Its reader has to check the shape."""

_VERSIONS = {"map": 4, "answer": 4, "manifest": 3, "solution": 3}
_ALL_BUT_MARKS = bytes(byte for byte in range(256) if byte not in b'[]{}"')


def write_document(kind: str, content: dict[str, Any], path: FilePath) -> None:
    """Write JSON with one key to a line, so that small files can be read and large ones take little room."""
    stamped = {"fcrit": kind, "format_version": _VERSIONS[kind], **content}
    lines = [f'"{key}": {json.dumps(value, separators=(",", ":"))}' for key, value in stamped.items()]
    with created(path) as out:
        out.text("{\n" + ",\n".join(lines) + "\n}\n")


@contextmanager
def document(kind: str, path: FilePath) -> Iterator[dict[str, Any]]:
    """Read a file of this kind. Whatever goes wrong in taking its content apart is reported as damage."""
    with opened_text(path) as source, interpreted(kind, source) as content:
        yield content


@contextmanager
def interpreted(kind: str, source: Source, content: Any = None) -> Iterator[dict[str, Any]]:
    """Check a document's kind and version. Whatever then goes wrong in taking it apart is reported as damage."""
    if content is None and source.data.lstrip().startswith(b"{"):
        content = parse_json(source)
    if not isinstance(content, dict) or content.get("fcrit") != kind:
        raise source.error(f"this is no {kind} file of fcrit's; such a file is named *.{kind}.json")
    check_version(source, content.get("format_version"), newest=_VERSIONS[kind])
    try:
        yield content
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError) as fault:
        raise source.error(f"the {kind} file is damaged ({fault!r}); write it again") from None


def parse_json(source: Source) -> Json:
    """Parse JSON, and refuse repeated keys and nesting past the limit."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            key, uses = Counter(key for key, _ in pairs).most_common(1)[0]
            raise source.error(f"the key {shown(key)} stands {uses} times in one object; keep one")
        return members

    _check_nesting(source)
    try:
        return json.loads(source.data, object_pairs_hook=without_repeats)
    except InputError:
        raise
    except (ValueError, RecursionError) as fault:
        cause = f"the JSON is damaged or cut off ({getattr(fault, 'msg', 'a number is too long')})"
        raise source.error(cause, getattr(fault, "lineno", None)) from None


def _check_nesting(source: Source) -> None:
    """Refuse deep nesting before the parser, which recurses, meets it."""
    # With escapes gone, a bracket is inside a string exactly if an odd number of quotes stands before it.
    unescaped = source.data.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _ALL_BUT_MARKS), dtype=np.uint8)
    is_quote = marks == ord('"')
    is_in_string = np.logical_xor.accumulate(is_quote)
    brackets = marks[~is_quote & ~is_in_string]
    depths = np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1))
    if depths.max(initial=0) > MAX_NESTING:
        raise source.too_deep(None)
