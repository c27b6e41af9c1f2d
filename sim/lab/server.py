"""The lab's server. It answers only its own page on this computer, and accepts only numbers from it."""

import asyncio
import errno
import json
import logging
import socket
import time
from collections.abc import AsyncIterator, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from functools import partial
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from tornado import httpserver, web

from sim.errors import InputError, WavefieldError
from sim.lab.basin.scene import Request
from sim.lab.basin.setup import Setup
from sim.lab.basin.tab import BasinTab
from sim.lab.bench import Bench, Stops
from sim.lab.film import film_of
from sim.lab.html import described, page_of
from sim.lab.offline import offline_page
from sim.lab.sample import MAX_GAUGES
from sim.lab.sampler import Sampler
from sim.parsing.units import MAX_MAGNITUDE
from sim.progress import Progress

LOOPBACK = "127.0.0.1"
MAX_REQUEST_BYTES = 4096
MAX_WAITING = 8  # Requests from all pages together. Each page sends a few at most.
MAX_EXPORT_SECONDS = 600.0
YAML = "application/yaml; charset=utf-8"
# The function that makes each export, and its media type.
EXPORTS: dict[str, tuple[Callable[..., str | bytes], str]] = {
    "film": (film_of, "video/mp4"),
    "offline": (offline_page, "text/html; charset=utf-8"),
}


