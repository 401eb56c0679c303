"""A reduced run, for `rank`, `check` and retrofits: only the lives, without scatter."""

from typing import TypeVar

from fe_vbi.analysis.inventory.entries import sharing_entries
from fe_vbi.analysis.lives import lives_of, with_notes
from fe_vbi.analysis.pipeline.loop import working
from fe_vbi.analysis.results import Results
from fe_vbi.basis import Basis
from fe_vbi.errors import collect_warnings
from fe_vbi.fatigue import Strength
from fe_vbi.project.schema import Project

Assessed = TypeVar("Assessed", bound=Strength)


def run_plainly(project: Project, basis: Basis | None = None) -> Results:
    """Run without the map, checks, retrofits, sensitivity or reliability. Age and growth stay."""
    table, record = project.reliability, project.record
    without_scatter = {"model": "none", "variables": {}, "bare_static": False}
    changes = {
        "reliability": table.replace(**without_scatter) if table else None,
        "details": tuple(map(_without_updates, project.details)),
        "record": record
        and record.model_copy(update={"channels": tuple(map(_without_updates, record.channels))}),
        "retrofits": (),
        **dict.fromkeys(["map", "check", "study"]),
    }
    solver = project.solver.replace(sensitivity=False)
    project = project.model_copy(update={**changes, "solver": solver})
    with collect_warnings() as warnings, working(), sharing_entries():
        results = lives_of(project, basis)
    return with_notes(results, project, warnings)


def _without_updates(strength: Assessed) -> Assessed:
    """Without clean inspections or a fleet, which need a reliability model. A found crack stays."""
    with_cracks = tuple(
        inspection for inspection in strength.inspections if inspection.found is not None
    )
    if strength.fleet is None and with_cracks == strength.inspections:
        return strength
    return strength.model_copy(update={"inspections": with_cracks, "fleet": None})
