"""Answer files."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

from fcrit.answer import CERTIFICATE, Answer, verdict_for
from fcrit.errors import FcritError, InputError, listed, warn
from fcrit.formats.files.replacing import guarding_files, keep_a_copy, kind_of
from fcrit.formats.files.source import FilePath, Source
from fcrit.formats.records.documents import document, interpreted, parse_json, write_document
from fcrit.instance import Instance
from fcrit.process import Process
from fcrit.reductions.framework.construction import Construction
from fcrit.vertices import plain_name, restored_name

_KINDS: dict[str, Any] = {"optimum": int | None, "answer": str | None, "lower_bound": int, "solution": list | None}
_KEYS = [field.name for field in fields(Answer)]


def write_answer(answer: Answer, path: FilePath) -> None:
    """Write an instance's answer as JSON."""
    content = _with_names(plain_name, dict(vars(answer)))
    if answer.process == Process.REVERSIBLE:
        del content["process"]
    write_document("answer", content, path)


@guarding_files()
def write_best_answer(answer: Answer, subject: Instance | Construction, path: FilePath) -> Answer:
    """Write an answer with the better set and the better bound of the file's own, and return what was written."""
    from fcrit.generators.certificates import best_of, check_answer

    if os.path.isfile(path) and kind_of(Path(path)) == "answer":
        try:
            earlier = read_answer(path)
            # One citation mends another.
            if earlier.digest == answer.digest and CERTIFICATE in (earlier.rests_on, answer.rests_on):
                instance = subject if isinstance(subject, Instance) else subject.instance
                best = best_of(instance, answer, earlier)
                check_answer(instance, best, folder=Path(path).parent)
                if earlier.certificate != best.certificate and earlier.rests_on != best.rests_on:
                    keep_a_copy(path)
                answer = best
        except FcritError:
            keep_a_copy(path)
    write_answer(answer, path)
    return answer


def drop_stale_answer(subject: Instance | Construction, path: FilePath) -> None:
    """Remove our answer file if it is about another instance. One for another budget is brought up to date."""
    from fcrit.generators.certificates import best_of

    if not os.path.isfile(path) or kind_of(Path(path)) != "answer":
        return
    with suppress(FcritError):
        earlier = read_answer(path)
        if earlier.digest != subject.digest:
            os.remove(path)
            warn(f"{path}: removed it, since it was the answer of the earlier instance")
        elif earlier.answer != verdict_for(subject.budget, earlier.lower_bound, earlier.upper_bound):
            write_answer(best_of(subject, earlier, earlier), path)


def read_answer(path: FilePath) -> Answer:
    """Read an answer file. `generators.check_answer` checks its claims."""
    with document("answer", path) as content:
        return _answer(content)


def answer_in(source: Source) -> Answer | None:
    """Read an answer file; None for any other. JSON that claims an optimum, an answer or a certificate is one."""
    if not re.match(rb'\s*\{\s*"(\\.|[^"\\])*"\s*:', source.data):
        return None
    content = parse_json(source)
    if content.get("fcrit") != "answer" and not {"optimum", "answer", "certificate"} & {key.lower() for key in content}:
        return None
    with interpreted("answer", source, {"fcrit": "answer", "format_version": 1} | content) as content:
        return _answer(content)


def _answer(content: dict[str, Any]) -> Answer:
    """Make the answer. A key that is missing or unknown is refused, since its claim could not be checked."""
    content = {"process": Process.REVERSIBLE.value} | content
    if missing := [key for key in _KEYS if key not in content]:
        raise InputError(f"its claims cannot be checked without {listed(missing, 8)}; generate the answer file again")
    if unknown := [key for key in content if key not in (*_KEYS, "fcrit", "format_version")]:
        raise InputError(f"what it says under {listed(unknown, 8)} cannot be checked; remove that")
    for key, kind in _KINDS.items():
        if not isinstance(content[key], kind) or isinstance(content[key], bool):
            raise InputError(f"the answer file is damaged: its `{key}` is of the wrong kind; generate it again")
    return Answer(**_with_names(restored_name, {key: content[key] for key in _KEYS}))


def _with_names(convert: Callable[[Any], Any], content: dict[str, Any]) -> dict[str, Any]:
    """Convert the names in the solution and of a certificate's rows, which need not be numbers."""
    if content["solution"] is not None:
        content["solution"] = list(map(convert, content["solution"]))
    certificate = content["certificate"]
    if isinstance(certificate, dict) and certificate.get("kind") == "rows" and type(certificate.get("rows")) is list:
        content["certificate"] = certificate | {"rows": list(map(convert, certificate["rows"]))}
    return content
