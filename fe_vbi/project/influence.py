"""`type = "influence"`: influence lines, given or measured, in place of a model."""

from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import model_validator

from fe_vbi.basis import Basis
from fe_vbi.bridge import Location
from fe_vbi.bridge.base import BridgeTable
from fe_vbi.errors import InputError
from fe_vbi.files.influence import InfluenceFile, read_influence_lines
from fe_vbi.inputs import one_of


class InfluenceBridge(InfluenceFile, BridgeTable):
    """A bridge known only by its influence lines. A detail names its column by `gauge`."""

    type: Annotated[str, one_of("influence")] = "influence"
    """The type of bridge."""

    @model_validator(mode="after")
    def _has_no_modes(self) -> Self:
        for key in self.model_fields_set & BridgeTable.model_fields.keys():
            if getattr(self, key) != getattr(BridgeTable(), key):
                raise InputError(f"{key} has no meaning for influence lines: leave it out")
        return self

    def describe(self) -> list[tuple[str, str]]:
        source = "recovered from the slow pass in" if self.slow_pass else "read from"
        return [
            ("Influence lines", f"{source} {self.file.name}; the same in every lane"),
            ("Modes", "none: the bridge does not vibrate"),
            ("Strain to stress", f"E = {self.E / 1e9:g} GPa"),
        ]

    def why_no_model(self) -> str:
        return "A bridge of influence lines has no finite-element model, and so no elements."

    def given_basis(self, locations: Sequence[Location]) -> Basis:
        return read_influence_lines(self, locations)
