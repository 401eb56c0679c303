"""The [map] table: the fatigue map of the whole structure, and the crossing as a time series."""

from typing import Annotated

from pydantic import Field

from fe_vbi.fatigue.categories import Category
from fe_vbi.inputs import Table


class Map(Table):
    """Asks for the stress range and damage of every steel element. An empty table will do."""

    category: Category | None = None
    """The one S-N curve for every element. By default that of the first detail that has one, with
    its partial factor, or else "AASHTO E'"."""
    hot_spots: Annotated[int, Field(ge=1, le=1000, strict=True)] = 12
    """How many of the worst places the report lists, by default 12."""
    frames: Annotated[int, Field(ge=0, le=5000, strict=True)] = 60
    """How many instants of the crossing are saved for ParaView: by default 60, and 0 for none."""
