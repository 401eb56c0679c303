"""The result of the high-speed check on the deck's acceleration, in SI units."""

from dataclasses import dataclass
from typing import Any

from fe_vbi.analysis.rows import Rows, table
from fe_vbi.arrays import Floats
from fe_vbi.brief import brief_repr
from fe_vbi.display import show


@dataclass(frozen=True, eq=False)
class TrackAcceleration:
    """The deck under one track, with one train at a time on any track."""

    largest: float
    """The largest acceleration anywhere under the track's sleepers, m/s²."""
    under_rails: float
    """The largest acceleration under the rails and between them, m/s²."""
    train: str
    """The name of the train that gives `largest`."""
    speed: float
    """The speed at which `largest` occurs, m/s."""
    place: tuple[float, float]
    """The x and y at which `largest` occurs, m."""
    x: Floats
    """Stations along the track, m."""
    envelope: Floats
    """The largest acceleration at each station, m/s²."""
    by_speed: dict[str, tuple[Floats, Floats]]
    """For each train: the speeds tried in m/s, and the largest acceleration at each in m/s²."""

    def __repr__(self) -> str:
        return brief_repr(self)


@dataclass(frozen=True, eq=False)
class DeckAcceleration:
    """The deck's acceleration against the limit of EN 1990, A2.4.4.2.1."""

    tracks: tuple[TrackAcceleration, ...]
    """The result under each track, in the project's order."""
    limit: float
    """The largest acceleration allowed, m/s²."""
    speeds: tuple[float, float]
    """The slowest and the fastest speed that were tried, m/s."""
    highest_hz: float
    """Modes up to this frequency are counted."""
    modes: int
    """How many modes are counted."""
    damping: str
    """The damping that was taken, in words."""

    @property
    def governing(self) -> TrackAcceleration:
        """The track with the largest acceleration."""
        return max(self.tracks, key=lambda track: track.largest)

    @property
    def passes(self) -> bool:
        """Whether every track is within the limit."""
        return self.governing.largest <= self.limit

    def sentence(self) -> str:
        worst = self.governing
        x, y = (show(each, "position") for each in worst.place)
        return (
            f"{show(worst.largest, 'acceleration')} against {show(self.limit, 'acceleration')}, at "
            f'x = {x}, y = {y}, under "{worst.train}" at {show(worst.speed, "speed")}.'
        )

    def assumption(self) -> tuple[str, str]:
        slowest, fastest = (show(speed, "speed") for speed in self.speeds)
        return "Deck acceleration", (
            f"One train at a time, from {slowest} to {fastest}; the {self.modes} modes up to "
            f"{self.highest_hz:.3g} Hz; damping {self.damping}. The rules are second-hand"
        )

    def table(self) -> Rows:
        rows = [
            (
                f"Track {number}",
                show(track.largest, "acceleration"),
                "passes" if track.largest <= self.limit else "FAILS",
                track.train,
                show(track.speed, "speed"),
                ", ".join(show(each, "position") for each in track.place),
            )
            for number, track in enumerate(self.tracks, 1)
        ]
        title = f"The deck's acceleration, against {show(self.limit, 'acceleration')}"
        return table(title, ("Under", "Largest", "Verdict", "Train", "Speed", "At x, y"), rows)

    def to_json(self) -> dict[str, Any]:
        def of(track: TrackAcceleration) -> dict[str, Any]:
            return {
                "max_acceleration_m_s2": track.largest,
                "under_rails_m_s2": track.under_rails,
                "passes": track.largest <= self.limit,
                "train": track.train,
                "speed_km_h": 3.6 * track.speed,
                "x": track.place[0],
                "y": track.place[1],
            }

        return of(self.governing) | {
            "limit_m_s2": self.limit,
            "speeds_km_h": [3.6 * speed for speed in self.speeds],
            "modes": self.modes,
            "highest_frequency_hz": self.highest_hz,
            "damping": self.damping,
            "tracks": [
                of(track) | {"envelope": {"x": track.x, "max_acceleration_m_s2": track.envelope}}
                for track in self.tracks
            ],
        }
