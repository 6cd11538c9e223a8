"""The `interage` command as a process of its own. `python -m interage.cli` is the same."""

import atexit
import gc
import os
import sys

from .group import main


def start() -> None:
    """`run` is brief, leaves little garbage and holds no user's code, so it skips some tidying."""
    succeeded = False
    if sys.argv[1:2] == ["run"]:
        gc.set_threshold(100_000)
        # Spares taking the libraries apart. Registered first, it follows their own clean-ups.
        atexit.register(lambda: succeeded and os._exit(0))
    try:
        main()
    except SystemExit as stop:
        succeeded = not stop.code
        raise


if __name__ == "__main__":
    start()
