"""The lowest modes of K φ = ω² M φ, checked for accuracy and for completeness."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.base import ModeChoice
from fe_vbi.bridge.damping import MOST_MODES
from fe_vbi.errors import ConvergenceError, InputError, SolverError
from fe_vbi.linalg.cholesky import Cholesky, negative_eigenvalues
from fe_vbi.linalg.lanczos import largest_eigenpairs

Pairs = tuple[Floats, Floats]  # ω² (modes,) and shapes (equations, modes)

_EQUAL = 2e-4  # relative, in ω²: such modes can mix, so all are kept or none
_RESIDUAL = 1e-4
_BLOCK_WIDTH = 12
_MOST_SHAPE_ENTRIES = 1e8


@dataclass(frozen=True, eq=False)
class Eigenproblem:
    """The matrices, and the factors of the stiffness."""

    stiffness: sparse.csr_array
    mass: sparse.csr_array
    factors: Cholesky

    @property
    def massive(self) -> Ints:
        """The freedoms that have mass."""
        return np.flatnonzero(self.mass.diagonal() > 0)

    def count_below(self, eigenvalue: float) -> int:
        """How many modes lie below ω², from a Sturm sequence."""
        return negative_eigenvalues(self.stiffness - eigenvalue * self.mass, self.factors.ordering)


def lowest_modes(
    problem: Eigenproblem, choice: ModeChoice, other_solver: Callable[[int], Pairs] | None = None
) -> Pairs:
    """The chosen modes with unit modal mass. `other_solver(count)` replaces our Lanczos runs."""
    available = len(problem.massive)
    if available == 0:
        raise InputError("The model has no mass that can move. Give its materials a density.")
    cutoff = (2 * np.pi * choice.cutoff_hz) ** 2
    below_cutoff = problem.count_below(cutoff) if cutoff else 0
    wanted = min(max(choice.count, below_cutoff), available)
    _check_count(wanted, choice, problem.stiffness.shape[0])
    count, width = wanted + 1, _BLOCK_WIDTH
    for attempt in range(8):
        if other_solver:
            values, shapes = other_solver(min(count, available - 1))
        elif available < 3 * count + 25 * width:
            values, shapes = _all_modes(problem)
            return _checked(problem, values, shapes, whole_groups(values, wanted))
        else:
            values, shapes = _lanczos_modes(problem, count, width)
        kept = whole_groups(values, wanted)
        missed = 0
        if kept < len(values):
            # Any Lanczos run can pass over some of many equal modes, so count them another way.
            if kept != below_cutoff or values[kept - 1] > cutoff:
                missed = problem.count_below(values[kept - 1] * (1 + _EQUAL / 2)) - kept
            if missed == 0:
                return _checked(problem, values, shapes, kept)
        count += abs(missed) + 4 * 2**attempt
        width *= 2 if missed else 1
    raise ConvergenceError("The eigenvalue solver could not find all of the lowest modes.")


def whole_groups(eigenvalues: Floats, count: int) -> int:
    """At least `count` modes, and enough more that no group of equal frequencies is split."""
    while count < len(eigenvalues) and eigenvalues[count] < eigenvalues[count - 1] * (1 + _EQUAL):
        count += 1
    return min(count, len(eigenvalues))


def _check_count(wanted: int, choice: ModeChoice, equations: int) -> None:
    limit = min(MOST_MODES, int(_MOST_SHAPE_ENTRIES / equations))
    if wanted > limit:
        cause = f" below {choice.cutoff_hz:g} Hz" if wanted > choice.count else ""
        raise InputError(
            f"{wanted:,} modes{cause} are too many: the limit for {equations:,} equations is "
            f"{limit:,}. Give the bridge a lower cutoff, or fewer modes."
        )


def _lanczos_modes(problem: Eigenproblem, count: int, width: int) -> Pairs:
    """The eigenvalues of √M K⁻¹ √M are 1/ω², and so are those of L⁻¹ M L⁻ᵀ, where K = L Lᵀ."""
    factors, mass, massive = problem.factors, problem.mass, problem.massive
    if mass.count_nonzero() == len(massive):  # Lumped: the first form has vectors half as long.
        root = sparse.csr_array(mass.sqrt()[:, massive])
        inverse, vectors = largest_eigenpairs(
            lambda block: root.T @ factors.solve(root @ block), len(massive), count, width
        )
        return 1 / inverse, factors.solve(root @ vectors)
    inverse, vectors = largest_eigenpairs(
        lambda block: factors.forward(mass @ factors.backward(block)), mass.shape[0], count, width
    )
    return 1 / inverse, factors.backward(vectors)


def _all_modes(problem: Eigenproblem) -> Pairs:
    """With M = R Rᵀ, the eigenvalues of Rᵀ K⁻¹ R are 1/ω²."""
    massive = problem.massive
    masses, axes = linalg.eigh(problem.mass[massive][:, massive].toarray())
    real = masses > 1e-14 * masses.max()
    root = np.zeros((problem.stiffness.shape[0], real.sum()))
    root[massive] = axes[:, real] * np.sqrt(masses[real])
    deflected = problem.factors.solve(root)
    inverse, vectors = linalg.eigh(root.T @ deflected)
    order = np.flatnonzero(inverse > 1e-12 * inverse.max())[::-1]
    return 1 / inverse[order], deflected @ vectors[:, order] / inverse[order]


def _checked(problem: Eigenproblem, values: Floats, shapes: Floats, count: int) -> Pairs:
    """The first `count` modes, scaled to unit mass, once they are shown to be modes."""
    values, shapes = values[:count], shapes[:, :count]
    shapes = shapes / np.sqrt(np.einsum("em,em->m", shapes, problem.mass @ shapes))
    inertia = problem.mass @ shapes
    # The residual is taken as a movement, since stiff links magnify rounding in the forces.
    error = problem.factors.solve(inertia) * values - shapes
    # K⁻¹ in turn magnifies any trace of a far lower mode, so the overlap checks those.
    error -= shapes @ np.triu(inertia.T @ error, 1)
    residual = np.sqrt(np.abs(np.einsum("em,em->m", error, problem.mass @ error))).max()
    energy = np.einsum("em,em->m", shapes, problem.stiffness @ shapes)
    residual = max(residual, np.abs(energy / values - 1).max())
    overlap = np.abs(shapes.T @ inertia - np.eye(count)).max()
    if not (residual < _RESIDUAL and overlap < _RESIDUAL and values[0] > 0):
        raise SolverError(
            f"The modes failed their checks: the residual is {residual:.1e} and φᵀMφ is out by "
            f"{overlap:.1e}. Look for elements that are far smaller or stiffer than the rest."
        )
    return values, shapes
