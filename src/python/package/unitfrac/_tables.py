"""A table as dicts."""

from __future__ import annotations

from typing import Any, Literal, TypeAlias

from ._keywords import is_several

# Each k, or None where the family has only one, with its known values by n.
Columns: TypeAlias = list[tuple[int | None, list[tuple[int, int]]]]
Statistic: TypeAlias = Literal["count", "least", "largest"]


def as_table(columns: Columns, of: Statistic, k: object) -> dict[int, Any]:
    by_k = {
        own_k: {n: value if of == "count" else value or None for n, value in column}
        for own_k, column in columns
    }
    is_one_k = k is not None and not is_several(k) and not isinstance(k, str)
    if is_one_k or None in by_k:
        return next(iter(by_k.values()))
    return {own_k: column for own_k, column in by_k.items() if own_k is not None}
