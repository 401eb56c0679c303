"""The types of the keys in the codes' tables, each with its unit and its allowed range."""

from typing import Annotated

from fe_vbi.inputs import Measure

LoadFactor = Annotated[float, Measure("", 0.1, 10, "1.75")]
Allowance = Annotated[float, Measure("", 0, 1, "15 %")]
CyclesPerPassage = Annotated[float, Measure("", 0.1, 100, "1.5")]
DistributionFactor = Annotated[float, Measure("", 0.01, 20, "0.5")]
DesignLife = Annotated[float, Measure("year", 1, 1000, "75 years")]
Length = Annotated[float, Measure("m", 0.1, 3000, "40 ft")]
Clearance = Annotated[float, Measure("m", 0, 3, "2 ft")]
Offset = Annotated[float, Measure("m", -200, 200, "2.75 m")]
