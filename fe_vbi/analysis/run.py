"""The main job: from a project to its lives, and every output that it asks for."""

from contextlib import nullcontext
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from fe_vbi.analysis.basis import origins
from fe_vbi.analysis.check.details import checks_of
from fe_vbi.analysis.inventory.entries import sharing_entries
from fe_vbi.analysis.lives import lives_of, with_notes
from fe_vbi.analysis.map.mapping import fatigue_map
from fe_vbi.analysis.map.scope import mappable
from fe_vbi.analysis.pipeline.loop import working
from fe_vbi.analysis.pipeline.store import OF_A_RUN, Store
from fe_vbi.analysis.results import Results
from fe_vbi.analysis.retrofit.comparing import check_retrofits, compare_retrofits
from fe_vbi.analysis.sensitivity.run import with_sensitivity
from fe_vbi.analysis.vibration import with_vibration
from fe_vbi.basis import Basis
from fe_vbi.errors import collect_warnings
from fe_vbi.interaction.ahead import compiling_ahead
from fe_vbi.project.schema import Project

_SAVE_AFTER = 2.0  # s: a shorter run is not worth saving


def run(
    project: Project,
    basis: Basis | None = None,
    *,
    folder: str | PathLike[str] | None = None,
    threads: int | None = None,
    scheduler: Any = None,
) -> Results:
    """Drive the project's traffic over its bridge, and assess each detail.

    A `basis` made elsewhere, as from a live OpenSeesPy model, takes the place of [bridge]. It needs
    a response with the name of each detail. One from `build_basis` is solved again if the bridge or
    a detail has changed since.

    With a `folder`, a long run saves its work there on the way, and carries on from it after an
    interruption. The work is shared among `threads`, by default one a core, or given to a
    `scheduler`: a Dask client or its address. None of these changes the result.

    >>> import fe_vbi
    >>> results = fe_vbi.run(fe_vbi.load("models/beam_two_spans.toml"))
    >>> print(results.governing.name, results.governing.life.remaining, sep=": ")
    gusset, long span: ... years
    """
    store = Store(None if folder is None else Path(folder, OF_A_RUN), _SAVE_AFTER)
    uses_coupling_loop = project.traffic and project.solver.scheme != "monolithic"
    ahead = compiling_ahead() if uses_coupling_loop else nullcontext()
    with collect_warnings() as warnings, working(store, threads, scheduler), ahead:
        check_retrofits(project)
        if project.map:
            mappable(project)
        with sharing_entries():
            results = with_vibration(lives_of(project, basis))
            if project.check:
                results = replace(results, checks=checks_of(results))
        if project.map:
            results = replace(results, map=fatigue_map(results))
        results = replace(results, retrofits=compare_retrofits(results, warnings))
        if project.solver.sensitivity and results.basis and results.basis in origins:
            results = with_sensitivity(results)
    return with_notes(results, project, warnings)
