"""Copies of an OpenSees model where there is no `fork`: its commands are logged and replayed."""

import re
from collections.abc import Callable
from copy import deepcopy
from functools import wraps
from types import BuiltinFunctionType
from typing import Any

from fe_vbi.opensees.plugin.fork import Job

# Commands that leave the model as it was. A recorder that was made again would overwrite its file.
_ONLY_READING = re.compile(
    "get[A-Z].*|node[A-Z].*|ele(Nodes|Type|Response|Force|DynamicalForce)|section[A-Z].*|basic[A-Z].*|"
    "print.*|record(er)?|eigen|modalProperties|systemSize|numIter|test[A-Z].*|version|logFile|"
    "modalDamping.*|responseSpectrum.*|reactions"
)


class Journal:
    """Once it is made, it logs each command that changes the model."""

    def __init__(self, ops: Any) -> None:
        self._commands: list[tuple[Callable[..., Any], tuple[Any, ...]]] = []
        self._wipe = ops.wipe
        for name in dir(ops):
            command = getattr(ops, name)
            if isinstance(command, BuiltinFunctionType) and not _ONLY_READING.fullmatch(name):
                setattr(ops, name, self._logging(command))

    def _logging(self, command: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(command)
        def logged(*arguments: Any) -> Any:
            result = command(*arguments)
            if command is self._wipe:
                self._commands.clear()
            self._commands.append(
                (command, tuple(deepcopy(a) if isinstance(a, list) else a for a in arguments))
            )
            return result

        return logged

    def on_a_copy(self, job: Job) -> dict[str, Any]:
        """What `job` returns. The model is then built again as it was before."""
        before = len(self._commands)
        results = dict(job())
        del self._commands[before:]
        self._wipe()
        for command, arguments in self._commands:
            command(*arguments)
        return results
