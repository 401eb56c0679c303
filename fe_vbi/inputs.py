"""The building blocks of project tables: quantities, choices, and messages for bad input."""

import difflib
import functools
import inspect
import json
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationError,
    model_validator,
)
from pydantic.fields import FieldInfo

from fe_vbi.errors import InputError
from fe_vbi.measures import Measure as Measure
from fe_vbi.measures import Typed
from fe_vbi.units import unit_factor

# The folder of the project file being read, against which its paths are resolved.
project_folder: ContextVar[Path] = ContextVar("project_folder", default=Path())


@functools.lru_cache(maxsize=4096)
def plain_name(text: str) -> str:
    """A name without what people vary: case, spacing, hyphens and the shape of a prime.

    A leading hyphen is a minus sign, as in "-z", and stays.
    """
    sign = "-" if text.lstrip().startswith(tuple("-–‑−")) else ""
    return sign + re.sub(r"[\s_\-–‑−]+", " ", re.sub("[′’‘´`]", "'", text)).strip().casefold()


def choose(typed: Any, names: Iterable[str], what: str = "choice") -> str:
    """The one of `names` that was meant, in any letter case; otherwise an error listing them."""
    known = list(dict.fromkeys(names))
    if isinstance(typed, str):
        if typed in known:
            return known[known.index(typed)]
        alike = [name for name in known if plain_name(name) == plain_name(typed)]
        if len(alike) == 1:
            return alike[0]
        if alike:
            either = " or ".join(f'"{name}"' for name in alike)
            raise InputError(f"{as_typed(typed)} could mean {either}: write the {what} exactly")
    listed = ", ".join(f'"{name}"' for name in known)
    hint = suggestion(str(typed), known)
    raise InputError(f"{as_typed(typed)} is not a known {what}.{hint} Choose from {listed}")


def suggestion(typed: str, names: Iterable[str]) -> str:
    """A sentence offering the nearest of `names`, or nothing if none is near."""
    by_plain_name = {plain_name(name): name for name in names}
    nearest = difflib.get_close_matches(plain_name(typed), by_plain_name, n=1)
    return f' Did you mean "{by_plain_name[nearest[0]]}"?' if nearest else ""


def one_of(*names: str) -> BeforeValidator:
    """Marks a string as one of `names`: `Annotated[str, one_of("top", "bottom")]`."""
    return Choice(lambda typed: choose(typed, names), names=names)


@dataclass(frozen=True)
class Choice(BeforeValidator):
    """The validator behind `one_of`. It keeps the names, for the generated reference."""

    names: tuple[str, ...] = ()


def unit_of(*units: str, spelling: Callable[[str], str] = str.strip) -> AfterValidator:
    """Marks a string as a unit that converts to one of `units`. `spelling` first puts it in
    standard form."""

    def check(typed: str) -> str:
        for unit in units:
            with suppress(InputError):
                if 0 < unit_factor(spelling(typed) or "?", unit) < math.inf:
                    return spelling(typed)
        raise InputError(f"expected a unit such as {' or '.join(map(as_typed, units))}")

    return AfterValidator(check)


def check_spacings(loads: int, spacings: int) -> None:
    """Refuse a vehicle that has not one spacing between each two of its axle loads."""
    if spacings != loads - 1:
        raise InputError(f"{loads} axle loads need {loads - 1} spacings, but there are {spacings}")


def check_names_differ(names: Iterable[str], things: str) -> None:
    """Refuse two `things`, such as "trains", of one name."""
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f'{count} {things} are named "{name}"; each needs its own name')


def as_typed(value: Any) -> str:
    """A value as it looks in a project file, shortened if long."""
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 80 else f"{text[:77]}..."


class TableError(InputError):
    """Faults in a table, each with the path of keys that leads to it."""

    def __init__(self, faults: list[tuple[tuple[str | int, ...], str]]) -> None:
        super().__init__(faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(f"{_dotted(keys)}{text}".lstrip(": ") for keys, text in self.faults)


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass

    class _TakesTypedInput(ModelMetaclass):
        """Stops type checkers from demanding a float where "25 m" is just as good."""

else:
    _TakesTypedInput = type(BaseModel)


class Table(BaseModel, metaclass=_TakesTypedInput):
    """A frozen table of a project file. Each field's docstring goes into the reference.

    A validator raises `InputError` with the cause; the key and the value as typed are added here.
    """

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        defer_build=True,
    )

    def __init__(self, /, **keys: Any) -> None:
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise TableError(_faults(error)) from None

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        """Show the keys to `help` and to a notebook, which would otherwise see `**keys`."""
        keys = [
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=inspect.Parameter.empty if field.is_required() else _shown_default(field),
            )
            for name, field in cls.model_fields.items()
        ]
        cls.__signature__ = inspect.Signature(keys)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, table: Any) -> Any:
        if not isinstance(table, Mapping):
            return table
        fields = {name.casefold(): name for name in cls.model_fields}
        known: dict[str, Any] = {}
        faults: list[tuple[tuple[str | int, ...], str]] = []
        for key, value in table.items():
            name = key if key in cls.model_fields else fields.get(str(key).casefold())
            if name is None:
                hint = suggestion(str(key), cls.model_fields)
                hint = hint or f" The keys here are {', '.join(cls.model_fields)}."
                faults.append(((str(key),), f": unknown key.{hint}"))
            elif name in known:
                faults.append(((name,), ": given twice."))
            else:
                known[name] = _without_numpy(value)
        if faults:
            raise TableError(faults)
        return known

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some keys changed."""
        given = {name: getattr(self, name) for name in self.model_fields_set}
        return type(self)(**(given | changes))

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """pydantic's unchecked copy, without what was built from the old keys. See `replace`."""
        copy = super().model_copy(update=update, deep=deep)
        for name in vars(copy).keys() - type(self).model_fields.keys():
            del vars(copy)[name]
        return copy


