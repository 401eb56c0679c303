"""An event is a piece of loading that can be solved alone. Its outcome is what it comes to."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain
from threading import Event as Flag
from typing import Any, Protocol

import numpy as np

from fe_vbi.analysis.pipeline.recovery import Piece, Recovery, Recurring
from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Basis, Geometry
from fe_vbi.errors import ConvergenceError, Error, collect_warnings, warn
from fe_vbi.fatigue import count_passage
from fe_vbi.fatigue.binned import Bins
from fe_vbi.interaction import Crossing
from fe_vbi.interaction.bridge_modes import LONGEST_FREE_VIBRATION
from fe_vbi.interaction.crossing import peak_body_acceleration, wheel_statistics
from fe_vbi.interaction.motion import Columns

_FEWEST_BLOCKS, _MOST_BLOCKS_AS_ONE = 24, 6

Driven = Generator[Crossing | Piece | Recurring, None, None]


class Events(Protocol):
    """Passages that are counted together. An event is a range of them."""

    @property
    def size(self) -> int:
        """How many passages there are."""

    @property
    def samples(self) -> int:
        """Into how many independent parts they fall, such as road profiles."""

    @property
    def is_joined(self) -> bool:
        """Whether they are one history, or else each a history that repeats."""

    def per_event(self, binned_probes: int | None) -> int:
        """How many passages make an event, for so many probes or else for exact cycles."""

    def key(self, basis: Basis) -> str:
        """A hash of all that their outcomes depend on."""

    def drive(self, basis: Basis, passages: range, is_binned: bool) -> Driven:
        """What happens on the bridge. Cycles that are not binned come from crossings.

        A piece may be overwritten once the next is asked for.
        """


def block_size(least: int, passages: int) -> int:
    """Passages in an event: more where there are many, since each event has to be set up."""
    return least * min(max(passages // (_FEWEST_BLOCKS * least), 1), _MOST_BLOCKS_AS_ONE)


@dataclass(frozen=True, eq=False)
class Job:
    """All that a worker needs. Without `columns`, it keeps every cycle of the basis's responses."""

    basis: Basis
    events: Events
    columns: Columns | None = None
    bins: Bins | None = None
    factors: Floats | None = None
    """(probes,): on the responses of `columns`, where each has its own impact factor."""


def _nothing() -> Any:
    return np.empty(0)


@dataclass(frozen=True, eq=False)
class Outcome:
    """What an event comes to, in SI units. Binned cycles count as those of one passage."""

    extremes: Floats
    """(2, probes, passages): the lowest and the highest value."""
    wheels: Floats
    """(2, passages): the largest dynamic load coefficient, and the share that is in lift-off."""
    ranges: Floats = field(default_factory=_nothing)
    """Of whole cycles: probe after probe, and within each, passage after passage."""
    cycles: Ints = field(default_factory=_nothing)
    """(probes, passages): how many of `ranges` belong to each."""
    each_wheel: Floats = field(default_factory=_nothing)
    """(2, wheels, passages): its dynamic load coefficient and its largest force."""
    accelerations: Floats = field(default_factory=_nothing)
    """(deflections, passages): the peak."""
    sums: Floats = field(default_factory=_nothing)
    """The binned cycles, in place of `ranges`."""
    residue: Floats = field(default_factory=_nothing)
    """(reversals, probes): what is still open in a history that goes on."""
    warnings: tuple[str, ...] = ()
    body_accelerations: Floats = field(default_factory=_nothing)
    """(passages,): the peak of any vehicle's body while it crosses."""


@dataclass(frozen=True)
class Failure:
    """Why an event has no outcome."""

    error: Exception

    @property
    def message(self) -> str:
        name = "" if isinstance(self.error, Error) else f"{type(self.error).__name__}: "
        return f"{''.join(getattr(self.error, '__notes__', ()))}{name}{self.error}"


def solve(job: Job, passages: range, stop: Flag | None = None) -> Outcome | Failure:
    """The outcome of an event, or why there is none. It gives up once `stop` is set."""
    source = job.events.drive(job.basis, passages, job.bins is not None)
    with collect_warnings() as warnings:
        try:
            driven: Any = _until(stop, source)
            outcome = _binned(job, passages, driven) if job.bins else _exact(driven)
        except Exception as error:  # Whatever it is, a study's other cases go on.
            if isinstance(error.__cause__, KeyboardInterrupt):  # as a kernel reports Ctrl-C
                raise error.__cause__ from None
            with suppress(Exception):
                source.throw(error)  # so that it can note which passage it had reached
            return Failure(error)
    return replace(outcome, warnings=tuple(warnings))


