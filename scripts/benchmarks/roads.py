"""Making a road, and reading a large table."""

import itertools
import tempfile
import timeit
from pathlib import Path

import numpy as np
import pandas as pd

from fe_vbi.files.csv_writer import write_csv
from fe_vbi.files.table import read_table
from fe_vbi.project.road import Road

_ROWS = 100_000


def _seconds_to_read(folder: Path, rows: int) -> tuple[float, float]:
    """By our reader, and by pandas when it is told nothing but the path."""
    path = folder / f"{rows}.csv"
    gauges = np.random.default_rng(1).normal(size=(3, rows)).round(3)
    write_csv(path, ["t (s)", "a", "b", "c"], [np.arange(rows) / 100, *gauges])
    ours = min(timeit.repeat(lambda: read_table(path), number=1, repeat=2))
    return ours, min(timeit.repeat(lambda: pd.read_csv(path), number=1, repeat=2))


def measure() -> dict[str, float]:
    road, samples = Road(iso_class="B"), itertools.count()
    making = timeit.repeat(
        lambda: road.profile(next(samples), track_width=2.2), number=100, repeat=5
    )
    with tempfile.TemporaryDirectory() as folder:
        small, _ = _seconds_to_read(Path(folder), _ROWS)
        large, plain = _seconds_to_read(Path(folder), 10 * _ROWS)
    return {
        "road_profile_ms": 10 * min(making),
        "table_million_rows_s": large,
        "table_time_at_ten_times_the_rows": large / small,
        "table_time_over_pandas": large / plain,
    }
