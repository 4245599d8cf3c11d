"""Turns the native module's columns into the dicts that `table` and `Catalogue.table` return."""

from __future__ import annotations

from typing import Any, Literal, TypeAlias

from ._keywords import is_several

# For each k, its known (n, value) pairs. The k is None if the family fixes it.
Columns: TypeAlias = list[tuple[int | None, list[tuple[int, int]]]]
Statistic: TypeAlias = Literal["count", "least", "largest"]


def as_table(columns: Columns, of: Statistic, k: object) -> dict[int, Any]:
    """Returns {n: value} if the caller's `k` is one integer or the family fixes k.

    Otherwise it returns {k: {n: value}}. For "least" and "largest", a native value of 0 means that
    there is no solution, and becomes None.
    """
    by_k = {
        column_k: {n: value if of == "count" else value or None for n, value in column}
        for column_k, column in columns
    }
    is_one_k = k is not None and not is_several(k) and not isinstance(k, str)
    if is_one_k or None in by_k:
        return next(iter(by_k.values()))
    return {column_k: column for column_k, column in by_k.items() if column_k is not None}
