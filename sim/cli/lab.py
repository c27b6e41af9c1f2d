import threading
import webbrowser
from typing import Annotated

import typer

from sim.cli.options import Encoding, Settings, key_values
from sim.errors import InputError


def lab(
    scenario: Annotated[
        str | None, typer.Argument(help="A YAML file, an example or a result, to show before the built-in scenarios.")
    ] = None,
    settings: Settings = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port on this computer. 0 picks a free one.")] = 0,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
    encoding: Encoding = None,
) -> None:
    """Open a live page, with sliders that change the waves."""
    from sim.lab.basin.setup import Setup
    from sim.lab.bench import Bench, builtin_benches
    from sim.lab.sampler import sample_of
    from sim.lab.server import serve
    from sim.scenario import load
    from sim.scenario.basin import BasinScenario

    overrides = key_values("--set", settings, "waves.period=2")
    if overrides and scenario is None:
        raise InputError("--set changes a scenario, and none is given. Name one, as in wavefield lab tank-front.")
    benches = builtin_benches()
    own_basin = None
    if scenario is not None:
        loaded = load(scenario, overrides)
        if isinstance(loaded, BasinScenario):
            own_basin = Setup(loaded)
        else:
            benches.insert(0, Bench(scenario, overrides))
    # Sample the first scenario now, so that an error appears in the terminal and not as an empty page.
    sample_of(benches[0].model(benches[0].default_stops))

    def ready(address: str) -> None:
        print(f"The lab is at {address}\nPress Ctrl-C to stop it.", flush=True)
        if browser:
            # A text-mode browser returns only when it is closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    serve(benches, port, ready, own_basin)
