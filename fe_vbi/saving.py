"""Writing results to a folder: all of them, or nothing."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from fe_vbi.analysis.pipeline.store import forget_run
from fe_vbi.analysis.results import Results
from fe_vbi.analysis.tables import write_tables
from fe_vbi.display import showing
from fe_vbi.errors import by_effect, collect_warnings
from fe_vbi.inputs import paths_in
from fe_vbi.ownership import protecting
from fe_vbi.plain_json import write_json
from fe_vbi.storage import atomic_folder

# The outputs that a project is likeliest to read too, which are checked before a run starts.
# A clash with any other output is refused when the results are saved.
OUTPUTS = (
    "histories.csv",
    "cycles.csv",
    "crack_growth.csv",
    "vehicle_[0-9].csv",
    "fatigue_map.vtu",
    "inventory.csv",
    "welds.vtu",
    "modes.vtu",
    "influence.vtu",
)


def save(results: Results, folder: str | PathLike[str]) -> Results:
    """Write report.html, results.json, the histories as CSV and the ParaView files.

    Returns the results with any further warnings, such as of pictures that could not be drawn.
    """
    from fe_vbi.view.folder import write_views  # slow to load

    with protecting(paths_in(results.project)), atomic_folder(Path(folder), "run") as scratch:
        with collect_warnings() as warnings:
            write_tables(results, scratch)
            with showing(results._display()):
                write_views(results, scratch, Path(folder))
        results = replace(results, warnings=by_effect([*results.warnings, *warnings]))
        write_json(scratch / "results.json", results.to_json())
    forget_run(Path(folder))
    return results
