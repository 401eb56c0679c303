"""A [[details]] table: a place on the bridge, and its fatigue strength."""

from collections.abc import Mapping
from functools import cache
from typing import Any, Self

from pydantic import PrivateAttr, model_validator

from fe_vbi.bridge import Location
from fe_vbi.bridge.kinds import KINDS, Sizes
from fe_vbi.errors import InputError
from fe_vbi.fatigue import SNCurve, Strength, sn_curve
from fe_vbi.inputs import plain_name
from fe_vbi.project.inventory import Code


class Detail(Location, Strength):
    """A place on the bridge where a response is read, usually the stress at a weld.

    With a `kind`, `category` or `crack`, a stress also gets a fatigue life.
    """

    categories: Code | None = None
    """With `kind`: the code whose category the detail takes. By default that of [inventory], or
    else "EN" if [check] is for the Eurocode alone, or else "AASHTO"."""

    _sizes: Sizes = PrivateAttr(Sizes())

    @model_validator(mode="before")
    @classmethod
    def _crack_defaults_from_kind(cls, table: Any) -> Any:
        if not isinstance(table, Mapping) or not isinstance(crack := table.get("crack"), Mapping):
            return table
        typed = plain_name(str(table.get("kind")))
        defaults = next(
            (kind.crack for name, kind in KINDS.items() if plain_name(name) == typed), {}
        )
        model = plain_name(str(crack.get("model") or defaults.get("model")))
        return (
            {**table, "crack": {**defaults, **crack}} if model == defaults.get("model") else table
        )

    def model_post_init(self, context: Any, /) -> None:
        # Until the plates are known, a kind has its weakest category.
        if self.kind and self.category is None:
            self.__dict__["category"] = kind_curve(self.kind, self.categories or "AASHTO", Sizes())
            self.model_fields_set.discard("category")

    @model_validator(mode="after")
    def _only_a_stress_has_a_life(self) -> Self:
        if self.has_life and self.unit != "Pa":
            raise InputError(f"a {self.quantity} has no fatigue life: leave out category and crack")
        if self.categories and not self.kind:
            raise InputError("categories has no meaning without kind: give a category instead")
        return self

    @property
    def location(self) -> Location:
        """The detail without its strength, so that a new category does not solve the basis
        again."""
        keys = (self.model_fields_set | {"spot", "net_section"}) & Location.model_fields.keys()
        given = {key: getattr(self, key) for key in keys}
        return Location(**{key: value for key, value in given.items() if value is not None})

    def _with_found(self, sizes: Sizes, **found: Any) -> Self:
        """A copy with its weld's plate `sizes`, and with the values `found` in the model for keys
        that the user left out. `replace` drops them again."""
        copy = self.model_copy()
        copy.__dict__.update({k: v for k, v in found.items() if k not in self.model_fields_set})
        copy._sizes = sizes
        return copy


@cache
def kind_curve(kind: str, code: str, sizes: Sizes) -> SNCurve:
    """The S-N curve of one of `KINDS` in "AASHTO" or "EN", with EN's size effect."""
    curve = sn_curve(KINDS[kind].category(code, sizes))
    factor = KINDS[kind].size_factor(code, sizes)
    if factor == 1:
        return curve
    return curve.factored(1 / factor).replace(name=f"{curve.name} × {factor:.3f}")
