"""Building the basis of a [bridge] table: its modes and its details' influence surfaces."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from fe_vbi.basis import Basis, Geometry
from fe_vbi.basis.footprint import TYPICAL_FOOTPRINT, TyredDeck, overstated_by_point_loads
from fe_vbi.bridge import Location
from fe_vbi.bridge.base import BridgeTable
from fe_vbi.bridge.damping import damped
from fe_vbi.bridge.parts import Parts
from fe_vbi.bridge.unit_warnings import damping_warnings
from fe_vbi.display import show
from fe_vbi.errors import collect_warnings, warn
from fe_vbi.opensees.cache import cached_basis
from fe_vbi.opensees.modes import whole_groups
from fe_vbi.opensees.solve import solve_structure

_PLAUSIBLE_HZ = (0.2, 100.0)


class Origin(NamedTuple):
    """What a basis was built from."""

    bridge: BridgeTable
    locations: Sequence[Location]
    """One for each response of the basis."""
    as_listed: Sequence[Location] = ()
    """The same places as the project lists them, before each weld's worst spot was chosen."""


origins: WeakKeyDictionary[Basis, Origin] = WeakKeyDictionary()


def model_of(basis: Basis) -> tuple[BridgeTable, Sequence[Location]] | None:
    """The bridge and locations of a basis whose model can be built again; None for any other."""
    origin = origins.get(basis)
    if origin is None or origin.bridge.why_no_model():
        return None
    return origin.bridge, origin.locations


def build_basis(bridge: BridgeTable, locations: Iterable[Location] = ()) -> Basis:
    """The bridge's modes, and a response for each location in order.

    It is cached on disk, unless it comes from a user's own OpenSees model.
    """
    locations = tuple(locations)
    with collect_warnings() as warnings:
        basis = bridge.given_basis(locations) or _solve_basis(bridge, locations)
        basis = _with_tyre_footprint(basis, bridge)
        warn(*bridge.unit_warnings(), effect=math.inf)
    for message in warnings:
        warn(message)
    basis = replace(basis, warnings=tuple(warnings))
    origins[basis] = Origin(bridge, locations)
    return basis


def _solve_basis(bridge: BridgeTable, locations: Sequence[Location]) -> Basis:
    """The damped basis, without any extra modes that were solved only to fit the damping."""
    structure = bridge.structure(locations)
    solve = solve_structure if structure.assembly else cached_basis
    basis = solve(structure, bridge.mode_choice())
    _check_first_frequency(float(basis.frequencies_hz[0]))
    warn(*damping_warnings(float(bridge.damping.ratios(basis.omega)[0])), effect=math.inf)
    geometry = _with_part_names(basis.geometry, structure.parts)
    basis = damped(replace(basis, geometry=geometry), bridge.damping, structure.dashpots)
    if not (bridge.modes or bridge.cutoff):
        return basis
    below_cutoff = int(np.searchsorted(basis.frequencies_hz, bridge.cutoff or 0))
    count = max(below_cutoff, (bridge.modes or 1) + len(bridge.dampers))
    return basis.with_modes(whole_groups(basis.omega**2, count))


def _with_tyre_footprint(basis: Basis, bridge: BridgeTable) -> Basis:
    """The basis with wheel loads spread over the bridge's `tyre_footprint`.

    Without a footprint, warn of each detail whose stress a point load overstates.
    """
    if bridge.tyre_footprint and len(basis.deck.cells):
        return replace(basis, deck=TyredDeck.of(basis.deck, bridge.tyre_footprint))
    overstated = {} if bridge.why_no_model() else overstated_by_point_loads(basis)
    across, along = (show(side, "size") for side in TYPICAL_FOOTPRINT)
    for name, share in overstated.items():
        warn(
            f'Detail "{name}" is just under the wheels, which are point loads, so its stress '
            f"depends on the mesh. A tyre would take {100 * share:.0f} % off its peak. Give the "
            f'bridge a footprint, such as tyre_footprint = ["{across}", "{along}"].'
        )
    return basis


def _with_part_names(geometry: Geometry, parts: Parts) -> Geometry:
    """Each cell is named by its role, or else by its group."""
    named = [role or group or "other" for role, group in zip(parts.role, parts.group, strict=True)]
    names, part = np.unique(named, return_inverse=True)
    return replace(geometry, part_names=tuple(names.tolist()), part=part, girder=parts.girder)


def _check_first_frequency(frequency: float) -> None:
    low, high = _PLAUSIBLE_HZ
    if not low <= frequency <= high:
        warn(
            f"The bridge's first frequency is {frequency:.3g} Hz, and few lie outside {low:g} to "
            f"{high:g} Hz. Check the units of its sizes, stiffness and mass, and its supports."
        )
