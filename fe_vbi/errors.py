"""Our errors, and warnings that travel with a result."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

__all__ = ["ConvergenceError", "EngineeringWarning", "Error", "InputError", "SolverError"]


class Error(Exception):
    """A failure that the message explains in full, so that no traceback is needed."""


class InputError(Error, ValueError):
    """Something the user gave is wrong. The command line exits with 2."""


class SolverError(Error):
    """Acceptable input gave no answer. The command line exits with 1."""


class ConvergenceError(SolverError):
    """An iteration did not converge."""


class EngineeringWarning(UserWarning):
    """The result stands, but an engineer should know this before using it."""


@contextmanager
def about(subject: object, end: str = "") -> Iterator[None]:
    """Begin the message of any bad input found in the block with `subject`, such as a file.

    `end` follows it: a full stop, for a message that has none.
    """
    try:
        yield
    except InputError as error:
        lines = str(error).split("\n")
        message = "\n".join(f"{subject}: {line}" for line in lines)
        raise InputError(message.removesuffix(end) + end) from None


_collected: ContextVar[list[str] | None] = ContextVar("collected_warnings", default=None)


NOTABLE_RATIO = 1.25  # A doubt is warned of if it changes a life by more than this factor.


class _WarningWithEffect(str):
    """A warning, with the factor by which its cause may change a life."""

    effect: float


def effect_of(message: str) -> float:
    """The factor by which a warning's cause may change a life, or `NOTABLE_RATIO` if none was
    given."""
    return getattr(message, "effect", NOTABLE_RATIO)


def by_effect(messages: Iterable[str]) -> tuple[str, ...]:
    """Each warning once, with those that may change a life most first."""
    return tuple(sorted(dict.fromkeys(messages), key=lambda message: -effect_of(message)))


def warn(*messages: str, effect: float | None = None) -> None:
    """Add warnings to the result being made, or issue them as Python warnings outside one.

    `effect` is the factor by which their cause may change a life: 1 for none, up to infinity.
    """
    collected = _collected.get()
    for message in messages:
        if effect is not None:
            message = _WarningWithEffect(message)
            message.effect = effect
        if collected is None:
            warnings.warn(message, EngineeringWarning, stacklevel=2)
        elif message not in collected:
            collected.append(message)


@contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """Gather what `warn` is told in this thread, each message once."""
    collected: list[str] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)
