"""Other reasonable models of a bridge, for measuring how much its lives depend on a default.

Each is offered by any type of bridge that has the key in question.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fe_vbi.bridge.mesh import Spring
from fe_vbi.bridge.structure import Structure
from fe_vbi.display import show
from fe_vbi.inputs import Table

_PAD_STIFFNESS = 3e6  # N/m: an elastomeric bearing in shear
# Halving a larger mesh would take longer than the rest of the run.
_MOST_NODES_TO_HALVE, _SLIGHTLY_FINER = 6000, 0.7


@dataclass(frozen=True)
class Alternative:
    """The same bridge with other `keys`, or with a structure that `amend` has changed."""

    change: str
    """What is different, as a phrase such as "a finer mesh". Reports put "With" before it."""
    cure: str
    """A sentence that says how to settle the doubt."""
    keys: dict[str, Any]
    amend: Callable[[Structure], Structure] = lambda structure: structure


def usual_alternatives(
    table: Table, element_size: float | None, nodes: int
) -> Iterator[Alternative]:
    """Softer bearings, a finer mesh and a cracked slab, wherever the table leaves them open.

    `element_size` is in m, and `nodes` is the number of nodes in the table's own mesh.
    """
    keys = dict(table)
    if element_size and "bearings" in keys and _is_pinned_by_default(keys):
        yield Alternative(
            "bearings that give lengthwise",
            "By default every bearing of the first support is rigid along the road, which clamps "
            'the deck in plan. Give bearings = [{ supports = 1, x = "3 kN/mm" }] for pads or worn '
            'bearings, or x = "fixed" if they do hold.',
            {},
            _on_pads,
        )
    if element_size:
        finer = element_size * (0.5 if nodes <= _MOST_NODES_TO_HALVE else _SLIGHTLY_FINER)
        yield Alternative(
            f"a finer mesh, of {show(finer, 'size', '{:.3g}'.format)}",
            "The stress has not converged, so lower bridge.mesh_size until it stops moving. One "
            "that never stops is at a corner or a point load: read a hot-spot stress there.",
            {"mesh_size": finer},
        )
    deck = keys.get("deck")
    cracking_unstated = (
        isinstance(deck, Table) and "cracked" in dict(deck).keys() - deck.model_fields_set
    )
    if isinstance(deck, Table) and cracking_unstated and len(keys["spans"]) > 1:
        yield Alternative(
            "the slab cracked over the piers",
            "A slab in hogging usually is. Give deck.cracked = true, or false if it is prestressed "
            "or known to be sound.",
            {"deck": deck.replace(cracked=True)},
        )


def _is_pinned_by_default(keys: dict[str, Any]) -> bool:
    """Whether no entry of `bearings` says what the first support does along the road."""
    return not any(each.x and 1 in (each.supports or (1,)) for each in keys["bearings"])


def _on_pads(structure: Structure) -> Structure:
    """The structure with an elastomeric pad in place of each rigid restraint along x."""
    mesh = structure.mesh
    lengthwise = mesh.supports[:, 1] == 0
    nodes = np.unique(mesh.supports[lengthwise, 0]).tolist()
    pads = (Spring(node, (1.0, 0.0, 0.0), _PAD_STIFFNESS) for node in nodes)
    softer = replace(mesh, supports=mesh.supports[~lengthwise], springs=(*mesh.springs, *pads))
    return replace(structure, mesh=softer)
