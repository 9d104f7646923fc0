"""Generating functions in one variable, which are rational or have square roots.

Each square root becomes a new variable. Resultants eliminate those to leave an equation, and the first terms of the
series, with each root taken to start positive, choose among its solutions.
"""

import math
from fractions import Fraction

from flint import fmpq, fmpq_poly, fmpz_mpoly

from ctautomata.algebra.branches import (
    MAX_SHARED_TERMS,
    PLANE,
    as_fraction,
    branches,
    check_size,
    irreducible_factors,
    order,
    series_quotient,
)
from ctautomata.algebra.power_form import rational_function, variables_of
from ctautomata.algebra.rational_function import RationalFunction
from ctautomata.errors import LimitError
from ctautomata.notation import Subject
from ctautomata.sequences.algebraic import Algebraic
from ctautomata.sequences.base import Sequence
from ctautomata.sequences.diagonal import Diagonal
from ctautomata.syntax.linear import linear_form
from ctautomata.syntax.printing import as_latex, as_latex_factor, as_text
from ctautomata.syntax.tree import Node, Power, Root, Symbol, fraction, renamed, rewritten, symbols

_MAX_ROOTS = 4
_PRECISIONS = 12, 48, 2 * MAX_SHARED_TERMS
_VARIABLES = ("x", "y", *(f"s{i}" for i in range(_MAX_ROOTS)))


class _TooFewTerms(Exception):
    """A series that must have a lowest term shows none at this precision."""


def generating_function(formula: Node) -> Sequence:
    variable, *others = variables_of([formula])
    if others:
        raise formula.place.error("a generating function has one variable; for several, take a diagonal by diag[...]")
    latex = f"[{as_latex(Symbol(variable))}^{{n}}] {as_latex_factor(formula)}"
    subject = Subject("A", f"gf[{as_text(formula)}]", latex)
    roots = _Roots(renamed(formula, {variable: "x"}))
    if not roots.radicands:
        rational = Diagonal._of(formula)
        rational._subject = subject
        return rational
    for precision in _PRECISIONS:
        try:
            terms = roots.first_terms(precision)
        except _TooFewTerms:
            continue
        equation = roots.equation()
        if all(len(branch.start) <= len(terms) for branch in branches(equation, terms)):
            return Algebraic._solving(equation, terms, subject)
    raise formula.place.error(
        f"a denominator, a radicand or the difference of two conjugates vanishes to order {MAX_SHARED_TERMS} or more, "
        "so this may divide by zero; simplify the formula"
    )


class _Roots:
    """A formula as a rational function of x and s0, s1, ..., where each s is the root of a function of those before."""

    def __init__(self, formula: Node) -> None:
        self.radicands: list[RationalFunction] = []
        self._formula = formula
        self._nodes: list[Node] = []
        self._function = rational_function(rewritten(formula, self._name_root), _VARIABLES)

    def _name_root(self, node: Node) -> Node:
        if isinstance(node, Power) and not any(symbols(node.exponent)):
            (exponent,) = linear_form(node.exponent, ())
            if exponent.denominator == 2:
                root = self._name_root(Root(node.base, place=node.place))
                return Power(root, fraction(exponent.numerator), place=node.place)
            if exponent.denominator > 2:
                raise node.place.error("only square roots are read; give another root by its equation, in alg[...]")
        if not isinstance(node, Root):
            return node
        radicand = rational_function(node.radicand, _VARIABLES)
        if radicand not in self.radicands:
            if len(self.radicands) == _MAX_ROOTS:
                raise LimitError(f"the limit is {_MAX_ROOTS} different square roots; use alg[...]{node.place}")
            self.radicands.append(radicand)
            self._nodes.append(node)
        return Symbol(f"s{self.radicands.index(radicand)}", place=node.place)

    def equation(self) -> fmpz_mpoly:
        """A squarefree polynomial in x and y that the function solves."""
        _, y, *roots = self._function.numerator.context().gens()
        equation = y * self._function.denominator - self._function.numerator
        for i, radicand in reversed(list(enumerate(self.radicands))):
            relation = roots[i] ** 2 * radicand.denominator - radicand.numerator
            own, other = equation.degrees(), relation.degrees()
            if own[2 + i] > 0:
                check_size([2 * a + own[2 + i] * b for a, b in zip(own[: 2 + i], other, strict=False)], equation)
                equation = equation.resultant(relation, f"s{i}")
        if equation.is_zero():
            raise self._formula.place.error("the square roots depend on each other; write one in terms of the others")
        return math.prod(irreducible_factors(PLANE.from_dict({u[:2]: c for u, c in equation.terms()})))

    def first_terms(self, precision: int) -> list[Fraction]:
        """As many terms as working below x^precision determines."""
        roots: list[fmpq_poly] = []
        for radicand, node in zip(self.radicands, self._nodes, strict=True):
            root, precision = _square_root(*_series(radicand, roots, precision, node), node)
            roots.append(root)
        series, precision = _series(self._function, roots, precision, self._formula)
        return [as_fraction(series[i]) for i in range(precision)]


def _series(function: RationalFunction, roots: list[fmpq_poly], precision: int, node: Node) -> tuple[fmpq_poly, int]:
    """The function's series, and the precision that is left."""
    top, bottom = (_evaluated(f, roots, precision) for f in (function.numerator, function.denominator))
    if bottom == 0:
        raise _TooFewTerms
    lost = order(bottom)
    if top.truncate(lost) != 0:
        raise node.place.error("this has a pole at 0, so it is no power series; multiply it by a power of the variable")
    return series_quotient(top.right_shift(lost), bottom.right_shift(lost), precision - lost), precision - lost


def _evaluated(polynomial: fmpz_mpoly, roots: list[fmpq_poly], precision: int) -> fmpq_poly:
    check_size(polynomial.degrees(), polynomial)
    total = fmpq_poly()
    for (i, _, *exponents), c in polynomial.terms():
        term = fmpq_poly([c]).left_shift(int(i)).truncate(precision)
        for root, exponent in zip(roots, exponents, strict=False):
            for _ in range(exponent):
                term = (term * root).truncate(precision)
        total += term
    return total


def _square_root(series: fmpq_poly, precision: int, node: Node) -> tuple[fmpq_poly, int]:
    """The root whose lowest term is positive, and the precision that is left."""
    if series == 0:
        raise _TooFewTerms
    lowest = order(series)
    c = series[lowest]
    if lowest % 2 or not (c.p * c.q).is_square():
        raise node.place.error(
            "this root is no power series with rational coefficients; the lowest term under it must be a square, "
            "such as 1 or 4x^2"
        )
    unit, root = series.right_shift(lowest), fmpq_poly([fmpq(c.p.isqrt(), c.q.isqrt())])
    for doublings in range(1, precision.bit_length() + 1):
        root = (root + series_quotient(unit, root, min(2**doublings, precision - lowest))) / 2
    return root.left_shift(lowest // 2), precision - lowest // 2
