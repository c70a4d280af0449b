"""Work that numpy does on several cores at once, since it releases the interpreter's lock."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from functools import partial
from itertools import chain, islice
from typing import TypeVar

from fcrit.system.machine import available_cores

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# Further threads would mostly wait for the lock.
_MAX_THREADS = 4
# For fewer items, starting threads does not pay.
_MIN_ITEMS = 8


def mapped_ahead(function: Callable[[Item], Outcome], items: Iterable[Item]) -> Generator[Outcome, None, None]:
    """Yield what `map` would, while threads work on the next few items. `function` must change nothing shared."""
    remaining = iter(items)
    first_items = list(islice(remaining, _MIN_ITEMS))
    threads = min(available_cores(), _MAX_THREADS) if len(first_items) == _MIN_ITEMS else 1
    if threads == 1:
        yield from map(function, chain(first_items, remaining))
        return

    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(threads) as executor:
        under_way: deque[Callable[[], Outcome]] = deque()
        for item in chain(first_items, remaining):
            try:
                under_way.append(executor.submit(function, item).result)
            except RuntimeError:
                # The system allows no further thread.
                under_way.append(partial(function, item))
            if len(under_way) > 2 * threads:
                wait_for_outcome = under_way.popleft()
                yield wait_for_outcome()
        for wait_for_outcome in under_way:
            yield wait_for_outcome()
