"""Work on several cores. NumPy and the transforms leave Python's lock free."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

THREADS = min(os.cpu_count() or 1, 4)

Made = TypeVar("Made")


def in_threads(tasks: Iterable[Callable[[], Made]]) -> Iterator[Made]:
    """What the tasks return, in their order. The next few are run while one is used, which bounds the memory."""
    with ThreadPoolExecutor(THREADS) as pool:
        coming: deque[Future[Made]] = deque()
        for task in tasks:
            coming.append(pool.submit(task))
            if len(coming) > THREADS:
                yield coming.popleft().result()
        while coming:
            yield coming.popleft().result()
