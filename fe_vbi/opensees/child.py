"""Running OpenSees in a child process, since bad input can end the process that holds it.

A request goes down the child's standard input and the reply comes up its standard output, each as
arrays and JSON. Whatever OpenSees prints is kept off the terminal. It is shown on failure, and
passed on as a warning where it is about a user's own script.
"""

import ctypes
import importlib
import io
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Callable, Mapping
from typing import IO, Any

import numpy as np

from fe_vbi.errors import Error, InputError, SolverError
from fe_vbi.opensees.library import load_opensees

_START = (
    "import sys; sys.path[:] = sys.argv[3:]; from fe_vbi.opensees.child import serve; "
    "serve(int(sys.argv[1]), sys.argv[2])"
)
_SET_PARENT_DEATH_SIGNAL = 1  # Linux's PR_SET_PDEATHSIG
_CREDITS = ("Process 0 Terminating", "Developed by")
_MOST_LINES = 30  # in a warning


def run_in_child(job: Callable[..., Mapping[str, Any]], /, **arguments: Any) -> dict[str, Any]:
    """Call the module-level function `job(ops, **arguments)` in a fresh process.

    Arguments and results are NumPy arrays or anything that JSON can hold. Our errors come back as
    they were raised; any other failure, or the death of the child, raises `SolverError`.
    """
    name = f"{job.__module__}:{job.__name__}"
    command = [sys.executable, "-c", _START, str(os.getpid()), name, *map(str, sys.path)]
    try:
        with tempfile.TemporaryFile() as stderr:
            reply, status = _exchange(command, pack(arguments), stderr)
            return read_reply(reply, status, stderr)
    except OSError as error:
        raise SolverError(f"OpenSees could not be started: {error}.") from error


def _exchange(command: list[str], request: bytes, stderr: IO[bytes]) -> tuple[bytes, int]:
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=stderr) as child:
        try:
            return child.communicate(request)[0], child.returncode
        except BaseException:
            child.kill()
            child.wait()
            raise


def read_reply(reply: bytes, status: int, stderr: IO[bytes]) -> dict[str, Any]:
    """A child's results, raising if it died, failed or refused its input."""
    if status != 0 or not reply:
        raise SolverError(f"OpenSees {_exit_in_words(status)}.{stderr_tail(stderr)}")
    results = unpack(reply)
    if "input error" in results:
        raise InputError(results["input error"])
    if "failure" in results:
        raise SolverError(f"{results['failure']}{stderr_tail(stderr)}")
    return results


def results_or_error(job: Callable[[], Mapping[str, Any]]) -> Mapping[str, Any]:
    """What `job` returns, or its error in the form that `read_reply` raises again."""
    try:
        return job()
    except InputError as error:
        return {"input error": str(error)}
    except Error as error:
        return {"failure": str(error)}
    except Exception as error:
        return {"failure": f"OpenSees failed: {traceback.format_exception_only(error)[-1].strip()}"}


def _exit_in_words(status: int) -> str:
    if status >= 0:
        return f"stopped without an answer (exit status {status})"
    hint = ", perhaps for lack of memory" if status == -9 else ""
    return f"crashed ({signal.strsignal(-status)}{hint})"


def stderr_tail(stderr: IO[bytes]) -> str:
    """The child's last printed lines, to add to an error's message. Empty if it was quiet."""
    stderr.seek(max(0, stderr.seek(0, os.SEEK_END) - 4000))
    printed = _distinct_lines(stderr)
    return "\n  ".join([" It said:", *printed[-8:]]) if printed else ""


def printed_so_far() -> str:
    """In the child: what OpenSees has printed. If that is long, similar lines are given once."""
    sys.stderr.flush()
    with open(2, "rb", closefd=False) as stderr:
        stderr.seek(0)
        lines = _distinct_lines(stderr)
    if len(lines) > _MOST_LINES:
        alike: dict[str, list[str]] = {}
        for line in lines:
            alike.setdefault(re.sub(r"[-+.\de]*\d", "", line), []).append(line)
        lines = [
            f"{first} (and {len(rest):,} like it)" if rest else first
            for first, *rest in alike.values()
        ]
    if (more := len(lines) - _MOST_LINES) > 0:
        lines.sort(key=lambda line: not re.search("warn|error|fail|ignor", line, re.IGNORECASE))
        lines[_MOST_LINES:] = [f"and {more:,} more lines: run the script by itself to see them"]
    return "\n  ".join(lines)


def _distinct_lines(stderr: IO[bytes]) -> list[str]:
    lines = (line.strip() for line in stderr.read().decode(errors="replace").splitlines())
    printed = (line for line in lines if line and not any(credit in line for credit in _CREDITS))
    return list(dict.fromkeys(printed))


def pack(values: Mapping[str, Any]) -> bytes:
    arrays: dict[str, Any] = {k: v for k, v in values.items() if isinstance(v, np.ndarray)}
    rest = json.dumps({key: value for key, value in values.items() if key not in arrays})
    buffer = io.BytesIO()
    np.savez(buffer, _json=np.frombuffer(rest.encode(), np.uint8), **arrays)
    return buffer.getvalue()


def unpack(packed: bytes) -> dict[str, Any]:
    arrays = dict(np.load(io.BytesIO(packed), allow_pickle=False))
    return json.loads(arrays.pop("_json").tobytes()) | arrays


def serve(parent: int, job: str) -> None:
    """The child's side: read the request, do the job and write the reply."""
    exit_with_parent(parent)
    reply = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    arguments = unpack(sys.stdin.buffer.read())
    module, name = job.split(":")
    results = results_or_error(
        lambda: getattr(importlib.import_module(module), name)(load_opensees(), **arguments)
    )
    with reply:
        reply.write(pack(results))
    sys.stdout.flush()
    os._exit(0)  # OpenSees's own teardown is slow, and can crash after a good answer.


def exit_with_parent(parent: int) -> None:
    """On Linux, have this process killed when its parent ends."""
    # A watching thread would not do: OpenSees holds Python's lock for the whole of a solve.
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, int(signal.SIGKILL))
        if os.getppid() != parent:
            os._exit(1)
