"""Names for the array types used throughout, and a test for empty cells."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Complexes = NDArray[np.complex128]


def is_filled(cells: NDArray[Any]) -> Bools:
    """Which cells are not NaN. Unlike `np.isnan`, it takes an array that also holds text."""
    return cells == cells
