"""The `interage` command as a process of its own. `python -m interage.cli` is the same."""

import atexit
import os
import sys

from .group import main


def start() -> None:
    """Taking the libraries apart on exit costs a short `run` a twentieth of its time.

    It has closed its files and holds no user's code, so once it has succeeded it just stops.
    """
    succeeded = False
    if sys.argv[1:2] == ["run"]:  # registered first, so called after the libraries' own clean-ups
        atexit.register(lambda: succeeded and os._exit(0))
    try:
        main()
    except SystemExit as stop:
        succeeded = not stop.code
        raise


if __name__ == "__main__":
    start()
