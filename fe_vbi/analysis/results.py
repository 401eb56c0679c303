"""The results of a run."""

from dataclasses import asdict, dataclass, field
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from fe_vbi.analysis import plots
from fe_vbi.analysis.life import Life, governing
from fe_vbi.analysis.life.outlook import urgency
from fe_vbi.analysis.map.result import FatigueMap
from fe_vbi.analysis.pipeline.loading import Loading, Shown
from fe_vbi.analysis.railway.result import RailwayResult
from fe_vbi.analysis.record_result import RecordResult
from fe_vbi.analysis.repeated import Samples
from fe_vbi.analysis.retrofit.results import RetrofitResult
from fe_vbi.analysis.sensitivity.result import Sensitivity
from fe_vbi.analysis.stream.result import StreamResult
from fe_vbi.basis import Basis
from fe_vbi.bridge.welds.site import Unclassified, WeldSite
from fe_vbi.brief import Overview, brief_repr
from fe_vbi.display import Display, show, showing, worded
from fe_vbi.errors import InputError
from fe_vbi.fatigue import Spectrum, Strength
from fe_vbi.inputs import choose
from fe_vbi.interaction import Crossing
from fe_vbi.plain_json import plain_json
from fe_vbi.project.schema import Project

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from fe_vbi.analysis.check.results import CheckResults

_MOST_SHOWN = 12  # rows at a prompt, and bars in a plot
FORMAT = 1  # of results.json. A later format only adds keys, or comes with a migration.


@dataclass(frozen=True, eq=False)
class DetailResult:
    """One detail, or one channel of a measured record. Ranges are in its SI `unit`."""

    name: str
    """Its name in the project."""
    unit: str
    """The SI unit of its ranges: Pa, N, N m or m."""
    strength: Strength
    """Its category and its crack."""
    static_range: float | None
    """The largest range with the same axles at a crawl; None for a measured record."""
    max_range: float
    """The largest dynamic range of all samples."""
    spectrum: Spectrum
    """The cycles of one passage, pooled over the samples."""
    life: Life | None = None
    """Its lives; None where the detail has neither a category nor a crack."""
    dynamic_amplification: float | None = None
    """The dynamic peak over the static peak: the mean of the samples. Under a stream or trains, the
    largest range over the static one."""
    max_acceleration: float | None = None
    """The peak acceleration of a deflection, m/s²; None for any other quantity."""
    weld: WeldSite | None = None
    """The kind and place of a weld; None for a detail without a `kind`."""
    dead_stress: float | None = None
    """The stress under the bridge's own weight, in Pa with tension positive. None unless the
    bridge's `construction` is given."""
    sensitivity: tuple[Sensitivity, ...] = ()
    """How far its life moves under other choices of model. Only the most urgent details have it."""
    is_exempt: bool = False
    """Whether its life is infinite because the dead load keeps it in compression."""
    vibration_factor: float | None = None
    """Its effective range at a slope of 3, over that of the same traffic at a crawl. None without
    a life or a static stress, and under an impact factor."""

    def __repr__(self) -> str:
        return brief_repr(self)

    @property
    def sn_life_years(self) -> float | None:
        """The whole S-N life at today's traffic. Infinite under the threshold; None without a
        category."""
        return self.life.sn_life_years if self.life else None

    @property
    def crack_life_years(self) -> float | None:
        """The crack's whole life at today's traffic. Infinite if it does not grow; None without
        one."""
        return self.life.crack_life_years if self.life else None

    def to_json(self) -> dict[str, Any]:
        """Its entry in results.json."""

        def in_mpa(stress: float | None) -> float | None:
            return stress / 1e6 if stress is not None and self.unit == "Pa" else None

        return {
            "name": self.name,
            "static_range_mpa": in_mpa(self.static_range),
            "max_range_mpa": in_mpa(self.max_range),
            "sn_life_years": None,
            "crack_life_years": None,
            "remaining_years": None,
            "damage_to_date": None,
            "reliability": None,
            "unit": self.unit,
            "static_range": self.static_range,
            "max_range": self.max_range,
            "dynamic_amplification": self.dynamic_amplification,
            "max_acceleration_m_s2": self.max_acceleration,
            "sensitivity": [each.to_json() for each in self.sensitivity],
            "dead_stress_mpa": in_mpa(self.dead_stress),
            "exempt_in_compression": self.is_exempt,
            "vibration_factor": self.vibration_factor,
            **(self.weld.to_json() if self.weld else {}),
        } | (self.life.to_json() if self.life else {})


