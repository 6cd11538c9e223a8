"""Run tasks on a Dask cluster. Tasks carry their inputs, so workers need no shared disk."""

import logging
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from typing import Any

from ..inputs.errors import InputError
from .bundles import Done
from .workers import Attempts, Work, run_on

_CONNECT_SECONDS = 5


@contextmanager
def connect(scheduler: Any) -> Iterator[Any]:
    """A checked client for an address. A user's own client is checked, and left open."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A scheduler needs Dask, which is not installed. In the interage folder, run: "
            'pip install ".[cluster]"'
        ) from None
    if isinstance(scheduler, Client):
        _check_workers(scheduler)
        yield scheduler
        return
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"Cannot reach a Dask scheduler at {scheduler} ({error}). Start one with "
            "`dask scheduler`, and give the address that it prints."
        ) from None
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True  # it would bury our message in tracebacks
    try:
        with client:
            _check_workers(client)
            yield client
    finally:
        log.disabled = was_disabled


def run_on_cluster(work: Iterable[Work], client: Any) -> Attempts:
    """Dask itself runs a lost worker's tasks again."""
    from distributed import KilledWorker

    def width() -> int:
        if client.status != "running":
            raise CancelledError
        return 2 * max(sum(client.nthreads().values()), 1)

    ours = version("interage")
    checked = (partial(_work_if_same_version, one, ours) for one in work)
    try:
        yield from run_on(client.get_executor(pure=False), checked, width)
    except KilledWorker as error:
        raise InputError(
            "One network killed several workers in turn, most likely for lack of memory. "
            "Give the workers more, or use fewer people."
        ) from error
    except (CancelledError, OSError) as error:
        raise InputError(
            "The Dask scheduler went away. Start it again, then run the same command."
        ) from error


def _check_workers(client: Any) -> None:
    found = client.run(version, "interage", on_error="return")
    if not found:
        print("The scheduler has no workers yet. Waiting for `dask worker`.", file=sys.stderr)
    for address, theirs in found.items():
        _require_version(f"The worker at {address}", theirs, version("interage"))


def _work_if_same_version(work: Work, expected: str) -> Done:
    _require_version("A worker that joined late", version("interage"), expected)
    return work()


def _require_version(who: str, found: object, expected: str) -> None:
    if found != expected:
        has = f"interage {found}" if isinstance(found, str) else "no interage"
        raise InputError(
            f"{who} has {has}, but this is version {expected}. "
            "Install the same version on every worker."
        )
