"""The [road] table: a random, measured or smooth surface, and the faults on it."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from fe_vbi.display import show
from fe_vbi.errors import InputError, warn
from fe_vbi.files.in_memory import road_as_file
from fe_vbi.files.paths import ProjectPaths, each_path
from fe_vbi.files.road import RoadFileOptions
from fe_vbi.files.road.measured import MeasuredRoad, measured_road
from fe_vbi.inputs import Measure, one_of
from fe_vbi.project.random_road import SOURCES, RandomRoad, decay_of, describe_random, draw_profile
from fe_vbi.road import Feature, Profile, RoadSpectrum, Roughness, roughness, with_features
from fe_vbi.road.classification import OCTAVES
from fe_vbi.road.deterioration import ISO_PER_WANG
from fe_vbi.road.features import awaiting_lane
from fe_vbi.road.measured import with_approaches
from fe_vbi.road.spectrum import ISO_CLASSES, WANG_REFERENCE
from fe_vbi.road.synthesis import TYRE_PATCH

_SHORTEST_FIT = 150.0  # m of survey, which holds a dozen harmonics in the octave of 8 m
_APPROACH_LENGTH = (
    1000.0  # m beyond the deck: a long train, and the run-up in which a vehicle settles
)


class Road(RoadFileOptions, RandomRoad):
    """The road's surface: random, measured or smooth, with any bumps on it.

    Give one of iso_class, wang_class, g0, rao_alpha, spectrum, iri, octaves, file and smooth.
    """

    file: ProjectPaths | None = None
    """A measured profile: a table of stations and elevations, an ERD file or an OpenCRG file.
    Surveys of neighbouring stretches, given as a list, are joined. In Python, also a `Profile`."""
    bridge_start: Annotated[float, Measure("m", -1e8, 1e8, "950 m")] | None = None
    """The file's station at the first support, m. By default the deck ends 40 m before the profile
    does, which leaves the longest run-up towards +x."""
    smooth: Annotated[bool, Field(strict=True)] = False
    """Set it for a perfectly level road. Any `features` still apply."""
    tyre_patch: Annotated[float, Measure("m", 0, 2, "0.25 m")] = TYRE_PATCH
    """The length over which a tyre averages the surface, m. By default 0.25 m; 0 is contact at a
    point."""
    features: Annotated[tuple[Feature, ...], Field(max_length=1000)] = ()
    """Bumps, potholes and steps on top of the surface."""

    @model_validator(mode="before")
    @classmethod
    def _profile_in_memory(cls, table: Any) -> Any:
        if not isinstance(table, Mapping) or not isinstance(road := table.get("file"), Profile):
            return table
        lane_features = awaiting_lane(road)
        # A profile that was generated is in the bridge's own x. A survey has stations of its own.
        is_placed = road.periodic or road.features or lane_features or road.x[0] < 0 < road.x[-1]
        if lane_features:  # A file of heights cannot hold them.
            table = {**table, "features": (*lane_features, *table.get("features", ()))}
        return {**({"bridge_start": 0.0} if is_placed else {}), **table, "file": road_as_file(road)}

    approach: Annotated[str, one_of("smooth", "random", *ISO_CLASSES)] | None = None
    """The road before and after a survey that is too short: "smooth", an ISO 8608 class, or
    "random" for one as rough as the survey itself. By default there is none."""
    fit: Annotated[bool, Field(strict=True)] = False
    """Set it to draw random roads with the file's level in each octave and its correlation of wheel
    tracks. By default the vehicles drive on the file's own profile."""

    @model_validator(mode="after")
    def _one_surface(self) -> Self:
        keys = (*SOURCES, "file", "smooth")
        given = [key for key in keys if getattr(self, key) not in (None, False)]
        if len(given) > 1:
            raise InputError(f"{' and '.join(given)} each describe the surface: keep one")
        if not given and not self.features:
            raise InputError(f'give one of {", ".join(keys)}, such as iso_class = "B"')
        if self.file is None:
            self._refuse_keys(
                ("bridge_start", "approach", "fit", *RoadFileOptions.model_fields), "a file"
            )
        else:
            self._refuse_keys(["band"], "a random road with no file")
        if self.fit:
            self._refuse_keys(("bridge_start", "approach"), "a survey that is driven on")
        if not self.is_random:
            self._refuse_keys(("band", "track_decay"), "a random road")
            # Every sample would be the same.
            vars(self)["samples"] = 1
            self.model_fields_set.discard("samples")
        return self

    @property
    def is_random(self) -> bool:
        """Whether one sample differs from another, if only in its approaches."""
        return self._has_spectrum or self.fit or self.approach not in (None, "smooth")

    def road_spectrum(self) -> RoadSpectrum:
        """The spectrum that the roads are drawn from. For a given IRI, that of the mean road."""
        return RandomRoad.road_spectrum(_random_part(self))

    def profile(
        self,
        sample: int = 0,
        *,
        lane: int = 0,
        track_width: float = 0.0,
        deck_extent: tuple[float, float] = (0.0, 0.0),
    ) -> Profile:
        """One sample of the surface, smoothed by the tyre patch and with its features.

        `track_width` is the distance between the wheels, and `deck_extent` the deck's first and
        last x, both in m.
        """
        road = Profile.smooth()
        if self.is_random:
            length = 2 * (deck_extent[1] - deck_extent[0])
            drawn = _random_part(self)
            road = draw_profile(drawn, (sample, lane), track_width, self.tyre_patch, length)
        if self.file and not self.fit:
            surveyed = _measured(self).under_bridge(
                self.bridge_start, deck_extent, has_approaches=bool(self.approach)
            )
            extent = deck_extent[0] - _APPROACH_LENGTH, deck_extent[1] + _APPROACH_LENGTH
            road = with_approaches(surveyed, road, extent) if self.approach else surveyed
        return with_features(road, self.features, self.tyre_patch)

    def describe(self, deck_extent: tuple[float, float] | None = None) -> list[tuple[str, str]]:
        """The assumptions, as rows of a report."""
        rows = describe_random(_random_part(self)) if self.is_random else [("Road", "smooth")]
        if self.fit:
            rows[0] = "Road", f"random, fitted to {_measured(self).name}"
            rows.insert(1, ("Road file", _measured(self).survey.reading))
        elif self.file:
            beyond = [("Approaches", "; ".join(text for _, text in rows))] if self.approach else []
            rows = _measured(self).describe(
                self.bridge_start, deck_extent, has_approaches=bool(self.approach)
            )
            rows += beyond
        patch = f"{self.tyre_patch:g} m" if self.tyre_patch else "none: contact at a point"
        rows.append(("Tyre patch", patch))
        return rows + [(f"Road {item.type}", item.describe()) for item in self.features]

    def with_wang_g0(self, g0: float) -> "Road":
        """A random road of Wang's G₀ (m³ at 1/2π cycle/m), with this one's other settings."""
        kept = {"seed", "samples", "band", "track_decay", "tyre_patch", "features", "preset"}
        keys = {key: getattr(self, key) for key in kept & self.model_fields_set}
        if self.octaves or self.fit:  # A deck keeps its shape as it ages.
            drawn = _random_part(self)
            levels = [level * g0 / self.wang_g0() for level in drawn.octaves or ()]
            return Road(octaves=levels, **keys | {"track_decay": decay_of(drawn)})
        return Road(g0=g0, reference_frequency=WANG_REFERENCE, **keys)

    def wang_g0(self) -> float:
        """This road's G₀ in the terms of the deterioration law, fitted over the ISO octaves."""
        return _fitted_g0(self) / ISO_PER_WANG


