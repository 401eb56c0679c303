"""The [bridge] table of type "script": a user's own OpenSees model."""

from collections.abc import Sequence
from typing import Literal

from fe_vbi.bridge import Location
from fe_vbi.bridge.structure import Structure
from fe_vbi.inputs import ProjectPath
from fe_vbi.opensees.plugin.gauges import Deck, Instruments, ScriptGauge
from fe_vbi.opensees.plugin.structure import script_structure
from fe_vbi.opensees.plugin.surveyed import OpenSeesBridge


class ScriptBridge(OpenSeesBridge):
    """An OpenSees script, in Python or Tcl, that builds a model.

    >>> bridge = ScriptBridge(
    ...     file="models/user_script.py", length_unit="m", force_unit="kN", up="y"
    ... )
    """

    type: Literal["script"] = "script"
    """The type of bridge."""
    file: ProjectPath
    """The Python or .tcl file. It is run with your permissions, so name only one that you trust."""
    deck: Deck = ()
    """The tags of the nodes that carry wheels, or cells of them. By default the script's `deck`."""
    gauges: tuple[ScriptGauge, ...] = ()
    """The responses that details read, in the model's own units. By default the script's
    `gauges`."""

    @property
    def _instruments(self) -> Instruments:
        return Instruments(deck=self.deck, gauges=self.gauges)

    def bare_structure(self, locations: Sequence[Location]) -> Structure:
        return script_structure(self.file, self, self._instruments, locations, sections=False)

    def bare_structure_with_sections(self, locations: Sequence[Location]) -> Structure:
        return script_structure(self.file, self, self._instruments, locations, sections=True)

    def describe(self) -> list[tuple[str, str]]:
        state = "the loaded state in which it ends" if self.gravity else "its unloaded state"
        model = f"{self.file.name}, forces in {self.force_unit}; linear about {state}"
        return [("OpenSees script", model), *super().describe()]
