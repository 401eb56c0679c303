"""The cache of solved bridges: modes under the structure's key, and a column for each gauge.

The mesh and gauges are hashed, not the tables behind them. So no change to a table, a mesh file or
the generator can bring back a stale answer.
"""

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.bridge.base import ModeChoice
from fe_vbi.bridge.structure import Structure
from fe_vbi.disk_cache import Entry, entry_path, prune, read_entry, taking_turns, write_entry
from fe_vbi.hashing import content_hash
from fe_vbi.opensees.recovery import shells_read
from fe_vbi.opensees.solve import Solver, basis_of


def cached_basis(structure: Structure, choice: ModeChoice) -> Basis:
    """The undamped basis. Only the modes or columns that the cache lacks are solved."""
    return _from_entries(structure, *_entries(structure, choice))


def cached_influence(structure: Structure) -> Floats:
    """(deck points, gauges): the static part alone."""
    return np.column_stack([column["influence"] for column in _entries(structure, None)[1]])


def _entries(structure: Structure, choice: ModeChoice | None) -> tuple[Entry, list[Entry]]:
    deck_key, gauges = content_hash(structure.deck_motion), structure.gauges
    modes = entry_path("modes", structure.key, choice)
    # A detail's name is not among what is solved, so renaming one costs nothing.
    columns = [entry_path("column", structure.key, deck_key, g.readings, g.direct) for g in gauges]
    entries = {path: read_entry(path) for path in ([modes, *columns] if choice else columns)}
    if not all(entries.values()):
        with taking_turns(modes):
            entries = {path: entry or read_entry(path) for path, entry in entries.items()}
            uncached = {
                p: gauge for p, gauge in zip(columns, gauges, strict=True) if not entries[p]
            }
            solver = Solver(structure, shells_read(list(uncached.values())))
            if choice and not entries[modes]:
                eigenvalues, shapes = solver.modes(choice)
                entries[modes] = write_entry(modes, eigenvalues=eigenvalues, shapes=shapes)
            if uncached:
                probes = solver.probes(list(uncached.values()))
                influence = solver.influence(probes)
                for index, path in enumerate(uncached):
                    column, row = influence[:, index], probes.rows[[index]]
                    entries[path] = write_entry(
                        path, influence=column, freedoms=row.indices, row=row.data
                    )
        prune(entries)
    return (entries.get(modes, {}), [entries[path] for path in columns])


def _from_entries(structure: Structure, modes: Entry, columns: list[Entry]) -> Basis:
    rows = sparse.lil_array((len(columns), len(modes["shapes"])))
    influence = np.empty((len(structure.deck.points), len(columns)))
    for index, column in enumerate(columns):
        rows[index, column["freedoms"]], influence[:, index] = column["row"], column["influence"]
    return basis_of(structure, (modes["eigenvalues"], modes["shapes"]), rows.tocsr(), influence)
