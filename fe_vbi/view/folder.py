"""What a run leaves to look at: its report and its ParaView files."""

from pathlib import Path

from fe_vbi.analysis.results import Results
from fe_vbi.errors import collect_warnings, warn
from fe_vbi.view.drawing import Shot, drawing
from fe_vbi.view.paraview import write_crossing, write_influence, write_map, write_modes
from fe_vbi.view.paraview_script import write_script
from fe_vbi.view.shots import map_shot, model_shots
from fe_vbi.view.welds import welds_shots, write_welds


def write_views(results: Results, folder: Path, final_folder: Path) -> None:
    """Write report.html and the ParaView files. Pictures that cannot be drawn are warned of."""
    basis, fatigue_map = results.basis, results.map
    shots: list[Shot] = []
    if basis and len(basis.frequencies_hz):
        names = [detail.name for detail in results.details]
        shots += model_shots(basis, names, modes_file := write_modes(basis, folder))
        if results.inventory:
            write_welds(results, folder)
            shots += welds_shots(results, modes_file)
    if fatigue_map and len(fatigue_map.cells):
        shots.append(map_shot(fatigue_map, write_map(fatigue_map, folder)))
    with collect_warnings() as warnings, drawing(shots) as finished:
        from fe_vbi.view.report import page  # matplotlib loads while the 3D pictures are drawn

        if basis and basis.responses and len(basis.deck.cells):
            write_influence(basis, folder)
        if fatigue_map and len(fatigue_map.frames.time):
            write_crossing(fatigue_map, folder)
        write_script(results, folder, final_folder)
        charted = page.charted_sections(results)
        drawn = finished()
    warn(*warnings)
    page.write_report(folder / "report.html", results, charted, drawn, warnings)
