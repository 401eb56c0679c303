"""The `[bridge]` table, whose `type` key says which kind it is."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, SerializeAsAny

from fe_vbi.bridge.base import BridgeTable
from fe_vbi.bridge.beam.table import BeamBridge
from fe_vbi.bridge.builder.script import Builder
from fe_vbi.bridge.builder.table import BuiltBridge
from fe_vbi.bridge.generators.orthotropic import OrthotropicBridge
from fe_vbi.bridge.generators.through_girder import ThroughGirderBridge
from fe_vbi.bridge.generators.truss import TrussBridge
from fe_vbi.bridge.generators.tub import BoxBridge, TubBridge
from fe_vbi.bridge.girder.table import GirderBridge
from fe_vbi.errors import InputError
from fe_vbi.inputs import TableError, choose
from fe_vbi.project.influence import InfluenceBridge
from fe_vbi.project.mesh_bridge import MeshBridge
from fe_vbi.project.script_bridge import ScriptBridge

BRIDGE_TYPES: dict[str, type[BridgeTable]] = {
    "girder": GirderBridge,
    "tub": TubBridge,
    "box": BoxBridge,
    "orthotropic": OrthotropicBridge,
    "through girder": ThroughGirderBridge,
    "truss": TrussBridge,
    "built": BuiltBridge,
    "beam": BeamBridge,
    "mesh": MeshBridge,
    "script": ScriptBridge,
    "influence": InfluenceBridge,
}


def bridge_table(table: Any) -> BridgeTable:
    """The table of the `type` that `table` names; by default a girder bridge."""
    if isinstance(table, BridgeTable):
        return table
    if isinstance(table, Builder):
        return table.table()
    if not isinstance(table, Mapping):
        raise InputError("expected a table of keys")
    keys = dict(table)
    typed = keys.pop(next((key for key in keys if key.casefold() == "type"), "type"), "girder")
    try:
        bridge_type = choose(typed, BRIDGE_TYPES, "type of bridge")
    except InputError as error:
        raise TableError([(("type",), f": {error}.")]) from None
    return BRIDGE_TYPES[bridge_type](type=bridge_type, **keys)


Bridge = Annotated[SerializeAsAny[BridgeTable], BeforeValidator(bridge_table)]
