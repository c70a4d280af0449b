"""One of our solvers as a program that a trial runs like anyone else's: INSTANCE SOLVER SECONDS THREADS SEED.

It prints a line of JSON for each better set, and `s UNSUPPORTED` if the solver declines the instance.
"""

import json
import signal
import sys
import time
from typing import Any

from fcrit.errors import FcritError, InputError, OutOfMemoryError, without_notes
from fcrit.system.pool import start_worker_for


def _print(**facts: object) -> None:
    # In one piece, so that the signal to stop cannot leave half a line in a buffer.
    sys.stdout.write(json.dumps(facts) + "\n")
    sys.stdout.flush()


def _solve(path: str, solver: str, seconds: float, threads: int, seed: int) -> None:
    """Solve until the question is settled or SIGTERM comes. Nothing is searched for after that."""
    # The solver paces itself by its time limit, so reading the instance must count against that.
    deadline = time.monotonic() + seconds
    start_worker_for(solver, path)
    from fcrit import formats, solvers

    instance = formats.read(path)
    latest: dict[str, Any] = {"solution": None, "lower_bound": 0}

    def found(solution: list[Any]) -> None:
        if instance.budget is None or len(solution) <= instance.budget:
            latest["solution"] = solution
            _print(**latest)

    try:
        with solvers.stop_on_interrupt():
            result = solvers.solve(
                instance,
                solver,
                time_limit=max(deadline - time.monotonic(), 0),
                seed=seed,
                threads=threads,
                progress=lambda lower_bound, _: latest.update(lower_bound=lower_bound),
                found=found,
            )
    except KeyboardInterrupt:
        _print(**latest)
        return
    _print(**{key: getattr(result, key) for key in ("status", "budget", "solving_seconds", *latest)})


def main(path: str, solver: str, seconds: str, threads: str, seed: str) -> int:
    """Run the solver, and return the exit code."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with without_notes():
            _solve(path, solver, float(seconds), int(threads), int(seed))
    except KeyboardInterrupt:
        print("s UNKNOWN")
    except FcritError as fault:
        print(" ".join(fault.without_options.split()), file=sys.stderr)
        if not isinstance(fault, InputError) or isinstance(fault, OutOfMemoryError):
            return 1
        print("s UNSUPPORTED")
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
