"""Answers with no file."""

from __future__ import annotations

import secrets
from collections.abc import Iterable, Iterator
from typing import Any, Literal, SupportsIndex

from . import _native
from ._errors import NoSolutionError
from ._keywords import Conditions, Family, Sums, Unpack, fields, matches_nothing, terms
from ._native import Solution
from ._tables import Statistic, as_table

Shard = tuple[SupportsIndex, SupportsIndex] | str | None


def count(family: Family = None, *, shard: Shard = None, **conditions: Unpack[Conditions]) -> int:
    """The exact number of solutions. `help(unitfrac)` lists the conditions.

    `shard=(2, 8)` does the second of eight parts of the work, whose results add up to the count.

    >>> count(k=3, distinct=True, under=100)
    16
    """
    question = fields(conditions, Conditions, family=family, shard=shard)
    return 0 if matches_nothing(question) else _native.count(question)


def table(
    family: Family = None, *, of: Statistic = "count", **conditions: Unpack[Conditions]
) -> dict[int, Any]:
    """A dict from n to the number of solutions. For a list of k, a dict from k to those.

    With `of="least"` or `"largest"`, a value is the least or the greatest largest denominator, or
    None where there is no solution.

    >>> table("all", n=range(1, 5))
    {1: 1, 2: 1, 3: 3, 4: 14}
    """
    question = fields(conditions, Conditions, family=family, of=of)
    if matches_nothing(question):
        return {}
    return as_table(_native.table(question), of, conditions.get("k"))


def solutions(
    family: Family = None,
    *,
    limit: SupportsIndex | None = None,
    shard: Shard = None,
    ids: bool = False,
    **conditions: Unpack[Conditions],
) -> Iterator[Solution]:
    """The solutions, made as they are read, and always in the same order.

    `shard=(2, 8)` is the second of eight equal parts. With `ids`, each solution has the id that a
    new catalogue would give it.

    >>> list(solutions("all", n=3))
    [1/2 + 1/3 + 1/6, 1/2 + 2/4, 3/3]
    """
    question = fields(conditions, Conditions, family=family, limit=limit, shard=shard, ids=ids)
    return iter(()) if matches_nothing(question) else _native.solutions(question)


def find(
    family: Family = None,
    *,
    least: Literal["terms", "largest"] | None = None,
    **conditions: Unpack[Conditions],
) -> Solution | None:
    """One solution, or None if it is proved that there is none. With `least`, a proved optimum.

    With neither a family nor k, the family is "all". Where it cannot tell, it searches on.

    >>> find("odd", target="1/2") is None
    True
    """
    question = fields(conditions, Conditions, family=family, least=least)
    return None if matches_nothing(question) else _native.find(question)


def sample(
    family: Family = None,
    *,
    count: SupportsIndex = 1,
    seed: SupportsIndex | None = None,
    **conditions: Unpack[Conditions],
) -> list[Solution]:
    """A list of independent, exactly uniform draws. A seed gives the same ones on every machine.

    >>> [len(solution) for solution in sample(k=3, n=200, count=2)]
    [200, 200]
    """
    seed = secrets.randbits(64) if seed is None else seed
    question = fields(conditions, Conditions, family=family, count=count, seed=seed)
    if matches_nothing(question):
        raise NoSolutionError("an empty list of n or k matches no solution")
    return list(_native.sample(question))


def read(solution: str | Iterable[Any], family: Family = None, **sums: Unpack[Sums]) -> Solution:
    """Checks a solution: text as people write it, its denominators, or the rows of its array.

    A mapping, such as a Counter, is denominators with their copies. It takes `target`, `primes`,
    and `k` where several fit.

    >>> read("1/2 + 1/3 + 1/6").k
    3
    """
    return _native.read(terms(solution), fields(sums, Sums, family=family))
