"""Long steps announce themselves here; whoever listens decides how to show them."""

from bisect import bisect
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from time import monotonic

Advance = Callable[[int], None]
Listener = Callable[[str, int | None], AbstractContextManager[Advance]]

_LEAST_FIRST_SHARE = 0.02
_listener: ContextVar[Listener | None] = ContextVar("progress_listener", default=None)


def step(label: str, total: int | None = None) -> AbstractContextManager[Advance]:
    """Mark a long step. With a `total`, call the yielded function with each amount done."""
    listener = _listener.get()
    return listener(label, total) if listener else nullcontext(lambda done: None)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send this thread's steps to `listener`, or to nobody."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


class Pace:
    """How far a step of `total` parts has come, and how long the rest will take."""

    def __init__(self, total: int) -> None:
        self.total, self.done, self.elapsed = total, 0, 0.0
        self._start = monotonic()
        self._marks: list[tuple[float, int]] = []

    def advance(self, done: int) -> None:
        # A small first part is not timed, since it may have waited for what all the parts share.
        if not self._marks and done >= _LEAST_FIRST_SHARE * self.total:
            self._marks.append((0.0, 0))
        self.done, self.elapsed = self.done + done, monotonic() - self._start
        self._marks.append((self.elapsed, self.done))

    @property
    def seconds_left(self) -> float | None:
        """The time left, s, or None if unknown. It goes by the pace in the later half of the time
        so far, since compiling and resumed work make the start misleading."""
        if not self._marks:
            return None
        half_way = max(bisect(self._marks, (self.elapsed / 2, self.total)) - 1, 0)
        since, before = self._marks[half_way]
        if self.done == before:
            return None
        return (self.total - self.done) * (self.elapsed - since) / (self.done - before)
