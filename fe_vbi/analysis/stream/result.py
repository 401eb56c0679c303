"""What a stream gives."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fe_vbi.analysis.rows import Rows, shown, table
from fe_vbi.arrays import Floats
from fe_vbi.basis import Response
from fe_vbi.fatigue import Spectrum
from fe_vbi.plain_json import plain_json
from fe_vbi.traffic.arrivals import Arrivals
from fe_vbi.traffic.calibration import Calibration
from fe_vbi.traffic.trucks import equivalent_weight


@dataclass(frozen=True)
class OverloadCost:
    """One passage of one truck, alone on the bridge."""

    name: str
    """The truck's name, or its class and weight."""
    max_range: float
    """Times the mean impact factor, in the response's SI unit."""
    equal_trucks: float
    """How many of the stream's average trucks do as much damage."""
    days_of_life: float
    """How many days of the stream do as much damage."""
    ends_infinite_life: bool
    """Whether it passes a threshold that the stream stays under."""


@dataclass(frozen=True)
class StreamEffects:
    """What causes one response's damage. A ratio to no damage at all is NaN."""

    impact_factor: float
    """The factor on the static stream that gives the same damage."""
    multiple_presence: float
    """The damage over that of the same trucks crossing one at a time."""
    class_shares: dict[str, float]
    """Each class's share of the damage that the trucks do alone."""
    worst_truck: OverloadCost
    """The truck of the stream that does the most damage."""
    overloads: tuple[OverloadCost, ...]
    """The cost of each of `stream.overloads`, in the project's order."""
    limit_same_trips: float | None
    """The damage under the new weight limit over today's, with as many trucks as today."""
    limit_same_freight: float | None
    """The damage under the new weight limit over today's, carrying as much freight as today."""


@dataclass(frozen=True, eq=False)
class StreamResult:
    """Each tuple and array follows `responses`. Ranges are in their SI units."""

    responses: tuple[Response, ...]
    """What every tuple of this result follows."""
    spectra: tuple[Spectrum, ...]
    """The cycles per truck, with the dynamics or the impact factor."""
    static_spectra: tuple[Spectrum, ...]
    """The cycles per truck at a crawl, with neither dynamics nor impact factor."""
    effects: tuple[StreamEffects, ...]
    """What causes each response's damage."""
    arrivals: Arrivals
    """The trucks as they were driven."""
    passages_per_day: float
    """The trucks that cross in a day, in all lanes together."""
    sharing: float
    """The share of trucks that are on the bridge with another at some time."""
    is_dynamic: bool
    """Whether each truck was coupled to the bridge. It is False under an impact factor."""
    calibration: Calibration | None
    """How the `load_model` compares with the stream, or None without one."""
    assumptions: tuple[tuple[str, str], ...]

    @property
    def weights(self) -> Floats:
        """Every truck's gross weight, N."""
        return self.arrivals.trucks.weights[self.arrivals.row]

    @property
    def truck_shares(self) -> dict[str, float]:
        """Each class's share of the trucks."""
        trucks = self.arrivals.trucks
        shares = np.bincount(trucks.kind[self.arrivals.row]) / len(self.arrivals)
        return {trucks.classes[kind]: float(shares[kind]) for kind in np.flatnonzero(shares)}

    def to_json(self) -> dict[str, Any]:
        """What results.json holds under "stream"."""
        content = {
            "trucks": len(self.arrivals),
            "trucks_per_day": self.passages_per_day,
            "equivalent_weight_kn": equivalent_weight(self.weights) / 1e3,
            "dynamic": self.is_dynamic,
            "share_with_another_truck": self.sharing,
            "truck_shares": self.truck_shares,
            "details": [
                {
                    "name": response.name,
                    "unit": response.unit,
                    "damage_centre_range": spectrum.damage_centre()[0],
                    "damage_centre_cycles_per_truck": spectrum.damage_centre()[1],
                    **vars(effects),
                    "worst_truck": vars(effects.worst_truck),
                    "overloads": [vars(overload) for overload in effects.overloads],
                }
                for response, spectrum, effects in self._each()
            ],
            "calibration": self.calibration and self.calibration.to_json(),
        }
        return plain_json(content)

    def tables(self) -> list[Rows]:
        """The findings as plain rows."""
        tables = [self._summary(), self._classes()]
        if self._damaged():
            tables.append(self._overloads())
        if any(effects.limit_same_trips is not None for _, effects in self._damaged()):
            rows = [(r.name, e.limit_same_trips, e.limit_same_freight) for r, e in self._damaged()]
            title = "Damage under the new weight limit, over today's"
            tables.append(table(title, ("Detail", "Same trips", "Same freight"), rows))
        return tables + ([self._calibration(self.calibration)] if self.calibration else [])

    def _each(self) -> Iterator[tuple[Response, Spectrum, StreamEffects]]:
        return zip(self.responses, self.spectra, self.effects, strict=True)

    def _damaged(self) -> list[tuple[Response, StreamEffects]]:
        """A deflection takes no damage, so it is left out."""
        pairs = zip(self.responses, self.effects, strict=True)
        return [pair for pair in pairs if pair[0].unit != "m"]

    def _summary(self) -> Rows:
        header = "Damage-centre range", "Its cycles a truck", "Mean impact", "Multiple presence"
        rows = []
        for response, spectrum, effects in self._each():
            centre, cycles = spectrum.damage_centre()
            factors = effects.impact_factor, effects.multiple_presence
            rows.append((response.name, shown(centre, response), cycles, *factors))
        title = (
            f"{len(self.arrivals):,} trucks, of which {100 * self.sharing:.2g} % share the bridge"
        )
        return table(title, ("Detail", *header), rows)

    def _classes(self) -> Rows:
        damaged = self._damaged()
        rows: list[list[str | float]] = [
            [name, 100 * share, *(100 * effects.class_shares[name] for _, effects in damaged)]
            for name, share in self.truck_shares.items()
        ]
        header = "Class", "Trucks", *(response.name for response, _ in damaged)
        return table("Trucks and damage by class, %", header, rows)

    def _overloads(self) -> Rows:
        rows = [
            (
                response.name,
                cost.name + (" (the stream's worst)" if cost is effects.worst_truck else ""),
                shown(cost.max_range, response)
                + (", over the threshold" if cost.ends_infinite_life else ""),
                cost.equal_trucks,
                cost.days_of_life,
            )
            for response, effects in self._damaged()
            for cost in (effects.worst_truck, *effects.overloads)
        ]
        header = "Detail", "Truck", "Range", "In average trucks", "In days of life"
        return table("The cost of one passage", header, rows)

    def _calibration(self, fit: Calibration) -> Rows:
        by_name = {response.name: response for response in self.responses}
        rows = [
            (
                name,
                shown(fit.traffic_ranges[line], by_name[name]),
                shown(fit.model_ranges[line], by_name[name]),
                fit.equal_damage_factors[line],
                fit.damage_ratios[line],
            )
            for line, name in enumerate(fit.names)
        ]
        title = (
            f"The load model fits best with its loads times {fit.load_factor:.3f} and "
            f"{fit.passages_per_truck:.3g} passages a truck"
        )
        header = "Stream's static range", "Model's range", "Own factor", "Fitted over real damage"
        return table(title, ("Detail", *header), rows)
