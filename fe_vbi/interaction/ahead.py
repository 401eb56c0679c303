"""Compiling the coupling loop in a second process, while a first run solves its bridge.

It takes as long as all the other kernels together. numba compiles one kernel at a time in a
process, so a thread would not do. The child leaves it in numba's cache, where the run finds it.
"""

import inspect
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np

from fe_vbi.compiled import usable_cores
from fe_vbi.interaction.bridge_modes import BridgeStep
from fe_vbi.interaction.coupling import (
    Extras,
    Histories,
    Room,
    Tracks,
    Vehicles,
    Wheels,
    coupling_loop,
)

_START = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as m; m.compile_loop()"
_LONGEST_WAIT = 300  # s, after which the run compiles the loop itself
_loop: Any = coupling_loop
_children: list[subprocess.Popen[bytes]] = []


@contextmanager
def compiling_ahead() -> Iterator[None]:
    """Start the child if the loop is not compiled yet. It does not outlive the block."""
    child = None
    if usable_cores() > 1 and not _children and _is_lacking():
        command = [sys.executable, "-c", _START, *map(str, sys.path)]
        quiet: Any = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
        with suppress(OSError):
            _children.append(child := subprocess.Popen(command, **quiet))
    try:
        yield
    finally:
        if child:
            child.kill()
            child.wait()
            _children.remove(child)


def wait_for_loop() -> None:
    """Call this before the loop, so that it is not compiled twice."""
    for child in tuple(_children):
        with suppress(subprocess.TimeoutExpired):
            child.wait(_LONGEST_WAIT)


def _is_lacking() -> bool:
    """Whether numba has a cache without the loop. A wrong guess costs only time."""
    if not hasattr(_loop, "stats") or _loop.signatures or not _loop.stats.cache_path:
        return False
    try:
        written = Path(inspect.getfile(Tracks)).stat().st_mtime
        return not any(entry.stat().st_mtime >= written for entry in _entries())
    except OSError:
        return False


def _entries() -> Iterator[Path]:
    return Path(_loop.stats.cache_path).glob(f"*.{_loop.__name__}-*.nbc")


def signature() -> tuple[Any, ...]:
    """The types that every crossing calls the loop with."""
    floats, ints = [np.zeros((1,) * axes) for axes in range(5)], np.zeros((1, 1), np.int64)
    _, one, two, three, four = floats
    arguments = (
        Tracks(one, two, two),
        Wheels(one, one, one, one, one, one, ints),
        Vehicles(ints, ints, ints, ints, three, three),
        Extras(ints, two, three, three, four),
        three,
        Histories(two, two, two, two, three, three, three),
        BridgeStep(two, three),
        *(three, three, (0, 0, 0), 0.0, 0),
        Room(two, two, two, two, ints, ints[0], two, three),
    )
    return tuple(map(numba.typeof, arguments))


def compile_loop() -> None:
    """The child's side."""
    _loop.compile(signature())
    for entry in _entries():
        entry.touch()  # numba keeps an old entry if the source is newer but the same.
