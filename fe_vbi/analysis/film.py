"""The whole bridge at some instants of a crossing, for ParaView and animations."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fe_vbi.analysis.basis import model_of
from fe_vbi.analysis.element_field import ElementField, element_field
from fe_vbi.analysis.map.result import FatigueMap, Frames
from fe_vbi.analysis.results import Results
from fe_vbi.arrays import Ints
from fe_vbi.basis import Basis
from fe_vbi.errors import InputError, collect_warnings
from fe_vbi.interaction import Crossing, Solver, cross
from fe_vbi.interaction.motion import WheelPaths, dynamic_motion, wheel_y

Filmed = FatigueMap | Results | Crossing
_USUAL_FRAMES, _MOST_FRAMES = 60, 5000


@dataclass(frozen=True, eq=False)
class Film:
    """The frames of an animation, with a stress for each of `cells` of the basis's geometry."""

    basis: Basis
    cells: Ints
    frames: Frames


def film_of(subject: Filmed, count: int | None = None) -> Film:
    """A map's own frames, or `count` frames of a run's worst crossing or of any crossing."""
    if count is not None and not 1 <= count <= _MOST_FRAMES:
        raise InputError(f"frames is from 1 to {_MOST_FRAMES:,}, not {count}.")
    if isinstance(subject, Results) and subject.map and len(subject.map.frames.time) and not count:
        subject = subject.map
    if isinstance(subject, FatigueMap):
        if count or not len(subject.frames.time):
            raise InputError(
                f"The map was made with frames = {len(subject.frames.time)}. Pass the results of "
                "the run in its place."
            )
        return Film(subject.basis, subject.cells, subject.frames)
    basis, crossing, onto_deck = _crossing_with_modes(subject)
    field = None
    if model := model_of(basis):
        with collect_warnings():  # They concern only the fatigue map.
            field = element_field(*model, basis)
    cells = np.unique(field.readings.cell) if field else np.zeros(0, np.int64)
    return Film(basis, cells, frames_of(basis, field, crossing, onto_deck, count or _USUAL_FRAMES))


def _crossing_with_modes(subject: Results | Crossing) -> tuple[Basis, Crossing, sparse.csr_array]:
    """The bridge, the crossing, and how the crossing's wheels load that bridge's deck."""
    if isinstance(subject, Results):
        loading, shown = subject._loading, subject._shown
        if not (loading and shown):
            raise InputError("These results have no crossing to show.")
        return loading.basis, loading.cross(shown.passages, keep_modes=True), loading.onto_deck()
    if not isinstance(subject, Crossing):
        raise InputError("Pass the results of a run, a fatigue map, or a crossing from cross().")
    basis = subject.basis
    if not len(basis.geometry.points):
        raise InputError(
            "This crossing was solved without the mesh. Pass the results in its place."
        )
    if subject.dynamic_modes is None:
        passages = [ride.passage for ride in subject.rides]
        with collect_warnings():
            subject = cross(basis, passages, Solver(time_step=subject.time_step), keep_modes=True)
    return basis, subject, sparse.eye_array(len(basis.deck.points), format="csr")


def frames_of(
    basis: Basis,
    field: ElementField | None,
    crossing: Crossing,
    onto_deck: sparse.csr_array,
    count: int,
) -> Frames:
    """`count` instants of a crossing that kept its modes. Without a `field` they have no stress."""
    motion, rides = dynamic_motion(crossing), crossing.rides
    last = max(ride.journey.last for ride in rides) - crossing.first_step
    steps = np.unique(np.linspace(0, last, count).round().astype(int))
    loads = motion.deck_loads()[steps] @ onto_deck
    modes, time = motion.modes[steps], crossing.time[steps]
    if field:
        stress, displacements = field.static(loads)
        stress += modes @ field.modal_stress[: modes.shape[1]]
        # An element's first two readings are its faces, along the road; a beam has only the one.
        _, first_reading, readings = np.unique(
            field.readings.cell, return_index=True, return_counts=True
        )
        membrane_stress = (stress[:, first_reading] + stress[:, first_reading + (readings > 1)]) / 2
    else:
        displacements = np.tensordot(
            -(loads @ basis.deck_shapes) / basis.omega**2, basis.mode_shapes, 1
        )
        membrane_stress = np.zeros((len(steps), 0))
    displacements += np.tensordot(modes, basis.mode_shapes[: modes.shape[1]], 1)
    x = [r.journey.wheels_at(time) for r in rides]
    # A vehicle that has yet to come, or has gone, carries nothing.
    forces = [np.interp(time, r.time, f, left=0, right=0) for r in rides for f in r.wheel_forces.T]
    y = wheel_y(basis, [ride.passage for ride in rides])
    return Frames(
        time, displacements, membrane_stress, WheelPaths(np.hstack(x), y, np.column_stack(forces))
    )
