"""Where the cases run: on processes of this machine, or on a Dask cluster."""

import gc
import logging
import queue
import sys
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from itertools import chain, islice
from typing import Any, Protocol

from sim.errors import InputError, OutputError, print_warning
from sim.workflows.sweep.cases import Job
from sim.workflows.sweep.worker import Outcome, run_job

# The workers already fill the cores, and a single thread makes sums reproducible.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
GC_THRESHOLD = 200_000  # Allocations between garbage collections. The default, 700, adds a third to the start-up time.
IDLE_TIMEOUT = 10  # s; an idle worker then exits, so that a killed sweep leaves none behind.
CONNECT_TIMEOUT = 20  # s
FIRST_WORKER_TIMEOUT = 60  # s; a cluster that never had a worker is probably not the one that was meant.
POLL_INTERVAL = 1.0  # s without an outcome, after which the scheduler is asked whether it still has workers.
JOBS_PER_WORKER = 2  # One job runs while the next is queued.
SPARE_JOBS = 1000  # Extra jobs queued on a cluster, for workers that join later.

Outcomes = Iterator[tuple[str, Outcome | None]]
"""The name and outcome of each job as it ends. The outcome is None if the job killed its worker."""


class Jobs(Protocol):
    def items(self) -> Iterable[tuple[str, Job]]:
        """Each job with its name. Loading a job takes time, so a pool reads only slightly ahead of its workers."""


def on_processes(jobs: Jobs, workers: int | None) -> Outcomes:
    """Runs the jobs on local processes.

    If a worker dies, the jobs that were in progress become suspects. They are run again one at a time, and a suspect
    that kills its worker again is reported as failed.
    """
    import loky
    from loky.process_executor import TerminatedWorkerError

    remaining = iter(jobs.items())
    unfinished = dict(islice(remaining, workers or loky.cpu_count()))
    size = len(unfinished)
    suspects = set[str]()
    while unfinished:
        pool = loky.ProcessPoolExecutor(
            size, timeout=IDLE_TIMEOUT, env=ONE_THREAD, initializer=gc.set_threshold, initargs=(GC_THRESHOLD,)
        )
        running: dict[Future[Outcome], str] = {}
        try:
            while unfinished:
                to_submit = list(unfinished)[:1] if suspects else list(unfinished)
                for name in to_submit:
                    if name not in running.values():
                        running[pool.submit(run_job, unfinished[name])] = name
                future = wait(running, return_when=FIRST_COMPLETED).done.pop()
                outcome = future.result()
                name = running.pop(future)
                del unfinished[name]
                suspects.discard(name)
                yield name, outcome
                if not suspects:
                    unfinished.update(islice(remaining, JOBS_PER_WORKER * size - len(unfinished)))
        except TerminatedWorkerError:
            if suspects:
                name = next(iter(unfinished))
                del unfinished[name]
                suspects.remove(name)
                yield name, None
            else:
                suspects = set(unfinished)
        finally:
            pool.shutdown(kill_workers=True)
        if not unfinished:
            unfinished.update(islice(remaining, size))


def on_cluster(jobs: Jobs, address: str) -> Outcomes:
    """Runs the jobs on the Dask cluster whose scheduler is at ``address``."""
    remaining = iter(jobs.items())
    first = list(islice(remaining, 1))
    if not first:
        return
    try:
        import distributed
    except ImportError:
        raise InputError('A scheduler needs Dask. Install the extra named cluster: pip install ".[cluster]".') from None
    try:
        client = distributed.Client(address, timeout=CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Check the address, and that it runs."
        ) from None
    with client:
        remaining = chain(first, remaining)
        completed: queue.SimpleQueue[Any] = queue.SimpleQueue()
        names: dict[object, str] = {}

        def submit(count: int) -> None:
            for name, job in islice(remaining, count):
                future = client.submit(run_job, job, pure=False)
                names[future] = name
                future.add_done_callback(completed.put)

        try:
            if not client.nthreads():
                _wait_for_first_worker(client, address)
            submit(JOBS_PER_WORKER * sum(client.nthreads().values()) + SPARE_JOBS)
            while names:
                future = _next_completed(completed, client, address)
                try:
                    yield names[future], future.result()
                except distributed.KilledWorker:
                    yield names[future], None
                del names[future]
                submit(1)
        except Exception as error:
            # A client that has closed refuses a job with an error whose class depends on Dask's version.
            if client.status == "running" and not isinstance(error, CancelledError | OSError):
                raise
            _close_quietly(client)
            raise OutputError(f"The scheduler at {address} was lost. Run the sweep again to go on from here.") from None


def _close_quietly(client: Any) -> None:
    """Dask logs a long traceback if a client is closed while it tries to reconnect."""
    log = logging.getLogger("distributed.client")
    was_disabled = log.disabled
    log.disabled = True
    try:
        client.close()
    finally:
        log.disabled = was_disabled


def _wait_for_first_worker(client: Any, address: str) -> None:
    print_warning(f"The cluster at {address} has no workers. Waiting up to {FIRST_WORKER_TIMEOUT:g} s for one to join.")
    deadline = time.monotonic() + FIRST_WORKER_TIMEOUT
    while not client.nthreads():
        if time.monotonic() > deadline:
            raise InputError(f"The scheduler at {address} has no workers. Start some, with wavefield installed.")
        time.sleep(POLL_INTERVAL)
    _announce_worker()


def _next_completed(completed: queue.SimpleQueue[Any], client: Any, address: str) -> Any:
    """The future of the next job to end. There is no time limit, since a batch queue may take hours over a worker."""
    had_workers = True
    while True:
        try:
            future = completed.get(timeout=POLL_INTERVAL)
        except queue.Empty:
            has_workers = bool(client.nthreads())
        else:
            if not had_workers and future.status == "finished":
                _announce_worker()
            return future
        if had_workers and not has_workers:
            print_warning(
                f"The cluster at {address} has no workers left. Waiting for one to join. "
                "Start a worker, or press Ctrl-C and resume later with the same command."
            )
        elif has_workers and not had_workers:
            _announce_worker()
        had_workers = has_workers


def _announce_worker() -> None:
    print("A worker has joined, and the sweep continues.", file=sys.stderr)
