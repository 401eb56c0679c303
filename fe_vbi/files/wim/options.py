"""What a user can state about a weigh-in-motion file."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from fe_vbi.files.table import TableOptions
from fe_vbi.inputs import one_of


def _listed(value: Any) -> Any:
    return value.split(",") if isinstance(value, str) else value


class WimOptions(TableOptions):
    """How a weigh-in-motion file is written. Each is found from the file unless it is given."""

    format: Annotated[str, one_of("table", "MON", "W", "NSWD")] | None = None
    """The file's format: "table" (CSV or .xlsx), "MON", "W" for the FHWA's weight records, or
    SiWIM's "NSWD". By default it is found from the content."""
    columns: Annotated[tuple[str, ...], BeforeValidator(_listed)] = ()
    """A heading for each column of a table that has none, or unusual ones: ["time", "w1", ...]."""
    weight_unit: str | None = None
    """The unit of a table's axle loads and gross weights, such as "kN", "kg", "t", "kip" or "lb".
    By default that in its headings."""
    spacing_unit: str | None = None
    """The unit of a table's axle spacings, such as "m", "mm" or "ft". By default that in its
    headings."""
    speed_unit: str | None = None
    """The unit of a table's speeds, such as "km/h" or "mph". By default that in its heading."""
    axle_positions: Annotated[bool, Field(strict=True)] | None = None
    """Whether a table's distances run from the first axle, and not from one axle to the next. By
    default they do if they rise along every long vehicle."""
