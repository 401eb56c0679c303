"""The whole project: one table for each section of its file."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field, PrivateAttr, model_validator

from fe_vbi.bridge.base import BridgeTable
from fe_vbi.display import Display
from fe_vbi.errors import InputError, collect_warnings
from fe_vbi.inputs import Table, check_names_differ, one_of, unusual_values
from fe_vbi.interaction import Solver
from fe_vbi.measures import UnusualValue
from fe_vbi.project.bridge import Bridge
from fe_vbi.project.calibration import Calibration
from fe_vbi.project.check import Check
from fe_vbi.project.detail import Detail
from fe_vbi.project.inventory import Inventory
from fe_vbi.project.map import Map
from fe_vbi.project.railway import Railway
from fe_vbi.project.record import Record
from fe_vbi.project.reliability import Reliability
from fe_vbi.project.retrofit import Retrofit
from fe_vbi.project.road import Road
from fe_vbi.project.shown import display_for
from fe_vbi.project.stream import Stream
from fe_vbi.project.study import Study
from fe_vbi.project.traffic import Traffic
from fe_vbi.project.writing import toml_text, write_project
from fe_vbi.road import Profile

_LOADINGS = ("traffic", "stream", "railway", "record")
Keys = Mapping[str, Any]


class Project(Table):
    """A bridge, its details and what crosses it. Each section may be given as a dict.

    A quantity is a text with its unit, or a number in SI. It is held in SI.

    >>> import fe_vbi
    >>> project = fe_vbi.Project(
    ...     bridge={"type": "beam", "spans": ["20 m"], "E": "200 GPa", "inertia": "0.05 m^4",
    ...             "mass": "4000 kg/m", "section_modulus": "0.05 m^3"},
    ...     details=[{"name": "midspan", "x": "10 m", "category": "AASHTO E"}],
    ...     road={"iso_class": "B"},
    ...     traffic={"vehicle": "HS20-44", "speed": "72 km/h", "trucks_per_day": 1000},
    ... )
    >>> project.traffic.speed
    20.0
    >>> project.replace(road={"iso_class": "C"}).road.iso_class
    'C'
    """

    title: str = "Untitled bridge"
    """The title of the report."""
    bridge: Bridge | None = None
    """The structure. Its `type`, by default "girder", decides which other keys it takes."""
    details: Annotated[tuple[Detail, ...], Field(max_length=5000)] = ()
    """The places to assess."""
    road: Road | None = None
    """The road's surface. Without it the road is perfectly smooth, and the results warn of that."""
    traffic: Traffic | None = None
    """One vehicle, or a group of them, that crosses so many times a day."""
    stream: Stream | None = None
    """In place of [traffic]: recorded or simulated trucks, one after another."""
    railway: Railway | None = None
    """In place of [traffic]: trains."""
    record: Record | None = None
    """In place of a bridge, its details and its traffic: measured strain."""
    inventory: Inventory | None = None
    """Asks for every weld of the bridge to be found, assessed and ranked."""
    map: Map | None = None
    """Asks for the fatigue map of every steel element."""
    reliability: Reliability | None = None
    """The bridge's age, its traffic over the years, and the scatter of a life."""
    study: Study | None = None
    """The values and cases that `fe-vbi study` sweeps."""
    check: Check | None = None
    """Settings of `fe-vbi check`. With it, `run` makes the checks too."""
    calibration: Calibration | None = None
    """What was measured on the bridge, and the keys that `fe-vbi calibrate` fits to it."""
    solver: Solver = Field(default_factory=Solver)
    """Numerical settings of a crossing."""
    retrofits: Annotated[tuple[Retrofit, ...], Field(max_length=50)] = ()
    """Ways of mending the bridge. `run` compares each with doing nothing."""
    units: Annotated[str, one_of("SI", "US")] = "SI"
    """The units of the terminal, reports and pictures, by default "SI". JSON, CSV and ParaView
    files stay metric, and a number typed without a unit is still read in SI."""

    _warnings: tuple[str, ...] = PrivateAttr(())
    _source: str | None = PrivateAttr(None)

    if TYPE_CHECKING:  # For editors, which complete these names.

        def __init__(
            self,
            *,
            title: str = ...,
            bridge: BridgeTable | Keys | None = ...,
            details: Sequence[Detail | Keys] = ...,
            road: Road | Profile | Keys | None = ...,
            traffic: Traffic | Keys | None = ...,
            stream: Stream | Keys | None = ...,
            railway: Railway | Keys | None = ...,
            record: Record | Keys | None = ...,
            inventory: Inventory | Keys | None = ...,
            map: Map | Keys | None = ...,
            reliability: Reliability | Keys | None = ...,
            study: Study | Keys | None = ...,
            check: Check | Keys | None = ...,
            calibration: Calibration | Keys | None = ...,
            solver: Solver | Keys = ...,
            retrofits: Sequence[Retrofit | Keys] = ...,
            units: str = ...,
            **keys: Any,
        ) -> None: ...

    else:

        def __init__(self, /, **keys: Any) -> None:
            if isinstance(keys.get("road"), Profile):
                keys["road"] = {"file": keys["road"]}
            with collect_warnings() as warnings:
                super().__init__(**keys)
            others = [message for message in warnings if not isinstance(message, UnusualValue)]
            self._warnings = (*unusual_values(self), *others)

    @model_validator(mode="after")
    def _sections_fit_together(self) -> Self:
        loads = [f"[{name}]" for name in _LOADINGS if getattr(self, name)]
        if len(loads) > 1:
            raise InputError(f"{' and '.join(loads)} each say what loads the bridge: keep one")
        check_names_differ((detail.name for detail in self.details), "details")
        check_names_differ((retrofit.name for retrofit in self.retrofits), "retrofits")
        return self

    def to_toml(self) -> str:
        """The text of a project file that gives this project, with its paths in full."""
        return toml_text(self)

    def save(self, path: str | PathLike[str]) -> Path:
        """Write the project file, and beside it any road or mesh that is only in memory."""
        write_project(self, Path(path))
        return Path(path)

    def _display(self, *names: str) -> Display:
        """The units that it is shown in. `names` are more texts of the user's, to keep as typed."""
        return display_for(self.units, self, names)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings about the input. Every result repeats them."""
        return self._warnings

    @property
    def source(self) -> str | None:
        """The text of the file that it was loaded from. None if it was made or changed in
        Python."""
        return self._source
