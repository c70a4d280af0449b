"""What fcrit raises and warns of, and the wording that its messages share.

A message names its remedy with `option`, as in `"pass " + option("planarize", True)`. Python users then read
`planarize=True`, and the command line spells the same message with `--planarize`.
"""

import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import islice
from typing import Any, NamedTuple


class Option(NamedTuple):
    """A keyword argument that a message recommends. The value is None where the user has to choose one."""

    keyword: str
    value: Any = None

    def __str__(self) -> str:
        keyword = self.keyword.rpartition(".")[2]
        return f"`{keyword}`" if self.value is None else f"{keyword}={self.value!r}"


@dataclass(frozen=True)
class Message:
    """Text with options in it, which each interface spells in its own way.

    Join it to other text with `+`. An f-string would turn its options into plain text, spelled as Python's keywords.
    """

    parts: tuple[str | Option, ...] = ()

    def __add__(self, other: "Text") -> "Message":
        return Message((*self.parts, *other.parts) if isinstance(other, Message) else (*self.parts, other))

    def __radd__(self, other: str) -> "Message":
        return Message((other, *self.parts))

    def __str__(self) -> str:
        return self.spelled(str)

    def spelled(self, spell: Callable[[Option], str]) -> str:
        """Write the message, with `spell` turning each option into text."""
        return "".join(part if isinstance(part, str) else spell(part) for part in self.parts)

    def clauses(self) -> list["Message"]:
        """Split the message at its semicolons. The first clause is the cause, and any others are remedies."""
        clauses = [Message()]
        for part in self.parts:
            first, *others = part.split("; ") if isinstance(part, str) else [part]
            clauses[-1] += Message((first,))
            clauses += [Message((other,)) for other in others]
        return clauses

    @property
    def options(self) -> list[Option]:
        return [part for part in self.parts if isinstance(part, Option)]


Text = str | Message

_note_listener: ContextVar[Callable[[Text], object] | None] = ContextVar("note_listener", default=None)


def option(keyword: str, value: object = None) -> Message:
    """Name an option. Where two functions give one keyword different meanings, qualify it, as in "write.format"."""
    return Message((Option(keyword, value),))


def joined(separator: str, texts: Iterable[Text]) -> Message:
    """Do what `str.join` does, for texts that may hold options."""
    whole = Message()
    for place, text in enumerate(texts):
        if place > 0:
            whole += separator
        whole += text
    return whole


class _WithMessage(Exception):
    """An exception whose `message` may hold options."""

    def __init__(self, message: Text = "") -> None:
        self.message = Message() + message
        super().__init__(str(message))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.message,), vars(self)

    @property
    def options(self) -> list[Option]:
        """The keyword arguments that the message recommends."""
        return self.message.options

    @property
    def cause(self) -> str:
        """The message without its remedies."""
        return str(self.message.clauses()[0])

    @property
    def without_options(self) -> str:
        """The message without its remedies that name an option, for a reader who cannot pass one."""
        cause, *remedies = self.message.clauses()
        return str(joined("; ", [cause, *(remedy for remedy in remedies if not remedy.options)]))


class FcritError(_WithMessage):
    """The base of every error that fcrit raises on purpose."""


class InputError(FcritError, ValueError):
    """A file or an argument cannot be used."""


class TooLargeError(InputError):
    """The work asked for is past a size limit."""


class OutOfMemoryError(TooLargeError):
    """The work was begun, and the memory ran out."""


class WriteError(InputError):
    """The system has refused to write a file."""


class SolutionError(FcritError, ValueError):
    """A set, a proof or a claim was checked and is wrong."""


class InputWarning(_WithMessage, UserWarning):
    """Part of the input was merged, dropped, ignored or assumed."""


def warn(message: Text) -> None:
    """Issue an InputWarning, unless `notes_to` says where it goes instead."""
    if (listener := _note_listener.get()) is not None:
        listener(message)
    else:
        warnings.warn(InputWarning(message), stacklevel=3)


@contextmanager
def notes_to(listener: Callable[[Text], object]) -> Iterator[None]:
    """Pass the text of each of our warnings to a listener. Unlike a filter of warnings, this is safe among threads."""
    token = _note_listener.set(listener)
    try:
        yield
    finally:
        _note_listener.reset(token)


def without_notes() -> AbstractContextManager[None]:
    """Drop our warnings about files that the user has not asked for, or has been told of already."""
    return notes_to(lambda _: None)


def as_own_error(fault: Exception) -> FcritError:
    """Return any exception as one of ours. A fault that we did not foresee keeps its traceback, as a note."""
    if isinstance(fault, FcritError):
        return fault
    if isinstance(fault, MemoryError):
        return OutOfMemoryError("the work ran out of memory; try another solver or a larger machine")
    error = FcritError(f"the work failed with {fault!r}; please report this with the input and the traceback")
    error.add_note("".join(traceback.format_exception(fault)).rstrip())
    return error


def with_notes(message: Text, fault: BaseException) -> Message:
    """Return a message about a fault, with any traceback that the fault has kept on the lines below."""
    return joined("\n", [message, *getattr(fault, "__notes__", [])])


def require_extra(module: str, extra: str, packages: str) -> None:
    """Raise InputError unless `module` is there. It comes with the `packages` of the optional group `extra`."""
    if find_spec(module) is None:
        raise InputError(f"this needs the `{extra}` extra; run `python -m pip install {packages}`")


def count(number: int, noun: str) -> str:
    """Return a number with its noun, as in '1 edge' or '2,048 vertices'."""
    if number == 1:
        return f"1 {noun}"
    if noun.endswith("vertex"):
        return f"{number:,} {noun.removesuffix('vertex')}vertices"
    return f"{number:,} {noun}s"


def shown(value: object) -> str:
    """Return a user's value, short and on one line."""
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def printable(text: str) -> str:
    """Return `text` with line ends and other control characters spelled out."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def listed(values: Iterable[object], most: int = 5) -> str:
    """Return the first few values with commas between them, and dots if there are more."""
    first = [shown(value) for value in islice(values, most + 1)]
    return ", ".join(first[:most]) + (", ..." if len(first) > most else "")


def byte_size(size: int) -> str:
    """Return a number of bytes in a unit that suits it, as in '1.5 GB'."""
    for unit, scale in ("PB", 10**15), ("TB", 10**12), ("GB", 10**9), ("MB", 10**6), ("kB", 10**3):
        if size >= scale:
            whole, tenth = divmod(size * 10 // scale, 10)
            return f"{whole:,}.{tenth} {unit}"
    return f"{size} bytes"