def _dataframe_row(detail: DetailResult) -> dict[str, Any]:
    """The scalar entries of its JSON, with an infinite life as `inf` in place of null."""
    row = {key: v for key, v in detail.to_json().items() if not isinstance(v, dict | list | tuple)}
    if life := detail.life:
        lives = (key for key in row if key.endswith(("_years", "_passages")) and hasattr(life, key))
        row |= {key: getattr(life, key) for key in lives}
        if life.remaining:
            row["remaining_years"] = life.remaining.years
        if life.crack:
            row["crack_remaining_years"] = life.crack.remaining_years
    return row


@dataclass(frozen=True, eq=False)
class Results:
    """A project's lives, with all that went into them. `run` returns it.

    >>> import fe_vbi
    >>> results = fe_vbi.run(fe_vbi.load("models/beam_two_spans.toml"))
    >>> worst = results.governing
    >>> table = results.to_dataframe()  # a row for each detail
    >>> print(table.loc[worst.name, "sn_life_years"] == worst.sn_life_years)
    True
    """

    project: Project
    """The project that was run."""
    details: tuple[DetailResult, ...]
    """The result of each listed detail, in the project's order."""
    basis: Basis | None = None
    """The bridge's modes and influence surfaces; None for a measured record."""
    deflection: DetailResult | None = None
    """The deflection at midspan in m, where the bridge's type has one."""
    samples: Samples | None = None
    """Under [traffic], each road profile's outcome."""
    sample: int = 0
    """The road profile, from 0, that gave the governing detail its largest range."""
    crossing: Crossing | None = None
    """The histories on road profile `sample`; under a stream or trains, those of the worst
    crossing."""
    stream: StreamResult | None = None
    """Under [stream], which trucks cause the damage."""
    railway: RailwayResult | None = None
    """Under [railway], each train's damage and the speed sweep."""
    record: RecordResult | None = None
    """Under [record], each channel's trace and the days that it stands for."""
    map: FatigueMap | None = None
    """With [map], every steel element's range and damage."""
    assumptions: tuple[tuple[str, str], ...] = ()
    """Pairs of a matter that moves the life and what was assumed for it."""
    warnings: tuple[str, ...] = ()
    """What an engineer should know before using the lives."""
    inventory: tuple[DetailResult, ...] = ()
    """With [inventory], every weld, worst first. Each one's `strength` is a detail that reads it.
    """
    unclassified: tuple[Unclassified, ...] = ()
    """With [inventory], the joints and members that are left out since their kind is not known."""
    checks: "CheckResults | None" = None
    """With [check], each detail under the design codes."""
    retrofits: tuple[RetrofitResult, ...] = ()
    """With [[retrofits]], what each one gains over doing nothing."""
    # For the package's own outputs: what crossed, and the static history and caption of `crossing`.
    _loading: Loading | None = field(default=None, repr=False, kw_only=True)
    _shown: Shown | None = field(default=None, repr=False, kw_only=True)
    # The basis with a response at the first welds of the inventory, and at the worst of each kind.
    _worst_welds: Basis | None = field(default=None, repr=False, kw_only=True)

    @property
    def governing(self) -> DetailResult | None:
        """The listed detail with the shortest remaining life."""
        name = governing({detail.name: detail.life for detail in self.details if detail.life})
        return None if name is None else self.detail(name)

    @property
    def worst(self) -> DetailResult | None:
        """The listed detail or inventory weld with the shortest remaining life."""
        both = [each for each in (self.governing, *self.inventory[:1]) if each]
        return min(both, key=lambda each: urgency(each.life) if each.life else (), default=None)

    def detail(self, name: str) -> DetailResult:
        """The detail or weld with this name, in any letter case."""
        by_name = {detail.name: detail for detail in (*self.inventory, *self.details)}
        return by_name[choose(name, by_name, "detail")]

    def to_dataframe(self) -> "pd.DataFrame":
        """A row for each detail and then each weld, by name, with the numbers of results.json.

        An infinite life is `inf` here.
        """
        import pandas as pd  # slow to load

        rows = [_dataframe_row(detail) for detail in (*self.details, *self.inventory)]
        return pd.DataFrame(rows or {"name": []}).set_index("name").dropna(axis=1, how="all")

    def plot_history(self, detail: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Plot a detail's dynamic and static history. By default, the governing detail's."""
        if self._shown is None or self.basis is None:
            raise InputError("These results have no crossing, and so no history to plot.")
        shown, column = self._shown, self.basis.index(detail or self._default_detail().name)
        curves = {
            "dynamic": (shown.crossing.time, shown.crossing.responses[:, column]),
            "static": (shown.static_time, shown.static[:, column]),
        }
        response = self.basis.responses[column]
        with showing(self._display()):
            return plots.plot_histories(response.name, response.unit, curves, ax)

    def plot_cycles(self, detail: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Plot a detail's spectrum of ranges. By default, the governing detail's."""
        chosen = self.detail(detail) if detail else self._default_detail()
        with showing(self._display()):
            return plots.plot_cycles(chosen.name, chosen.unit, chosen.spectrum, ax)

    def plot_lives(self, *, ax: "Axes | None" = None) -> "Axes":
        """Plot the remaining lives of the dozen worst details and welds."""
        worst = self._worst_first()[:_MOST_SHOWN]
        left = {d.name: d.life.remaining.years for d in worst if d.life and d.life.remaining}
        return plots.plot_lives(left, ax)

    def __repr__(self) -> str:
        with showing(self._display()):
            return self._overview().text()

    def _repr_html_(self) -> str:
        with showing(self._display()):
            return self._overview().html()

    def _display(self) -> Display:
        return self.project._display(*(detail.name for detail in self.details))

    def _default_detail(self) -> DetailResult:
        detail = self.governing or next(iter(self.details), self.deflection)
        if detail is None:
            raise InputError("These results have no listed detail.")
        return detail

    def _worst_first(self) -> list[DetailResult]:
        every = (*self.details, *self.inventory, *filter(None, [self.deflection]))
        return sorted(every, key=lambda d: (0, *urgency(d.life)) if d.life else (1,))

    def _overview(self) -> Overview:
        every = self._worst_first()
        rows = [
            (d.name, show(d.max_range, d.unit), str(d.life.remaining or "") if d.life else "")
            for d in every[:_MOST_SHOWN]
        ]
        hidden = len(every) - len(rows)
        notes = [f"and {hidden:,} more: see to_dataframe()"] if hidden else []
        notes += [f"Warning: {worded(text)}" for text in self.warnings[:3]]
        if len(self.warnings) > 3:
            notes.append(f"and {len(self.warnings) - 3} more: see warnings")
        header = "Detail", "Largest range", "Remaining life"
        return Overview(f"Results: {self.project.title}", header, rows, notes)

    def to_json(self) -> dict[str, Any]:
        """The content of results.json. An infinite or undefined number is None."""
        content = {
            "format": FORMAT,
            "fe_vbi": version("fe-vbi"),
            "title": self.project.title,
            "frequencies_hz": self.basis.frequencies_hz if self.basis else [],
            "details": [detail.to_json() for detail in self.details],
            "inventory": [weld.to_json() for weld in self.inventory],
            "worst": self.worst.name if self.worst else None,
            "unclassified_joints": [asdict(joints) for joints in self.unclassified],
            "deflection": self.deflection.to_json() if self.deflection else None,
            "governing_detail": self.governing.name if self.governing else None,
            "crossing": self._crossing_json(),
            "stream": self.stream.to_json() if self.stream else None,
            "railway": self.railway.to_json() if self.railway else None,
            "record": {"days": self.record.days} if self.record else None,
            "map": self.map.to_json() if self.map else None,
            "checks": self.checks.to_json() if self.checks else None,
            "retrofits": [row for retrofit in self.retrofits for row in retrofit.to_json()],
            "assumptions": [{"matter": matter, "taken": text} for matter, text in self.assumptions],
            "warnings": self.warnings,
        }
        return plain_json(content)

    def _crossing_json(self) -> dict[str, Any] | None:
        if self.crossing is None or self.samples is None:
            return None
        return {
            "samples": len(self.samples.lift_off),
            "sample_shown": self.sample + 1,
            "time_step_s": self.crossing.time_step,
            "dynamic_load_coefficients": self.samples.load_coefficients.mean(axis=0),
            "max_wheel_forces_kn": self.samples.peak_forces.max(axis=0) / 1e3,
            "lift_off_share": self.samples.lift_off.mean(),
            "convergence": [
                {"pass": number, "force_change": force, "response_change": response}
                for number, (force, response) in enumerate(self.crossing.convergence, 1)
            ],
        }
