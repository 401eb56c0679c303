"""The `fe-vbi` program: its commands, and how a failure becomes a message and an exit code."""

import atexit
import gc
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from importlib import import_module
from importlib.metadata import version
from typing import NoReturn

from cyclopts import App, CycloptsError, Parameter

from fe_vbi.cli.output import each_step_once, print_message, print_warnings, set_encodings
from fe_vbi.display import Display, showing
from fe_vbi.errors import Error, InputError, collect_warnings
from fe_vbi.ownership import protecting
from fe_vbi.progress import Advance, listening

COMMANDS = (
    "new",
    "inspect",
    "run",
    "modes",
    "study",
    "check",
    "rank",
    "calibrate",
    "export",
    "road",
    "traffic",
    "rainflow",
)


def build_app() -> App:
    app = App(
        name="fe-vbi",
        help="Vehicle-bridge interaction and bridge fatigue.",
        version=version("fe-vbi"),
        default_parameter=Parameter(negative=""),  # no --no-json beside --json
        result_action="return_value",
    )
    for place, name in enumerate(COMMANDS):
        app.command(getattr(import_module(f"fe_vbi.cli.{name}"), name), sort_key=place)
    return app


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Exit with 0, with 2 for bad input, with 1 for another failure, or with 130 if interrupted."""
    set_encodings()
    if arguments is None:  # The process is our own.
        # Spare the time that garbage collection takes while libraries load, and again at exit.
        gc.set_threshold(20_000)
        atexit.register(gc.freeze)
    with collect_warnings() as warnings:
        status, message, display = _run_command(sys.argv[1:] if arguments is None else arguments)
    with showing(display):
        print_warnings(warnings)
        if message:
            print_message(message)
    sys.exit(status)


@contextmanager
def _signals_as_interrupts() -> Iterator[None]:
    """Treat SIGTERM and SIGHUP as Ctrl-C, so that a job that is stopped leaves no half-written
    files."""
    names = ("SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ()
    signals = [getattr(signal, name) for name in names if hasattr(signal, name)]
    unhandled = [each for each in signals if signal.getsignal(each) == signal.SIG_DFL]
    for each in unhandled:
        signal.signal(each, signal.default_int_handler)
    try:
        yield
    finally:
        for each in unhandled:
            signal.signal(each, signal.SIG_DFL)


def _run_command(arguments: Sequence[str]) -> tuple[int, str, Display]:
    """Run the command. Returns the exit code, any error message, and the units to show it in."""
    display, show_step = Display(), each_step_once()

    def step(label: str, total: int | None) -> AbstractContextManager[Advance]:
        with showing(display):
            return show_step(label, total)

    try:
        with _signals_as_interrupts(), listening(step), protecting():
            command, bound, _ = build_app().parse_args(
                arguments, exit_on_error=False, print_error=False
            )
            if project := bound.arguments.get("project"):
                from fe_vbi.project.file import display_of  # slow to load

                display = display_of(project)
            command(*bound.args, **bound.kwargs)
    except (InputError, CycloptsError) as error:
        return 2, f"Error: {error}", display
    except Error as error:
        return 1, f"Error: {error}", display
    except BrokenPipeError:
        # Whoever read the output, such as `head`, has seen enough. Python would flush it again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1, "", display
    except OSError as error:  # A full disk can strike wherever a library keeps a scratch file.
        return 1, f"Error: {error}. No results are left half written.", display
    except MemoryError:
        return 1, "Error: out of memory. Use a coarser mesh, or fewer modes or details.", display
    except (KeyboardInterrupt, SystemError) as error:
        # Inside a compiled loop, numba wraps Ctrl-C in a SystemError.
        stop = error.__cause__ if isinstance(error, SystemError) else error
        if not isinstance(stop, KeyboardInterrupt):
            raise
        return 130, str(stop) or "Interrupted. Earlier results are unchanged.", display
    return 0, "", display
