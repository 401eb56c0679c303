"""The keys that are fitted. Each unknown is the logarithm of a factor on its keys' first values."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, get_args

from fe_vbi.errors import InputError, about
from fe_vbi.inputs import Measure, Table, as_typed, suggestion
from fe_vbi.project.calibration import Varied
from fe_vbi.project.changes import Change, Key, parse_key
from fe_vbi.units import si, split_quantity

_LOG_WIDEST_FACTOR = math.log(1000)


@dataclass(frozen=True)
class VariedNumber:
    """One number in the project, with its `start` in SI and the `unit` to write it in."""

    key: Key
    name: str
    start: float
    unit: str
    unit_size: float
    measure: Measure | None

    def text(self, value: float, digits: int = 4) -> str:
        return f"{float(f'{value / self.unit_size:.{digits}g}'):.{digits + 3}g} {self.unit}".strip()


@dataclass(frozen=True)
class Parameter:
    """The project's numbers that one unknown scales. Its logarithm stays within `bounds`."""

    numbers: tuple[VariedNumber, ...]
    bounds: tuple[float, float]

    @property
    def name(self) -> str:
        return " and ".join(dict.fromkeys(number.name for number in self.numbers))

    def changes(self, log_factor: float, digits: int = 12) -> list[Change]:
        values = [(number, number.start * math.exp(log_factor)) for number in self.numbers]
        return [
            (
                number.key,
                number.text(value, digits) if number.unit else float(f"{value:.{digits}g}"),
            )
            for number, value in values
        ]


def parameters_of(project: Table, varied: Sequence[Varied]) -> list[Parameter]:
    """Each entry of `vary`, checked against the project."""
    parameters = []
    for each in varied:
        with about(f'calibration.vary, "{each.key[0]}"', end="."):
            numbers = tuple(
                number for key in each.key for number in _varied_numbers(project, key, each.start)
            )
            parameters.append(Parameter(numbers, _bounds(numbers, each)))
    keys = [number.key for parameter in parameters for number in parameter.numbers]
    if twice := [key for key in keys if keys.count(key) > 1]:
        raise InputError(f"calibration.vary has {_dotted(twice[0])} twice.")
    return parameters


def value_at(project: Table, key: str) -> float | None:
    """The one number at a dotted key, if the project has it."""
    try:
        ((_, value, _),) = _values_under(project, parse_key(key), (), None)
    except ValueError:
        return None
    return value if isinstance(value, float) else None


def _varied_numbers(project: Table, typed: str, start: str | float | None) -> list[VariedNumber]:
    matches = list(_values_under(project, parse_key(typed), (), None))
    if not matches:
        raise InputError("the list is empty, so give it an entry in [bridge] first")
    are_alike = len({str(value) for _, value, _ in matches}) == 1
    numbers = []
    for key, value, measure in matches:
        if isinstance(value, Table):
            keys = ", ".join(type(value).model_fields)
            raise InputError(f"this is a table, so add one of its keys: {keys}")
        if isinstance(value, int):
            raise InputError("a count or a switch cannot be fitted")
        if start is not None:
            value = _parsed(start, measure)
        if not isinstance(value, float) or value == 0:
            now = "is not given" if value is None else f"is {as_typed(value)}"
            example = measure.example if measure else "..."
            raise InputError(
                f"it {now}, and a fit needs a number other than zero to start from. Write "
                f'{{ key = "{typed}", start = "{example}" }}'
            )
        as_written = getattr(value, "text", "") or (measure.example if measure else "1")
        unit = split_quantity(as_written)[1] if measure else ""
        size = si(f"1 {unit}", measure.unit) if measure and unit else 1.0
        numbers.append(
            VariedNumber(key, typed if are_alike else _dotted(key), value, unit, size, measure)
        )
    return numbers


def _values_under(
    node: Any, rest: Key, path: Key, measure: Measure | None
) -> Iterator[tuple[Key, Any, Measure | None]]:
    """The values under a key. Where a list has no number, those of all its entries."""
    if isinstance(node, tuple | list):
        numbers = range(1, len(node) + 1)
        if rest and isinstance(rest[0], int):
            if rest[0] not in numbers:
                raise InputError(
                    f"there is no {_dotted((*path, rest[0]))}: the list has {len(node)}"
                )
            numbers, rest = range(rest[0], rest[0] + 1), rest[1:]
        for number in numbers:
            yield from _values_under(node[number - 1], rest, (*path, number), measure)
    elif not rest:
        yield path, node, measure
    elif isinstance(node, Table | Mapping):
        entries = dict(node)
        name = next((name for name in entries if str(name).casefold() == rest[0]), None)
        if not entries:
            raise InputError(
                f"the project gives no {_dotted(path)}, and a value in a model file cannot be "
                "fitted. Give the whole entry in [bridge] first, under the file's name for it"
            )
        if name is None:
            hint = suggestion(str(rest[0]), entries) or f" Its keys are {', '.join(entries)}"
            raise InputError(f'{_dotted(path)} has no key "{rest[0]}".{hint}')
        if isinstance(node, Table):
            field = type(node).model_fields[name]
            measure = _measure_in([*field.metadata, field.annotation])
        yield from _values_under(entries[name], rest[1:], (*path, name), measure)
    else:
        raise InputError(f"{_dotted(path)} is not given as a table or a list in this project")


def _measure_in(annotations: Sequence[Any]) -> Measure | None:
    for each in annotations:
        each = getattr(getattr(each, "func", None), "measure", each)  # as a restraint holds it
        if measure := each if isinstance(each, Measure) else _measure_in(get_args(each)):
            return measure
    return None


def _parsed(typed: str | float, measure: Measure | None) -> float:
    return measure.parse(typed) if measure else si(typed, "")


def _bounds(numbers: Sequence[VariedNumber], varied: Varied) -> tuple[float, float]:
    """The user's limits, or else those of what the keys can plausibly be."""
    low, high, first = -_LOG_WIDEST_FACTOR, _LOG_WIDEST_FACTOR, numbers[0]
    for number in numbers:
        if (
            number.measure
            and 0 < number.start < number.measure.high
            and number.start > number.measure.low
        ):
            low = max(low, math.log(max(number.measure.low, 1e-300) / number.start))
            high = min(high, math.log(number.measure.high / number.start))
    factors = [math.exp(low), math.exp(high)][:: 1 if first.start > 0 else -1]
    for end, typed in enumerate((varied.low, varied.high)):
        if typed is not None:
            factors[end] = max(
                _parsed(typed, first.measure) / first.start, math.exp(-3 * _LOG_WIDEST_FACTOR)
            )
    least, most = factors[:: 1 if first.start > 0 else -1]
    if not least <= 1 <= most or least == most:
        raise InputError(f"it starts at {first.text(first.start)}, which is not from low to high")
    return math.log(least), math.log(most)


def _dotted(key: Key) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in key)[1:]
