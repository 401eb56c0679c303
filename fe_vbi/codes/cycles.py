"""Stress cycles for each passage of a truck: from the codes' table, or counted."""

from fe_vbi.basis import Track
from fe_vbi.codes.constants import CyclesPerPassage, Length
from fe_vbi.codes.lines import DIRECTIONS, passage
from fe_vbi.codes.site import Site
from fe_vbi.codes.steps import Step
from fe_vbi.codes.trucks import Truck
from fe_vbi.fatigue import count_passage
from fe_vbi.inputs import Ratio, Table
from fe_vbi.units import FOOT


class CycleTable(Table):
    """Cycles for each passage of a code's truck, by the kind of member."""

    girder: CyclesPerPassage = 1.0
    """The cycles for a girder, away from the piers."""
    near_pier: CyclesPerPassage = 1.5
    """The cycles for a continuous girder near a pier; 1.2 for the P9."""
    pier_zone: Ratio = 0.1
    """The distance from a pier within which `near_pier` holds, as a fraction of the span."""
    short_span: CyclesPerPassage = 2.0
    """The least cycles for a girder of a short span. The current LRFD has no such rule."""
    short_span_limit: Length = 40 * FOOT
    """The longest span that counts as short."""
    cantilever: CyclesPerPassage = 5.0
    """The cycles for a cantilever girder."""
    truss: CyclesPerPassage = 1.0
    """The cycles for a truss member."""
    transverse: CyclesPerPassage = 2.0
    """The cycles for a transverse member. LRFD allows 1 where they are over 20 ft apart."""


def tabulated_cycles(site: Site, table: CycleTable, key: str, **edition: float) -> Step:
    """The step n, from the `table` that the project gives under `key`.

    The `edition`'s values replace the table's defaults.
    """
    given = table.model_fields_set
    table = table.replace(**{name: n for name, n in edition.items() if name not in given})
    if site.member != "girder":
        cycles, case = getattr(table, site.member), f"{site.member} member"
    elif site.station.pier_within(table.pier_zone) is None:
        cycles, case = table.girder, "girder, away from any pier"
    else:
        cycles, case = table.near_pier, f"girder, within {table.pier_zone:g} L of a pier"
    short = site.member == "girder" and site.station.span <= table.short_span_limit + 1e-9
    if short and table.short_span > cycles:
        cycles, case = table.short_span, f"span of {table.short_span_limit / FOOT:.4g} ft or less"
    unconfirmed = site.member in ("cantilever", "truss") and site.member not in given
    recalled = f"{key}.cycles.{site.member}" if unconfirmed else ""
    clause = "LRFD Table 6.6.1.2.5-2"
    return Step("n", "Cycles for each passage", cycles, "", case, "", clause, recalled)


def counted_cycles(line: Track, truck: Truck, slope: float = 3.0) -> tuple[float, float]:
    """The largest range of a passage, and n = Σ nᵢ (Sᵢ / S_max)^slope over its rainflow cycles.

    The truck faces whichever way does more damage.
    """
    spectra = (count_passage(passage(line, truck, direction)) for direction in DIRECTIONS)
    worst = max(spectra, key=lambda spectrum: spectrum.moment(slope))
    return worst.max_range, worst.equivalent_cycles(slope)
