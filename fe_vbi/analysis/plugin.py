"""One call from a live OpenSeesPy model to a basis."""

from collections.abc import Iterable, Mapping
from typing import Any

from fe_vbi.analysis.basis import build_basis, origins
from fe_vbi.basis import Basis
from fe_vbi.opensees.plugin.gauges import Instruments
from fe_vbi.opensees.plugin.structure import LiveBridge


def basis_from_opensees(
    deck: Iterable[Any] = (),
    gauges: Iterable[Mapping[str, Any]] = (),
    *,
    length_unit: str,
    force_unit: str,
    up: str,
    **keys: Any,
) -> Basis:
    """The basis, in SI, of the model that OpenSeesPy now holds. The model is left as it is.

    `deck` is the tags of the nodes that carry wheels, and each of `gauges` gives a response, such
    as `{"name": "flange", "element": 12, "node": 7, "section_modulus": 0.02}` in the model's units.
    `keys` are those of a script's [bridge] table: damping, modes, cutoff, along, origin and so on.
    """
    instruments = Instruments(deck=deck, gauges=gauges)
    units = {"length_unit": length_unit, "force_unit": force_unit}
    basis = build_basis(LiveBridge(instruments=instruments, up=up, **units, **keys))
    origins.pop(basis, None)  # The live model may be changed or wiped from now on.
    return basis