def _measured(road: Road) -> MeasuredRoad:
    return measured_road(each_path(road.file), road, road.tyre_patch)


def _random_part(road: Road) -> RandomRoad:
    """The keys that random profiles are drawn by: the road's own, or those fitted to its file."""
    if road.file is None or not road.is_random:
        return road
    shared = {"seed", "samples", "track_decay"} & road.model_fields_set
    keys = {key: getattr(road, key) for key in shared}
    if road.approach in ISO_CLASSES:
        return RandomRoad(iso_class=road.approach, **keys)
    measured = _measured(road)
    levels, decay = measured.fit
    if road.fit and measured.felt.length < _SHORTEST_FIT:
        warn(
            f"{measured.name} is only {show(measured.felt.length, 'position')} long, so the levels "
            "of its long waves, which do the damage, may be out by a factor of two."
        )
    return RandomRoad(octaves=levels, **({} if decay is None else {"track_decay": decay}) | keys)


def _fitted_g0(road: Road) -> float:
    """ISO 8608's G₀ of the road's file or spectrum."""
    if road.file:
        return roughness(_measured(road).survey.profile).g0
    if not road.is_random:
        return 0.0
    densities = road.road_spectrum().density(OCTAVES)
    return Roughness(OCTAVES[densities > 0], densities[densities > 0]).g0
