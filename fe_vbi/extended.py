"""Tables that can gain keys without changing the hashes that name saved crossings."""

from collections.abc import Iterator
from typing import Any, ClassVar

from fe_vbi.inputs import Table


class Extended(Table):
    """A table whose `repr` leaves out its `added_keys` while they have their defaults.

    Saved crossings are named by a hash of that `repr`, and so are still found.
    """

    added_keys: ClassVar[tuple[str, ...]] = ()

    def __repr_args__(self) -> Iterator[tuple[str | None, Any]]:
        fields = type(self).model_fields
        for key, value in super().__repr_args__():
            if key not in self.added_keys or value != fields[key].default:
                yield key, value
