"""Catalogues: SQLite files that hold every solution up to some n."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, SupportsIndex, TypeAlias

from . import _children
from ._errors import InvalidError
from ._keywords import (
    Family,
    Fields,
    FileConditions,
    Scope,
    Settings,
    Unpack,
    fields,
    is_several,
    matches_nothing,
)
from ._native import Solution
from ._tables import Statistic, as_table

Path: TypeAlias = str | os.PathLike[str]
Row: TypeAlias = Solution | SupportsIndex | str | Iterable[Any]


def build(
    path: Path,
    family: Family = None,
    *,
    threads: SupportsIndex | None = None,
    **scope: Unpack[Scope],
) -> Catalogue:
    """Creates, extends or resumes a catalogue with every level up to n, and opens it.

    It takes `target`, `primes`, `k`, `n`, `distinct`, `under` and `max_denominator`. After Ctrl-C,
    the finished levels stay.
    """
    question = fields(scope, Scope, family=family, threads=threads)
    if matches_nothing(question):
        raise InvalidError("an empty list of n or k leaves nothing to build")
    _children.build(os.fspath(path), question)
    return Catalogue(path)


@dataclass(frozen=True)
class Report:
    """What `Catalogue.verify` found. It is true just if the file is right and complete."""

    rows: int
    fault_count: int
    first_faults: list[str]
    unchecked_tables: list[str]

    def __bool__(self) -> bool:
        return self.fault_count == 0


class _Contents(NamedTuple):
    """What a catalogue says of itself."""

    family: str
    target: tuple[int, int]
    levels: list[tuple[int | None, int]]
    summary: str


class Catalogue:
    """A catalogue file. Questions take its family and target, unless they name others.

    Besides the usual conditions they take `move`, `below` (an id) and `held`. One that the file
    cannot answer raises NotCoveredError, and one that it may answer only in part gives a
    PartialWarning.
    """

    __module__ = "unitfrac"

    def __init__(self, path: Path = "catalogue.sqlite") -> None:
        self.path = self._path = _absolute(os.fspath(path))
        self._contents()

    def _contents(self) -> _Contents:
        return _Contents(*_children.ask(self._path, "contents"))

    def __reduce__(self) -> tuple[type[Catalogue], tuple[str]]:
        return Catalogue, (self.path,)

    def __repr__(self) -> str:
        return f"<Catalogue {self.path!r}: {self._contents().summary}>"

    @property
    def family(self) -> str:
        """The family of its solutions."""
        return self._contents().family

    @property
    def target(self) -> Fraction:
        """What its solutions sum to."""
        return Fraction(*self._contents().target)

    @property
    def levels(self) -> dict[int | None, int]:
        """The greatest n that it holds for each k, which is None in a set."""
        return dict(self._contents().levels)

    def count(self, family: Family = None, **conditions: Unpack[FileConditions]) -> int:
        """The number of matches in the file."""
        question = fields(conditions, FileConditions, family=family)
        return 0 if matches_nothing(question) else _children.ask(self._path, "count", question)

    def table(
        self,
        family: Family = None,
        *,
        of: Statistic = "count",
        **conditions: Unpack[FileConditions],
    ) -> dict[int, Any]:
        """As `unitfrac.table`. An n for which the file does not know the value is left out."""
        question = fields(conditions, FileConditions, family=family, of=of)
        if matches_nothing(question):
            return {}
        return as_table(_children.ask(self._path, "table", question), of, conditions.get("k"))

    def solutions(
        self,
        family: Family = None,
        *,
        limit: SupportsIndex | None = None,
        **conditions: Unpack[FileConditions],
    ) -> Iterator[Solution]:
        """The matches by k, n and largest denominator. No build can start while it is half read."""
        question = fields(conditions, FileConditions, family=family, limit=limit)
        return iter(()) if matches_nothing(question) else _children.solutions(self._path, question)

    def lookup(self, row: Row, *, k: SupportsIndex | None = None) -> Solution | None:
        """A solution with its id, or None if the file lacks it. An integer stands for an id."""
        found: Solution | None = _children.ask(self._path, "lookup", *_naming(row, k))
        return found

    def ancestry(self, row: Row, *, k: SupportsIndex | None = None) -> list[Solution]:
        """The chain from 1/1 to a solution or an id, with the ids that the file has."""
        return list(_children.ask(self._path, "ancestry", *_naming(row, k)))

    def children(self, row: Row, *, k: SupportsIndex | None = None) -> list[Solution]:
        """The children of a solution or an id. Outside the paper's family, those in the file."""
        return list(_children.ask(self._path, "children", *_naming(row, k)))

    def verify(self, **settings: Unpack[Settings]) -> Report:
        """Proves the file right and complete, or finds its first faults."""
        return Report(*_children.ask(self._path, "verify", fields(settings, Settings)))


def _absolute(path: str) -> str:
    """Like `os.path.abspath`, but after a symbolic link, `..` leads where the system takes it."""
    tidy = os.path.abspath(path)
    if os.path.realpath(tidy) == os.path.realpath(path):
        return tidy
    folder, name = os.path.split(path)
    return os.path.join(os.path.realpath(folder), name)


def _naming(row: Row, k: SupportsIndex | None) -> tuple[Solution | None, Fields]:
    if isinstance(row, Solution):
        return row, fields({}, Settings, k=k)
    name = "solution" if isinstance(row, str) or is_several(row) else "id"
    return None, fields({}, Settings, k=k, **{name: row})
