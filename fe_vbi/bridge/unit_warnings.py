"""Sizes of a bridge that are each allowed, but together suggest a wrong unit."""

from collections.abc import Iterator

from fe_vbi.display import show

_MOST_DAMPING = 0.08  # Measured bridges have 0.3 to 5 %.
_DEEPEST, _SHALLOWEST = 1 / 2, 1 / 400  # of a span, from the neutral axis to the bottom


def damping_warnings(ratio: float) -> Iterator[str]:
    """A warning if the first mode's damping `ratio` looks like a percentage."""
    if ratio > _MOST_DAMPING:
        yield (
            f"bridge.damping gives the first mode {100 * ratio:.3g} % of critical, and bridges "
            "have 0.3 to 5 %, so lives are too long. A bare ratio is a fraction: is "
            f'"{ratio:.3g} %" meant?'
        )


def fibre_warnings(key: str, inertia: float, section_modulus: float, span: float) -> Iterator[str]:
    """A warning if I / S, the depth below the neutral axis, is implausible for the span."""
    if not _SHALLOWEST * span <= (fibre := inertia / section_modulus) <= _DEEPEST * span:
        yield (
            f"{key}.inertia over its section_modulus puts the bottom fibre {show(fibre, 'size')} "
            f"from the neutral axis, in a span of {show(span, 'position')}. Check both units."
        )


def plate_warnings(key: str, width: float, thickness: float, stockiest: float) -> Iterator[str]:
    """A warning if width over thickness is under `stockiest`, the least that such a plate has."""
    if width < stockiest * thickness:
        yield (
            f"{key} is {show(width, 'size')} by {show(thickness, 'size')} thick, which is far "
            "stockier than such a plate is made. Check the unit of its thickness."
        )
