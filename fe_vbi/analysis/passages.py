"""Passages that are repeated on each sample of a road: a project's traffic, or a train."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any

import numpy as np

from fe_vbi.analysis.pipeline.events import Driven
from fe_vbi.analysis.pipeline.loading import Counted
from fe_vbi.analysis.pipeline.store import basis_hash
from fe_vbi.analysis.pipeline.tally import Tally
from fe_vbi.basis import Basis
from fe_vbi.display import show
from fe_vbi.errors import InputError
from fe_vbi.fatigue import SNCurve
from fe_vbi.fatigue.spectrum import counted
from fe_vbi.hashing import content_hash
from fe_vbi.interaction import Crossing, Passage, Solver, cross
from fe_vbi.interaction.fine_contact import has_fine_contact
from fe_vbi.interaction.motion import Motion, ringing_motion, wheel_y
from fe_vbi.interaction.passage import in_its_lane, on_road
from fe_vbi.interaction.solve import cross_each
from fe_vbi.project.road import Road
from fe_vbi.project.schema import Project
from fe_vbi.road.features import warn_of_misplaced_features

_PROFILES_IN_AN_EVENT = 20
_SPEEDS_ON_ONE_ROAD = 31
WANDER_LINES = 27
_FARTHEST_SPEED = 2.5  # standard deviations from the mean speed
_LATER_ROAD_KEYS = ("octaves", "preset", "approach", "fit")


def sample_count(project: Project) -> int:
    """How many samples the project asks for: road profiles, or speeds or lines on one profile."""
    is_one_road = project.road is None or not project.road.is_random
    if is_one_road and project.traffic and project.traffic.wander:
        return WANDER_LINES
    if is_one_road and project.traffic and project.traffic.speed_spread:
        return _SPEEDS_ON_ONE_ROAD
    return project.road.samples if project.road else 1


def passages(project: Project, basis: Basis, sample: int = 0) -> list[Passage]:
    """The vehicles of [traffic] on road profile number `sample`."""
    if project.traffic is None:
        raise InputError("The project has no [traffic]: give a vehicle, speed and lane_centre.")
    movements = project.traffic.movements
    if not basis.deck.is_beam and any(movement.lane_centre is None for movement in movements):
        raise InputError('traffic.lane_centre is needed on a deck, such as "2.75 m" from girder 1.')
    on_smooth = [
        Passage(
            *(m.built_vehicle, m.speed, m.lane_centre or 0.0, None, m.direction, m.delay, m.start),
            *(m.acceleration, m.final_speed, m.fine_contact),
        )
        for m in movements
    ]
    if project.road and project.road.features:
        lines = wheel_y(basis, on_smooth)
        warn_of_misplaced_features(project.road.features, lines, basis.support_lines)
    moving = at_sampled_speed(on_smooth, project.traffic.speed_spread, sample)
    return on_road_profile(
        on_sample_line(moving, project.traffic.wander, sample), project.road, basis, sample
    )


def on_sample_line(moving: Sequence[Passage], wander: float, sample: int) -> Sequence[Passage]:
    """The passages moved sideways to this sample's quantile of a normal `wander`, in m.

    The quantiles 1/2, 5/6, 1/6, 11/18, ... are a shifted van der Corput sequence, so any number of
    them is evenly spread. Its base is 3 and that of the speeds is 2, so the two are uncorrelated.
    """
    if not wander:
        return moving
    thirds = sample % 3 / 3 + sample // 3 % 3 / 9 + sample // 9 % 3 / WANDER_LINES
    shift = wander * NormalDist().inv_cdf((thirds + 0.5) % 1)
    return [replace(p, lane_centre=p.lane_centre + shift) for p in moving]


def at_sampled_speed(moving: Sequence[Passage], spread: float, sample: int) -> Sequence[Passage]:
    """The passages at this sample's quantile of normal speeds, whose COV is `spread`.

    The quantiles 1/2, 1/4, 3/4, 1/8, ... are the van der Corput sequence, so any number of them is
    evenly spread.
    """
    if not spread:
        return moving
    digits = f"{sample + 1:b}"
    deviations = NormalDist().inv_cdf(int(digits[::-1], 2) / 2 ** len(digits))
    factor = 1 + spread * float(np.clip(deviations, -_FARTHEST_SPEED, _FARTHEST_SPEED))
    # The delays change too, so that the vehicles still meet at the same place.
    return [
        replace(
            p,
            speed=p.speed * factor,
            delay=p.delay / factor,
            final_speed=p.final_speed and p.final_speed * factor,
        )
        for p in moving
    ]


def on_road_profile(
    moving: Sequence[Passage], road: Road | None, basis: Basis, sample: int = 0
) -> list[Passage]:
    """The passages on profile number `sample` of the road. Each lane has its own surface."""
    profiles: dict[float, Any] = {}
    for passage in moving:
        if road and passage.lane_centre not in profiles:
            width, extent = passage.vehicle.track_width, basis.deck.extent
            profile = road.profile(
                sample, lane=len(profiles), track_width=width, deck_extent=extent
            )
            profiles[passage.lane_centre] = profile
    return [in_its_lane(basis, on_road(p, profiles.get(p.lane_centre))) for p in moving]


def describe_options(basis: Basis, passage: Passage) -> Iterator[tuple[str, str]]:
    """The assumptions of a passage that brakes, is not linear, or has fine contact."""
    vehicle = passage.vehicle
    if passage.acceleration:
        until = f" to {show(passage.final_speed, 'speed')}" if passage.final_speed else ""
        heights = ", ".join(dict.fromkeys(show(b.height, "position") for b in vehicle.bodies))
        shifted = vehicle.mechanics.by_acceleration.any()
        yield (
            "Acceleration",
            f"{show(passage.acceleration, 'acceleration')} from the first support{until}, with "
            + (f"centres of mass {heights} high" if shifted else "no load moved between axles")
            + ". The horizontal force is not put on the bridge",
        )
    friction, _, travel, _ = vehicle.mechanics.spring_laws.T
    if friction.any():
        yield "Leaf friction", f"{friction.sum() / vehicle.axle_loads.sum():.0%} of the weight"
    if travel.any():
        yield "Bump stops", f"{show(travel[travel > 0].min(), 'size')} from rest"
    if has_fine_contact(basis, passage):
        yield "Contact", "Smooth mode shapes, and the deck's local dip under the static loads"


def simulate(
    project: Project, basis: Basis, sample: int = 0, *, keep_modes: bool = False
) -> Crossing:
    """One crossing of the project's traffic, on road profile number `sample`."""
    return cross(basis, passages(project, basis, sample), project.solver, keep_modes=keep_modes)


