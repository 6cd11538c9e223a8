"""Spread work over local processes or any executor, with the user's code as it is now."""

import inspect
import itertools
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import suppress
from functools import partial
from typing import Any

import cloudpickle
import loky

from ..inputs.errors import InputError
from ..models import Parameter
from .bundles import Done
from .experiment import Experiment
from .own_code import OwnCode

JOBS = Parameter("jobs", None, "Processes to use. Left out, all cores.", "integer", 1, 1024)

Work = Callable[[], Done]
Attempts = Generator[Done, None, None]

_packing = threading.Lock()  # cloudpickle has one list of modules for all threads
_loaded: dict[str, object] = {}  # each module's spec when the workers were last used


class Parcels:
    """Packs work with the user's own code inside, as a notebook's is.

    A worker that imported it instead would run what the file held then, not what runs here.
    """

    def __init__(self, experiment: Experiment) -> None:
        own = OwnCode(experiment)
        names = () if own.needs_import else own.modules - {"__main__"}
        self._modules = [sys.modules[name] for name in names if name in sys.modules]

    def pack(self, work: Work) -> Work:
        if not self._modules:
            return work
        with _packing:
            registered = cloudpickle.list_registry_pickle_by_value()
            added = [module for module in self._modules if module.__name__ not in registered]
            for module in added:
                cloudpickle.register_pickle_by_value(module)
            try:
                with suppress(pickle.PicklingError, TypeError):
                    return partial(_unpack_and_do, cloudpickle.dumps(work))
            finally:
                for module in added:
                    cloudpickle.unregister_pickle_by_value(module)
        self._modules = []  # they hold a lock or an open file, so workers must import them
        return work


def _unpack_and_do(parcel: bytes) -> Done:
    work: Work = pickle.loads(parcel)
    return work()


def count_jobs(jobs: int | None) -> int:
    return int(JOBS.check(jobs) or loky.cpu_count())


def run_locally(work: Iterable[Work], jobs: int, queue: int) -> Attempts:
    """Loky's workers need no `__main__` guard. They are kept until a module is reloaded.

    Each is given `queue` pieces of work ahead.
    """
    executor = loky.get_reusable_executor(
        jobs,
        timeout=30,
        reuse=False if _any_reloaded() else "auto",
        initializer=_STAY_WITH_PARENT,
        initargs=(os.getpid(),),
    )
    try:
        yield from run_on(executor, work, lambda: queue * jobs)
    except BaseException as error:
        executor.shutdown(kill_workers=True)
        if isinstance(error, BrokenExecutor):
            raise InputError(
                "A worker process died, most likely for lack of memory. "
                "Use fewer jobs or fewer people, then run the same command again."
            ) from error
        raise


def _any_reloaded() -> bool:
    """Since the last call. Every load of a module gives it a new spec."""
    specs: dict[str, Any] = {
        name: inspect.getattr_static(module, "__spec__", None)
        for name, module in sys.modules.copy().items()
    }
    reloaded = any(_loaded.get(name, spec) is not spec for name, spec in specs.items())
    _loaded.update(specs)
    return reloaded


def run_on(executor: Executor, work: Iterable[Work], width: Callable[[], int]) -> Attempts:
    """Yield work as it finishes, with `width()` under way at most, so that memory stays flat."""
    waiting = iter(work)
    running: set[Future[Done]] = set()
    try:
        while True:
            free = max(width() - len(running), 0)
            running |= {executor.submit(one) for one in itertools.islice(waiting, free)}
            if not running:
                return
            finished, running = wait(running, timeout=1, return_when=FIRST_COMPLETED)
            for future in finished:
                yield future.result()
    finally:
        if not isinstance(executor, loky.ProcessPoolExecutor):  # which is shut down instead
            for future in running:
                future.cancel()


def _make_initializer() -> Callable[[int], None]:
    # A closure travels by value, so it takes effect before the worker's slow imports.
    def stay_with_parent(parent: int) -> None:
        """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
        signal.signal(signal.SIGINT, signal.SIG_IGN)

        def watch() -> None:
            while os.getppid() == parent:
                time.sleep(0.5)
            os._exit(1)

        if os.name == "posix":  # elsewhere a launcher may stand between the two
            threading.Thread(target=watch, daemon=True).start()

    return stay_with_parent


_STAY_WITH_PARENT = _make_initializer()
