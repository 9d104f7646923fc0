"""Checks of the arguments that many public functions share."""

import operator
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from numbers import Rational
from typing import Any, TypeVar

from ctautomata.digits import Order, digit_symbol, digits_of
from ctautomata.errors import InputError, shown
from ctautomata.syntax.linear import number_from_text

Integer = int | str
Choice = TypeVar("Choice", bound=str)


def rational(value: object, name: str) -> Fraction:
    """An exact number, given as such or as text like "10^9+7"."""
    if isinstance(value, str):
        return number_from_text(value, name)
    if isinstance(value, Fraction):
        return value
    if not isinstance(value, bool):
        if hasattr(value, "__index__") and not hasattr(value, "__len__"):
            return Fraction(operator.index(value))
        if isinstance(value, Rational):
            return Fraction(int(value.numerator), int(value.denominator))
    hint = ' (a float is not exact: write 10**100 or "10^100")' if isinstance(value, float) else ""
    raise InputError(f"{name} must be an integer, not {shown(value)}{hint}")


def integer(value: object, name: str, *, least: int | None = None) -> int:
    """An integer, given as such or as text like "10^9+7"."""
    if type(value) is not int:
        number = rational(value, name)
        if number.denominator != 1:
            raise InputError(f"{name} must be an integer, not {shown(value)}")
        value = number.numerator
    if least is not None and value < least:
        rule = "must not be negative" if least == 0 else f"must be at least {least}"
        raise InputError(f"{name} {rule}, but it is {shown(value)}")
    return value


def choice(value: object, name: str, choices: Iterable[Choice]) -> Choice:
    for option in choices:
        if isinstance(value, str) and value == option:
            return option
    raise InputError(f"{name} must be one of {', '.join(choices)}, not {shown(value)}")


def digit_order(value: object) -> Order:
    orders: tuple[Order, Order] = ("lsd", "msd")
    return choice(value, "order", orders)


def listed(value: object, name: str) -> list[Any]:
    """The items of a list, or of anything else whose items have an order."""
    if isinstance(value, str | bytes | Mapping | Set) or not isinstance(value, Iterable):
        raise InputError(f"{name} must be a list, not {shown(value)}")
    return list(value)


def digit_word(n: Integer, base: Integer = 2, *, order: Order = "lsd") -> str:
    """The word that DFAs and regular expressions read for n. Zero is the empty word.

    >>> digit_word(35, base=3), digit_word(35, base=3, order="msd")
    ('2201', '1022')
    """
    digits = digits_of(integer(n, "the index", least=0), integer(base, "the base", least=2))
    return "".join(map(digit_symbol, digits if digit_order(order) == "lsd" else reversed(digits)))