def road_keys(road: Road | None) -> list[tuple[str, Any]]:
    """The keys of [road] that enter the hash of saved crossings, beside its first profile.

    The number of samples is left out, so that a run with more of them reuses the saved ones. So is
    the path of a measured road, so that the project can be moved.
    """
    keys = [(key, value) for key, value in road or () if key not in ("samples", "file")]
    # At their defaults, newer keys must not change the hash of crossings saved before they existed.
    return [(key, value) for key, value in keys if value or key not in _LATER_ROAD_KEYS]


@dataclass(frozen=True, eq=False)
class Repeated:
    """The pipeline's events for the same passages on `size` samples of a road."""

    first: Sequence[Passage]
    """The passages on the first profile, since a worker may lack the file of a measured road."""
    road: Road | None
    solver: Solver
    size: int
    speed_spread: float = 0.0
    wander: float = 0.0
    is_joined = False

    @property
    def samples(self) -> int:
        return self.size

    def per_event(self, binned_probes: int | None) -> int:
        return _PROFILES_IN_AN_EVENT if binned_probes is None else 1

    def key(self, basis: Basis) -> str:
        moving = content_hash((basis_hash(basis), [vars(p) | {"road": None} for p in self.first]))
        roads = [passage.road for passage in self.first]
        spread = [self.speed_spread] if self.speed_spread else []
        spread = [self.speed_spread, self.wander] if self.wander else spread
        return content_hash((moving, roads, road_keys(self.road), self.solver, *spread))[:32]

    def on(self, basis: Basis, sample: int) -> Sequence[Passage]:
        moving = at_sampled_speed(self.first, self.speed_spread, sample)
        moving = on_sample_line(moving, self.wander, sample)
        return on_road_profile(moving, self.road, basis, sample) if sample else self.first

    def drive(self, basis: Basis, passages: range, is_binned: bool) -> Driven:
        each = (self.on(basis, sample) for sample in passages)
        crossings: Iterator[Any] = cross_each(basis, each, self.solver)
        if is_binned:
            crossings = self._motions(basis, each)
        elif self.speed_spread or self.wander:  # Each speed or line needs its own set-up.
            crossings = (cross(basis, moving, self.solver) for moving in each)
        for sample in passages:
            try:
                yield next(crossings)
            except Exception as error:
                if self.road and self.road.is_random:
                    error.add_note(f"On road profile {sample + 1}: ")
                raise

    def _motions(self, basis: Basis, each: Iterator[Sequence[Passage]]) -> Iterator[Motion]:
        for moving in each:
            crossing = cross(basis, moving, self.solver, free_vibration=False, keep_modes=True)
            yield ringing_motion(crossing)


def pooled(tallies: Sequence[tuple[Tally, float]], column: int, curve: SNCurve) -> Counted:
    """One response's cycles over exact tallies, each with its share of the passages.

    The static range and the amplification are NaN, for the caller to fill in. A tally of one sample
    is repeated for every sample of the others.
    """
    samples = max(tally.done for tally, _ in tallies)
    parts: list[tuple[Any, ...]] = []
    for tally, share in tallies:
        (ranges, sizes), repeats = tally.cycles(column), samples // tally.done
        sample = np.arange(samples).repeat(np.tile(sizes, repeats))
        parts.append((np.tile(ranges, repeats), np.full(len(sample), share / samples), sample))
    ranges, counts, sample = (np.concatenate(part) for part in zip(*parts, strict=True))
    largest = np.max([np.broadcast_to(t.ranges[column], samples) for t, _ in tallies], axis=0)
    peak = float(np.max([tally.accelerations()[column].max() for tally, _ in tallies]))
    damages = np.bincount(sample, curve.cycle_damage(ranges) * counts, samples) * float(samples)
    return Counted(
        counted(ranges, counts), np.nan, largest, damages, largest * np.nan, sample, peak
    )
