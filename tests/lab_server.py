"""A lab server for the tests, which runs in a thread."""

import asyncio
import threading
from contextlib import contextmanager

from sim.lab.server import serving


@contextmanager
def served(benches, own_basin=None):
    """Yields the address of the page."""
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever)
    lab = serving(benches, own_basin=own_basin)
    thread.start()
    try:
        address = asyncio.run_coroutine_threadsafe(lab.__aenter__(), loop).result()
        try:
            yield address
        finally:
            asyncio.run_coroutine_threadsafe(lab.__aexit__(None, None, None), loop).result()
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()
