"""Constant terms ct[P^n Q]."""

import math
from collections.abc import Collection
from fractions import Fraction
from typing import Any

from ctautomata.algebra.laurent import Laurent
from ctautomata.algebra.power_form import INDEX, power_form, variables_of
from ctautomata.algebra.representation import Representation
from ctautomata.algebra.ring import Ring
from ctautomata.budget import Budget
from ctautomata.notation import Subject
from ctautomata.sequences.base import Sequence
from ctautomata.sequences.lift import lift, packed_constant_term
from ctautomata.syntax.objects import trees_of
from ctautomata.syntax.printing import as_latex, as_text
from ctautomata.syntax.tree import Node, Number, Power, Product, Symbol, symbols


class ConstantTerm(Sequence):
    """A(n) = ct[P^n Q], the constant term of P^n Q, for Laurent polynomials in any number of variables.

    P and Q are texts, integers or SymPy expressions. Their coefficients may be fractions, and then the sequence has
    residues modulo the numbers that are prime to the denominators.

    >>> ConstantTerm("1/x + 1 + x", "1 - x^2").terms(8)
    [1, 1, 2, 4, 9, 21, 51, 127]
    """

    def __init__(self, P: object, Q: object = 1) -> None:
        base, factor = trees_of(P, Q)
        for symbol in (*symbols(base), *symbols(factor)):
            if symbol.name == INDEX:
                raise symbol.place.error(
                    "n is the index, and cannot stand in P or Q; ct.sequence reads a whole ct[...]"
                )
        power = Power(base, Symbol(INDEX))
        self._define(power if factor == Number(1) else Product(((1, power), (1, factor))))

    @classmethod
    def _of(cls, formula: Node) -> "ConstantTerm":
        """The constant term of a formula that expands to P^n Q."""
        sequence = cls.__new__(cls)
        sequence._define(formula)
        return sequence

    def _define(self, formula: Node) -> None:
        variables = variables_of([formula])
        base, factor = power_form(formula, variables)
        self._P, self._Q = Laurent.of(base, variables, "P"), Laurent.of(factor, variables, "Q")
        latex = rf"\operatorname{{ct}}\left[{as_latex(formula)}\right]"
        self._subject = Subject("A", f"ct[{as_text(formula)}]", latex)

    @property
    def P(self) -> Any:
        """P, expanded, as a SymPy expression."""
        return self._P.to_sympy()

    @property
    def Q(self) -> Any:
        """Q, expanded, as a SymPy expression."""
        return self._Q.to_sympy()

    @property
    def variables(self) -> tuple[str, ...]:
        return self._P.variables

    def __eq__(self, other: object) -> bool:
        """Whether P and Q are the same polynomials. Different polynomials may still give the same sequence."""
        return isinstance(other, ConstantTerm) and (self._P, self._Q) == (other._P, other._Q)

    def __hash__(self) -> int:
        return hash((self._P, self._Q))

    def _terms(self, count: int, budget: Budget) -> list[Fraction]:
        base, base_shift, base_scale = self._P.cleared()
        power, shift, scale = self._Q.cleared()
        size = math.prod(count * max(0, int(degree)) + 1 for degree in base.degrees())
        if len(base) < 50:
            size = min(size, math.comb(count + len(base), len(base)))
        words = 2 + count * max(int(sum(map(abs, base.coeffs()))), base_scale).bit_length() // 64
        what, advice = "expanding the definition this far", "ask for fewer terms, or for residues"
        budget.check_memory(24 * (size * len(power) + count) * words, what, advice)
        budget.check_work(count * size * len(power) * len(base) * (10 + words) // (len(shift) + 1), what, advice)
        terms = []
        with budget.stage("terms", count) as report:
            for n in range(count):
                power = power * base if n else power
                origin = tuple(n * s + t for s, t in zip(base_shift, shift, strict=True))
                terms.append(Fraction(int(power[origin]), scale * base_scale**n))
                report(n)
        return terms

    def _lift(self, ring: Ring, budget: Budget, digits: Collection[int] | None = None) -> Representation:
        P, Q = self._P.modulo(ring.modulus), self._Q.modulo(ring.modulus)
        return lift(P, Q, len(self.variables), ring, budget, digits)

    def _term_directly(self, n: int, modulus: int, budget: Budget) -> int:
        P, Q = self._P.modulo(modulus), self._Q.modulo(modulus)
        return packed_constant_term(P, Q, len(self.variables), n, modulus, budget)
