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
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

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

GC_THRESHOLD = 200_000  # Allocations between garbage collections. The default would cost a fifth of a short run.

COMMANDS: dict[str, tuple[Callable[..., None], ...]] = {
    "Simulate": (examples.examples, run.run, animate.animate, export.export, check.check, sweep.sweep, schema.schema),
    "Plan a tank test, and analyse measurements": (
        envelope.envelope,
        inspect.inspect,
        reflect.reflect,
        compare.compare,
        locate.locate,
    ),
    "Teach and learn": (lab.lab, calc.calc, exercise.exercise),
}


def _without_types_of_flags(parameters: list[Any]) -> list[Any]:
    """Typer would show a type after a flag, as if the flag took a value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types_of_flags(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types_of_flags(super().get_params(ctx))


app = typer.Typer(cls=_Group, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for task, commands in COMMANDS.items():
    for command in commands:
        app.command(cls=_Command, rich_help_panel=task)(command)


def _print_version(requested: bool) -> None:
    if requested:
        print(f"wavefield {__version__}")
        raise typer.Exit


@app.callback()
def wavefield(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Simulate linear water waves and check them against theory.

    Start with: wavefield run tank-front

    For sliders in a browser: wavefield lab

    Exit status: 0 done, 1 a check failed, 2 bad input.
    """


def launch() -> None:
    """Runs `main` as the program of a process, with its own settings for threads, signals and garbage collection."""
    gc.set_threshold(GC_THRESHOLD)
    # The stepper has its own threads. BLAS threads spin while they wait, which slows a busy computer tenfold.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # HDF5 would refuse to open a netCDF or MATLAB file on a disk without locks.
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    interrupted = threading.Event()

    def interrupt(*_: object) -> None:
        interrupted.set()
        raise KeyboardInterrupt

    # SIGTERM is handled like Ctrl-C, so that no half-written file is left.
    signal.signal(signal.SIGTERM, interrupt)
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, interrupt)
    sys.unraisablehook = _interrupt_again
    try:
        main()
    except Exception:
        # A library that is interrupted by Ctrl-C may raise a different exception.
        if not interrupted.is_set():
            raise
        sys.exit(128 + signal.SIGINT)
    finally:
        gc.freeze()


def _interrupt_again(unraisable: "sys.UnraisableHookArgs") -> None:
    """Repeats a Ctrl-C that Python discarded because it arrived in a clean-up callback, of which h5py runs many."""
    if unraisable.exc_type is KeyboardInterrupt:
        threading.Timer(0.01, _thread.interrupt_main, [signal.SIGTERM]).start()
    else:
        sys.__unraisablehook__(unraisable)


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
            # A flush that failed at exit would print a traceback.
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
    """The app with only the named command, if there is one, because Typer is slow to set up each command."""
    name = arguments[0] if arguments else None
    named = [command for command in app.registered_commands if command.callback and command.callback.__name__ == name]
    reduced = copy.copy(app)
    reduced.registered_commands = named or app.registered_commands
    return reduced


def _with_flags(message: str, arguments: list[str]) -> str:
    """Replaces the library's argument names in a message, such as sample_rate, by flags, such as --sample-rate."""
    commands = getattr(typer.main.get_command(_app_for(arguments)), "commands", {})
    if not arguments or arguments[0] not in commands:
        return message
    for option in commands[arguments[0]].params:
        if "_" in option.name and option.opts[0].startswith("--"):
            message = re.sub(rf"(?<![\w./\\'-]){option.name}(?![\w/\\'-]|\.\w)", option.opts[0], message)
    return message
