"""Vehicle-bridge interaction and bridge fatigue.

`load` reads a project file, `run` finds the fatigue lives, and `save` writes the report.

>>> import fe_vbi
>>> project = fe_vbi.load("models/beam_two_spans.toml")
>>> results = fe_vbi.run(project.replace(road={"iso_class": "B", "samples": 2}))
>>> results.governing.name
'gusset, long span'
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fe_vbi.errors import ConvergenceError, EngineeringWarning, Error, InputError, SolverError

if TYPE_CHECKING:
    from fe_vbi._signatures import (
        BeamBridge,
        BoxBridge,
        BuiltBridge,
        Calibration,
        Check,
        Detail,
        GirderBridge,
        InfluenceBridge,
        Inventory,
        Map,
        MeshBridge,
        OrthotropicBridge,
        Railway,
        Record,
        Reliability,
        Retrofit,
        Road,
        ScriptBridge,
        Solver,
        Stream,
        Study,
        ThroughGirderBridge,
        Traffic,
        Train,
        TrussBridge,
        TubBridge,
    )
    from fe_vbi.analysis.calibration import CalibrationResults, calibrate
    from fe_vbi.analysis.check import check
    from fe_vbi.analysis.export import export
    from fe_vbi.analysis.life import assess
    from fe_vbi.analysis.lives import build_basis
    from fe_vbi.analysis.map.mapping import fatigue_map
    from fe_vbi.analysis.plugin import basis_from_opensees
    from fe_vbi.analysis.rank import rank
    from fe_vbi.analysis.results import Results
    from fe_vbi.analysis.run import run
    from fe_vbi.bridge.builder.script import Builder
    from fe_vbi.files.road import read_profile
    from fe_vbi.files.wim import read_wim
    from fe_vbi.opensees.library import load_opensees
    from fe_vbi.project.file import load
    from fe_vbi.project.schema import Project
    from fe_vbi.saving import save
    from fe_vbi.study import StudyResults, load_study, run_study
    from fe_vbi.view.calibration_report import save_calibration
    from fe_vbi.view.ranking import save_ranking
    from fe_vbi.view.sheet import save_check
    from fe_vbi.view.study_report import save_study

__all__ = [
    "BeamBridge",
    "BoxBridge",
    "Builder",
    "BuiltBridge",
    "Calibration",
    "CalibrationResults",
    "Check",
    "ConvergenceError",
    "Detail",
    "EngineeringWarning",
    "Error",
    "GirderBridge",
    "InfluenceBridge",
    "InputError",
    "Inventory",
    "Map",
    "MeshBridge",
    "OrthotropicBridge",
    "Project",
    "Railway",
    "Record",
    "Reliability",
    "Results",
    "Retrofit",
    "Road",
    "ScriptBridge",
    "Solver",
    "SolverError",
    "Stream",
    "Study",
    "StudyResults",
    "ThroughGirderBridge",
    "Traffic",
    "Train",
    "TrussBridge",
    "TubBridge",
    "assess",
    "basis_from_opensees",
    "build_basis",
    "calibrate",
    "check",
    "export",
    "fatigue_map",
    "load",
    "load_opensees",
    "load_study",
    "rank",
    "read_profile",
    "read_wim",
    "run",
    "run_study",
    "save",
    "save_calibration",
    "save_check",
    "save_ranking",
    "save_study",
]

# Imported on first use, so that the command line and OpenSees's own process start quickly.
_MODULE_OF = {
    "BeamBridge": "bridge.beam.table",
    "BoxBridge": "bridge.generators.tub",
    "Builder": "bridge.builder.script",
    "BuiltBridge": "bridge.builder.table",
    "Calibration": "project.calibration",
    "CalibrationResults": "analysis.calibration",
    "Check": "project.check",
    "Detail": "project.detail",
    "GirderBridge": "bridge.girder.table",
    "InfluenceBridge": "project.influence",
    "Inventory": "project.inventory",
    "Map": "project.map",
    "MeshBridge": "project.mesh_bridge",
    "OrthotropicBridge": "bridge.generators.orthotropic",
    "Project": "project.schema",
    "Railway": "project.railway",
    "Record": "project.record",
    "Reliability": "project.reliability",
    "Results": "analysis.results",
    "Retrofit": "project.retrofit",
    "Road": "project.road",
    "ScriptBridge": "project.script_bridge",
    "Solver": "interaction.solver",
    "Stream": "project.stream",
    "Study": "project.study",
    "StudyResults": "study",
    "ThroughGirderBridge": "bridge.generators.through_girder",
    "Traffic": "project.traffic",
    "Train": "project.railway",
    "TrussBridge": "bridge.generators.truss",
    "TubBridge": "bridge.generators.tub",
    "assess": "analysis.life",
    "basis_from_opensees": "analysis.plugin",
    "build_basis": "analysis.lives",
    "calibrate": "analysis.calibration",
    "check": "analysis.check",
    "export": "analysis.export",
    "fatigue_map": "analysis.map.mapping",
    "load": "project.file",
    "load_opensees": "opensees.library",
    "load_study": "study",
    "rank": "analysis.rank",
    "read_profile": "files.road",
    "read_wim": "files.wim",
    "run": "analysis.run",
    "run_study": "study",
    "save": "saving",
    "save_calibration": "view.calibration_report",
    "save_check": "view.sheet",
    "save_ranking": "view.ranking",
    "save_study": "view.study_report",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'fe_vbi' has no attribute {name!r}")
    return getattr(import_module(f"fe_vbi.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
