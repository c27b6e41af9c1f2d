"""The ``wavefield`` command. Each command imports the library only when it runs, so that --help stays quick."""

import _thread
import copy
import gc
import io
import os
import re
import signal
import sys
import threading
from typing import Annotated

import typer

from sim.cli import (
    animate,
    calc,
    check,
    compare,
    envelope,
    examples,
    exercise,
    export,
    inspect,
    lab,
    locate,
    reflect,
    run,
    schema,
    sweep,
)
from sim.errors import WavefieldError, is_broken_pipe
from sim.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (
    run.run,
    check.check,
    animate.animate,
    lab.lab,
    calc.calc,
    examples.examples,
    envelope.envelope,
    export.export,
    inspect.inspect,
    reflect.reflect,
    compare.compare,
    locate.locate,
    exercise.exercise,
    sweep.sweep,
    schema.schema,
):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"wavefield {__version__}")
        raise typer.Exit


@app.callback()
def wavefield(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Simulate linear water waves and check them against theory.

    Exit status: 0 done, 1 a check failed, 2 bad input.
    """


def launch() -> None:
    """`main`, for a process of its own."""
    # Imports make many objects and no garbage, so looking for some would take a fifth of a short run.
    gc.set_threshold(200_000)
    # The stepper has its own threads. BLAS's spin as they wait, which on a busy computer makes a run ten times slower.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    interrupted = threading.Event()

    def interrupt(*_: object) -> None:
        interrupted.set()
        raise KeyboardInterrupt

    # SIGTERM as Ctrl-C, so that no half-written file is left.
    for number in (signal.SIGTERM, *[signal.SIGINT] * (signal.getsignal(signal.SIGINT) != signal.SIG_IGN)):
        signal.signal(number, interrupt)
    sys.unraisablehook = _interrupt_again
    try:
        main()
    except Exception:
        # An import or a library that Ctrl-C lands in may turn it into an error of its own.
        if not interrupted.is_set():
            raise
        sys.exit(128 + signal.SIGINT)
    finally:
        gc.freeze()


def _interrupt_again(lost: "sys.UnraisableHookArgs") -> None:
    """Python drops a Ctrl-C that lands in a clean-up callback, and h5py runs many."""
    if lost.exc_type is KeyboardInterrupt:
        threading.Timer(0.01, _thread.interrupt_main, [signal.SIGTERM]).start()
    else:
        sys.__unraisablehook__(lost)


def main(arguments: list[str] | None = None) -> None:
    words = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        # A console or pipe with a legacy code page must not turn a Greek letter into a crash.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        try:
            _app_for(words)(arguments, prog_name="wavefield")
        finally:
            # At the exit, a failure would be a traceback.
            sys.stdout.flush()
    except WavefieldError as error:
        print(_with_flags(str(error), words), file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print("The computer ran out of memory. Lower the duration, the points or the components.", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        if is_broken_pipe(error):
            # Python flushes once more as it exits.
            sys.stdout = io.StringIO()
            print("The output is cut short: the program that was reading it closed the pipe.", file=sys.stderr)
        else:
            print(f"{error}. Check that the file is whole and readable, and that the disk has room.", file=sys.stderr)
        sys.exit(2)


def _app_for(arguments: list[str]) -> typer.Typer:
    """With only the command that is named, if any is. Typer takes a while to set up each."""
    named = [each for each in app.registered_commands if each.callback and [each.callback.__name__] == arguments[:1]]
    lighter = copy.copy(app)
    lighter.registered_commands = named or app.registered_commands
    return lighter


def _with_flags(message: str, arguments: list[str]) -> str:
    """The library names its arguments, such as sample_rate, where the command's user has --sample-rate."""
    commands = getattr(typer.main.get_command(_app_for(arguments)), "commands", {})
    for option in commands[arguments[0]].params if arguments and arguments[0] in commands else ():
        if "_" in option.name and option.opts[0].startswith("--"):
            message = re.sub(rf"(?<![\w./\\'-]){option.name}(?![\w/\\'-]|\.\w)", option.opts[0], message)
    return message