def _shown_default(field: FieldInfo) -> Any:
    return ... if field.default_factory or isinstance(field.default, BaseModel) else field.default


def unusual_values(value: Any, keys: tuple[str | int, ...] = ()) -> Iterator[str]:
    """A warning for each value in a table that is outside its usual range, with its key."""
    if isinstance(value, Typed) and value.doubt:
        yield f"{_dotted(keys)}: {value.doubt}. Check its unit."
    elif isinstance(value, Table):
        for name in sorted(value.model_fields_set):
            yield from unusual_values(getattr(value, name), (*keys, name))
    elif isinstance(value, Mapping | tuple):
        for key, entry in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from unusual_values(entry, (*keys, key))


def paths_in(value: Any) -> Iterator[Path]:
    """Every file that a table names."""
    if isinstance(value, Path):
        yield value
    elif isinstance(value, Table):
        for name in value.model_fields_set:
            yield from paths_in(getattr(value, name))
    elif isinstance(value, Mapping | tuple):
        for entry in value.values() if isinstance(value, Mapping) else value:
            yield from paths_in(entry)


def _without_numpy(value: Any) -> Any:
    """NumPy's and pandas's numbers and arrays, and ranges, as plain numbers and lists."""
    if hasattr(value, "tolist") and not isinstance(value, type):
        value = value.tolist()
    if type(value) is dict:
        return {key: _without_numpy(entry) for key, entry in value.items()}
    if type(value) in (list, tuple):
        return type(value)(map(_without_numpy, value))
    return list(value) if isinstance(value, range) else value


def _faults(error: ValidationError) -> list[tuple[tuple[str | int, ...], str]]:
    """pydantic's errors, each as the keys that lead to it and a message in plain words."""
    faults: list[tuple[tuple[str | int, ...], str]] = []
    for fault in error.errors():
        # pydantic also lists the member of a union that it tried, which the user never typed.
        keys = tuple(k for k in fault["loc"] if isinstance(k, int) or k.isidentifier())
        cause = fault.get("ctx", {}).get("error")
        if isinstance(cause, TableError):
            faults += [(keys + inner, text) for inner, text in cause.faults]
        elif fault["type"] == "too_short" and len(fault["input"]) > fault["ctx"]["actual_length"]:
            continue  # It is short only of the entries whose own faults are listed.
        elif fault["type"] == "missing":
            faults.append((keys, ": this key is required."))
        else:
            value = fault["input"]
            typed = "" if isinstance(value, Mapping | BaseModel) else f" = {as_typed(value)}"
            reason = str(cause or _plain_words(fault["type"], fault["msg"], value)).rstrip(".")
            faults.append((keys, f"{typed}: {reason}{'' if reason.endswith('?') else '.'}"))
    return list(dict.fromkeys(faults))


def _plain_words(kind: str, message: str, value: Any) -> str:
    if kind in ("tuple_type", "list_type"):
        if isinstance(value, Mapping):
            return "expected a list of tables: head each with [[double brackets]]"
        return "expected a list in square brackets"
    if kind == "too_long":
        return re.sub(
            r".* at most (\d+) .* not (\w+)", r"expected at most \1 entries, not \2", message
        )
    if kind in ("model_type", "dict_type"):
        return "expected a table of keys"
    return message.replace("Input should be", "expected").replace("Tuple", "the list")


def _dotted(keys: tuple[str | int, ...]) -> str:
    # Entries of a list are counted from one, as people count them.
    return "".join(f"[{k + 1}]" if isinstance(k, int) else f".{k}" for k in keys).lstrip(".")


def _relative_to_project(path: Path) -> Path:
    return (project_folder.get() / path.expanduser()).absolute()


# Lets one value stand for a list of it.
OneOrMore = BeforeValidator(lambda typed: typed if isinstance(typed, list | tuple) else [typed])
ProjectPath = Annotated[Path, AfterValidator(_relative_to_project)]
Position = Annotated[float, Measure("m", -1e4, 1e4, "7.4 m")]
Speed = Annotated[float, Measure("m/s", 0.01, 140, "60 km/h", bare_high=45)]
Stress = Annotated[float, Measure("Pa", 1e4, 5e9, "31 MPa")]
Years = Annotated[float, Measure("year", 0, 1000, "75 years")]
Ratio = Annotated[float, Measure("", 0, 1, "3 %")]
