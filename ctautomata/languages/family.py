"""One closed form for indices, such as (4i+1)·4^(j+1) − 1."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from ctautomata.arguments import Integer, integer
from ctautomata.digits import decimal
from ctautomata.errors import InputError


class _Term(NamedTuple):
    """(step·i + coefficient) · base^(Σ multiple·parameter + shift)."""

    step: int
    coefficient: int
    base: int
    multiples: dict[str, int]
    shift: int


@dataclass(frozen=True, repr=False)
class Family:
    """The values of a formula whose parameters each range over 0, 1, 2, ... See `IndexSet.families`.

    With base b, constants c0, c1, ... and cycle lengths L1, L2, ..., the formula is
    c0 + b^(L1·j)·(c1 + b^(L2·k)·(... + step·i)).
    """

    _base: int
    _constants: tuple[Fraction, ...]
    _lengths: tuple[int, ...]
    _step: Fraction

    @property
    def parameters(self) -> tuple[Any, ...]:
        """The SymPy symbols of `expr`."""
        import sympy

        return tuple(sympy.Symbol(name, integer=True, nonnegative=True) for name in self._names())

    @property
    def expr(self) -> Any:
        """The formula, as a SymPy expression."""
        import sympy

        symbols = dict(zip(self._names(), self.parameters, strict=True))
        total = sum(
            (term.step * symbols.get("i", 0) + term.coefficient)
            * sympy.Integer(term.base) ** (sum(m * symbols[name] for name, m in term.multiples.items()) + term.shift)
            for term in self._terms()
        )
        return sympy.Mul(sympy.Rational(1, self._denominator()), total)

    def __call__(self, *values: Integer) -> int:
        """The member for these values of the parameters."""
        names = self._names()
        if len(values) != len(names):
            raise InputError(f"the family {self} has {len(names)} parameters, but {len(values)} values are given")
        return int(self._at([integer(value, name, least=0) for value, name in zip(values, names, strict=True)]))

    def __str__(self) -> str:
        text = self._sum("·", " − ", "({})")
        return text if self._denominator() == 1 else f"({text})/{decimal(self._denominator())}"

    def __repr__(self) -> str:
        return f"<Family {self}>"

    def to_latex(self) -> str:
        """The formula, for math mode."""
        latex = self._sum(r" \cdot ", " - ", "{{{}}}").replace("−", "-")
        return latex if self._denominator() == 1 else rf"\frac{{{latex}}}{{{decimal(self._denominator())}}}"

    def _repr_latex_(self) -> str:
        return f"${self.to_latex()}$"

    def _names(self) -> list[str]:
        return ["i"] * bool(self._step) + list("jklmstuv"[: len(self._lengths)])

    def _at(self, values: list[int] | tuple[int, ...]) -> Fraction:
        i, *turns = values if self._step else (0, *values)
        total = self._constants[-1] + self._step * i
        for constant, length, j in reversed(list(zip(self._constants, self._lengths, turns, strict=False))):
            total = constant + self._base ** (length * j) * total
        return total

    def _denominator(self) -> int:
        """The part of the common denominator that no power of the base can take up."""
        denominator = math.lcm(self._step.denominator, *(c.denominator for c in self._constants))
        while (shared := math.gcd(denominator, self._base)) > 1:
            denominator //= shared
        return denominator

    def _terms(self) -> Iterator[_Term]:
        """The formula times its denominator, multiplied out, with the largest term first."""
        exponent_names = [name for name in self._names() if name != "i"]
        for depth in reversed(range(len(self._constants))):
            step = self._step * self._denominator() * (depth == len(self._lengths))
            coefficient, base, shift = self._constants[depth] * self._denominator(), self._base, 0
            if not (step or coefficient):
                continue
            while step.denominator * coefficient.denominator > 1:
                step, coefficient, shift = step * base, coefficient * base, shift - 1
            while depth and step % base == coefficient % base == 0:
                step, coefficient, shift = step / base, coefficient / base, shift + 1
            common = math.gcd(shift, *self._lengths[:depth])
            common = common if depth and 1 < common < 4 and base**common < 10 else 1  # 4^(j+1), but 5^(2j+2)
            multiples = {
                name: length // common for name, length in zip(exponent_names, self._lengths[:depth], strict=False)
            }
            yield _Term(int(step), int(coefficient), base**common, multiples, shift // common)

    def _sum(self, times: str, minus: str, raised: str) -> str:
        text = ""
        for term in self._terms():
            factors = []
            if term.step:
                linear = _linear({"i": term.step}, term.coefficient, spaced=not term.multiples)
                factors.append(f"({linear})" if term.multiples and term.coefficient else linear)
            elif abs(term.coefficient) != 1 or not (term.multiples or term.shift):
                factors.append(decimal(abs(term.coefficient)))
            if term.multiples or term.shift:
                exponent = _linear(term.multiples, term.shift, spaced=False)
                factors.append(f"{term.base}^{exponent if len(exponent) == 1 else raised.format(exponent)}")
            text += (minus if not term.step and term.coefficient < 0 else " + ") + times.join(factors)
        return text.removeprefix(" + ") or "0"


def _linear(multiples: dict[str, int], constant: int, *, spaced: bool) -> str:
    text = "+".join(name if multiple == 1 else decimal(multiple) + name for name, multiple in multiples.items())
    sign = "−" if constant < 0 else "+" if text else ""
    return text + (f" {sign} " if spaced else sign) + decimal(abs(constant)) if constant else text
