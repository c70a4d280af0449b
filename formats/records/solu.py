"""Reading .solu files, in which SCIP and MIPLIB list what is known of instances."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from fcrit.errors import InputError, shown
from fcrit.formats.files.source import FilePath, opened_text, stem_of
from fcrit.generators.citations import Citation

_TAGS = ("=opt=", "=best=", "=bestdual=", "=feas=", "=inf=", "=unkn=", "=unbd=")
_NUMBER = re.compile(r"[-+]?(\d{1,40}(\.\d*)?|\.\d+)([eE][-+]?\d\d?)?").fullmatch


class _Line(NamedTuple):
    """What one line says. `value` is empty if it has none."""

    tag: str
    value: str
    origin: str


def citations(files: Sequence[FilePath], paths: Sequence[str]) -> dict[str, Citation]:
    """Return what the files say of those inputs that they name: by path or by name, with or without the extension."""
    lines = _lines_by_name(files)
    owners: dict[str, str] = {}
    whole_paths = {name for path in paths for name in _names_of(path)[:2]}
    found = {}
    for path in paths:
        *_, name_only, stem_only = names = _names_of(path)
        # A name that is one input's whole path is not another's.
        own = [name for name in names if name in lines and (name in names[:2] or name not in whole_paths)]
        for name in {name_only, stem_only}.intersection(own[:1]):
            if Path(other := owners.setdefault(name, path)).parent != Path(path).parent:
                remedy = f"write each one's path, as in {names[1]}"
                raise InputError(f"{lines[name][0].origin}: {shown(name)} fits both {other} and {path}; {remedy}")
        if own and (cited := _citation(lines[own[0]])):
            found[path] = cited
    return found


def _names_of(path: str) -> list[str]:
    return [path, str(Path(path).with_name(stem_of(path))), Path(path).name, stem_of(path)]


def _lines_by_name(files: Sequence[FilePath]) -> dict[str, list[_Line]]:
    """Read the lines that begin with a tag. As for SCIP, the others are remarks, and so is what follows a value."""
    lines: dict[str, list[_Line]] = {}
    expected = f"expected a name after one of {', '.join(_TAGS)}"
    for path in files:
        with opened_text(path) as source:
            texts = [(line, text) for line, text in source.lines() if text and text[0] != "#"]
            tagged = [(line, text) for line, text in texts if text[0] == "="]
            for line, text in tagged or texts[:1]:
                tag, *words = text.replace("=best dual=", "=bestdual=").partition(" #")[0].split()
                if tag not in _TAGS or not words:
                    raise source.error(f"{expected}, but found {shown(text)}; correct it", line)
                # A name may hold spaces.
                end = next((place for place, word in enumerate(words) if place and _NUMBER(word)), 1)
                origin = f"{Path(source.name).name}, line {line}"
                lines.setdefault(" ".join(words[:end]), []).append(_Line(tag, "".join(words[end : end + 1]), origin))
    return lines


def _citation(lines: list[_Line]) -> Citation | None:
    """Join what the lines of one name say; None if that is nothing."""
    values: dict[str, Decimal] = {}
    for tag, text, origin in lines:
        if text and tag in ("=opt=", "=best=", "=bestdual="):
            if not _NUMBER(text):
                raise InputError(f"{origin}: {shown(text)} is no number; write plain digits")
            if values.setdefault(tag, Decimal(text)) != Decimal(text):
                raise InputError(f"{origin}: it differs from an earlier line on this name; remove one of them")
    tags = {line.tag for line in lines}
    origin = lines[0].origin
    best = values.get("=opt=", values.get("=best="))
    bound = values.get("=opt=", values.get("=bestdual="))
    if "=inf=" in tags and (best is not None or "=feas=" in tags):
        raise InputError(f"{origin}: the lines on this name say both that it has a solution and none; remove one")
    if best is not None and not math.isclose(best, round(best), rel_tol=0, abs_tol=1e-6):
        raise InputError(f"{origin}: {best} is no whole number; round it as its source means it")
    if not values and not tags & {"=inf=", "=feas="}:
        return None
    is_feasible = True if best is not None or "=feas=" in tags else None
    return Citation(origin, None if best is None else round(best), bound, False if "=inf=" in tags else is_feasible)
