"""For formats that declare their nodes: take a large file's plain edges out in bulk, and parse the rest as usual."""

import re
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from fcrit.errors import InputError
from fcrit.formats.files import blocks
from fcrit.formats.files.source import Source
from fcrit.formats.graphs.parsed import Parsed


def in_bulk(
    source: Source,
    edge: re.Pattern[bytes],
    mark: bytes,
    is_plain: Callable[[bytes], bool],
    parse: Callable[[Source], tuple[Parsed, list[str]]],
) -> Parsed:
    """`parse` also returns the nodes' ids. After any fault the whole file is parsed, so that the line is right."""
    if len(source.data) >= blocks.WORTH_IT and is_plain(source.data):
        with suppress(InputError):
            text, ends = blocks.without_matches(source.data, edge, mark)
            parsed, ids = parse(rest := Source(source.name, text, list(source.notes)))
            if (plain := blocks.positions_in(ids, ends)) is not None:
                source.notes = rest.notes
                if re.search(rb'(?i)(weight|value)["\s]', source.data[:10_000] + source.data[-10_000:]):
                    source.note("ignored edge weights")
                parsed.records = np.vstack([plain, parsed.records.reshape(-1, 2)]) if parsed.records.size else plain
                return parsed
    return parse(source)[0]
