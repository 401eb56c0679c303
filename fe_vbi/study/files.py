"""A study as NetCDF, CSV and JSON, and the way back from NetCDF."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from fe_vbi.errors import InputError
from fe_vbi.files.csv_writer import write_csv
from fe_vbi.plain_json import write_json
from fe_vbi.study.results import StudyResults
from fe_vbi.study.variables import FORMAT

if TYPE_CHECKING:
    import xarray as xr

NETCDF = "study.nc"


def write_study_files(results: StudyResults, folder: Path) -> None:
    dataset = results.dataset
    _write_netcdf(dataset, folder.absolute() / NETCDF)
    units = {name: dataset[name].attrs.get("unit") for name in results.axes}
    for name, rows in (
        ("study", results.table()),
        ("crossings", results.crossing_table()),
        ("histograms", results.histogram_table()),
        ("resurfacing", results.resurfacing_table()),
    ):
        if rows is not None:
            header = [f"{key} [{units[key]}]" if units.get(key) else key for key in rows.columns]
            write_csv(folder / f"{name}.csv", header, (rows[key].to_numpy() for key in rows))
    write_json(folder / "study.json", results.to_json())


def _write_netcdf(dataset: "xr.Dataset", path: Path) -> None:
    """On Windows the NetCDF library cannot open a path with an accent, so Python writes that file.

    Only that one, since a file made in memory loses its variables' order and cannot be added to.
    """
    from netCDF4 import Dataset
    from xarray.backends import NetCDF4DataStore

    # With checksums, a damaged file is refused instead of giving other numbers.
    checked = {n: {"fletcher32": True} for n, v in dataset.items() if v.dtype == float and v.ndim}
    try:
        if str(path).isascii():
            dataset.to_netcdf(path, engine="netcdf4", encoding=checked)
        else:
            file = Dataset(NETCDF, "w", memory=dataset.nbytes)
            dataset.dump_to_store(NetCDF4DataStore(file), encoding=checked)
            path.write_bytes(file.close())
    except RuntimeError as error:  # How the NetCDF library reports a full disk.
        raise OSError(f"{error}. The disk may be full") from error


def load_study(path: str | PathLike[str]) -> "xr.Dataset":
    """The dataset of a saved study, from its folder or its study.nc."""
    import xarray as xr
    from netCDF4 import Dataset

    file = Path(path) / NETCDF if Path(path).is_dir() else Path(path)
    if not file.is_file():
        raise InputError(f"{file}: no such file. `fe-vbi study` writes it when it has finished.")
    try:
        # Python reads the file, so that any path will do.
        with Dataset(NETCDF, memory=file.read_bytes()) as opened:
            store = xr.backends.NetCDF4DataStore(opened)
            dataset = xr.open_dataset(store, decode_timedelta=False).load()
        dataset.set_close(None)
    except Exception as error:  # The library raises many unrelated types.
        raise InputError(f"{file} is damaged or is no NetCDF file ({error}).") from None
    version = dataset.attrs.get("format")
    if "fe_vbi" not in dataset.attrs or not str(version).isdigit():
        raise InputError(f"{file} is not a study that fe_vbi saved.")
    if int(str(version)) > FORMAT:
        raise InputError(
            f"{file} has format {version}, and this fe_vbi reads up to {FORMAT}. Upgrade fe_vbi."
        )
    return dataset
