"""From a structure to its basis: the modes, and a column for each probe."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from fe_vbi import progress
from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Basis
from fe_vbi.basis.flexibility import Flexibility
from fe_vbi.bridge.base import ModeChoice
from fe_vbi.bridge.gauge import Gauge
from fe_vbi.bridge.matrices import Assembly, Probes
from fe_vbi.bridge.mesh import FREEDOMS, Mesh
from fe_vbi.bridge.structure import Structure
from fe_vbi.linalg.flexibility import flexibility
from fe_vbi.opensees.assembly import assemble
from fe_vbi.opensees.child import run_in_child
from fe_vbi.opensees.commands import model_commands
from fe_vbi.opensees.jobs import whole_model_modes
from fe_vbi.opensees.modes import Eigenproblem, Pairs, lowest_modes
from fe_vbi.opensees.recovery import gauge_probes, shells_read
from fe_vbi.opensees.stability import stable_factors

_SOLVES_WORTH_SHOWING = 100


@dataclass(frozen=True, eq=False)
class Solver:
    """Assembles and factorises a structure once, when that is first needed.

    Solves use one thread: more gain little, and cost several times over on busy cores.
    """

    structure: Structure
    read_shells: Ints
    """The shells whose stresses can be asked for."""

    @cached_property
    def assembly(self) -> Assembly:
        if self.structure.assembly:
            return self.structure.assembly
        mesh = self.structure.mesh
        with progress.step(f"Building the model in OpenSees ({len(mesh.points):,} nodes)"):
            return assemble(mesh, self.read_shells)

    @cached_property
    def problem(self) -> Eigenproblem:
        """The matrices with the factors of the stiffness. A mechanism is refused."""
        system = self.assembly.system
        with threadpool_limits(1):
            return Eigenproblem(system.stiffness, system.mass, stable_factors(system))

    def modes(self, choice: ModeChoice) -> Pairs:
        """ω², and the shapes (freedoms, modes)."""
        system, mesh = self.assembly.system, self.structure.mesh
        by_opensees = partial(opensees_modes, mesh) if choice.eigen == "opensees" else None
        with threadpool_limits(1), progress.step("Finding the modes"):
            eigenvalues, shapes = lowest_modes(self.problem, choice, by_opensees)
        return eigenvalues, system.spread @ (shapes * _signs(system.motion @ shapes))

    def probes(self, gauges: Sequence[Gauge]) -> Probes:
        return gauge_probes(self.assembly, self.structure.deck_motion, gauges)

    def influence(self, probes: Probes, points: Ints | None = None) -> Floats:
        """(points, probes): each response to one newton downwards at each of those points of the
        deck, or else at all of them."""
        chosen = slice(None) if points is None else points
        spread, factors = self.assembly.system.spread, self.problem.factors
        rows, loads = probes.rows @ spread, -self.structure.deck_motion[chosen] @ spread
        solves = min(rows.shape[0], loads.shape[0])
        with (
            threadpool_limits(1),
            progress.step("Loading each position of a wheel", solves)
            if solves > _SOLVES_WORTH_SHOWING
            else nullcontext(lambda done: None) as advance,
        ):
            influence = flexibility(factors, loads, rows, advance)
        if probes.direct.any():
            influence += probes.direct[chosen]
        return influence


def solve_structure(structure: Structure, choice: ModeChoice) -> Basis:
    """The undamped basis of `structure`, without the cache."""
    solver = Solver(structure, shells_read(structure.gauges))
    probes = solver.probes(structure.gauges)
    return basis_of(structure, solver.modes(choice), probes.rows, solver.influence(probes))


def basis_of(
    structure: Structure, modes: Pairs, rows: sparse.csr_array, influence: Floats
) -> Basis:
    """The basis, damped only by its dashpots, from what a `Solver` gave for the gauges."""
    eigenvalues, shapes = modes
    translations = shapes.T.reshape(len(eigenvalues), -1, FREEDOMS)[:, :, :3]
    basis = Basis(
        frequencies_hz=np.sqrt(eigenvalues) / (2 * np.pi),
        damping_ratios=np.zeros(len(eigenvalues)),
        deck=structure.deck,
        deck_shapes=np.ascontiguousarray(structure.deck_motion @ shapes),
        responses=tuple(gauge.response for gauge in structure.gauges),
        modal_response=np.ascontiguousarray(rows @ shapes),
        influence=np.ascontiguousarray(influence),
        geometry=structure.mesh.geometry,
        mode_shapes=np.ascontiguousarray(translations),
        support_lines=structure.support_lines,
        flexibility=Flexibility(structure.deck, partial(_flexibility, _for_statics(structure))),
    )
    if structure.dashpots is None:
        return basis
    dashpots = shapes.T @ (structure.dashpots.matrix @ shapes)
    return replace(basis.with_damping(dashpots), dashpots=dashpots)


def _for_statics(structure: Structure) -> Structure:
    """The structure with only what its flexibility needs, since a basis carries it to workers."""
    mesh = replace(structure.mesh, groups={})
    return Structure(mesh, (), structure.deck, structure.deck_motion, assembly=structure.assembly)


def _flexibility(structure: Structure, points: Ints) -> Floats:
    rows = structure.deck_motion[points]
    probes = Probes((), rows, np.zeros((len(structure.deck.points), len(points))))
    with progress.step("Finding the deck's dip under a wheel"):
        return -Solver(structure, np.zeros(0, np.int64)).influence(probes, points)


def opensees_modes(mesh: Mesh, count: int) -> Pairs:
    """The lowest modes from `ops.eigen` on the whole model, on the free freedoms."""
    commands = list(model_commands(mesh))
    reply = run_in_child(whole_model_modes, commands=commands, nodes=len(mesh.points), count=count)
    return reply["eigenvalues"], reply["shapes"][:, ~mesh.held].T


def _signs(translations: Floats) -> Floats:
    """Signs that make each mode's first large movement positive, so that pictures repeat."""
    size = np.abs(translations)
    first = (size >= 0.9 * size.max(axis=0)).argmax(axis=0)
    return np.where(translations[first, np.arange(size.shape[1])] < 0, -1.0, 1.0)
