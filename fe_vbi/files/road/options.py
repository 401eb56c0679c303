"""What a user can state about a road profile's file."""

from typing import Annotated

from pydantic import Field

from fe_vbi.files.table import TableOptions
from fe_vbi.files.table.options import ColumnName, unit_of
from fe_vbi.inputs import Measure, OneOrMore

_Offset = Annotated[float, Measure("m", -100, 100, "0.9 m")]
_ONE_OR_TWO = Field(min_length=1, max_length=2)


class RoadFileOptions(TableOptions):
    """How a measured profile is written. Each is found from the file unless it is given."""

    station_unit: Annotated[str, unit_of("m")] | None = None
    """The unit of the stations, such as "ft"."""
    elevation_unit: Annotated[str, unit_of("m")] | None = None
    """The unit of the elevations, such as "mm"."""
    station_column: ColumnName | None = None
    """The column of stations, by its heading or its number."""
    tracks: Annotated[tuple[ColumnName, ...], _ONE_OR_TWO, OneOrMore] | None = None
    """The column of elevations, or the left and then the right one."""
    spacing: Annotated[float, Measure("m", 1e-4, 10, "0.25 m")] | None = None
    """The distance between rows, m, for a file with no stations."""
    offsets: Annotated[tuple[_Offset, ...], _ONE_OR_TWO, OneOrMore] | None = None
    """Where the one or two wheel tracks are cut from an OpenCRG surface, in m to the left of its
    reference line. By default 0.875 m to each side of its middle."""
