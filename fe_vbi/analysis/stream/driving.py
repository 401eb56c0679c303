"""What all the trucks of a dynamic stream share: their roads, run-up and time steps."""

import functools
import math

import numpy as np

from fe_vbi.analysis.passages import road_keys
from fe_vbi.analysis.stream.corners import pack_roadway
from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Basis
from fe_vbi.errors import InputError, warn
from fe_vbi.hashing import content_hash
from fe_vbi.interaction import Passage, Solver
from fe_vbi.interaction.corners import Roadway
from fe_vbi.interaction.journey import plan_journey
from fe_vbi.interaction.solve import MOST_STEPS
from fe_vbi.interaction.solver import choose_time_step
from fe_vbi.interaction.vehicle_modes import vehicle_modes
from fe_vbi.project.schema import Project
from fe_vbi.project.stream import Stream
from fe_vbi.road import Profile
from fe_vbi.road.features import in_lane, warn_of_misplaced_features
from fe_vbi.traffic.static import Placed

_RUNGS_AN_OCTAVE = 3
_LONGEST_STEP = 0.002  # s: beyond it the wheels' hop is too coarse in the run-up
_MOST_VALUES = 100_000_000  # of one truck's responses: 0.8 GB
_CRAWL, _RACE = 1e-6, 1e6  # m/s: speeds at which the time step ignores speed, and nothing else


class Driving:
    """The conditions under which a stream is driven, found from its most demanding trucks."""

    def __init__(self, project: Project, stream: Stream, basis: Basis, placed: Placed) -> None:
        self.suspension, self._road = stream.suspension, project.road
        self._lanes, self._extent = stream.lanes, basis.deck.extent
        arrivals, trucks = placed.arrivals, placed.arrivals.trucks
        self._width = float(trucks.track.max())
        self._first: list[Profile] = []
        self._lines = basis.support_lines
        wheel_y = np.add.outer(
            [lane.centre for lane in self._lanes], [-self._width / 2, self._width / 2]
        )
        features = project.road.features if project.road else ()
        warn_of_misplaced_features(features, wheel_y.ravel(), self._lines)

        rows = np.unique(arrivals.row)
        weights, lengths = trucks.weights[rows], trucks.lengths[rows]
        extremes = {rows[weights.argmin()], rows[weights.argmax()], rows[lengths.argmax()]}
        vehicles = [trucks.vehicle(row, stream.suspension) for row in sorted(extremes)]
        # A worker may not have the file of a measured road, so that is laid here.
        roads = self._first = self.roads(0)

        def passages(speed: float) -> list[Passage]:
            return [
                Passage(vehicle, speed, lane.centre, road, lane.direction)
                for lane, road in zip(stream.lanes, roads, strict=True)
                for vehicle in vehicles
            ]

        self._least_rate = 1 / choose_time_step(basis, passages(_CRAWL))
        self._steps_a_metre = 1 / choose_time_step(basis, passages(_RACE)) / _RACE
        for passage in passages(float(np.median(arrivals.speed))):
            plan_journey(basis, passage, 1.0, None)  # refuses a measured road that is too short
        is_level = math.isinf(roads[0].shortest_wave)
        self._run_up = 0.0 if is_level else max(vehicle_modes(v.mechanics).memory for v in vehicles)
        # The margin covers the last second of the run-up, and the longest group of axles.
        reach = (self._run_up + 2) * arrivals.speed + trucks.lengths[arrivals.row]
        self._behind = float((reach * np.abs(placed.x_per_metre)).max())
        self._beyond = 2 * float(lengths.max()) + 2
        self._given = self._checked_step(project.solver)
        self._check_size(float((placed.distances / arrivals.speed).max()), len(basis.responses))
        if project.road is None:
            warn(
                "There is no [road], so the trucks meet a perfectly smooth one and lives are too "
                'long. Give iso_class = "B", a file, smooth = true, or stream.impact_factor.'
            )

    def time_step(self, speed: float) -> float:
        """Steps come from a short ladder, so that what is worked out for one is used again."""
        rate = max(self._least_rate, self._steps_a_metre * speed)
        return self._given or 2 ** (-round(_RUNGS_AN_OCTAVE * math.log2(rate)) / _RUNGS_AN_OCTAVE)

    def key(self) -> str:
        """A hash of all that the trucks' motion depends on, but the trucks and the bridge."""
        own = {name: value for name, value in vars(self).items() if name != "_lines"}
        return content_hash((own | {"_road": road_keys(self._road)}, int(self.sample(1.0))))

    def sample(self, progress: Floats | float) -> Ints:
        """The road sample this far through the stream, from 0 to 1. Each sample has a turn."""
        return np.multiply(progress, self._road.samples if self._road else 1).astype(np.int64)

    def roadway(self, sample: int) -> Roadway:
        """The lanes' surfaces."""
        return _roadway(self, sample)

    def roads(self, sample: int) -> list[Profile]:
        """The same, as a profile for each lane."""
        if self._road is None:
            return [Profile.smooth()] * len(self._lanes)
        if self._first and not sample:
            return self._first
        profile = functools.partial(self._road.profile, sample, deck_extent=self._extent)
        return [
            in_lane(profile(lane=n, track_width=self._width), lane.centre, self._width, self._lines)
            for n, lane in enumerate(self._lanes)
        ]

    def _packed(self, sample: int) -> Roadway:
        start, end = self._extent
        starts = [start - (self._behind if a.direction > 0 else self._beyond) for a in self._lanes]
        length = self._behind + end - start + self._beyond
        return pack_roadway(self.roads(sample), starts, length, self._run_up)

    def _checked_step(self, solver: Solver) -> float | None:
        longest = min(_LONGEST_STEP, 2 / self._least_rate)
        if solver.time_step and solver.time_step > longest * (1 + 1e-9):
            raise InputError(
                f"solver.time_step is {1e3 * solver.time_step:.3g} ms, but this stream needs "
                f"{1e3 * longest:.3g} ms or less. Leave it out to have it chosen."
            )
        return solver.time_step

    def _check_size(self, longest_crossing: float, responses: int) -> None:
        steps = longest_crossing / self.time_step(0.0)
        if steps > MOST_STEPS or steps * responses > _MOST_VALUES:
            raise InputError(
                f"The slowest truck needs {steps:,.0f} time steps and {steps * responses:.2g} "
                f"values; the limits are {MOST_STEPS:,} and {_MOST_VALUES:.2g}. Raise the speed "
                "or solver.time_step, or use fewer details."
            )


_roadway = functools.lru_cache(maxsize=8)(Driving._packed)
