"""ParaView files, pyvista windows and the HTML report."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fe_vbi.view.paraview import write_crossing, write_influence, write_map, write_modes
    from fe_vbi.view.windows import (
        animate_crossing,
        show_crossing,
        show_influence,
        show_map,
        show_modes,
    )

__all__ = [
    "animate_crossing",
    "show_crossing",
    "show_influence",
    "show_map",
    "show_modes",
    "write_crossing",
    "write_influence",
    "write_map",
    "write_modes",
]


def __getattr__(name: str) -> Any:
    """Import on first use, since pyvista is slow to load and a report needs none of it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = "paraview" if name.startswith("write_") else "windows"
    return getattr(import_module(f"{__name__}.{module}"), name)
