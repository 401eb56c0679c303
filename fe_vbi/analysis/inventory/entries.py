"""The welds of a project's bridge as details, with the model that reads them."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from threadpoolctl import threadpool_limits

from fe_vbi import progress
from fe_vbi.analysis.dead_load import has_dead_stress, under_own_weight
from fe_vbi.analysis.element_field import whole_modes
from fe_vbi.analysis.inventory.places import Placer
from fe_vbi.analysis.kinds import at_spot
from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Basis
from fe_vbi.bridge.base import BridgeTable
from fe_vbi.bridge.gauge import Gauge
from fe_vbi.bridge.kinds import KINDS
from fe_vbi.bridge.matrices import Probes
from fe_vbi.bridge.structure import Structure
from fe_vbi.bridge.welds.find import find_welds, sections_of, unclassified
from fe_vbi.bridge.welds.listed import spot_gauge
from fe_vbi.bridge.welds.site import Unclassified, WeldSite
from fe_vbi.bridge.welds.weld import Weld
from fe_vbi.errors import InputError, collect_warnings, warn
from fe_vbi.opensees.recovery import shells_read
from fe_vbi.opensees.solve import Solver
from fe_vbi.project.detail import Detail
from fe_vbi.project.inventory import Inventory
from fe_vbi.project.schema import Project


@dataclass(frozen=True, eq=False)
class Entries:
    """A probe for each spot of each weld. The spots of one weld share its name."""

    bridge: BridgeTable
    structure: Structure
    basis: Basis
    details: list[Detail]
    sites: list[WeldSite]
    gauges: list[Gauge]
    welds: list[range]
    """The probes of each weld."""
    unclassified: list[Unclassified]

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self.structure, shells_read(self.gauges))

    @cached_property
    def _probes(self) -> Probes:
        return self._solver.probes(self.gauges)

    @cached_property
    def modal(self) -> Floats:
        """(probes, modes)"""
        spread = self._solver.assembly.system.spread
        with threadpool_limits(1):
            return self._probes.rows @ (spread @ whole_modes(self._solver, self.basis))

    def influence_at(self, points: Ints) -> Floats:
        """(points, probes): the stress under one newton at each of these points of the deck."""
        return self._solver.influence(self._probes, points)

    @cached_property
    def dead_stresses(self) -> list[float | None]:
        """Pa, or None where a probe has none."""
        if self.bridge.construction is None:
            return [None] * len(self.details)
        stresses = under_own_weight(self.bridge, self.structure, self.gauges).tolist()
        return [
            s if has_dead_stress(d) else None for s, d in zip(stresses, self.details, strict=True)
        ]

    def whole_basis(self) -> Basis:
        """The bridge's basis with a response for each probe, for loads anywhere on the deck."""
        return self._basis_with(self._probes, self.modal)

    def basis_at(self, probes: list[int]) -> Basis:
        """The same for a few of the probes."""
        few = self._solver.probes([self.gauges[probe] for probe in probes])
        return self._basis_with(few, self.modal[probes])

    def _basis_with(self, probes: Probes, modal: Floats) -> Basis:
        return replace(
            self.basis,
            responses=probes.responses,
            modal_response=np.ascontiguousarray(modal),
            influence=np.ascontiguousarray(self._solver.influence(probes)),
        )


def bridge_with_welds(project: Project) -> BridgeTable:
    """The bridge of a project that can have an inventory. It solves nothing."""
    if project.record:
        raise InputError("A measured [record] knows only its gauges, so it has no [inventory].")
    if project.bridge is None:
        raise InputError("The [inventory] needs a [bridge], whose welds it finds.")
    if reason := project.bridge.why_no_model():
        raise InputError(f"{reason} Leave out [inventory], and add a detail for each line.")
    return project.bridge


_shared: ContextVar[dict[Basis, Entries] | None] = ContextVar("shared_entries", default=None)


@contextmanager
def sharing_entries() -> Iterator[None]:
    """In this block one project's lives and its checks use the same entries, solved only once."""
    outer = _shared.get()
    token = _shared.set({} if outer is None else outer)
    try:
        yield
    finally:
        _shared.reset(token)


def entries_of(project: Project, basis: Basis) -> Entries:
    """On the very mesh of `basis`, which is the project's own."""
    if (shared := _shared.get()) is None:
        return _found(project, basis)
    if basis not in shared:
        shared[basis] = _found(project, basis)
    return shared[basis]


def _found(project: Project, basis: Basis) -> Entries:
    bridge, table = bridge_with_welds(project), project.inventory or Inventory()
    locations = [detail.location for detail in project.details]
    with collect_warnings():  # The basis has given them already.
        structure = bridge.structure_with_sections([*locations, *filter(None, [bridge.midspan()])])
    if not np.array_equal(structure.mesh.points, basis.geometry.points):
        raise InputError("The basis was not built from this bridge with these details.")
    details: list[Detail] = []
    sites, gauges, probes = [], [], []
    with progress.step("Finding the welds"):
        found = find_welds(structure)
        placer = Placer(bridge, structure, found)
        welds = [weld for weld in found if weld.kind not in table.omit]
        if table.ground_splices:
            ground = "ground flange splice"
            welds = [replace(w, kind=ground) if w.kind == "flange splice" else w for w in welds]
            welds = [weld for weld in welds if weld.kind not in table.omit]
        welds.sort(key=lambda weld: (weld.girder, round(placer.x_of(weld, weld.spots[0]), 3)))
        for weld, name in zip(welds, _names(welds), strict=True):
            probes.append(range(len(details), len(details) + len(weld.spots)))
            for spot in weld.spots:
                keys = {"partial_factor": table.partial_factor} if table.partial_factor != 1 else {}
                detail = Detail(
                    name=name, kind=weld.kind, point=spot.point.tolist(), spot=spot.name, **keys
                )
                details.append(at_spot(project, detail, spot))
                sites.append(placer.site(weld, spot))
                gauges.append(spot_gauge(details[-1], spot))
        _warn_of_lost_size_effect(table, details)
        left_out = unclassified(sections_of(structure).steel, found)
    return Entries(bridge, structure, basis, details, sites, gauges, probes, left_out)


def _warn_of_lost_size_effect(table: Inventory, details: list[Detail]) -> None:
    for kind, curve in table.category.items():
        sizes = (detail._sizes for detail in details if detail.kind == kind)
        factor = min((KINDS[kind].size_factor("EN", each) for each in sizes), default=1.0)
        if curve.name.startswith("EN ") and factor < 1:
            warn(
                f'inventory.category gives every "{kind}" {curve.name} with no size effect, which '
                f"would be {factor:.3f} in the thickest plate. If they were ground flush, give "
                "inventory.ground_splices = true in its place, which keeps the size effect.",
                effect=factor**-3,
            )
    if table.ground_splices and "flange splice" in table.category:
        warn(
            'With ground_splices, the inventory has no "flange splice" for its category to change.'
        )


def _names(welds: list[Weld]) -> list[str]:
    """Such as "G2 bottom flange: stiffener toe 3", which is the third of those along girder 2."""
    names, counts = [], Counter[str]()
    for weld in welds:
        series = f"{f'G{weld.girder} ' if weld.girder else ''}{weld.part[:100]}: {weld.kind}"
        counts[series] += 1
        names.append(f"{series} {counts[series]}")
    return names
