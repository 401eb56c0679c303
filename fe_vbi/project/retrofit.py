"""A [[retrofits]] table: one way of mending the bridge, to set beside doing nothing."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from fe_vbi.codes.retrofits import MEASURES
from fe_vbi.errors import InputError
from fe_vbi.fatigue.categories import Category
from fe_vbi.inputs import Measure, OneOrMore, Years, one_of
from fe_vbi.project.changes import Change, TableWithChanges, by_dotted_key, parse_key


class Retrofit(TableWithChanges):
    """A `measure` at some details, or `changes` to the project, or both."""

    name: Annotated[str, Field(min_length=1, max_length=200)]
    """The retrofit's name in the results."""
    details: Annotated[tuple[str, ...], OneOrMore] = ()
    """What is treated: the name of a detail or a weld, a kind of weld, or a list of them. By
    default every detail and weld that has a life."""
    measure: Annotated[str, one_of(*MEASURES)] | None = None
    """The treatment of those details, which gives each a better S-N curve. By default none."""
    category: Category | None = None
    """The S-N curve of the treated details, in place of the one that the measure gives."""
    changes: Annotated[dict[str, Any], BeforeValidator(by_dotted_key)] = Field(default_factory=dict)
    """New values by their dotted keys, such as { "road.iso_class" = "A" }. They hold for the whole
    bridge, which is run again with them."""
    without: Annotated[tuple[str, ...], OneOrMore] = ()
    """Dotted keys that are taken out of the project, such as "road.features"."""
    age: Years | None = None
    """The bridge's age when the work is done, in years. By default its age today."""
    earlier_damage: Annotated[str, one_of("kept", "removed")] | None = None
    """Whether the treated details keep the damage done before the work. By default a bolted splice
    or a crack-stop hole removes it, and all else keeps it."""
    yield_strength: Annotated[float, Measure("Pa", 1.5e8, 1e9, "355 MPa")] = 235e6
    """The steel's yield strength, Pa, for peening or ultrasonic impact on an EN category and for a
    hole's size. By default 235 MPa."""
    stress_ratio: Annotated[float, Measure("", -10, 1, "0.3")] = 0.0
    """For ultrasonic impact on an EN category: the least stress over the greatest, counted from the
    state in which the weld is treated. By default 0, as for work under the dead load."""
    crack_size: Annotated[float, Measure("m", 1e-4, 2, "75 mm")] | None = None
    """For a crack-stop hole's size: the length of an edge crack, or half the length of any other
    crack, m. By default the size that an inspection found."""

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if not (self.treats or self.keys or "changes" in self.model_fields_set):
            raise InputError("give a measure, a category, or changes")
        if self.crack_size and self.measure != "crack-stop hole":
            raise InputError('crack_size is for measure = "crack-stop hole"')
        return self

    @property
    def treats(self) -> bool:
        """Whether the details get another S-N curve."""
        return bool(self.measure or self.category)

    @property
    def keys(self) -> list[Change]:
        """Each key that changes, with its new value or None."""
        changes = [*self.changes.items(), *((key, None) for key in self.without)]
        return [(parse_key(key), value) for key, value in changes]
