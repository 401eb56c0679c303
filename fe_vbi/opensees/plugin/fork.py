"""Working on a copy of the OpenSees model that is live in this process.

OpenSees holds one global model, and offers no way to copy it. A forked process has such a copy:
it can be taken apart, or crash, and the user's model stays exactly as it was.
"""

import ctypes
import gc
import os
import signal
import tempfile
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NoReturn

from fe_vbi.errors import SolverError
from fe_vbi.opensees.child import exit_with_parent, pack, read_reply, results_or_error

Job = Callable[[], Mapping[str, Any]]


def on_a_copy(job: Job) -> dict[str, Any]:
    """What `job` returns, as arrays and JSON, when it is called in a fork of this process."""
    if not hasattr(os, "fork"):
        raise SolverError(
            "On Windows a live OpenSees model cannot be copied. Name its script in a project, with "
            'type = "script".'
        )
    try:
        with tempfile.TemporaryFile() as reply, tempfile.TemporaryFile() as stderr:
            status = _wait_for(_start(job, reply, stderr))
            reply.seek(0)
            return read_reply(reply.read(), status, stderr)
    except OSError as error:
        raise SolverError(f"The OpenSees model could not be copied: {error}.") from error


def trim_heap() -> None:
    """Give back what has been freed, since a fork takes time in proportion to all that is held."""
    if not hasattr(os, "fork"):
        return
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)


def _start(job: Job, reply: IO[bytes], stderr: IO[bytes]) -> int:
    parent = os.getpid()
    with warnings.catch_warnings():
        # The copy uses no lock that another thread might hold.
        warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
        child = os.fork()
    if child == 0:
        _serve(job, parent, reply, stderr)
    return child


def _wait_for(child: int) -> int:
    try:
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    except BaseException:
        with suppress(OSError):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
        raise


def _serve(job: Job, parent: int, reply: IO[bytes], stderr: IO[bytes]) -> NoReturn:
    status = 1
    try:
        exit_with_parent(parent)
        gc.disable()  # A collection would touch, and so copy, the page of every object.
        _detach(reply.fileno(), stderr.fileno())
        reply.write(pack(results_or_error(job)))
        reply.flush()
        status = 0
    finally:
        os._exit(status)


def _detach(reply: int, stderr: int) -> None:
    """Keep the copy off the terminal, and out of the files that the user's recorders have open."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in {int(path.name) for path in Path("/dev/fd").iterdir()} - {reply, stderr}:
        os.dup2(stderr if descriptor in (1, 2) else nowhere, descriptor)
