"""Where the cases run: on processes of this machine, or on a Dask cluster."""

import gc
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from itertools import chain, islice
from typing import Protocol

from sim.errors import InputError, OutputError
from sim.workflows.sweep.cases import Job
from sim.workflows.sweep.worker import Outcome, work

# The workers already fill the cores, and one thread adds up in the same order every time.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# Objects between searches for garbage. Imports make none, and the usual 700 would add a third to a start-up.
RARELY = 200_000
# Seconds, after which a worker whose sweep was killed goes too.
IDLE = 10
CONNECTING = 20
# The jobs that are out for each worker, and those that wait on a cluster for workers that join later.
AHEAD = 2
SPARE = 1000

Done = Iterator[tuple[str, Outcome | None]]
"""Each job's name and outcome as it ends; None if it killed its worker."""


class Jobs(Protocol):
    def items(self) -> Iterable[tuple[str, Job]]:
        """Each with its name. Making one takes time, so a pool asks only a little ahead of its workers."""


def on_processes(jobs: Jobs, workers: int | None) -> Done:
    import loky
    from loky.process_executor import TerminatedWorkerError

    coming = iter(jobs.items())
    unfinished = dict(islice(coming, workers or loky.cpu_count()))
    # After a death, the jobs that may have been running are tried one at a time.
    size = len(unfinished)
    suspects = set[str]()
    while unfinished:
        pool = loky.ProcessPoolExecutor(
            size, timeout=IDLE, env=ONE_THREAD, initializer=gc.set_threshold, initargs=(RARELY,)
        )
        running: dict[Future[Outcome], str] = {}
        try:
            while unfinished:
                for name in list(unfinished)[: 1 if suspects else None]:
                    if name not in running.values():
                        running[pool.submit(work, unfinished[name])] = name
                future = wait(running, return_when=FIRST_COMPLETED).done.pop()
                outcome = future.result()
                name = running.pop(future)
                del unfinished[name]
                suspects.discard(name)
                yield name, outcome
                if not suspects:
                    unfinished.update(islice(coming, AHEAD * size - len(unfinished)))
        except TerminatedWorkerError:
            if suspects:
                del unfinished[name := next(iter(unfinished))]
                suspects.remove(name)
                yield name, None
            else:
                suspects = set(unfinished)
        finally:
            pool.shutdown(kill_workers=True)
        if not unfinished:
            unfinished.update(islice(coming, size))


def on_cluster(jobs: Jobs, address: str) -> Done:
    coming = iter(jobs.items())
    if not (first := list(islice(coming, 1))):
        return
    try:
        import distributed
    except ImportError:
        raise InputError('A scheduler needs Dask. Install the extra named cluster: pip install ".[cluster]".') from None
    try:
        client = distributed.Client(address, timeout=CONNECTING, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Check the address, and that it runs."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=3 * CONNECTING)
        except TimeoutError:
            raise InputError(
                f"The scheduler at {address} has no workers. Start some, with wavefield installed."
            ) from None
        coming = chain(first, coming)
        ending = distributed.as_completed(loop=client.loop)
        names: dict[object, str] = {}

        def submit(count: int) -> None:
            for name, job in islice(coming, count):
                future = client.submit(work, job, pure=False)
                names[future] = name
                ending.add(future)

        try:
            submit(AHEAD * sum(client.nthreads().values()) + SPARE)
            for future in ending:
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
            raise OutputError(f"The scheduler at {address} was lost. Run the sweep again to go on from here.") from None
