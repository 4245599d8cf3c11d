"""Turns the keyword arguments of the public functions into the text that the command line takes.

`fields` is the entry point: it spells each value with the function that `SPELLINGS` names for its
keyword. Strings pass through as they are, and only the native module parses them. The TypedDicts
are both the keywords' type hints and the lists of the keywords that a function accepts.
"""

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


# The most items that are read from an iterable, so that an endless one is refused.
MOST_ITEMS = 20_000

# From this size on, `str` could hit Python's limit on digits, so the native `digits` is used.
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
    """Whether `value` is a collection of values, as opposed to one number or a string."""
    # A numpy array of no dimensions is one number, though it claims to be iterable.
    is_iterable = isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0
    return is_iterable and not isinstance(value, str)


def items(values: Iterable[object]) -> list[str]:
    listed = [integer(value) for value in islice(values, MOST_ITEMS + 1)]
    if len(listed) > MOST_ITEMS:
        raise LimitError(f"a list is past the limit of {MOST_ITEMS:,} items; pass a range, or text")
    return listed


def integers(value: Any) -> str:  # noqa: ANN401
    """Spells one integer or several. A range of step 1 becomes "a..b", and is never expanded."""
    if isinstance(value, range) and value and value.step == 1:
        return f"{integer(value[0])}..{integer(value[-1])}"
    return ", ".join(items(value)) if is_several(value) else integer(value)


def family(value: Any) -> str:  # noqa: ANN401
    """Spells a family. A range with a step, if too long to list, becomes a congruence class."""
    if not isinstance(value, str | Iterable):
        raise TypeError(f"it is text or an iterable of integers; for a last base, write k={value}")
    if isinstance(value, range) and value[MOST_ITEMS:] and value.step > 1:
        ends = integers(range(value[0], value[-1] + 1))
        return f"{value[0] % value.step} mod {value.step} and {ends}"
    return integers(value) or "{}"


def copies(value: Any) -> str:  # noqa: ANN401
    """Spells `contains` or `without`. A mapping such as {6: 2} becomes "2/6": two copies of 1/6."""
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
    """Spells a solution given as text, denominators, a mapping to their copies, or array rows."""
    if isinstance(value, Mapping):
        return " + ".join(f"{integer(n)}/{integer(x)}" for x, n in value.items() if n != 0)
    if not is_several(value):
        return integer(value)
    return f"[{', '.join(map(terms, islice(value, MOST_ITEMS + 1)))}]"


def shard(value: Any) -> str:  # noqa: ANN401
    return "/".join(items(value)) if is_several(value) else integer(value)


def memory(value: object) -> str:
    """Spells a limit on memory. The parser needs a unit, so bytes become thousandths of a kB."""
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


def fields(given: Mapping[str, object], allowed: type, **named: object) -> Fields:
    """Spells a call's keywords for the native module, leaving out those that are None.

    `given` is the caller's `**kwargs`, whose names must be keys of the TypedDict `allowed`. `named`
    has the parameters that the function declares by name.
    """
    for name in given.keys() - allowed.__annotations__.keys():
        known = ", ".join([*named, *allowed.__annotations__])
        raise TypeError(f"{name} is no keyword here; the keywords are {known}")
    spelled = {}
    for name, value in {**given, **named}.items():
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
        # Text can be ambiguous, so this asks the native module to warn of how it was read.
        spelled["names_terms_in_text"] = "on"
    return {**spelled, "kind": "".join(kinds)}


def matches_nothing(question: Fields) -> bool:
    """Whether n or k is an empty list, which the native module would take for no condition."""
    return question.get("n") == "" or question.get("k") == ""
