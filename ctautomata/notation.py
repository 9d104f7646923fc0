"""How results are written down, in Unicode and in LaTeX."""

import re
from collections.abc import Iterable
from decimal import Context
from fractions import Fraction
from typing import NamedTuple

from ctautomata.digits import decimal

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_MAX_FRACTION_LENGTH = 31


class Subject(NamedTuple):
    """The sequence that a result is about: its letter, and its formula as text and as LaTeX.

    Where its signs or indices are not those of its OEIS entry, `in_oeis` gives it in terms of that entry.
    """

    symbol: str
    text: str
    latex: str
    in_oeis: str = ""

    @property
    def symbol_latex(self) -> str:
        return self.symbol[0] + (f"_{{{self.symbol[1:]}}}" if self.symbol[1:] else "")

    @property
    def equation(self) -> str:
        return f"{self.symbol}(n) = {self.text}" + f", which is {self.in_oeis}" * bool(self.in_oeis)

    @property
    def equation_latex(self) -> str:
        in_oeis = re.sub("A[0-9]+", r"\\mathrm{\g<0>}", self.in_oeis).replace(" for ", r" \mbox{ for } ")
        return f"{self.symbol_latex}(n) = {self.latex}" + f" = {in_oeis}" * bool(in_oeis)


class Condition(NamedTuple):
    """What singles out a set of indices, such as M(n) ≡ 0 (mod 5). It has a modulus, or a cap for valuations."""

    values: tuple[int, ...]
    base: int
    modulus: int | None
    cap: int | None
    subject: Subject | None

    @property
    def text(self) -> str:
        symbol = self.subject.symbol if self.subject else "A"
        if self.modulus is not None:
            return f"{symbol}(n) ≡ {self._listed(' or ')} (mod {decimal(self.modulus)})"
        return f"{valuation_text(self.base, symbol)} {self._relations('≥', ' or ')}"

    @property
    def latex(self) -> str:
        symbol, either = self.subject.symbol_latex if self.subject else "A", r" \text{ or } "
        if self.modulus is not None:
            return rf"{symbol}(n) \equiv {self._listed(either)} \pmod{{{decimal(self.modulus)}}}"
        return f"{valuation_latex(self.base, symbol)} " + self._relations(r"\ge", either)

    def _listed(self, either: str) -> str:
        return either.join(decimal(value) for value in self.values if value != self.cap)

    def _relations(self, at_least: str, either: str) -> str:
        exact = self._listed(either)
        return either.join([f"= {exact}"] * bool(exact) + [f"{at_least} {self.cap}"] * (self.cap in self.values))


def subscript(n: int) -> str:
    return decimal(n).translate(_SUBSCRIPTS)


def valuation_text(p: int, symbol: str) -> str:
    return f"ν{subscript(p)}({symbol}(n))"


def valuation_latex(p: int, symbol: str) -> str:
    return rf"\nu_{{{p}}}({symbol}(n))"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def alternatives(items: Iterable[object]) -> str:
    """
    >>> alternatives([0, 1, 2])
    '0, 1 or 2'
    """
    *others, last = map(str, items)
    return f"{', '.join(others)} or {last}" if others else last


def fraction_text(number: Fraction, *, exact: bool = False) -> str:
    """The fraction, or unless it must be exact a marked approximation of a long one."""
    text = decimal(number.numerator) + (f"/{decimal(number.denominator)}" if number.denominator > 1 else "")
    if exact or len(text) <= _MAX_FRACTION_LENGTH:
        return text
    # A number close to 1 must not read as 1.
    return f"≈ 1 − {_rounded(1 - number)}" if number > Fraction(999, 1000) else f"≈ {_rounded(number)}"


def _rounded(number: Fraction) -> str:
    return f"{Context(prec=5).divide(number.numerator, number.denominator):g}"


def fraction_latex(number: Fraction) -> str:
    numerator, denominator = decimal(number.numerator), decimal(number.denominator)
    return numerator if number.denominator == 1 else rf"\frac{{{numerator}}}{{{denominator}}}"
