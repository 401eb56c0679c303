"""A train, or two that meet, as passages and static histories on the bridge's rails."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fe_vbi.analysis.passages import Repeated, on_road_profile
from fe_vbi.analysis.railway.timetable import TrainGroup
from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.fatigue import Spectrum
from fe_vbi.interaction import Passage
from fe_vbi.project.schema import Project
from fe_vbi.traffic.arrivals import Arrivals
from fe_vbi.traffic.counting import count_joined
from fe_vbi.traffic.static import Placed, histories, place
from fe_vbi.traffic.trains import train_axles
from fe_vbi.traffic.trucks import Trucks
from fe_vbi.vehicles import Vehicle


@dataclass(frozen=True, eq=False)
class TrainRun:
    """One train alone, or two that meet.

    Two enter together from the same end, whatever their tracks' directions. Like trains then cross
    axle beside axle, which is the worst timing for every member at once.
    """

    services: TrainGroup
    rails: Basis
    centres: tuple[float, ...]
    """The y of every track's centre line, m."""
    rail_spacing: float

    @property
    def name(self) -> str:
        return " meeting ".join(service.name for service in self.services)

    @property
    def is_sprung(self) -> bool:
        return any(service.is_sprung for service in self.services)

    @cached_property
    def _vehicles(self) -> list[list[Vehicle]]:
        return [[car.vehicle(self.rail_spacing) for car in each.cars] for each in self.services]

    def events(self, project: Project, samples: int = 1, speed: float | None = None) -> Repeated:
        """The passages on `samples` rail profiles: at `speed` in m/s, or at the trains' own."""
        passages, direction = [], self.services[0].direction
        for service, vehicles in zip(self.services, self._vehicles, strict=True):
            behind, train_speed, y = 0.0, speed or service.speed, self.centres[service.track]
            for car, vehicle in zip(service.cars, vehicles, strict=True):
                for _ in range(car.count):
                    passages.append(
                        Passage(vehicle, train_speed, y, None, direction, behind / train_speed)
                    )
                    behind += car.pitch
        # Constant forces feel no unevenness, so one sample is as good as all.
        samples = samples if self.is_sprung else 1
        on_rails = on_road_profile(passages, project.road, self.rails)
        return Repeated(on_rails, project.road, project.solver, samples)

    @cached_property
    def placed(self) -> Placed:
        services = self.services
        axles = (train_axles(service.cars) for service in services)
        trains = Trucks.of(("", a.tolist(), b.tolist(), self.rail_spacing) for a, b in axles)
        speeds, rows = np.array([s.speed for s in services]), np.arange(len(services))
        y = np.array([self.centres[service.track] for service in services])
        direction = np.full(len(services), services[0].direction)
        arrivals = Arrivals(trains, rows, 0 * speeds, speeds / speeds.max(), y, direction, 0 * rows)
        return place(arrivals, self.rails)

    @cached_property
    def static(self) -> list[Spectrum]:
        """Each response's cycles with the trains at a crawl."""
        return count_joined(histories(self.placed), [None] * len(self.rails.responses), 1)

    @cached_property
    def highest(self) -> list[float]:
        """Each response's greatest static value."""
        peaks = [0.0] * len(self.rails.responses)
        for response, history in histories(self.placed):
            peaks[response] = max(peaks[response], float(history.max()))
        return peaks

    def modal_loads(self, rails: Basis) -> Floats:
        """(modes,): how strongly an axle excites each mode. Pure torsion of the track gives 0."""
        centre = self.centres[self.services[0].track]
        left, right = (rails.track(centre + side * self.rail_spacing) for side in (-0.5, 0.5))
        return np.abs(left.shapes + right.shapes).max(axis=0)

    def main_frequency(self) -> float:
        """The frequency in Hz of the lowest mode that the train excites strongly."""
        sag = self.modal_loads(self.rails) / self.rails.omega
        return float(self.rails.frequencies_hz[np.argmax(sag > sag.max() / 2)])
