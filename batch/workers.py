"""Spread tasks over this process, local processes, or any executor."""

import itertools
import os
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait

import loky

from ..inputs.errors import InputError
from ..models import Parameter
from .engines.chunks import Part
from .experiment import Task

JOBS = Parameter("jobs", None, "Processes to use. Left out, all cores.", "integer", 1, 1024)

Work = Callable[[Task], Part]
Parts = Generator[Part, None, None]


def count_jobs(jobs: int | None) -> int:
    return int(JOBS.check(jobs) or loky.cpu_count())


def run_locally(work: Work, tasks: Iterable[Task], jobs: int) -> Parts:
    """Loky's workers take classes defined in a notebook, and need no `__main__` guard."""
    if jobs == 1:
        yield from map(work, tasks)
        return
    executor = loky.get_reusable_executor(
        jobs, timeout=30, initializer=_STAY_WITH_PARENT, initargs=(os.getpid(),)
    )
    try:
        yield from run_on(executor, work, tasks, lambda: 2 * jobs)
    except BaseException as error:
        executor.shutdown(kill_workers=True)
        if isinstance(error, BrokenExecutor):
            raise InputError(
                "A worker process died, most likely for lack of memory. "
                "Use fewer jobs or fewer people, then run the same command again."
            ) from error
        raise


def run_on(
    executor: Executor, work: Work, tasks: Iterable[Task], width: Callable[[], int]
) -> Parts:
    """Yield parts as they finish, with `width()` under way at most, so that memory stays flat."""
    waiting = iter(tasks)
    running: set[Future[Part]] = set()
    try:
        while True:
            free = max(width() - len(running), 0)
            running |= {executor.submit(work, task) for task in itertools.islice(waiting, free)}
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
