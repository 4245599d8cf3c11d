"""Spells Python's values as the text that the command line takes. It reads none of that text."""

from __future__ import annotations

import numbers
import operator
import sys
import types
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from itertools import islice
from typing import TYPE_CHECKING, Any, Protocol, SupportsIndex, TypeAlias, TypedDict

from ._errors import InvalidError, LimitError
from ._native import digits

if sys.version_info >= (3, 11):
    from typing import Unpack as Unpack
elif TYPE_CHECKING:
    from typing_extensions import Unpack as Unpack
else:

    class Unpack:
        """Lets `typing.get_type_hints` read our signatures where `typing` has no `Unpack`."""

        __class_getitem__ = classmethod(types.GenericAlias)


class Ratio(Protocol):
    def as_integer_ratio(self) -> tuple[SupportsIndex, SupportsIndex]: ...


Integer: TypeAlias = SupportsIndex | str
Integers: TypeAlias = Integer | Iterable[SupportsIndex]
Copies: TypeAlias = Integers | Mapping[Any, SupportsIndex]
Family: TypeAlias = str | Iterable[SupportsIndex] | None
Fields: TypeAlias = dict[str, str]


class Settings(TypedDict, total=False):
    memory: Integer | None
    quiet: bool


class Sums(TypedDict, total=False):
    primes: Integers | None
    target: Integer | Ratio | None
    k: Integers | None


class Scope(Sums, Settings, total=False):
    n: Integers | None
    distinct: bool
    under: Integer | None
    max_denominator: Integer | None


class Conditions(Scope, total=False):
    trivial: bool
    nontrivial: bool
    contains: Copies | None
    without: Copies | None


class FileConditions(Conditions, total=False):
    move: Integer | None
    below: Integer | None
    held: bool


# An endless iterable must be refused, and not collected.
MOST_ITEMS = 20_000

# From here on, Python's limit on the digits of an integer could be met.
LONG = 10**600


def refuse_float(value: object) -> None:
    is_real = isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)
    if is_real or isinstance(value, Decimal):
        raise TypeError(
            f"{value} is a floating-point number, which may be rounded; pass an integer such as "
            '10**6, a Fraction, or text such as "1/2"'
        )


def integer(value: object) -> str:
    if isinstance(value, str):
        return value
    if not isinstance(value, int):
        refuse_float(value)
    number = int(operator.index(value))  # type: ignore[arg-type]
    return str(number) if -LONG < number < LONG else digits(number)


def rational(value: object) -> str:
    refuse_float(value)
    if hasattr(value, "as_integer_ratio"):
        return "/".join(map(integer, value.as_integer_ratio()))
    if isinstance(value, numbers.Rational):
        return f"{integer(value.numerator)}/{integer(value.denominator)}"
    return integer(value)


def is_several(value: object) -> bool:
    # A numpy array of no dimensions is one number, though it claims to be iterable.
    is_iterable = isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0
    return is_iterable and not isinstance(value, str)


def items(values: Iterable[object]) -> list[str]:
    listed = [integer(value) for value in islice(values, MOST_ITEMS + 1)]
    if len(listed) > MOST_ITEMS:
        raise LimitError(f"a list is past the limit of {MOST_ITEMS:,} items; pass a range, or text")
    return listed


def integers(value: Any) -> str:  # noqa: ANN401
    if isinstance(value, range) and value and value.step == 1:
        return f"{integer(value[0])}..{integer(value[-1])}"
    return ", ".join(items(value)) if is_several(value) else integer(value)


def family(value: Any) -> str:  # noqa: ANN401
    if not isinstance(value, str | Iterable):
        raise TypeError(f"it is text or an iterable of integers; for a last base, write k={value}")
    if isinstance(value, range) and value[MOST_ITEMS:] and value.step > 1:
        ends = integers(range(value[0], value[-1] + 1))
        return f"{value[0] % value.step} mod {value.step} and {ends}"
    return integers(value) or "{}"


def copies(value: Any) -> str:  # noqa: ANN401
    if isinstance(value, Mapping):
        return ", ".join(f"{integer(count)}/{integer(x)}" for x, count in value.items())
    listed = items(value) if is_several(value) else [integer(value)]
    if len(set(listed)) < len(listed):
        raise InvalidError("a denominator is listed twice; for two copies of 1/6, pass {6: 2}")
    return ", ".join(listed)


def switch(value: object) -> str:
    if value not in (False, True):
        raise TypeError(f"it is True or False, not {value!r}")
    return "on" if value else ""


def terms(value: Any) -> str:  # noqa: ANN401
    """A solution as text, as its denominators, as a mapping to their copies, or as an array."""
    if isinstance(value, Mapping):
        return " + ".join(f"{integer(n)}/{integer(x)}" for x, n in value.items() if n != 0)
    if not is_several(value):
        return integer(value)
    return f"[{', '.join(map(terms, islice(value, MOST_ITEMS + 1)))}]"


def shard(value: Any) -> str:  # noqa: ANN401
    return "/".join(items(value)) if is_several(value) else integer(value)


def memory(value: object) -> str:
    return value if isinstance(value, str) else f"{integer(value)}e-3k"


SPELLINGS: dict[str, Callable[[Any], str]] = {
    "family": family,
    "target": rational,
    "solution": terms,
    "shard": shard,
    "memory": memory,
    **dict.fromkeys(["k", "n", "primes"], integers),
    **dict.fromkeys(["contains", "without"], copies),
    **dict.fromkeys(["distinct", "trivial", "nontrivial", "held", "ids", "quiet"], switch),
}


def fields(given: Mapping[str, object], allowed: type, **own: object) -> Fields:
    """Spells the keywords that were `given`, which must be `allowed`, and a call's `own`."""
    for name in given.keys() - allowed.__annotations__.keys():
        known = ", ".join([*own, *allowed.__annotations__])
        raise TypeError(f"{name} is no keyword here; the keywords are {known}")
    spelled = {}
    for name, value in {**given, **own}.items():
        if value is None:
            continue
        try:
            spelled[name] = SPELLINGS.get(name, integer)(value)
        except TypeError as error:
            raise TypeError(f"{name}: {error}") from None
        if isinstance(value, str) and not value.strip():
            raise InvalidError(f"{name}: the text is empty")
    kinds = [kind for kind in ("trivial", "nontrivial") if spelled.pop(kind, "")]
    if len(kinds) > 1:
        raise InvalidError("pass trivial or nontrivial, not both")
    if "family" in spelled and "primes" in spelled:
        raise InvalidError("pass a family or primes, not both")
    if spelled.get("primes") == "":
        raise InvalidError("primes: the list is empty")
    if any(isinstance(given.get(name), str) for name in ("contains", "without")):
        spelled["names_terms_in_text"] = "on"
    return {**spelled, "kind": "".join(kinds)}


def matches_nothing(question: Fields) -> bool:
    """An empty list of n or k would be taken for no condition at all."""
    return question.get("n") == "" or question.get("k") == ""
