"""polars, without the Ctrl-C handler that it installs on import.

That handler stops a query by making its threads panic, which at times prints a Rust backtrace, and it overrules a
program that ignores the signal. Our queries take milliseconds, so Python's own handling is prompt enough.
"""

import signal
import sys
from contextlib import suppress

__all__ = ["pl"]

# If the program imported polars before us, this import installs nothing to undo.
_handler = None if "polars" in sys.modules else signal.getsignal(signal.SIGINT)
try:
    import polars as pl
finally:
    if _handler is not None:
        # Only the main thread may set a handler.
        with suppress(ValueError):
            signal.signal(signal.SIGINT, _handler)
