"""Diagonals of rational functions."""

import math
from collections.abc import Collection, Mapping
from fractions import Fraction
from itertools import product
from typing import Any

from ctautomata.algebra.laurent import Exponents, Laurent, Terms
from ctautomata.algebra.power_form import rational_function, variables_of
from ctautomata.algebra.representation import Representation
from ctautomata.algebra.ring import Ring
from ctautomata.budget import Budget
from ctautomata.digits import digits_of
from ctautomata.errors import InputError, shown
from ctautomata.notation import Subject
from ctautomata.sequences.base import Sequence
from ctautomata.sequences.lift import lift_quotient
from ctautomata.sequences.lift.packed import packed_cost, polynomials_modulo
from ctautomata.syntax.objects import trees_of
from ctautomata.syntax.printing import as_latex, as_text
from ctautomata.syntax.tree import Node


class Diagonal(Sequence):
    """A(n) is the coefficient of (x y ...)^n in the power series of a rational function R/F with F(0) ≠ 0.

    With one variable that is the series itself, which covers every linear recurrence. The function is a text or a
    SymPy expression. The sequence has residues modulo the numbers that are prime to F(0).

    >>> Diagonal("1/(1 - x - y - x*y)").terms(6)
    [1, 3, 13, 63, 321, 1683]
    >>> Diagonal("x/(1 - x - x^2)").terms(8)
    [0, 1, 1, 2, 3, 5, 8, 13]
    """

    def __init__(self, function: object) -> None:
        self._define(*trees_of(function))

    @classmethod
    def _of(cls, formula: Node) -> "Diagonal":
        sequence = cls.__new__(cls)
        sequence._define(formula)
        return sequence

    def _define(self, formula: Node) -> None:
        variables = variables_of([formula])
        function = rational_function(formula, variables)
        self._at_zero = int(function.denominator[(0,) * len(variables)])
        if not self._at_zero:
            raise formula.place.error(
                "the denominator vanishes at 0, so this is no power series; multiply a pole away, "
                "or use ct[...] for negative powers"
            )
        self._R, self._F = (Laurent.of_polynomial(f, variables) for f in (function.numerator, function.denominator))
        latex = rf"\operatorname{{diag}}\left[{as_latex(formula)}\right]"
        self._subject = Subject("A", f"diag[{as_text(formula)}]", latex)

    @property
    def function(self) -> Any:
        """The rational function in lowest terms, as a SymPy expression."""
        return self._R.to_sympy() / self._F.to_sympy()

    @property
    def variables(self) -> tuple[str, ...]:
        return self._F.variables

    def __eq__(self, other: object) -> bool:
        """Whether the rational functions are the same. Different functions may still have the same diagonal."""
        return isinstance(other, Diagonal) and (self._R, self._F) == (other._R, other._F)

    def __hash__(self) -> int:
        return hash((self._R, self._F))

    def _terms(self, count: int, budget: Budget) -> list[Fraction]:
        R, F = ({u: int(c) for u, c in f.terms} for f in (self._R, self._F))
        return [Fraction(term) for term in _expand(R, F, len(self.variables), count, None, budget)]

    def _lift(self, ring: Ring, budget: Budget, digits: Collection[int] | None = None) -> Representation:
        return lift_quotient(*self._modulo(ring.modulus), (1,) * len(self.variables), ring, budget, digits)

    def _term_directly(self, n: int, modulus: int, budget: Budget) -> int:
        R, F = self._modulo(modulus)
        if len(self.variables) == 1:
            return _far_coefficient(R, F, n, modulus, budget)
        return int(_expand(R, F, len(self.variables), n + 1, modulus, budget)[n])

    def _modulo(self, modulus: int) -> tuple[Terms, Terms]:
        if (common := math.gcd(self._at_zero, modulus)) > 1:
            raise InputError(
                f"the denominator is {shown(abs(self._at_zero))} at 0, which vanishes modulo {shown(common)}, so the "
                "series has coefficients with no residue; use a modulus prime to it, or scale the variables"
            )
        return self._R.modulo(modulus), self._F.modulo(modulus)


def _expand(
    R: Mapping[Exponents, int], F: Terms, variables: int, count: int, modulus: int | None, budget: Budget
) -> list[int | Fraction]:
    """The diagonal of the series S below x^count, by solving F·S = R one coefficient at a time."""
    origin = (0,) * variables
    bits = modulus.bit_length() if modulus else variables * count * sum(map(abs, F.values())).bit_length()
    what, advice = "expanding the definition this far", "ask for fewer terms, or for residues"
    budget.check_memory(count**variables * (200 + bits // 8), what, advice)
    budget.check_work(count**variables * len(F) * (500 + bits // 16), what, advice)
    inverse = pow(F[origin], -1, modulus) if modulus else F[origin] if F[origin] ** 2 == 1 else Fraction(1, F[origin])
    others = [(u, c) for u, c in F.items() if u != origin]
    series: dict[Exponents, int | Fraction] = {}
    with budget.stage("terms", count) as report:
        for e in product(range(count), repeat=variables):
            known = sum(c * series.get(tuple(map(int.__sub__, e, u)), 0) for u, c in others)
            coefficient = (R.get(e, 0) - known) * inverse
            series[e] = coefficient % modulus if modulus else coefficient
            report(e[0])
    return [series[(n,) * variables] for n in range(count)]


def _far_coefficient(R: Terms, F: Terms, n: int, modulus: int, budget: Budget) -> int:
    """R/F = R(x)·F(−x) / (F(x)·F(−x)) has an even denominator, so each step halves n (Bostan and Mori)."""
    length = 1 + max(e for (e,) in (*R, *F))
    memory, work = packed_cost(2 * length, modulus)
    budget.check_memory(4 * memory, "the linear recurrence")
    budget.check_work((20_000 + 10 * work) * n.bit_length(), "the linear recurrence", "ask for a smaller index")
    polynomial = polynomials_modulo(modulus)
    top, bottom = ([f.get((e,), 0) for e in range(length)] for f in (R, F))
    for bit in digits_of(n, 2):
        mirrored = polynomial([-c if e % 2 else c for e, c in enumerate(bottom)])
        top, bottom = (polynomial(top) * mirrored).coeffs()[bit::2], (polynomial(bottom) * mirrored).coeffs()[::2]
    return int(top[0]) * pow(int(bottom[0]), -1, modulus) % modulus if top else 0