class Choice(BaseModel):
    """The body of a request. It contains no text, so it cannot name a key or a file."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)

    bench: Annotated[int, Field(ge=0)]
    stops: Stops
    gauges: Annotated[
        tuple[Annotated[float, Field(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)], ...], Field(max_length=MAX_GAUGES)
    ] = ()


class RefusalError(web.HTTPError):
    def __init__(self, status: int, message: str) -> None:
        super().__init__(status)
        self.message = message


class Export:
    """A film, an offline page or a replay that is being made. Its progress callback raises an error to stop it."""

    def __init__(self) -> None:
        self.stage = "Starting"
        self.done = 0.0
        self.is_cancelled = False
        self._deadline = time.monotonic() + MAX_EXPORT_SECONDS

    def progress(self, stage: str, done: float) -> None:
        if self.is_cancelled:
            raise InputError("The export was cancelled.")
        if time.monotonic() > self._deadline:
            minutes = MAX_EXPORT_SECONDS / 60
            raise InputError(f"The export took over {minutes:g} min. Shorten time.duration, or use wavefield run.")
        self.stage = stage
        self.done = done


class Lab:
    """The state that requests share. Slow work has threads of its own, so that it does not delay a slider or a drag."""

    def __init__(self, benches: Sequence[Bench], own_basin: Setup | None, port: int) -> None:
        self.basin = BasinTab(own_basin)
        self.samplers = [Sampler(bench) for bench in benches]
        data = {"benches": [described(bench) for bench in benches]}
        self.page = page_of("wavefield lab", data, [self.basin.described(MAX_REQUEST_BYTES)])
        # A browser omits the default port.
        suffix = "" if port == 80 else f":{port}"
        self.hosts = {LOOPBACK + suffix, "localhost" + suffix}
        self.sample_thread = ThreadPoolExecutor(1)
        self.refinement_thread = ThreadPoolExecutor(1)
        self.export_thread = ThreadPoolExecutor(1)
        self.waiting = 0
        self.export: Export | None = None

    def close(self) -> None:
        if self.export:
            self.export.is_cancelled = True
        for pool in (self.sample_thread, self.refinement_thread, self.export_thread):
            pool.shutdown(cancel_futures=True)


class GuardedHandler(web.RequestHandler):
    """Refuses requests from other hosts and origins, and sends errors as JSON."""

    def initialize(self, lab: Lab) -> None:
        self.lab = lab

    def set_default_headers(self) -> None:
        self.set_header("Content-Security-Policy", "frame-ancestors 'none'")
        self.set_header("Cross-Origin-Resource-Policy", "same-origin")
        self.set_header("X-Content-Type-Options", "nosniff")
        self.set_header("Cache-Control", "no-store")

    def prepare(self) -> None:
        headers = self.request.headers
        host = headers.get("Host", "").lower()
        # This check prevents DNS rebinding, in which a web site points its own name at this computer.
        if host not in self.lab.hosts:
            raise RefusalError(403, "The lab answers only at the address that wavefield lab printed.")
        is_link = self.request.path == "/" and headers.get("Sec-Fetch-Mode") == "navigate"
        is_foreign = headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin") and not is_link
        if is_foreign or headers.get("Origin", f"http://{host}") != f"http://{host}":
            raise RefusalError(403, "The lab answers only its own page.")

    def write_error(self, status_code: int, **details: Any) -> None:
        error = details.get("exc_info", (None, None))[1]
        if isinstance(error, RefusalError):
            message = error.message
        elif status_code >= 500:
            message = "wavefield failed. The terminal that runs the lab shows the details."
        else:
            message = "The lab does not support this request."
        self.finish({"error": message})

    def read_json(self) -> bytes:
        # Another site can send this type only after a CORS preflight request, which is refused.
        if self.request.headers.get("Content-Type", "").partition(";")[0] != "application/json":
            raise RefusalError(415, "Send application/json.")
        return self.request.body

    def read_scene(self) -> tuple[Setup, Request]:
        invalid = RefusalError(400, "That is not a scene of this lab's basin. Press Reset.")
        try:
            request = Request.model_validate_json(self.read_json())
        except ValidationError:
            raise invalid from None
        if not self.lab.basin.allows(request.scene):
            raise invalid
        return self.lab.basin.setups[request.scene.setup], request

    def read_choice(self) -> tuple[Sampler, Choice]:
        invalid = RefusalError(400, "That is not a position of this lab's sliders. Load the page again.")
        try:
            choice = Choice.model_validate_json(self.read_json())
            sampler = self.lab.samplers[choice.bench]
        except (ValidationError, IndexError):
            raise invalid from None
        sliders = sampler.bench.sliders
        if len(choice.stops) != len(sliders):
            raise invalid
        if not all(0 <= stop < len(slider.stops) for stop, slider in zip(choice.stops, sliders, strict=True)):
            raise invalid
        return sampler, choice

    async def answer_with(
        self, pool: ThreadPoolExecutor, bench: Bench | Setup, work: Callable[[], str | bytes], media_type: str
    ) -> None:
        """Runs ``work`` on a thread of the pool, and sends what it returns."""
        if self.lab.waiting >= MAX_WAITING:
            raise RefusalError(429, "The lab is busy with other pages. Close some, and move a slider again.")
        self.lab.waiting += 1
        try:
            body = await asyncio.wrap_future(pool.submit(work))
        except WavefieldError as error:
            raise RefusalError(422, bench.without_folders(str(error))) from None
        finally:
            self.lab.waiting -= 1
        self.set_header("Content-Type", media_type)
        self.write(body)


class PageHandler(GuardedHandler):
    def get(self) -> None:
        self.write(self.lab.page)


class SampleHandler(GuardedHandler):
    async def post(self) -> None:
        sampler, choice = self.read_choice()
        await self.answer_with(
            self.lab.sample_thread, sampler.bench, lambda: json.dumps(sampler.answer(choice.stops)), "application/json"
        )


class ScenarioHandler(GuardedHandler):
    async def post(self) -> None:
        sampler, choice = self.read_choice()
        bench = sampler.bench
        await self.answer_with(self.lab.sample_thread, bench, lambda: bench.as_yaml(choice.stops, choice.gauges), YAML)


class BasinSteadyHandler(GuardedHandler):
    async def post(self) -> None:
        setup, request = self.read_scene()
        lab = self.lab
        pool = lab.sample_thread if request.is_draft else lab.refinement_thread
        await self.answer_with(
            pool,
            setup,
            lambda: json.dumps(lab.basin.steady(request.scene, is_draft=request.is_draft)),
            "application/json",
        )


class BasinScenarioHandler(GuardedHandler):
    async def post(self) -> None:
        setup, request = self.read_scene()
        await self.answer_with(
            self.lab.sample_thread, setup, lambda: setup.as_yaml(request.scene, from_rest=request.from_rest), YAML
        )


class SlowHandler(GuardedHandler):
    """Makes one export at a time, and stops it when its page leaves."""

    export: Export | None = None

    async def answer_slowly(
        self, bench: Bench | Setup, make: Callable[[Progress], str | bytes], media_type: str
    ) -> None:
        if self.lab.export and not self.lab.export.is_cancelled:
            raise RefusalError(429, "A film, a page or a replay is being made already. Wait for it, or cancel it.")
        export = Export()
        self.export = export
        self.lab.export = export
        try:
            await self.answer_with(self.lab.export_thread, bench, lambda: make(export.progress), media_type)
        finally:
            export.is_cancelled = True
            if self.lab.export is export:
                self.lab.export = None

    def on_connection_close(self) -> None:
        if self.export:
            self.export.is_cancelled = True


class ExportHandler(SlowHandler):
    async def post(self, name: str) -> None:
        sampler, choice = self.read_choice()
        make, media_type = EXPORTS[name]
        await self.answer_slowly(sampler.bench, partial(make, sampler.bench, choice.stops, choice.gauges), media_type)


class BasinRestHandler(SlowHandler):
    async def post(self) -> None:
        setup, request = self.read_scene()
        basin = self.lab.basin
        await self.answer_slowly(
            setup, lambda progress: json.dumps(basin.from_rest(request.scene, progress)), "application/json"
        )


class ProgressHandler(GuardedHandler):
    def get(self) -> None:
        export = self.lab.export
        self.write({"stage": export.stage, "done": export.done} if export else {})


class MissingHandler(GuardedHandler):
    def prepare(self) -> None:
        super().prepare()
        raise web.HTTPError(404)


@asynccontextmanager
async def serving(benches: Sequence[Bench], port: int = 0, own_basin: Setup | None = None) -> AsyncIterator[str]:
    """Runs the server, and yields the page's address. Port 0 selects any free port."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        reason = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be used: {error.strerror}"
        raise InputError(f"Port {port} {reason}. Give another port, or omit --port.") from None
    listener.setblocking(False)
    port = listener.getsockname()[1]
    lab = Lab(benches, own_basin, port)
    routes = {
        "/": PageHandler,
        "/sample": SampleHandler,
        "/scenario": ScenarioHandler,
        f"/({'|'.join(EXPORTS)})": ExportHandler,
        "/basin/steady": BasinSteadyHandler,
        "/basin/rest": BasinRestHandler,
        "/basin/scenario": BasinScenarioHandler,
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


def serve(benches: Sequence[Bench], port: int, ready: Callable[[str], None], own_basin: Setup | None = None) -> None:
    """Serves until Ctrl-C. ``ready`` is called with the page's address."""
    # The page shows each refusal, so the terminal shows only internal errors.
    logging.getLogger("tornado.general").setLevel(logging.ERROR)

    async def forever() -> None:
        async with serving(benches, port, own_basin) as address:
            ready(address)
            await asyncio.Event().wait()

    asyncio.run(forever())