def _until(stop: Flag | None, driven: Driven) -> Driven:
    for each in driven:
        if stop and stop.is_set():
            raise Error("Stopped.")
        yield each


def _exact(crossings: Iterable[Crossing]) -> Outcome:
    spectra, extremes, wheels, each_wheel, accelerations, bodies = [], [], [], [], [], []
    for crossing in crossings:
        outputs, rides = np.ascontiguousarray(crossing.outputs.T), crossing.rides
        histories = outputs[: len(crossing.basis.responses)]
        spectra.append([count_passage(history).ranges for history in histories])
        extremes.append((histories.min(axis=1), histories.max(axis=1)))
        accelerations.append(np.abs(outputs[len(histories) :]).max(axis=1))
        each_wheel.append(np.hstack([wheel_statistics(ride) for ride in rides]))
        wheels.append((each_wheel[-1][0].max(), max(ride.lift_off for ride in rides)))
        bodies.append(max(map(peak_body_acceleration, rides)))
        last = (crossing.first_step + len(crossing.outputs)) * crossing.time_step
        if last - crossing.exit_state.time >= LONGEST_FREE_VIBRATION:
            warn(
                f"The bridge is still vibrating {LONGEST_FREE_VIBRATION:.0f} s after the vehicle "
                "has left, and later cycles are not counted. Check the damping."
            )
    by_probe = list(zip(*spectra, strict=True))
    return Outcome(
        extremes=np.stack(extremes, axis=-1),
        wheels=np.transpose(wheels),
        ranges=np.concatenate([np.empty(0), *(ranges for own in by_probe for ranges in own)]),
        cycles=np.array([[len(ranges) for ranges in own] for own in by_probe], np.int64),
        each_wheel=np.stack(each_wheel, axis=-1),
        accelerations=np.stack(accelerations, axis=-1),
        body_accelerations=np.array(bodies),
    )


def _binned(job: Job, passages: range, driven: Iterator[Piece | Recurring]) -> Outcome:
    assert job.columns and job.bins
    first = next(driven)
    recovery = Recovery(job.basis, job.columns, job.bins, job.factors, like=first)
    lifting = recovery.count(chain([first], driven))
    counter = recovery.counter
    residue = counter.take_residue()
    if not np.isfinite(residue).all():
        raise ConvergenceError("The coupling is unstable. Set a shorter solver.time_step.")
    extremes = np.array([residue.min(axis=0), residue.max(axis=0)])[:, :, None]
    if not job.events.is_joined:
        counter.close(residue)
        residue = residue[:0]
    wheels = np.array([[np.nan], [lifting / len(passages)]])
    return Outcome(extremes, wheels, sums=counter.sums, residue=residue)


def for_crossings(basis: Basis, responses: int, modes: int | None = None) -> Basis:
    """Its first `responses` and `modes`, without the mesh and shapes that are most of its size."""
    whole, coupling = basis.geometry, basis.damping_coupling
    if not len(whole.points) and responses == len(basis.responses) and modes is None:
        return basis
    parts = (whole.points, whole.quads, whole.triangles, whole.lines)
    return replace(
        basis,
        frequencies_hz=basis.frequencies_hz[:modes],
        damping_ratios=basis.damping_ratios[:modes],
        damping_coupling=None if coupling is None or modes == 0 else coupling[:modes, :modes],
        geometry=Geometry(*(part[:0].copy() for part in parts)),  # type: ignore[arg-type]
        responses=basis.responses[:responses],
        mode_shapes=basis.mode_shapes[:modes, :0].copy(),
        # One layout in memory, here and on a worker, gives one order of summation.
        deck_shapes=np.ascontiguousarray(basis.deck_shapes[:, :modes]),
        modal_response=np.ascontiguousarray(basis.modal_response[:responses, :modes]),
        influence=np.ascontiguousarray(basis.influence[:, :responses]),
    )
