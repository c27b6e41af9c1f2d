"""The lab's server. It answers this computer's own page alone, and takes only numbers from it."""

import asyncio
import errno
import json
import logging
import socket
import time
from collections.abc import AsyncIterator, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from tornado import httpserver, web

from sim.errors import InputError, WavefieldError
from sim.lab.bench import MAX_GAUGES, Bench, Stops
from sim.lab.film import film_of
from sim.lab.html import described, page_of
from sim.lab.offline import offline_page
from sim.lab.sampler import Sampler
from sim.parsing.units import LARGEST

LOOPBACK = "127.0.0.1"
MAX_REQUEST_BYTES = 4096
# A page has one request under way at a time, so this is for several pages.
MAX_WAITING = 8
LONGEST_EXPORT = 600.0
EXPORTS: dict[str, tuple[Callable[..., str | bytes], str]] = {
    "film": (film_of, "video/mp4"),
    "offline": (offline_page, "text/html; charset=utf-8"),
}


class Choice(BaseModel):
    """All that a page can say. It holds no text, and so can name no key and no file."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)

    bench: Annotated[int, Field(ge=0)]
    stops: Stops
    gauges: Annotated[tuple[Annotated[float, Field(ge=-LARGEST, le=LARGEST)], ...], Field(max_length=MAX_GAUGES)] = ()


class RefusalError(web.HTTPError):
    def __init__(self, status: int, message: str) -> None:
        super().__init__(status)
        self.message = message


class Export:
    """A film or a page in the making. It is stopped from its own reports of progress."""

    def __init__(self) -> None:
        self.stage = "Starting"
        self.done = 0.0
        self.is_wanted = True
        self._deadline = time.monotonic() + LONGEST_EXPORT

    def progress(self, stage: str, done: float) -> None:
        if not self.is_wanted:
            raise InputError("It was cancelled.")
        if time.monotonic() > self._deadline:
            raise InputError(f"It took over {LONGEST_EXPORT / 60:g} min. Shorten time.duration, or use wavefield run.")
        self.stage = stage
        self.done = done


class Lab:
    """What the requests share. Takes have a thread, and exports another, so that a film does not hold up a slider."""

    def __init__(self, benches: Sequence[Bench], port: int) -> None:
        self.samplers = [Sampler(bench) for bench in benches]
        self.page = page_of("wavefield lab", {"benches": [described(bench) for bench in benches]})
        # A browser leaves out the port that is its default.
        self.hosts = {name + ("" if port == 80 else f":{port}") for name in (LOOPBACK, "localhost")}
        self.takes = ThreadPoolExecutor(1)
        self.exports = ThreadPoolExecutor(1)
        self.waiting = 0
        self.export: Export | None = None

    def close(self) -> None:
        if self.export:
            self.export.is_wanted = False
        for pool in (self.takes, self.exports):
            pool.shutdown(cancel_futures=True)


class Guarded(web.RequestHandler):
    def initialize(self, lab: Lab) -> None:
        self.lab = lab

    def set_default_headers(self) -> None:
        self.set_header("Content-Security-Policy", "frame-ancestors 'none'")
        self.set_header("Cross-Origin-Resource-Policy", "same-origin")
        self.set_header("X-Content-Type-Options", "nosniff")
        self.set_header("Cache-Control", "no-store")

    def prepare(self) -> None:
        headers = self.request.headers
        # Another name is how a site reaches this computer by rebinding its own.
        if (host := headers.get("Host", "").lower()) not in self.lab.hosts:
            raise RefusalError(403, "The lab answers only at the address that wavefield lab printed.")
        is_link = self.request.path == "/" and headers.get("Sec-Fetch-Mode") == "navigate"
        is_foreign = headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin") and not is_link
        if is_foreign or headers.get("Origin", f"http://{host}") != f"http://{host}":
            raise RefusalError(403, "The lab answers only its own page.")

    def write_error(self, status_code: int, **details: Any) -> None:
        error = details.get("exc_info", (None, None))[1]
        fault = "wavefield failed. The terminal that runs the lab has the details."
        usual = fault if status_code >= 500 else "The lab has nothing of the kind."
        self.finish({"error": error.message if isinstance(error, RefusalError) else usual})

    def chosen(self) -> tuple[Sampler, Choice]:
        # No other site can send this type without asking first, which is refused.
        if self.request.headers.get("Content-Type", "").partition(";")[0] != "application/json":
            raise RefusalError(415, "Send application/json.")
        misfit = RefusalError(400, "That is not a position of this lab's sliders. Load the page again.")
        try:
            choice = Choice.model_validate_json(self.request.body)
            sampler = self.lab.samplers[choice.bench]
        except (ValidationError, IndexError):
            raise misfit from None
        sliders = sampler.bench.sliders
        if len(choice.stops) != len(sliders):
            raise misfit
        if not all(0 <= stop < len(slider.stops) for stop, slider in zip(choice.stops, sliders, strict=True)):
            raise misfit
        return sampler, choice

    async def answer_with(
        self, pool: ThreadPoolExecutor, bench: Bench, work: Callable[[], str | bytes], kind: str
    ) -> None:
        if self.lab.waiting >= MAX_WAITING:
            raise RefusalError(429, "The lab is busy with other pages. Close some, and move a slider again.")
        self.lab.waiting += 1
        try:
            made = await asyncio.wrap_future(pool.submit(work))
        except WavefieldError as error:
            raise RefusalError(422, bench.without_folders(str(error))) from None
        finally:
            self.lab.waiting -= 1
        self.set_header("Content-Type", kind)
        self.write(made)


class PageHandler(Guarded):
    def get(self) -> None:
        self.write(self.lab.page)


class TakeHandler(Guarded):
    async def post(self) -> None:
        sampler, choice = self.chosen()
        await self.answer_with(
            self.lab.takes, sampler.bench, lambda: json.dumps(sampler.answer(choice.stops)), "application/json"
        )


class ScenarioHandler(Guarded):
    async def post(self) -> None:
        sampler, choice = self.chosen()
        bench = sampler.bench
        kind = "application/yaml; charset=utf-8"
        await self.answer_with(self.lab.takes, bench, lambda: bench.as_yaml(choice.stops, choice.gauges), kind)


class ExportHandler(Guarded):
    export: Export | None = None

    async def post(self, name: str) -> None:
        (sampler, choice) = self.chosen()
        (make, kind) = EXPORTS[name]
        if self.lab.export:
            raise RefusalError(429, "A film or a page is being made already. Wait for it, or cancel it.")
        bench = sampler.bench
        export = Export()
        self.export = self.lab.export = export
        try:
            await self.answer_with(
                self.lab.exports, bench, lambda: make(bench, choice.stops, choice.gauges, export.progress), kind
            )
        finally:
            export.is_wanted = False
            self.lab.export = None

    def on_connection_close(self) -> None:
        if self.export:
            self.export.is_wanted = False


class ProgressHandler(Guarded):
    def get(self) -> None:
        export = self.lab.export
        self.write({"stage": export.stage, "done": export.done} if export else {})


class MissingHandler(Guarded):
    def prepare(self) -> None:
        super().prepare()
        raise web.HTTPError(404)


@asynccontextmanager
async def serving(benches: Sequence[Bench], port: int = 0) -> AsyncIterator[str]:
    """Gives the page's address. Port 0 is any that is free."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        why = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be used: {error.strerror}"
        raise InputError(f"Port {port} {why}. Give another, or leave --port out.") from None
    listener.setblocking(False)
    port = listener.getsockname()[1]
    lab = Lab(benches, port)
    routes = {
        "/": PageHandler,
        "/take": TakeHandler,
        "/scenario": ScenarioHandler,
        f"/({'|'.join(EXPORTS)})": ExportHandler,
        "/progress": ProgressHandler,
        ".*": MissingHandler,
    }
    application = web.Application(
        [(path, handler, {"lab": lab}) for path, handler in routes.items()], log_function=lambda _: None
    )
    server = httpserver.HTTPServer(application, max_body_size=MAX_REQUEST_BYTES, body_timeout=10)
    server.add_socket(listener)
    try:
        yield f"http://{LOOPBACK}:{port}/"
    finally:
        server.stop()
        lab.close()
        await server.close_all_connections()


def serve(benches: Sequence[Bench], port: int, ready: Callable[[str], None]) -> None:
    """Until Ctrl-C. ``ready`` is called with the page's address."""
    # The page has been told of each refusal. Only a fault belongs in the terminal.
    logging.getLogger("tornado.general").setLevel(logging.ERROR)

    async def forever() -> None:
        async with serving(benches, port) as address:
            ready(address)
            await asyncio.Event().wait()

    asyncio.run(forever())
