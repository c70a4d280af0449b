"""XML through expat, which gives line numbers and lets us refuse entities."""

import re
from collections.abc import Callable
from typing import Any
from xml.parsers import expat

from fcrit.formats.files.limits import MAX_NESTING
from fcrit.formats.files.source import Source


def root_tag(source: Source) -> str:
    """Return the root's tag, in lower case and without a namespace; "" if this is no XML."""
    prolog = rb"(?s)\s*+(?:(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\][^\[\]>]*+)?>)\s*)*+"
    found = re.match(prolog + rb"<(?:\w+:)?(\w+)[\s>/]", source.data[:100_000])
    return found[1].decode().lower() if found else ""


class Xml:
    """One pass over an XML file, during which `line` tells where the parser is."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._parser = expat.ParserCreate("UTF-8")
        self._data = source.data.lstrip()
        self._lines_skipped = source.line_at(len(source.data) - len(self._data)) - 1

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_skipped

    def parse(
        self,
        start: Callable[[str, dict[str, str]], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Call `start` and `end` for each element's tags, and `text` for the text between tags."""
        parser = self._parser
        parser.buffer_text = True
        depth = 0

        def enter(tag: str, attributes: dict[str, str]) -> None:
            nonlocal depth
            depth += 1
            if depth > MAX_NESTING:
                raise self._source.too_deep(self.line)
            start(tag, attributes)

        def leave(tag: str) -> None:
            nonlocal depth
            depth -= 1
            if end:
                end(tag)

        parser.StartElementHandler = enter
        parser.EndElementHandler = leave
        parser.CharacterDataHandler = text
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        parser.StartDoctypeDeclHandler = self._check_references
        try:
            for offset in range(0, len(self._data), 1 << 24):
                parser.Parse(self._data[offset : offset + (1 << 24)], False)
            parser.Parse(b"", True)
        except expat.ExpatError as fault:
            cause = f"the XML is damaged or cut off ({expat.ErrorString(fault.code)})"
            raise self._source.error(cause, fault.lineno + self._lines_skipped) from None

    def _refuse_entity(self, *_: Any) -> None:
        raise self._source.error("XML entities are not expanded or fetched; write out their text", self.line)

    def _check_references(self, *_: Any) -> None:
        # With a DTD, expat drops an unknown entity from an attribute without a word.
        if re.search(rb"&(?!(?:amp|lt|gt|quot|apos);)\w+;", self._data):
            self._refuse_entity()
