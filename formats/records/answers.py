"""Answer files of generated instances."""

import re
from dataclasses import fields
from typing import Any

from fcrit.answer import Answer
from fcrit.errors import InputError
from fcrit.formats.files.source import FilePath, Source
from fcrit.formats.records.documents import document, interpreted, write_document

_KINDS: dict[str, Any] = {"optimum": int | None, "answer": str | None, "lower_bound": int, "solution": list | None}


def write_answer(answer: Answer, path: FilePath) -> None:
    write_document("answer", vars(answer), path)


def read_answer(path: FilePath) -> Answer:
    """The claims as they stand in the file; generators.check_answer checks them."""
    with document("answer", path) as content:
        return _answer(content)


def answer_in(source: Source) -> Answer | None:
    """None if the source is no answer file."""
    if not (source.data.lstrip().startswith(b"{") and re.search(rb'"fcrit":\s*"answer"', source.data)):
        return None
    with interpreted("answer", source) as content:
        return _answer(content)


def _answer(content: dict[str, Any]) -> Answer:
    for key, kind in _KINDS.items():
        if not isinstance(content[key], kind) or isinstance(content[key], bool):
            raise InputError(f"the answer file is damaged: its `{key}` is of the wrong kind; generate it again")
    return Answer(**{field.name: content[field.name] for field in fields(Answer)})
