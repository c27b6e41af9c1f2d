"""Runs tasks on several cores. Threads are enough, because NumPy and the FFTs release the interpreter lock."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

THREADS = min(os.cpu_count() or 1, 4)

Value = TypeVar("Value")


def in_threads(tasks: Iterable[Callable[[], Value]]) -> Iterator[Value]:
    """The results of the tasks, in order. Only a few tasks run ahead of the consumer, which bounds the memory."""
    with ThreadPoolExecutor(THREADS) as pool:
        pending: deque[Future[Value]] = deque()
        for task in tasks:
            pending.append(pool.submit(task))
            if len(pending) > THREADS:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
